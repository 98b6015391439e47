"""A row a design with its count, mean and spread; Simio's ResponseSummary is one."""

from collections import Counter
from collections.abc import Sequence

import numpy as np
from scipy import special

from simselect.contract import limits
from simselect.contract.errors import Invalid
from simselect.files import columns, statistics, words
from simselect.files.long import responses
from simselect.files.rows import Row
from simselect.files.sheet import Sheet
from simselect.files.statistics import Statistics


def _variance(found: Statistics, spread: float, count: int) -> float:
    if found.kind in words.VARIANCE:
        return spread
    if found.kind in words.HALF_WIDTH:
        spread /= float(special.stdtrit(count - 1, (1 + found.level) / 2))
    return spread**2 * (1 if found.kind in words.DEVIATION else count)


def _response(sheet: Sheet) -> int | None:
    return next((at for at in sheet.textual if sheet.keys[at] in words.RESPONSE), None)


def is_summary(sheet: Sheet) -> bool:
    """A run may report an output's mean and deviation too, but then its design's rows repeat."""
    found = statistics.Columns(sheet)
    if not (means := found.means()):
        return False
    if any(found.parts[at][0] == "" for at in means):
        return True
    asked = found.asked(sheet.options.value) if sheet.options.value else None
    if asked is not None and asked not in means:
        return False
    named = columns.design_columns(sheet, [])
    rest = [at for at, (_, kind) in found.parts.items() if not kind and at not in means]
    keys = [*named]
    for at in () if sheet.options.design else rest:
        cells, name = sheet.samples[at], sheet.names[at]
        aside = words.is_seed(name) or words.is_circumstance(name) or columns.counts(cells)
        sizes = Counter(cells).values()
        swept = len(sizes) < len(cells) and 2 * min(sizes) > max(sizes)
        keys += [at] * (not aside and (swept or (not named and at < min(means))))
    rows = [*zip(*(sheet.samples[at] for at in keys), strict=False)]
    return len(set(rows)) == len(rows) > 0


def _statistics(sheet: Sheet, objective: str) -> Statistics:
    found, asked = statistics.Columns(sheet), _response(sheet) is None and sheet.options.value
    means = found.means()
    if asked:
        mean = found.asked(asked)
        return found.of(sheet.column(asked, "--value") if mean is None else mean)
    if (named := found.asked(objective)) is not None and named in means:
        return found.of(named)
    if len(means := [at for at in means if not found.parts[at][0]] or means) > 1:
        raise Invalid(
            f"line {sheet.line} sums up several outputs; give --value one of: {sheet.listed(means)}"
        )
    if not means:
        raise Invalid(f"line {sheet.line} must name a mean, and a variance, sd or half width")
    return found.of(means[0])


def _design(sheet: Sheet, rows: list[Row], found: Statistics) -> list[int]:
    """Where a design's name comes twice, the columns that tell its rows apart are parameters."""
    parts, taken = statistics.Columns(sheet).parts, [*found[:2], found.count, _response(sheet)]
    design = columns.design_columns(sheet, taken)
    if sheet.options.design or "replication" in sheet.keys:
        return design

    def distinct(columns: list[int]) -> int:
        return len({tuple(cells[at] for at in columns) for _, cells in rows})

    first = min(at for at in taken[:3] if at is not None)
    for at in range(sheet.width):
        name, key = sheet.names[at], sheet.keys[at]
        aside = key in words.COUNTER or words.is_seed(name) or words.is_circumstance(name)
        free = key and at not in (*taken, *design) and not parts[at][1] and not aside
        # What differs in every row could be a result, unless it stands before the statistics.
        plausible = distinct([at]) < len(rows) or at < first or at in sheet.textual
        if free and plausible and distinct([*design, at]) > distinct(design):
            design = sorted([*design, at])
    return [at for at in design if distinct([at]) > 1] or design[:1]


def read_summary(sheet: Sheet, outputs: Sequence[str]) -> None:
    found, response = _statistics(sheet, outputs[0]), _response(sheet)
    sheet.check_width()
    rows = list(sheet.rows())
    if response is not None:
        (chosen, *_) = responses(
            sheet, list(dict.fromkeys(c[response] for _, c in rows)), outputs[:1]
        )
        rows = [row for row in rows if row[1][response] == chosen]
    add_summaries(sheet, outputs, rows, _design(sheet, rows, found), found, [response])


def add_summaries(
    sheet: Sheet,
    outputs: Sequence[str],
    rows: list[Row],
    design: list[int],
    found: Statistics,
    known: Sequence[int | None] = (),
) -> None:
    table, read = sheet.table, sheet.numbers.read
    mean, spread, _, count, level = found
    if count is None and sheet.options.replications is None:
        raise Invalid(
            f"line {sheet.line} has no count of runs; give it with --replications,"
            " or --layout long if each row is one run"
        )
    if len(outputs) > 1:
        raise Invalid("is a summary, and constraints need each run's outputs; import those")
    namer = columns.Namer(sheet, design)
    sheet.learn([mean, spread])
    table.layout = table.layout or "summary"
    said = f"designs from {namer.about}; means from {sheet.listed([mean])}"
    columns.note_roles(
        sheet, {"spread:": [spread], "count:": [count]}, [said], [*design, mean, *known]
    )
    if found.kind in words.HALF_WIDTH:
        table.notes.append(f"half widths are taken as those of {100 * level:g}% Student intervals")
    for line, cells in rows:
        value, owner = read(cells[mean], line), namer(cells, line)
        if value is None or owner is None:
            table.skip("no design or no mean", line)
            continue
        size = sheet.options.replications if count is None else read(cells[count], line)
        if size is None or size != int(size) or not 1 <= size <= 10**12:
            raise Invalid(f"line {line}: the count must be a whole number from 1; mend it")
        width = 0.0 if size == 1 else read(cells[spread], line)
        if width is None or width < 0:
            raise Invalid(f"line {line}: {sheet.listed([spread])} is missing or negative; mend it")
        variance = _variance(found, width, int(size)) if width else 0.0
        if variance > limits.MAGNITUDE:
            raise Invalid(f"line {line}: the variance is over 1e150; rescale it")
        table.add(line, owner, [value], size=int(size), variance=variance)
    table.close()
    totals = ("total", "grandtotal", "overall", "all", "sum", *words.MEAN)
    suspect = np.array([words.key(name) in totals for name in table.names], dtype=bool)
    last = np.arange(len(table.owner)) >= len(table.owner) - suspect.sum()
    table.drop(suspect[table.owner] & last, "summary row")
