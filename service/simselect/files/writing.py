"""Writing rows as CSV or JSON, a part at a time."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime
from typing import Any

from pydantic_core import to_json

_FORMULA = re.compile(r"'*[=+\-@\t\r]|\s+[=+\-@]")


def _cell(value: Any) -> Any:
    if isinstance(value, str):
        # A leading apostrophe makes a spreadsheet show text as it is.
        return f"'{value}" if _FORMULA.match(value) else value
    if isinstance(value, datetime):
        return value.isoformat()
    return to_json(value).decode() if isinstance(value, bool | dict | list) else value


def as_csv(names: Sequence[str], parts: Iterable[Iterable[Sequence[Any]]]) -> Iterator[bytes]:
    def lines(rows: Iterable[Sequence[Any]]) -> bytes:
        text = io.StringIO()
        csv.writer(text).writerows(map(_cell, row) for row in rows)
        return text.getvalue().encode()

    yield b"\xef\xbb\xbf" + lines([names])  # Excel needs the mark to read UTF-8.
    yield from map(lines, parts)


def as_json(key: str, parts: Iterable[list[Any]]) -> Iterator[bytes]:
    yield b'{"%s":[' % key.encode()
    for index, part in enumerate(filter(None, parts)):
        yield b",\n" * (index > 0) + to_json(part, inf_nan_mode="null")[1:-1]
    yield b"]}\n"
