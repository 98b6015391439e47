"""Which columns hold the design, the replication number and the results."""

import itertools
from collections.abc import Sequence
from pathlib import PurePath
from typing import Any

from simselect.contract.errors import Invalid
from simselect.contract.names import tidy
from simselect.files import words
from simselect.files.numbers import Numbers, is_number, is_whole
from simselect.files.sheet import Sheet, counts_up, matching
from simselect.files.table import unescaped


def replication_column(sheet: Sheet) -> int | None:
    given = sheet.options.replication
    if given:
        return None if given.lower() == "none" else sheet.column(given, "--replication")
    taken = {sheet.column(name, "--design") for name in sheet.options.design}
    found = (sheet.keys.index(key) for key in words.REPLICATION if key in sheet.keys)
    return next((at for at in found if at not in taken and is_counter(sheet, at)), None)


def is_counter(sheet: Sheet, at: int) -> bool:
    """Whether a column numbers the runs, by its name or by its look."""
    cells = sheet.samples[at]
    numbered = sum(is_whole(cell) or words.run_number(cell) is not None for cell in cells)
    if sheet.keys[at] in words.COUNTER or sheet.names[at] == "#":
        return 2 * numbered > len(cells)
    return counts_up(cells) or (at in sheet.textual and numbered == len(cells) and at == 0)


def may_name_designs(sheet: Sheet, at: int) -> bool:
    """Whether a column of numbers repeats as a parameter would, and not as results do."""
    cells = sheet.samples[at]
    distinct = len(set(cells))
    if not 1 < distinct <= len(cells) / 2:
        return False
    blocks = [len(list(block)) for _, block in itertools.groupby(cells)]
    if (len(blocks) == distinct and min(blocks) > 1) or cells[distinct:] == cells[:-distinct]:
        return True
    return any(
        len(set(other)) > max(0.8 * len(other), 3 * distinct) and not is_counter(sheet, index)
        for index, other in enumerate(sheet.samples)
    )


def design_columns(sheet: Sheet, others: Sequence[int | None]) -> list[int]:
    """Empty if the whole file is one design."""
    if sheet.options.design:
        return [sheet.column(name, "--design") for name in sheet.options.design]
    if (named := sheet.find(words.DESIGN)) is not None:
        return [named]
    free = [at for at in range(sheet.width) if at not in others and not is_counter(sheet, at)]
    texts = [at for at in free if at in sheet.textual]
    texts = [at for at in texts if len(set(sheet.samples[at])) > 1] or texts
    repeating = [at for at in free if sheet.numeric[at] and may_name_designs(sheet, at)]
    if len(texts) > 1 or (repeating and not texts):
        raise Invalid(
            f"line {sheet.line} does not say which column names the design;"
            f" give --design one or more of: {sheet.listed(texts or repeating)}"
        )
    return texts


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


class Namer:
    """Finds a row's design. Several columns name it as a grid would: s=20,S=80."""

    def __init__(self, sheet: Sheet, columns: list[int]) -> None:
        self._sheet, self._columns = sheet, columns
        self._plain = len(columns) == 1 and (
            sheet.keys[columns[0]] in words.DESIGN or not sheet.names[columns[0]]
        )
        self._known: dict[tuple[str, ...], int] = {}
        self.about = sheet.listed(columns) or "the file's name"

    def __call__(self, cells: list[str], line: int) -> int | None:
        key = tuple([cells[at] for at in self._columns])
        if key not in self._known:
            if key and not any(key):
                return None
            self._known[key] = self._new(key, line)
        return self._known[key]

    def _new(self, key: tuple[str, ...], line: int) -> int:
        sheet = self._sheet
        if not key or self._plain:
            return sheet.table.design(key[0] if key else stem(sheet.table.file), line)
        params = {
            sheet.names[at] or str(at + 1): parameter(cell, sheet.numbers, line)
            for at, cell in zip(self._columns, key, strict=True)
        }
        return sheet.table.design(
            name_of(params) if key[1:] else label(*params.values()), line, params
        )


def stem(file: str) -> str:
    return PurePath(file.removesuffix(".gz")).stem or file


def label(value: Any) -> str:
    return str(value).lower() if isinstance(value, bool) else str(value)


def name_of(params: dict[str, Any]) -> str:
    return tidy(",".join(f"{key}={label(value)}" for key, value in params.items()))
