"""Which columns hold the design, the replication number and the results."""

import itertools
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from pathlib import PurePath
from typing import Any

from simselect.contract.errors import Invalid
from simselect.contract.names import tidy
from simselect.files import words
from simselect.files.numbers import Numbers, is_number, is_whole, whole
from simselect.files.sheet import Sheet, counts_up, matching
from simselect.files.table import unescaped


def replication_column(sheet: Sheet) -> int | None:
    """By its name. One that never changes comes last, and may be a count instead."""
    given = sheet.options.replication
    if given:
        return None if given.lower() == "none" else sheet.column(given, "--replication")
    taken = {sheet.column(name, "--design") for name in sheet.options.design}
    taken |= {sheet.column(name, "--step") for name in filter(None, [sheet.options.step])}
    found = (sheet.keys.index(key) for key in words.REPLICATION if key in sheet.keys)
    usable = [at for at in found if at not in taken and is_counter(sheet, at)]
    varying = (at for at in usable if varies(sheet, at))
    return next(varying, next((at for at in usable if sheet.keys[at] not in words.COUNT), None))


def counts(cells: Sequence[str]) -> bool:
    """Whether these are mostly 0 or 1 and the whole numbers that follow, in any order."""
    tally = Counter(whole(each) for each in cells if is_whole(each))
    first = 0 if 0 in tally else 1
    last = next(each for each in itertools.count(first) if each not in tally)
    sizes = [tally[each] for each in range(first, last)]
    return len(sizes) > 3 and sum(sizes) >= 0.7 * len(cells) and 2 * min(sizes) >= max(sizes)


def varies(sheet: Sheet, at: int) -> bool:
    return len(set(sheet.samples[at])) > 1


def is_counter(sheet: Sheet, at: int) -> bool:
    """Whether a column numbers the runs, by its name or by its look."""
    cells = sheet.samples[at]
    numbered = sum(is_whole(cell) or words.run_number(cell) is not None for cell in cells)
    if sheet.keys[at] in words.COUNTER or sheet.names[at] == "#":
        return 2 * numbered > len(cells)
    return counts_up(cells) or (at in sheet.textual and numbered == len(cells) and at == 0)


def is_patterned(sheet: Sheet, at: int) -> bool:
    """Whether a column goes through a few values as the loops of a sweep would."""
    cells = sheet.samples[at]
    distinct = len(set(cells))
    if not 1 < distinct <= len(cells) / 2:
        return False
    blocks = [(cell, len(list(block))) for cell, block in itertools.groupby(cells)]
    if len(blocks) == distinct:
        return min(size for _, size in blocks) > 1
    return len({size for _, size in blocks}) == 1 and blocks[distinct:] == blocks[:-distinct]


def may_name_designs(sheet: Sheet, at: int) -> bool:
    """Whether a column of numbers repeats as a parameter would, and not as results do."""
    distinct = len(set(sheet.samples[at]))
    if not 1 < distinct <= len(sheet.samples[at]) / 2:
        return False
    return is_patterned(sheet, at) or any(
        len(set(other)) > max(0.8 * len(other), 3 * distinct) and not is_counter(sheet, index)
        for index, other in enumerate(sheet.samples)
    )


def is_status(sheet: Sheet, at: int) -> bool:
    keys = {words.key(each) for each in set(sheet.samples[at])}
    named = sheet.keys[at] in words.STATUS and keys & {*words.DONE, *words.UNDONE}
    return bool(named or (keys & {*words.UNDONE} and keys <= {*words.DONE, *words.UNDONE}))


def text_columns(sheet: Sheet) -> list[int]:
    """Those that could name designs: no run labels, statuses, or notes here and there."""
    return [
        at
        for at in sheet.textual
        if not (is_counter(sheet, at) or is_status(sheet, at))
        and (2 * len(sheet.samples[at]) > sheet.depth or at == 0 or sheet.keys[at] in words.DESIGN)
    ]


def name_column(sheet: Sheet) -> int | None:
    """One with a name such as `scenario`, unless it holds measurements, as `system` may."""
    for at in (sheet.keys.index(key) for key in words.DESIGN if key in sheet.keys):
        cells = sheet.samples[at]
        measured = sheet.numeric[at] and len(set(cells)) == len(cells) and min(map(len, cells)) > 4
        if not measured or all(map(is_whole, cells)):
            return at
    return None


