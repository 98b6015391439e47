"""A file's rows with their header found, and what its first rows say of each column."""

import itertools
import shlex
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property

from simselect.contract.errors import Invalid
from simselect.contract.importing import Reading
from simselect.files import words
from simselect.files.numbers import Numbers, is_missing, is_number, is_whole, whole
from simselect.files.rows import Row, Source, as_columns, trimmed
from simselect.files.table import Table

_HEAD_ROWS, _HEAD_CELLS = 1000, 50_000
_KNOWN = {*words.DESIGN, *words.REPLICATION, "statisticname"}


class Sheet:
    def __init__(self, source: Source, options: Reading, table: Table) -> None:
        self.options, self.table, self._rest = options, table, source.rows
        self.numbers = Numbers(options.decimal, source.delimiter)
        table.notes += source.notes
        head, cells = [], 0
        for row in self._rest:
            if row[1][0].startswith("# ") and (len(row[1]) == 1 or not _has_number(row[1])):
                table.skip("comment", row[0])
                continue
            head.append(row)
            cells += len(row[1])
            if len(head) >= _HEAD_ROWS or (cells > _HEAD_CELLS and len(head) > 20):
                break
        if not head:
            raise Invalid("is empty")
        if len(head) == 1 and not _has_number(head[0][1]):
            raise Invalid("has a header and no rows")
        header, start = _find_header(head, options)
        for index in range(start):
            if index != header:
                table.skip("title", head[index][0])
        self._head = head[start:]
        self._untrimmed = source.untrimmed if len(head) > 100 and not options.only else None
        self.named = header is not None
        self.prefix = ""  # What a tool puts before the names of parameters.
        self.line = head[start if header is None else header][0]
        self.names = head[header][1] if header is not None else []
        self.width = max([len(self.names), *(len(cells) for _, cells in self._head)])
        self._header = list(self.names)
        self.names = self.names + [""] * (self.width - len(self.names))
        self.keys = [words.key(name) for name in self.names]
        self.ignored = {self.column(name, "--ignore") for name in options.ignore}
        self.keys = ["" if at in self.ignored else key for at, key in enumerate(self.keys)]
        self._only: dict[int, set[str]] = {}
        for each in options.only:
            name, equals, value = each.partition("=")
            if not equals:
                raise Invalid(f"--only {each} must look like COLUMN=VALUE")
            self._only.setdefault(self.column(name.strip(), "--only"), set()).add(value.strip())

    def _wanted(self, cells: list[str]) -> bool:
        return all("".join(cells[at : at + 1]) in values for at, values in self._only.items())

    def rows(self) -> Iterator[Row]:
        """Once only. Every row is padded to the full width."""
        return self._padded(itertools.chain(self._head, self._rest))

    def blocks(self, size: int) -> Iterator[tuple[Sequence[int], list[Sequence[str]]]]:
        """The same as lines and columns. Most of a long file needs no look at each row."""
        rows = self._padded(self._head) if self._untrimmed else self.rows()
        while block := list(itertools.islice(rows, size)):
            yield _turned(block)
        while block := list(itertools.islice(self._untrimmed or (), size)):
            found = as_columns(block, self.width)
            if found and "".join(self._header[:1]) not in found[1][0]:
                yield found
            elif block := [*self._padded(trimmed(block))]:
                yield _turned(block)

    def _padded(self, rows: Iterable[Row]) -> Iterator[Row]:
        header, skip, width = self._header, self.table.skip, self.width
        for line, cells in rows:
            if cells == header and not all(map(is_number, cells)):
                skip("repeated header", line)
            elif len(cells) > width:
                raise self.too_wide(line)
            elif self._only and not self._wanted(cells):
                skip("left out by --only", line)
            else:
                yield line, cells if len(cells) == width else cells + [""] * (width - len(cells))

    def too_wide(self, line: int) -> Invalid:
        return Invalid(
            f"line {line} has more cells than line {self.line} has names; quote text and decimal"
            " commas, name the column, or give --header or --delimiter"
        )

    def check_width(self) -> None:
        """Cells beyond the header mean that a delimiter split a value."""
        for line, cells in self._head:
            if self.named and len(cells) > len(self._header):
                raise self.too_wide(line)

    @cached_property
    def samples(self) -> list[list[str]]:
        """Each column's filled cells in the first rows, without notes and rows of statistics."""
        rows = [cells for _, cells in self._head if cells != self._header]
        rows = [*filter(self._wanted, rows)] or rows
        plain = [cells for cells in rows if not is_labelled(cells) and _has_number(cells)]
        if (run := self.find(["replication"])) is not None and not self.options.replication:
            plain = [cells for cells in plain if any(cells[run : run + 1])] or plain
        columns = itertools.zip_longest(*(plain or rows), [""] * self.width, fillvalue="")
        return [
            [] if at in self.ignored else [cell for cell in column if not is_missing(cell)]
            for at, column in enumerate(columns)
        ]

    @cached_property
    def depth(self) -> int:
        return max(map(len, self.samples))

    @cached_property
    def numeric(self) -> list[bool]:
        return [2 * sum(map(is_number, cells)) > len(cells) for cells in self.samples]

    @cached_property
    def textual(self) -> list[int]:
        return [at for at, cells in enumerate(self.samples) if cells and not self.numeric[at]]

    def learn(self, columns: Iterable[int]) -> None:
        self.numbers.learn(cell for at in columns for cell in self.samples[at])

    def find(self, keys: Sequence[str]) -> int | None:
        return next((self.keys.index(key) for key in keys if key in self.keys), None)

    def column(self, name: str, option: str) -> int:
        """The column that a user named, by its name or its number from 1."""
        found = matching(name, self.names)
        if not found and name.isdecimal() and 0 < int(name) <= self.width:
            return int(name) - 1
        if len(found) != 1:
            raise Invalid(
                f"line {self.line} has {len(found) or 'no'} columns {name!r}; give {option}"
                f" a column's number or one of: {self.listed(range(self.width))}"
            )
        return found[0]

    def option(self, name: str, *columns: int) -> str:
        """As a user would type it."""
        unique = (
            self.names[at] if matching(self.names[at], self.names) == [at] else "" for at in columns
        )
        return " ".join(
            f"--{name} {shlex.quote(each or str(at + 1))}"
            for each, at in zip(unique, columns, strict=True)
        )

    def listed(self, columns: Iterable[int]) -> str:
        return listed(self.names[at] or str(at + 1) for at in columns)


