"""A row a design with its count, mean and spread; Simio's ResponseSummary is one."""

from collections.abc import Sequence

import numpy as np
from scipy import special

from simselect.contract import limits
from simselect.contract.errors import Invalid
from simselect.files import columns, words
from simselect.files.long import responses
from simselect.files.sheet import Sheet

SPREADS = (*words.VARIANCE, *words.DEVIATION, *words.ERROR, *words.HALF_WIDTH)


def _variance(kind: str, spread: float, count: int) -> float:
    if kind in words.VARIANCE:
        return spread
    if kind in words.HALF_WIDTH:
        spread /= float(special.stdtrit(count - 1, 0.975))
    return spread**2 * (1 if kind in words.DEVIATION else count)


def read_summary(sheet: Sheet, outputs: Sequence[str]) -> None:
    table, options, read = sheet.table, sheet.options, sheet.numbers.read
    count, spread = sheet.find(words.COUNT), sheet.find(SPREADS)
    mean = sheet.find((*words.MEAN, "value"))
    response = sheet.find([key for key in words.RESPONSE if key in sheet.keys])
    if options.value and response is None:
        mean = sheet.column(options.value, "--value")
    if mean is None or spread is None:
        raise Invalid(f"line {sheet.line} must name a mean, and a variance, sd or half width")
    if count is None and options.replications is None:
        raise Invalid(f"line {sheet.line} has no count of runs; give it with --replications")
    if len(outputs) > 1:
        raise Invalid("is a summary, and constraints need each run's outputs; import those")
    namer = columns.Namer(sheet, columns.design_columns(sheet, [count, mean, spread, response]))
    sheet.check_width()
    sheet.learn([mean, spread])
    rows = sheet.rows()
    if response is not None:
        kept = list(rows)
        (chosen,) = responses(sheet, list(dict.fromkeys(c[response] for _, c in kept)), outputs)
        rows = (row for row in kept if row[1][response] == chosen)
    table.layout = "summary"
    table.notes.append(f"designs from {namer.about}; spread from {sheet.names[spread]}")
    if sheet.keys[spread] in words.HALF_WIDTH:
        table.notes.append("half widths are taken as those of 95% Student intervals")
    for line, cells in rows:
        value, design = read(cells[mean], line), namer(cells, line)
        if value is None or design is None:
            table.skip("no design or no mean", line)
            continue
        size = options.replications if count is None else read(cells[count], line)
        if size is None or size != int(size) or not 1 <= size <= 10**12:
            raise Invalid(f"line {line}: the count must be a whole number from 1; mend it")
        width = 0.0 if size == 1 else read(cells[spread], line)
        if width is None or width < 0:
            raise Invalid(f"line {line}: {sheet.names[spread]} is missing or negative; mend it")
        variance = _variance(sheet.keys[spread], width, int(size)) if width else 0.0
        if variance > limits.MAGNITUDE:
            raise Invalid(f"line {line}: the variance is over 1e150; rescale it")
        table.add(line, design, [value], size=int(size), variance=variance)
    table.close()
    totals = ("total", "grandtotal", "overall", "all", "sum", *words.MEAN)
    suspect = np.array([words.key(name) in totals for name in table.names], dtype=bool)
    last = np.arange(len(table.owner)) >= len(table.owner) - suspect.sum()
    table.drop(suspect[table.owner] & last, "summary row")
