"""From a text file or a workbook to rows of trimmed cells."""

import csv
import io
import itertools
import warnings
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from simselect.contract import limits
from simselect.contract.errors import Invalid, Refusal, TooLarge
from simselect.contract.importing import Reading
from simselect.files.numbers import is_number
from simselect.files.text import Text

Row = tuple[int, list[str]]  # The line it starts on, and its cells.
_DELIMITERS = {"tab": "\t", "semicolon": ";", "pipe": "|", "comma": ",", "space": " "}
_BLANKS = " \t\r\n\x1a\u00a0\u200b\u202f\u3000\ufeff"
TOO_MANY = f"holds over {limits.IMPORT_ROWS:,} rows or results; split it, or import a summary"
csv.field_size_limit(max(csv.field_size_limit(), 2**25))  # Longer than a line; vectors fill cells.


class Source(NamedTuple):
    rows: Iterator[Row]
    delimiter: str
    notes: list[str]
    untrimmed: Iterator[Row] | None = None  # Where `rows` come from, but for the first hundred.


def open_rows(data: bytes, options: Reading) -> Source:
    if data.startswith(b"PK\x03\x04"):
        return Source(trimmed(_workbook(data, options.sheet)), "", [])
    text = Text(data, options.encoding)
    if text.line_count > limits.IMPORT_ROWS + 1000:
        raise TooLarge(TOO_MANY)
    sample = [line[:2000] for line in itertools.islice(filter(str.strip, text), 100)]
    first = sample[0].strip(_BLANKS.replace("\t", "") + '"') if sample else ""
    if first[:2] in ('{"', "[{", "<?", "<!", "<h") or first in ("{", "["):
        raise Invalid("is not a table; give CSV, TSV, xlsx, or a file from `simselect export`")
    declared = first[4] if len(first) == 5 and first.lower().startswith("sep=") else None
    delimiter = _DELIMITERS.get(options.delimiter or "") or declared or _sniffed(sample)
    if delimiter in '"\r\n':
        raise Invalid("line 1 declares a delimiter that cannot be one; give --delimiter")
    # Without quotation marks a row is a line, and nothing can go wrong.
    untrimmed = (
        _split(text, delimiter) if text.has_quotes else enumerate(_reader(text, delimiter), 1)
    )
    rows = itertools.islice(trimmed(untrimmed), 1 if declared else 0, None)
    head = list(itertools.islice(rows, 30))
    if inner := not options.delimiter and _within_cells(head):
        split = _opened(itertools.chain(head, rows), inner)
        return Source(trimmed(split), inner, [*text.notes, "each row was quoted as one cell"])
    if options.header is None and _lacks_corner(sample, delimiter):
        head[0][1].insert(0, "")
    return Source(itertools.chain(head, rows), delimiter, text.notes, untrimmed)


def _lacks_corner(sample: list[str], delimiter: str) -> bool:
    """Named rows under a header one cell short; trimming an empty last column would hide that."""
    if len(sample) < 3 or not all(
        line.startswith('"') and line.rstrip().endswith(f'{delimiter}""') for line in sample[1:]
    ):
        return False
    names, *body = (next(_reader([line], delimiter)) for line in sample)
    return (
        all(names)
        and all(len(cells) == len(names) + 1 and cells[0].isdecimal() for cells in body)
        and len({cells[0] for cells in body}) == len(body)
    )


def _opened(rows: Iterable[Row], delimiter: str) -> Iterator[Row]:
    for line, cells in rows:
        if len(cells) > 1 or "\n" in cells[0] or "\r" in cells[0]:
            raise Invalid(f"line {line} is not quoted as one cell, as the rows above are; mend it")
        yield line, next(_reader(cells, delimiter))


def _within_cells(head: list[Row]) -> str | None:
    """The delimiter, if a spreadsheet held each row in one cell; 1,5 under one name is not that."""
    if not head or any(len(cells) > 1 or {"\n", "\r"} & {*cells[0]} for _, cells in head):
        return None
    for each in ",;\t":
        *above, last = (next(_reader(cells, each)) for _, cells in head)
        names = (row for row in above if len(row) == len(last) and not any(map(is_number, row)))
        if len(last) > 1 and any(map(is_number, last)) and any(names):
            return each
    return None


def _reader(lines: Iterable[str], delimiter: str) -> Any:
    if delimiter == " ":
        lines = (line.strip().replace("\t", " ") for line in lines)
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=True)