def _turned(block: list[Row]) -> tuple[Sequence[int], list[Sequence[str]]]:
    lines, rows = zip(*block, strict=True)
    return lines, [*zip(*rows, strict=True)]


def listed(names: Iterable[str]) -> str:
    shown = [name[:100] for name in itertools.islice(names, 41)]
    return ", ".join(shown[:40]) + ", ..." * (len(shown) > 40)


def matching(name: str, names: Sequence[str]) -> list[int]:
    """Exact matches or, failing that, loose ones: s and S may both be columns."""
    exact = [at for at, each in enumerate(names) if each == name]
    loose = words.key(name)
    return exact or [at for at, each in enumerate(names) if loose and words.key(each) == loose]


def is_labelled(cells: list[str]) -> bool:
    return any(cell and not cell[0].isdigit() and words.is_statistic(cell) for cell in cells[:3])


def counts_up(cells: Sequence[str]) -> bool:
    """Whether these are 1, 2, 3, ... or 0, 1, 2, ..., perhaps starting again now and then."""
    if len(cells) < 3 or not all(map(is_whole, cells)):
        return False
    values = list(map(whole, cells))
    return (
        values[0] in (0, 1)
        and values[:3] == [values[0] + step for step in range(3)]
        and all(now in (before + 1, values[0]) for before, now in itertools.pairwise(values))
    )


def _has_number(cells: list[str]) -> bool:
    return any(map(is_number, cells))


