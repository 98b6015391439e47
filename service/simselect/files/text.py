"""From a file's bytes to its lines."""

import codecs
import gzip
import io
import itertools
import re
import zlib
from collections.abc import Iterator
from typing import IO

from simselect.contract import limits
from simselect.contract.errors import Invalid, TooLarge

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Western text has accented letters singly or in pairs, and no symbols inside its words.
_FOREIGN = re.compile(
    rb"[\x80-\xff]{3}|[\x81\x8d\x8f\x90\x9d]|[\x82\x83\x88\x98\xa1-\xa5\xb3\xb9\xbf][A-Za-z\xc0-\xff]"
)
_LINE, _PART = 2**24, 2**13


class Text:
    """Bytes, gzipped or not, that can be read as lines any number of times."""

    def __init__(self, data: bytes, encoding: str | None = None) -> None:
        self._data = data
        self.notes: list[str] = []
        self.line_count, self.has_quotes = 0, False
        foreign, utf8 = self._survey()
        with self._open() as file:
            start = file.read(4096)
        if start.startswith(b"\xd0\xcf\x11\xe0"):
            raise Invalid("is an old or password-protected Excel file; save it as xlsx or CSV")
        marked = next((name for mark, name in _MARKS if start.startswith(mark)), None)
        if not (marked or encoding or utf8 or b"\0" in start):
            self._refuse_a_mixture()
        self.encoding = marked or _known(encoding) or _unmarked(start, utf8, foreign)
        if self.encoding == "cp1252" and not encoding:
            self.notes.append("read as Windows-1252; if names look wrong, give --encoding")

    def _open(self) -> IO[bytes]:
        raw = io.BytesIO(self._data)
        return gzip.GzipFile(fileobj=raw) if self._data.startswith(b"\x1f\x8b") else raw  # type: ignore[return-value]

    def _survey(self) -> tuple[int, bool]:
        """The first line that is not Western text, or 0; and whether all of it is UTF-8."""
        decoder, size, foreign, utf8 = codecs.getincrementaldecoder("utf-8")(), 0, 0, True
        try:
            with self._open() as file:
                while block := file.read(2**20):
                    size += len(block)
                    if size > limits.UNPACKED_BYTES:
                        raise TooLarge("unpacks to over 512 MB; split it")
                    if not foreign and not block.isascii() and (match := _FOREIGN.search(block)):
                        foreign = self.line_count + block.count(b"\n", 0, match.start()) + 1
                    self.line_count += block.count(b"\n")
                    self.has_quotes |= b'"' in block
                    utf8 = utf8 and _decodes(decoder, block)
        except (OSError, EOFError, zlib.error):
            raise Invalid("is a damaged gzip file; copy it again") from None
        return foreign, utf8 and _decodes(decoder, b"")

    def _refuse_a_mixture(self) -> None:
        """Read as one encoding, a name written in both would be two designs."""
        first: dict[bool, int] = {}
        with self._open() as file:
            for number, line in enumerate(iter(lambda: file.readline(_LINE), b""), 1):
                if not line.isascii():
                    first.setdefault(line.decode(errors="ignore").encode() == line, number)
        if len(first) == 2:
            raise Invalid(
                f"line {first[True]} is UTF-8 and line {first[False]} is not; type the odd one"
                " again and save the file as UTF-8, or give --encoding if all of it is in another"
            )

    def __iter__(self) -> Iterator[str]:
        return itertools.chain.from_iterable(self._parts())

    def _parts(self) -> Iterator[list[str]]:
        number = 0
        with io.TextIOWrapper(self._open(), self.encoding, newline="") as file:
            try:
                while text := file.read(_PART):
                    text += (rest := file.readline(_LINE))
                    lines = io.StringIO(text, newline="").readlines()
                    if len(rest) == _LINE:
                        raise TooLarge(f"line {number + len(lines)} is over 16 MB long")
                    for at in range(len(lines) if "\0" in text else 0):
                        lines[at] = lines[at].rstrip("\0")
                        if "\0" in lines[at]:
                            raise Invalid(
                                f"line {number + at + 1} is not text; save the file as CSV or xlsx"
                            )
                    number += len(lines)
                    yield lines
            except UnicodeError:
                raise Invalid(
                    f"after line {number}, the text is not {self.encoding}; give --encoding"
                ) from None


def _decodes(decoder: codecs.IncrementalDecoder, block: bytes) -> bool:
    try:
        decoder.decode(block, final=not block)
    except UnicodeDecodeError:
        return False
    return True


def _known(encoding: str | None) -> str | None:
    try:
        # Only text encodings that decode any input in linear time.
        if encoding and codecs.lookup(encoding).name.startswith(("idna", "puny", "raw", "unicode")):
            raise LookupError
        return encoding and io.TextIOWrapper(io.BytesIO(), encoding).encoding
    except (LookupError, ValueError):
        raise Invalid(f"--encoding {encoding} is unknown; try utf-8, cp1252 or utf-16") from None


def _unmarked(start: bytes, utf8: bool, foreign: int) -> str:
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 4 > 4 * min(even, odd):
        return "utf-16-le" if odd > even else "utf-16-be"
    if utf8 or b"\0" in start:
        return "utf-8" if utf8 else "latin-1"  # Binary data is refused at its first NUL.
    if foreign:
        raise Invalid(
            f"line {foreign} is neither UTF-8 nor Western text;"
            " give --encoding, such as cp1250, cp1251 or shift_jis"
        )
    return "cp1252"


def opening(data: bytes) -> str:
    """A file's first characters in any ASCII-like or UTF-16 encoding, to tell its kind by."""
    if data.startswith(b"\x1f\x8b"):
        try:
            data = zlib.decompressobj(wbits=31).decompress(data[: 2**16], 400)
        except zlib.error:
            return ""
    return data[:400].replace(b"\0", b"").decode("latin-1")
