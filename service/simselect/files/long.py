"""A row a run: plain long tables, Simio, JaamSim, BehaviorSpace and KSL."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from simselect.contract.errors import Invalid
from simselect.files import columns, words
from simselect.files.numbers import is_number, is_whole, whole
from simselect.files.sheet import Sheet, listed, matching
from simselect.files.table import Table


def _runs(
    sheet: Sheet, namer: columns.Namer, counter: int | None, used: Sequence[int]
) -> Iterator[tuple[int, list[str], int, float]]:
    """Line, cells, design and replication number of the rows that are runs."""
    skip = sheet.table.skip
    for line, cells in sheet.rows():
        number = math.nan
        if counter is not None:
            cell = cells[counter]
            if (cell.isdecimal() and len(cell) < 19) or is_whole(cell):
                number = int(cell) if cell.isdecimal() else whole(cell)
            elif (labelled := words.run_number(cell)) is not None:
                number = labelled
            else:
                skip("summary row, or no replication number", line)
                continue
        if (design := namer(cells, line)) is not None:
            yield line, cells, design, number
        elif not any(is_number(cells[at]) for at in used) or any(map(words.is_statistic, cells)):
            skip("summary row or note", line)
        else:
            raise Invalid(
                f"line {line} has a result and no design; fill in {namer.about} on every row,"
                " or delete the line if it is a summary"
            )


def _add(sheet: Sheet, line: int, cells: Sequence[str], design: int, number: float) -> None:
    values = [sheet.numbers.read(cell, line) for cell in cells]
    if None in values:
        sheet.table.skip("no result", line)
    else:
        sheet.table.add(line, design, values, number)  # type: ignore[arg-type]


def read_long(sheet: Sheet, outputs: Sequence[str]) -> None:
    counter = columns.replication_column(sheet)
    known = [sheet.column(sheet.options.value, "--value")] if sheet.options.value else []
    design = columns.design_columns(sheet, [counter, *known, sheet.find(words.VALUE)])
    used = columns.value_columns(sheet, outputs, [counter, *design])
    if counter is None:  # JaamSim's summary rows are wider than its header.
        sheet.check_width()
    sheet.learn(used)
    namer, table, named = columns.Namer(sheet, design), sheet.table, _named_width(sheet)
    table.layout = "long"
    table.notes.append(f"designs from {namer.about}; results from {sheet.listed(used)}")
    for line, cells, position, number in _runs(sheet, namer, counter, used):
        if any(cells[named:]):
            raise sheet.too_wide(line)
        _add(sheet, line, [cells[at] for at in used], position, number)
    finish(table)


def _named_width(sheet: Sheet) -> int:
    return max((at + 1 for at, name in enumerate(sheet.names) if name), default=sheet.width)


def read_behaviorspace(sheet: Sheet, outputs: Sequence[str]) -> None:
    """With a row a tick, only a run's last step is its result."""
    run, step = sheet.keys.index("runnumber"), sheet.keys.index("step")
    used = columns.value_columns(sheet, outputs, range(step + 1))
    sheet.learn(used)
    table, parameters = sheet.table, range(run + 1, step)
    if sheet.options.design:
        parameters = [sheet.column(name, "--design") for name in sheet.options.design]  # type: ignore[assignment]
    shared: dict[tuple[str, ...], tuple[str, ...]] = {}
    last: dict[int, tuple[float, int, tuple[str, ...], list[str]]] = {}
    for line, cells in sheet.rows():
        if not (is_whole(cells[run]) and is_number(cells[step])):
            table.skip("summary row or note", line)
            continue
        setting = tuple(cells[at] for at in parameters)
        tick = sheet.numbers.read(cells[step], line) or 0.0
        entry = tick, line, shared.setdefault(setting, setting), [cells[at] for at in used]
        if earlier := last.get(number := whole(cells[run])):
            if earlier[2] != setting:
                raise Invalid(
                    f"line {line} repeats run {number} with other parameters; split the file"
                )
            table.skip("not a run's last step", min(earlier, entry)[1])
        last[number] = max(earlier or entry, entry)
    design = [
        at
        for index, at in enumerate(parameters)
        if sheet.options.design
        or (len({each[index] for each in shared}) > 1 and "seed" not in sheet.keys[at])
    ]
    namer, cells = columns.Namer(sheet, design), [""] * sheet.width
    table.layout = "BehaviorSpace"
    table.notes.append(f"designs from {namer.about}; results from {sheet.listed(used)}")
    for number, (_, line, setting, results) in sorted(last.items()):
        for at, cell in zip(parameters, setting, strict=True):
            cells[at] = cell
        if (position := namer(cells, line)) is None:
            raise Invalid(f"line {line} has no {namer.about}; fill it in")
        _add(sheet, line, results, position, number)
    finish(table)


