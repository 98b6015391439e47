"""A grid of results: a column a design, or a row a design."""

import numpy as np

from simselect.contract.errors import Invalid
from simselect.files import columns, words
from simselect.files.numbers import is_number
from simselect.files.sheet import Sheet, counts_up, is_labelled
from simselect.files.table import Table


def read_wide(sheet: Sheet) -> None:
    table, counter = sheet.table, columns.replication_column(sheet)
    labels = [
        at
        for at in range(sheet.width)
        if at == counter or at in sheet.textual or columns.is_counter(sheet, at)
    ]
    if sheet.options.replication:
        labels = [at for at in labels if at == counter or at in sheet.textual]
    used = [at for at in range(sheet.width) if at not in labels and sheet.samples[at]]
    empty = [at for at in range(sheet.width) if at not in (*labels, *used, *sheet.ignored)]
    derived = [at for at in used if words.key(sheet.names[at]) in (*words.MEAN, "total", "sum")]
    used = [at for at in used if at not in derived]
    if ignored := sheet.listed(sorted({*labels, *derived, *sheet.ignored})):
        table.notes.append(f"columns that are not designs: {ignored}")
    if blank := sheet.listed(at for at in empty if sheet.names[at]):
        table.notes.append(f"columns with no results: {blank}")
    sheet.check_width()
    names = [sheet.names[at] if sheet.named else str(used.index(at) + 1) for at in used]
    if "" in names or len(set(names)) < len(names):
        raise Invalid(f"line {sheet.line} must give every column of results a name of its own")
    sheet.learn(used)
    designs = [table.design(name, sheet.line) for name in names]
    table.layout = "wide" if sheet.named else "wide, with no header"
    numbered = next((at for at in labels if sheet.numeric[at]), None)
    for line, cells in sheet.rows():
        if is_labelled(cells) or (numbered is not None and not is_number(cells[numbered])):
            table.skip("summary row, or no replication number", line)
        elif len(cells) - cells.count("") == 1 and len(used) > 1 and not any(map(is_number, cells)):
            table.skip("note", line)
        elif any(is_number(cells[at]) for at in empty):
            raise Invalid(
                f"line {line} has a result in a column that was empty; give --layout long"
            )
        else:
            for at, design in zip(used, designs, strict=True):
                _add(sheet, line, design, cells[at])
    table.close()
    table.drop(_unlabelled_statistics(table), "row of means or totals, and what follows it")


def _add(sheet: Sheet, line: int, design: int, cell: str) -> None:
    if (value := sheet.numbers.read(cell, line)) is not None:
        sheet.table.add(line, design, [value])
    elif cell:
        sheet.table.skip("cell with no result", line)


def _unlabelled_statistics(table: Table) -> np.ndarray:
    """From a last row that equals the means or sums above it more closely than chance allows."""
    values = table.values[:, 0]
    for line in np.unique(table.line)[-6:].tolist():
        above, row = table.line < line, table.line == line
        owner, cells, size = table.owner[above], values[row], len(table.names)
        count = np.bincount(owner, minlength=size)
        if row.sum() != (count > 0).sum() or count[table.owner[row]].min() < 2:
            continue
        total = np.bincount(owner, values[above], size)
        mean = total / np.maximum(count, 1)
        squares = np.bincount(owner, ((values[above] - mean[owner]) / 1e3) ** 2, size)
        deviation = 1e3 * np.sqrt(squares / np.maximum(count - 1, 1))[table.owner[row]]
        digits = max(len(f"{cell:.10f}".rstrip("0").partition(".")[2]) for cell in cells)
        rounding = 0.51 * 10.0**-digits + 1e-12 * np.abs(cells)
        for statistic in (mean[table.owner[row]], total[table.owner[row]]):
            with np.errstate(all="ignore"):
                distance = np.abs(statistic - mean[table.owner[row]]) / deviation
                chance = np.minimum(rounding / deviation / (1 + distance**3), 1)
            if (np.abs(cells - statistic) <= rounding).all() and np.nanprod(chance) < 1e-4:
                return table.line >= line
    return np.zeros(len(values), dtype=bool)


def run_columns(sheet: Sheet) -> list[int]:
    """Those headed Rep 1, Rep 2, ... or, beside a column of names, 1, 2, 3, ..."""
    found = [at for at, name in enumerate(sheet.names) if words.run_number(name) is not None]
    numbers = [at for at, name in enumerate(sheet.names) if is_number(name)]
    return found or (numbers if counts_up([sheet.names[at] for at in numbers]) else [])


def read_rows(sheet: Sheet) -> None:
    table, used = sheet.table, run_columns(sheet)
    design = columns.design_columns(sheet, used)
    if used and not sheet.options.design:  # The columns before the runs may all be parameters.
        before = (at for at in range(min(used)) if sheet.keys[at] and at not in design)
        for at in (at for at in before if not words.is_statistic(sheet.names[at])):
            rows = [*zip(*(sheet.samples[each] for each in design), strict=False)]
            if (
                len(set(rows)) < sheet.depth
                and columns.varies(sheet, at)
                and sheet.keys[at] not in words.COUNTER
            ):
                design = sorted([*design, at])
    if not design:
        raise Invalid(f"line {sheet.line} has no column of design names; give --design")
    used = used or [
        at
        for at in range(sheet.width)
        if at not in design and sheet.numeric[at] and not words.is_statistic(sheet.names[at])
    ]
    sheet.check_width()
    sheet.learn(used)
    namer = columns.Namer(sheet, design)
    table.layout = "a row a design"
    columns.note_roles(sheet, {"runs:": used}, [f"designs from {namer.about}"], design)
    for line, cells in sheet.rows():
        if any(words.key(cells[at]) in (*words.MEAN, "total", "sum") for at in design):
            table.skip("summary row", line)
        elif (position := namer(cells, line)) is None:
            table.skip("no design", line)
        else:
            for at in used:
                _add(sheet, line, position, cells[at])
    table.close()
    table.drop(np.zeros(len(table.line), dtype=bool), None)
