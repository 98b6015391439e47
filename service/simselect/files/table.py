"""What a file holds, whatever its layout."""

import re
import unicodedata
from array import array
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from simselect.contract import limits
from simselect.contract.errors import Invalid, TooLarge
from simselect.files.rows import TOO_MANY

_SPACES = str.maketrans("\u00a0\u2009\u202f", "   ", "\u200b\ufeff")
_ESCAPED = re.compile(r"'+[=+\-@\t\r]")


def plain(text: str) -> str:
    """One spelling for texts that look the same."""
    return unicodedata.normalize("NFC", text.translate(_SPACES))


def unescaped(cell: str) -> str:
    """Text as it was before an export kept it from being a formula."""
    return plain(cell[1:] if _ESCAPED.match(cell) else cell)


class Table:
    """One entry a result, or a summary of `size` results; `values` has one column an output."""

    def __init__(self, file: str, outputs: int) -> None:
        self.file, self.layout, self.outputs = file, "", outputs
        self.names: dict[str, int] = {}
        self.params: list[dict[str, Any]] = []
        self.notes: list[str] = []
        self.named_by_file = False
        self.skipped: dict[str, dict[str, Any]] = {}
        self._entries = array("d")
        self.close()

    def design(self, name: str, line: int, params: dict[str, Any] | None = None) -> int:
        name = unescaped(name)
        if name not in self.names:
            if len(name) > 1000:
                raise Invalid(f"line {line}: a design's name has over 1000 characters")
            if len(self.names) == limits.DESIGNS:
                raise TooLarge(f"line {line} makes over {limits.DESIGNS:,} designs; check --design")
            self.names[name] = len(self.names)
            self.params.append(params or {})
        return self.names[name]

    def add(
        self,
        line: int,
        design: int,
        values: Sequence[float],
        replication: float = np.nan,
        size: int = 1,
        variance: float = 0.0,
    ) -> None:
        self._entries.extend((line, design, replication, size, variance, *values))
        if len(self._entries) > limits.IMPORT_ROWS * (5 + self.outputs):
            raise TooLarge(TOO_MANY)

    def fill(self, line: Any, design: Any, replication: Any, values: Any) -> None:
        """With single results, all at once; it is then closed."""
        if len(line) > limits.IMPORT_ROWS:
            raise TooLarge(TOO_MANY)
        self.line, self.owner, self.replication = line, design.astype(np.int32), replication
        self.size, self.variance = (np.broadcast_to(each, len(line)) for each in (1.0, 0.0))
        self.values = np.column_stack(values)

    def skip_all(self, reason: str, lines: NDArray[Any]) -> None:
        for line in lines[:10].tolist():
            self.skip(reason, line)
        if len(lines) > 10:
            self.skipped[reason]["count"] += len(lines) - 10

    def rename(self, name: str) -> None:
        """Its one design."""
        self.names = {unescaped(name): 0}

    def skip(self, reason: str, line: int) -> None:
        entry = self.skipped.setdefault(reason, {"reason": reason, "count": 0, "lines": []})
        entry["count"] += 1
        if len(entry["lines"]) < 10 and line not in entry["lines"]:
            entry["lines"].append(line)

    def close(self) -> None:
        """No more entries; from here on they are arrays."""
        entries = np.frombuffer(self._entries).reshape(-1, 5 + self.outputs)
        self.line, self.owner = entries[:, :2].T.astype(np.int32)
        self.replication, self.size, self.variance = entries[:, 2:5].T
        self.values, self._entries = entries[:, 5:], array("d")

    def drop(self, which: NDArray[np.bool_], reason: str | None) -> None:
        """Take entries out, and the designs that are left with none."""
        if reason:
            self.skip_all(reason, np.unique(self.line[which]))
        for name in ("line", "replication", "size", "variance", "values") if which.any() else ():
            setattr(self, name, getattr(self, name)[~which])
        kept, self.owner = np.unique(self.owner[~which], return_inverse=True)
        names = list(self.names)
        self.names = {names[old]: new for new, old in enumerate(kept.tolist())}
        self.params = [self.params[old] for old in kept.tolist()]

    def report(self) -> dict[str, Any]:
        counts = np.bincount(self.owner, self.size, len(self.names)).astype(np.int64)
        return {
            "file": self.file,
            "layout": self.layout,
            "design_count": len(self.names),
            "counts": dict(zip(self.names, counts[:50].tolist(), strict=False)),
            "observations": int(counts.sum()),
            "skipped": list(self.skipped.values()),
            "notes": self.notes,
        }