def responses(sheet: Sheet, present: Sequence[str], outputs: Sequence[str]) -> list[str]:
    """Which of the responses in a file are the outputs."""
    wanted = [sheet.options.value or outputs[0], *outputs[1:]]
    if len(present) == 1 and len(outputs) == 1 and not sheet.options.value:
        return list(present)
    found = [matching(name, present) for name in wanted]
    for name, places in zip(wanted, found, strict=True):
        if len(places) != 1:
            asked = f"no single response {name!r}" if name != "value" else "several responses"
            raise Invalid(
                f"has {asked} below line {sheet.line}; give --value one of: {listed(present)}"
            )
    return [present[places[0]] for places in found]


def read_stacked(sheet: Sheet, outputs: Sequence[str], response: int, value: int) -> None:
    """A row for each run and response, as KSL writes."""
    counter = columns.replication_column(sheet)
    namer = columns.Namer(sheet, columns.design_columns(sheet, [counter, response, value]))
    sheet.learn([value])
    table = sheet.table
    present: dict[str, bool] = {}
    keys = {words.key(name) for name in (sheet.options.value or "", *outputs)}
    runs: dict[tuple[int, float], tuple[int, dict[str, str]]] = {}
    for line, cells, design, number in _runs(sheet, namer, counter, [value]):
        name = cells[response]
        if name not in present:
            present[name] = not present or words.key(name) in keys
        if present[name]:
            first, found = runs.setdefault((design, number), (line, {}))
            if name in found:
                raise _repeated(first, line)
            found[name] = cells[value]
    chosen = responses(sheet, list(present), outputs)
    table.layout = "KSL" if "expname" in sheet.keys else "long, a row a response"
    table.notes.append(f"designs from {namer.about}; results from {listed(chosen)}")
    for (design, number), (line, found) in runs.items():
        _add(sheet, line, [found.get(name, "") for name in chosen], design, number)
    finish(table)


def _repeated(first: int, line: int) -> Invalid:
    return Invalid(
        f"lines {first} and {line} are the same replication of one design; give --design all the"
        " columns that tell them apart, or --replication none if they are separate runs"
    )


def finish(table: Table) -> None:
    table.close()
    table.drop(_statistics(table), "summary row")
    order = np.lexsort((table.replication, table.owner))
    same = (np.diff(table.owner[order]) == 0) & (np.diff(table.replication[order]) == 0)
    if same.any():
        at = int(same.argmax())
        raise _repeated(*table.line[order[at : at + 2]])


def _statistics(table: Table) -> np.ndarray:
    """Rows labelled "Mean" or "A Total"; but a design may really be called Max."""
    counts = np.bincount(table.owner, minlength=len(table.names))
    suspect = np.array([words.is_statistic(name) for name in table.names], dtype=bool)
    real = int((~suspect & (counts > 0)).sum())
    found = suspect & (counts == 1)
    # One under each design's block: no run of another design comes back after it.
    owners = table.owner[~suspect[table.owner]]
    if real > 1 and np.count_nonzero(np.diff(owners)) == real - 1:
        for design in np.flatnonzero(suspect & (counts == real)):
            found[design] = (np.diff(np.flatnonzero(table.owner == design)) > 1).all()
    return found[table.owner]