def design_columns(sheet: Sheet, others: Sequence[int | None]) -> list[int]:
    """Those given, or else the one that most plainly names designs, if any. More may join it."""
    if sheet.options.design:
        return [sheet.column(name, "--design") for name in sheet.options.design]
    if (named := name_column(sheet)) is not None and named not in others:
        return [named]
    texts = [at for at in text_columns(sheet) if at not in others]

    def fit(at: int) -> tuple[bool, ...]:
        cells = sheet.samples[at]
        plain = not words.is_circumstance(sheet.names[at])
        return varies(sheet, at) and plain, varies(sheet, at), len(set(cells)) < len(cells)

    return [max(texts, key=fit)] if texts else []


def is_step(sheet: Sheet, at: int) -> bool:
    return sheet.keys[at] in words.STEP and sheet.numeric[at]


def value_columns(sheet: Sheet, outputs: Sequence[str], others: Sequence[int | None]) -> list[int]:
    """The objective's column, then one for each further output."""
    further = [sheet.column(name, "a constraint") for name in outputs[1:]]
    if sheet.options.value:
        return [sheet.column(sheet.options.value, "--value"), *further]
    if len(found := matching(outputs[0], sheet.names)) == 1:
        return [*found, *further]
    free = [at for at in range(sheet.width) if at not in (*others, *further) and sheet.numeric[at]]
    free = [at for at in free if not is_counter(sheet, at)] or [
        at for at in free if sheet.keys[at] not in words.COUNTER
    ]
    named = [at for at in free if sheet.keys[at] in words.VALUE]
    if not named and len(free) > 1:
        free = [at for at in free if not is_patterned(sheet, at) and not is_step(sheet, at)] or free
    if len(named or free) != 1:
        raise Invalid(
            f"line {sheet.line} does not say which column holds the result;"
            f" give --value one of: {sheet.listed(free or range(sheet.width))}"
        )
    return [*(named or free), *further]


def parameter(cell: str, numbers: Numbers, line: int) -> Any:
    """A cell as JSON would have it. Codes like 007 stay text."""
    if cell.lower() in ("true", "false"):
        return cell.lower() == "true"
    if not is_number(cell) or cell.startswith("'") or (cell[0] == "0" and cell[1:2].isdigit()):
        return unescaped(cell)
    return int(cell) if cell.lstrip("+-").isdecimal() else numbers.read(cell, line)


def params_of(sheet: Sheet, cells: Mapping[int, str], line: int) -> dict[str, Any]:
    return {
        sheet.names[at].removeprefix(sheet.prefix) or str(at + 1): parameter(
            cell, sheet.numbers, line
        )
        for at, cell in cells.items()
    }


class Namer:
    """Finds a row's design. Several columns name it as a grid would: s=20,S=80."""

    def __init__(self, sheet: Sheet, columns: list[int]) -> None:
        self._sheet, self._columns = sheet, columns
        self._plain = len(columns) == 1 and (
            sheet.keys[columns[0]] in words.DESIGN or not sheet.names[columns[0]]
        )
        self._known: dict[tuple[str, ...], int] = {}
        self.about = sheet.listed(columns) or "the file's name"
        sheet.table.named_by_file = not columns

    def __call__(self, cells: list[str], line: int) -> int | None:
        return self.of(tuple([cells[at] for at in self._columns]), line)

    def of(self, key: tuple[str, ...], line: int) -> int | None:
        if key not in self._known:
            if key and not any(key):
                return None
            self._known[key] = self._new(key, line)
        return self._known[key]

    def _new(self, key: tuple[str, ...], line: int) -> int:
        sheet = self._sheet
        if not key or self._plain:
            return sheet.table.design(key[0] if key else stem(sheet.table.file), line)
        params = params_of(sheet, dict(zip(self._columns, key, strict=True)), line)
        return sheet.table.design(
            name_of(params) if key[1:] else label(*params.values()), line, params
        )


def stem(file: str) -> str:
    return PurePath(file.removesuffix(".gz")).stem or file


def note_roles(
    sheet: Sheet,
    roles: Mapping[str, Iterable[int | None]],
    said: Sequence[str],
    spoken_of: Iterable[int | None],
) -> None:
    """Say what each column was taken for: those `spoken_of` in what is `said`, and the rest."""
    taken = {role: [at for at in each if at is not None] for role, each in roles.items()}
    used = {*spoken_of, *(at for each in taken.values() for at in each)}
    filled = (at for at in range(sheet.width) if sheet.names[at] or sheet.samples[at])
    taken["ignored:"] = [at for at in filled if at not in used]
    parts = (f"{role} {sheet.listed(each)}" for role, each in taken.items() if each)
    sheet.table.notes.append("; ".join([*said, *parts]))


def label(value: Any) -> str:
    return str(value).lower() if isinstance(value, bool) else str(value)


def name_of(params: dict[str, Any]) -> str:
    return tidy(",".join(f"{key}={label(value)}" for key, value in params.items()))