def _sniffed(sample: list[str]) -> str:
    """The first delimiter that sets numbers free; a comma comes late, as it may be decimal."""
    split = {
        each: [row for line in sample for row in _reader([line], each) if len(row) > 1]
        for each in _DELIMITERS.values()
    }
    freed = {
        each: sum(any(is_number(cell.strip(_BLANKS)) for cell in row) for row in rows)
        for each, rows in split.items()
    }
    most = max(count for each, count in freed.items() if each != " ")
    if most > freed[" "] / 4:
        return next(each for each, count in freed.items() if count > most / 2)
    for each, rows in split.items():
        if 2 * len(rows) > len(sample) and (each != " " or freed[each]):
            return each
    return ","


def _split(text: Text, delimiter: str) -> Iterator[Row]:
    reader, line = _reader(text, delimiter), 1
    try:
        for cells in reader:
            if reader.line_num - line > 3 or (reader.line_num > line and _swallowed(cells)):
                raise Invalid(f"line {line} opens a quotation mark that is not closed; mend it")
            yield line, cells
            line = reader.line_num + 1
    except csv.Error as error:
        raise Invalid(f"line {line} cannot be read ({error}); check its quotation marks") from None


def _swallowed(cells: list[str]) -> bool:
    """Whether a cell that spans lines took in rows of results."""
    return any(
        "\n" in cell and any(mark in cell for mark in ",;\t") and cell.rstrip()[-1:].isdigit()
        for cell in cells
    )


def trimmed(rows: Iterable[Row]) -> Iterator[Row]:
    for line, raw in rows:
        if len(raw) > limits.IMPORT_COLUMNS:
            raise TooLarge(f"line {line} has over {limits.IMPORT_COLUMNS:,} columns")
        if line > limits.IMPORT_ROWS + 1000:
            raise TooLarge(TOO_MANY)
        cells = [cell.strip(_BLANKS) for cell in raw]
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            yield line, cells


def as_columns(block: list[Row], width: int) -> tuple[Sequence[int], list[Sequence[str]]] | None:
    """The lines and the trimmed columns of untrimmed rows, if all are plain and that wide."""
    lines, rows = zip(*block, strict=True)
    if {*map(len, rows)} != {width} or lines[-1] > limits.IMPORT_ROWS:
        return None
    columns: list[Sequence[str]] = [*zip(*rows, strict=True)]
    for at, column in enumerate(columns):
        if any(map("".join(column).__contains__, _BLANKS)):
            columns[at] = [cell.strip(_BLANKS) for cell in column]
    return (lines, columns) if all(columns[0]) else None


def _workbook(data: bytes, sheet: str | None) -> Iterator[Row]:
    try:
        import openpyxl
    except ImportError:
        raise Invalid("reading xlsx needs simselect's `xlsx` extra; or save as CSV") from None
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(each.file_size for each in archive.infolist()) > limits.UNPACKED_BYTES:
                raise TooLarge("unpacks to over 512 MB; split it")
        with warnings.catch_warnings(action="ignore"):  # About styles, which we do not use.
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
        for line, cells in enumerate(_sheet(book, sheet).iter_rows(values_only=True), 1):
            yield line, ["" if cell is None else _cell(cell) for cell in cells]
    except Refusal:
        raise
    except Exception:  # A damaged workbook can raise nearly anything.
        raise Invalid("is not a readable xlsx workbook; save it again, or as CSV") from None


def _cell(value: object) -> str:
    return str(int(value) if isinstance(value, float) and value.is_integer() else value)


def _sheet(book: Any, name: str | None) -> Any:
    found = []
    for sheet in book.worksheets:
        sheet.reset_dimensions()  # Some writers record them wrongly.
        if name is not None:
            found += [sheet] * (sheet.title.casefold() == name.casefold())
        elif sheet.sheet_state == "visible":
            start = list(itertools.islice(sheet.iter_rows(values_only=True), 200))
            # A cover or a sheet of notes has no row of several cells.
            found += [sheet] * any(len(row) - row.count(None) > 1 for row in start)
    if len(found) != 1 and (name or len(book.worksheets) > 1):
        raise Invalid(f"has the sheets {', '.join(book.sheetnames)}; choose one with --sheet")
    return (found or book.worksheets)[0]