def _find_header(head: list[Row], options: Reading) -> tuple[int | None, int]:
    """The index of the header, if any, and of the first row of data."""
    rows = [cells for _, cells in head]
    if options.header:
        header = next((at for at, row in enumerate(head) if row[0] == options.header), None)
        if header is None:
            raise Invalid(f"line {options.header} is empty; give --header another line")
        return header, _after_units(rows, header, options)
    filled = [len(cells) - cells.count("") for cells in rows]
    least = 2 if 2 * sum(count > 1 for count in filled) >= len(rows) else 1
    # A title is narrower than the table, or is not followed by it.
    if options.header is None:
        asked = {words.key(name) for name in (*options.design, options.value or "")} - {""}
        for at, cells in enumerate(rows[:50]):
            usual = min(len(each) for each in rows[at : at + 3])
            below = max(filled[at + 1 : at + 4], default=0)
            fits = filled[at] >= least and 2 * len(cells) > below and len(cells) <= 2 * usual + 20
            # What was asked for may also be a label in the rows under a header of other words.
            fits &= not (
                at
                and _has_number(cells)
                and len(rows[0]) == len(cells)
                and not _has_number(rows[0])
            )
            if fits and (_KNOWN | asked) & set(map(words.key, cells)) and _is_header(rows, at):
                return at, _after_units(rows, at, options)
    if options.layout == "designs" and options.header is None:
        header = filled.index(max(filled[:50]))
        return header, header + 1
    usable = [_has_number(cells) for cells in rows] + [True]
    starts = (
        at for at in range(len(rows)) if usable[at] and usable[at + 1] and filled[at] >= least
    )
    start = next(starts, next((at for at in range(len(rows)) if usable[at]), None))
    if start is None:
        raise Invalid("holds no numbers; for a table of parameters, give --layout designs")
    if options.header == 0:
        return None, start
    return _header_near(head, start, least)


def _is_header(rows: list[list[str]], at: int) -> bool:
    """Not a line like "Scenario,Base" above the real header, nor a row of a design named so."""
    below = rows[at + 1 : at + 2]
    if not below or any(each[:1] == rows[at][:1] and _has_number(rows[at]) for each in below):
        return False
    return _has_number(below[0]) or not _KNOWN & set(map(words.key, below[0]))


def _after_units(rows: list[list[str]], header: int, options: Reading) -> int:
    below = rows[header + 1 : header + 3]
    if not below:
        raise Invalid("has a header and no rows")
    units = len(below) == 2 and not _has_number(below[0]) and _has_number(below[1])
    bracketed = all(not cell or cell[0] in "([-=" for cell in below[0])
    told = bool(options.header) and options.layout != "designs"
    return header + 1 + (units and (bracketed or told or not below[0][0]))


def _header_near(head: list[Row], start: int, least: int) -> tuple[int | None, int]:
    rows = [cells for _, cells in head]
    first, below = rows[start], [each for each in rows[start + 1 :] if not is_labelled(each)]
    columns = [[each[at] for each in below if each[at:] and each[at]] for at in range(len(first))]
    above = rows[start - 1] if start else []
    if len(above) - above.count("") >= least and 2 * len(above) > len(first):
        higher = rows[start - 2] if start > 1 else []
        if len(higher) == len(above) > 1 and all(higher[1:]) and not _has_number(higher):
            raise Invalid(
                f"lines {head[start - 2][0]} and {head[start - 1][0]} both look like column"
                " names; give the right one with --header"
            )
        return start - 1, start
    names = len([*itertools.takewhile(lambda each: not is_number(each), first)])
    if names and counts_up(first[names:]) and not any(counts_up(each[names:]) for each in below):
        return start, start + 1  # The runs' numbers.
    headed = [
        column
        for cell, column in zip(first, columns, strict=True)
        if (not is_number(cell) and not is_missing(cell)) or (not cell and counts_up(column))
        if column and all(map(is_number, column))
    ]
    # One odd cell among numbers may be a damaged result, and no name.
    if headed and (len(headed) > sum(map(is_number, first)) or any(map(counts_up, headed))):
        return start, start + 1
    if headed or _may_be_names(first, columns):
        line = head[start][0]
        raise Invalid(
            f"line {line} may be design names or results; give --header {line} if names,"
            " or --header 0 if results"
        )
    return None, start


def _may_be_names(first: list[str], columns: list[list[str]]) -> bool:
    """Designs are often named by numbers: 10, 20, 30."""
    pairs = [
        (cell, [each for each in column if is_number(each)])
        for cell, column in zip(first, columns, strict=True)
        if not counts_up([cell, *column])
    ]
    if len(pairs) < 2 or len(set(first)) < len(first) or not all(map(is_number, first)):
        return False
    rest = [each for _, column in pairs for each in column]
    if all(is_whole(cell) for cell, _ in pairs) and 5 * sum(map(is_whole, rest)) < len(rest):
        return True

    def apart(cell: str, column: list[str]) -> bool:
        try:
            own, *values = (float(each.replace(",", ".")) for each in (cell, *column))
        except ValueError:
            return False
        low, high = min(values, default=own), max(values, default=own)
        return len(values) > 3 and not 2 * low - high <= own <= 2 * high - low

    return 2 * sum(apart(*pair) for pair in pairs) > len(pairs)
