"""What pandas writes of summaries: `agg` with two rows of names, `describe`, and either stacked."""

import itertools
from collections.abc import Iterator

from simselect.contract.errors import Invalid
from simselect.files import words
from simselect.files.numbers import is_number
from simselect.files.rows import Row
from simselect.files.statistics import SPREADS


def _sums_up(labels: list[str]) -> bool:
    keys = {words.key(each) for each in labels}
    only = all(words.is_statistic(each) or each.endswith("%") for each in labels)
    return only and bool(keys & {*words.MEAN} and keys & {*SPREADS})


def _at(cells: list[str], at: int) -> str:
    return "".join(cells[at : at + 1])


def _flattened(head: list[Row], rows: Iterator[Row]) -> Iterator[Row]:
    """The index's names have a line of their own, and a merged cell has its name only once."""
    (line, upper), (_, lower), (_, third) = head[:3]
    index = third if len(third) < len(lower) and not any(map(is_number, third)) else []
    names, output = [], ""
    for at, statistic in enumerate(lower):
        output = _at(upper, at) or output * bool(statistic)
        names.append(_at(index, at) or "_".join(filter(None, [output, statistic])))
    return itertools.chain([(line, names)], itertools.islice(rows, 2 + bool(index), None))


def _transposed(rows: list[Row]) -> Iterator[Row]:
    (line, names), *body = rows
    yield line, ["design", *(cells[0] for _, cells in body)]
    for at, name in enumerate(names[1:], 1):
        yield body[0][0], [name, *(_at(cells, at) for _, cells in body)]


def _unstacked(rows: list[Row], at: int) -> Iterator[Row]:
    """The statistic's name is in one column, and its value in the last."""
    (line, names), *body = rows
    kinds = [*dict.fromkeys(_at(cells, at) for _, cells in body)]
    found: dict[tuple[str, ...], tuple[int, dict[str, str]]] = {}
    for own, cells in body:
        key = tuple(_at(cells, each) for each in range(at))
        values = found.setdefault(key, (own, {}))[1]
        if _at(cells, at) in values:
            raise Invalid(f"line {own} repeats a statistic of one design; keep one")
        values[_at(cells, at)] = _at(cells, at + 1)
    yield line, [*(_at(names, each) for each in range(at)), *kinds]
    for key, (own, values) in found.items():
        yield own, [*key, *(values.get(each, "") for each in kinds)]


def reshape(head: list[Row], rows: Iterator[Row], delimiter: str) -> Iterator[Row] | None:
    if len(head) < 3:
        return None
    first, second, body = head[0][1], head[1][1], [cells for _, cells in head[1:]]
    statistics = [*filter(None, second)]
    if (
        len(statistics) > 1
        and _sums_up(statistics)
        and not second[0]
        and 1 < len(first) <= len(second)
    ):
        return _flattened(head, rows)
    if len(head) < 30 and len(first) > 2 and _sums_up([cells[0] for cells in body]):
        return _transposed([*rows])
    at = max(map(len, body)) - 2
    if at > 0 and _sums_up([_at(cells, at) for cells in body]):
        return _unstacked([*rows], at)
    return None
