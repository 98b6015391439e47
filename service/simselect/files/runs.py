"""A long table's rows as arrays, so that guesses are checked against all of them."""

import itertools
import math
import time
from array import array
from collections.abc import Collection, Sequence
from copy import copy
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from simselect.contract import limits
from simselect.contract.errors import Invalid
from simselect.files import words
from simselect.files.numbers import is_number, is_whole, whole
from simselect.files.sheet import Sheet

Ints = NDArray[Any]
Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]
_BLOCK_CELLS = 1500  # More would set off full garbage collections.
# Of the columns with no role yet, this many are looked into, while they have this few values.
_WATCHED, _LEVELS = 200, 5000


class Labels(NamedTuple):
    codes: Ints
    levels: list[str]

    def where(self, wanted: Sequence[bool]) -> Mask:
        return np.array(wanted, dtype=bool)[self.codes]


def grouped(*columns: Ints) -> Ints:
    """A number from 0 for each combination."""
    found = np.zeros(len(columns[0]), dtype=np.intp)
    for each in columns:
        codes = each if each.dtype.kind == "i" else np.searchsorted(np.unique(each), each)
        found = found * (codes.max(initial=0) + 1) + codes
        if found.max(initial=0) > 4 * len(found):
            found = np.unique(found, return_inverse=True)[1]
        else:
            found = (np.cumsum(np.bincount(found) > 0) - 1)[found]
    return found


def ranks(groups: Ints) -> Ints:
    """How many of its group come before each."""
    order, found = np.argsort(groups, kind="stable"), np.empty(len(groups), np.intp)
    found[order] = np.arange(len(groups)) - np.searchsorted(groups[order], groups[order])
    return found


def count_of(groups: Ints) -> int:
    return int(groups.max(initial=-1)) + 1


def _run_numbers(cells: Sequence[str]) -> Floats:
    if all(cells) and "".join(cells).isdecimal() and max(map(len, cells)) < 19:
        return np.fromiter(map(float, cells), float, len(cells))
    found = (whole(each) if is_whole(each) else words.run_number(each) for each in cells)
    return np.array([math.nan if each is None else each for each in found], dtype=float)


class Runs:
    """`numbers` has NaN where a cell is empty, and infinity where it cannot be read."""

    def __init__(
        self, sheet: Sheet, numeric: Collection[int], counter: int | None, needed: Collection[int]
    ) -> None:
        self.sheet = sheet
        self._errors: dict[int, str] = {}
        free = (at for at in range(sheet.width) if at not in (*numeric, counter, *sheet.ignored))
        watched = {*needed, *itertools.islice(free, _WATCHED)}
        seen: dict[int, dict[str, int]] = {at: {} for at in sorted(watched)}
        codes, numbers = {at: array("i") for at in seen}, {at: array("d") for at in numeric}
        lines, counted = array("i"), array("d")
        for at_lines, table in sheet.blocks(_BLOCK_CELLS // sheet.width + 10):
            time.sleep(5e-5)  # NumPy lets go of the GIL so briefly that other threads would starve.
            lines.extend(at_lines)
            if counter is not None:
                counted.frombytes(_run_numbers(table[counter]).tobytes())
            for at, parts in numbers.items():
                parts.frombytes(self._read(table[at], at_lines).tobytes())
            for at, known in [*seen.items()]:
                for each in dict.fromkeys(table[at]):
                    known.setdefault(each, len(known))
                codes[at].extend(map(known.__getitem__, table[at]))
                if len(known) > _LEVELS and at not in needed:
                    del seen[at], codes[at]
        self.line: Ints = np.asarray(lines)
        self.number: Floats = np.zeros(len(lines)) if counter is None else np.asarray(counted)
        self.numbers: dict[int, Floats] = {at: np.asarray(each) for at, each in numbers.items()}
        self.labels = {at: Labels(np.asarray(codes[at]), [*seen[at]]) for at in seen}

    def _read(self, cells: Sequence[str], lines: Sequence[int]) -> Floats:
        numbers, text = self.sheet.numbers, "".join(cells)
        if (numbers.mark == "." or text.isdigit()) and "_" not in text:
            try:
                found = np.fromiter(map(float, cells), float, len(cells))
                if (np.abs(found) <= limits.MAGNITUDE).all():
                    return found
            except ValueError:
                pass
        return np.fromiter(map(self._slowly, cells, lines), float, len(cells))

    def _slowly(self, cell: str, line: int) -> float:
        try:
            value = self.sheet.numbers.read(cell, line)
        except Invalid as error:  # It matters only if its row turns out to be a run.
            if len(self._errors) < 100_000:
                self._errors[line] = str(error)
            return math.inf
        return math.nan if value is None else value

    @property
    def numbered(self) -> bool:
        return bool((self.number != self.number[:1]).any())

    def check(self, at: int) -> None:
        if (bad := np.isinf(self.numbers[at])).any():
            line = int(self.line[bad.argmax()])
            raise Invalid(self._errors.get(line, f"line {line} has no finite number; mend it"))

    def take(self, kept: Mask | Ints) -> "Runs":
        part = copy(self)
        part.line, part.number = self.line[kept], self.number[kept]
        part.numbers = {at: each[kept] for at, each in self.numbers.items()}
        part.labels = {
            at: each._replace(codes=each.codes[kept]) for at, each in self.labels.items()
        }
        return part

    def without(self, which: Mask, reason: str) -> "Runs":
        self.sheet.table.skip_all(reason, self.line[which])
        return self.take(~which) if which.any() else self

    def groups(self, columns: Sequence[int]) -> Ints:
        return grouped(
            np.zeros(len(self.line), np.int8), *(self.labels[at].codes for at in columns)
        )

    def as_numbers(self, at: int) -> Floats:
        codes, levels = self.labels[at]
        read = (self._slowly(each, 0) if is_number(each) else math.nan for each in levels)
        return np.fromiter(read, float, len(levels))[codes]

    def cell(self, at: int, row: int) -> str:
        return self.labels[at].levels[self.labels[at].codes[row]]

    def levels(self, at: int) -> list[str]:
        """Those of the rows that are left."""
        codes, levels = self.labels[at]
        return [levels[each] for each in np.flatnonzero(np.bincount(codes)).tolist()]
