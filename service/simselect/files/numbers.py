"""Numbers as people and spreadsheets write them."""

import re
from collections.abc import Iterable

from simselect.contract import limits
from simselect.contract.errors import Invalid

MISSING = {
    "",
    "nan",
    "-nan",
    "na",
    "n/a",
    "n.a.",
    "null",
    "none",
    "-",
    "--",
    "\u2013",
    "\u2014",
    ".",
}
_DECORATION = re.compile(r"^'|[$€£¥]|(?<=\d)[\s'\u2019](?=\d{3}\b)|\s+(?=[%$€£¥])|(?<=[$€£¥])\s+")
_FORMS = {
    mark: re.compile(
        rf"[+-]?(?=\{mark}?\d)(\d*|[1-9]\d{{0,2}}(\{group}\d{{3}})+)(\{mark}\d*)?([eEdD][+-]?\d+)?%?",
        re.ASCII,
    )
    for mark, group in (".,", ",.")
}
_TRUTH = {"true": "1", "false": "0"}


def _bare(cell: str) -> str:
    cell = _DECORATION.sub("", cell).replace("\u2212", "-")
    if cell.startswith("(") and cell.endswith(")"):  # Accountants' minus.
        return f"-{cell[1:-1]}"
    return _TRUTH.get(cell.lower(), cell)


def _marks(cell: str) -> set[str]:
    """The decimal marks under which this is a number."""
    if len(cell) > 400:
        return set()
    bare = _bare(cell)
    return {mark for mark, form in _FORMS.items() if form.fullmatch(bare)}


def is_number(cell: str) -> bool:
    return bool(_marks(cell))


def is_missing(cell: str) -> bool:
    return cell.lower() in MISSING or (cell[0] == "#" and cell.isupper())  # As in #DIV/0!


def is_whole(cell: str) -> bool:
    return re.fullmatch(r"-?\d{1,18}([.,]0{1,2}|[.,]0{4,})?", cell, re.ASCII) is not None


def whole(cell: str) -> int:
    return int(re.split("[.,]", cell)[0])


class Numbers:
    """One file has one decimal mark. While it is unknown, 1.234 and 1,234 may be refused."""

    def __init__(self, decimal: str | None, delimiter: str) -> None:
        self.mark = {"point": ".", "comma": ",", None: None}[decimal]
        # Semicolons are used where the comma is the decimal mark.
        self._usual = "," if delimiter == ";" else "."

    def learn(self, cells: Iterable[str]) -> None:
        if self.mark is None:
            self.mark = next((min(found) for found in map(_marks, cells) if len(found) == 1), None)

    def read(self, cell: str, line: int) -> float | None:
        """None for a missing value."""
        if self.mark == "." or cell.isdigit():
            try:
                if abs(value := float(cell)) <= limits.MAGNITUDE and "_" not in cell:
                    return value
            except ValueError:
                pass
        return None if is_missing(cell) else self._slowly(cell, line)

    def _slowly(self, cell: str, line: int) -> float:
        marks, bare = _marks(cell), _bare(cell)
        if not marks:
            raise Invalid(f"line {line}: {cell[:80]!r} is not a finite number; mend or empty it")
        if self.mark is None and len(marks) == 1:
            self.mark = min(marks)
        mark = self.mark or self._usual
        other = "," if mark == "." else "."
        if self.mark is None and other in bare:
            raise Invalid(
                f"line {line}: {cell!r} may be a decimal or a thousands mark;"
                " give --decimal point or --decimal comma"
            )
        if mark not in marks:
            raise Invalid(
                f"line {line}: {cell!r} does not fit the decimal mark {mark!r} of the other"
                " numbers; mend it, or give --decimal"
            )
        plain = bare.replace(other, "").replace(mark, ".").lower().replace("d", "e")
        value = float(plain.rstrip("%")) / (100 if plain.endswith("%") else 1)
        if not abs(value) <= limits.MAGNITUDE:
            raise Invalid(f"line {line}: {cell[:80]} is over 1e150 in size; rescale it")
        return value
