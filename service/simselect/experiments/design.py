"""A design, as stored."""

import math
from typing import Any, NamedTuple

from pydantic_core import from_json, to_json

from simselect.core.moments import Moments

Outputs = dict[str, Moments]


def dumps(value: Any) -> str:
    """JSON that keeps every digit of a float."""
    return to_json(value, inf_nan_mode="null").decode()


def _moments(n: int, mean: float, variance: float, *shape: float | None) -> Moments:
    if not shape:  # Written by an earlier release that was still running during the upgrade.
        return Moments.of(mean, n, variance)
    return Moments(n, mean, variance, *(math.nan if each is None else each for each in shape))


def _outputs(text: str) -> Outputs:
    return {name: _moments(*moments) for name, moments in from_json(text).items()}


def merged(outputs: Outputs, more: Outputs) -> Outputs:
    return outputs | {name: outputs.get(name, Moments()).merged(new) for name, new in more.items()}


class Design(NamedTuple):
    """Never changed in place, so that a reader can keep a list of them without a lock."""

    name: str
    params: str  # JSON
    issued: int = 0  # The highest replication number in use.
    settled: int = 0  # No replication up to this one is still out.
    statistics: Outputs = {}  # noqa: RUF012
    settled_statistics: Outputs | None = None  # None when no result lies beyond `settled`.
    failures: int = 0
    strikes: int = 0
    retired: str | None = None

    @classmethod
    def of(cls, row: Any) -> "Design":
        _, name, params, _, issued, settled, statistics, ordered, *rest = row
        in_order = None if ordered is None else _outputs(ordered)
        return cls(name, params, issued, settled, _outputs(statistics), in_order, *rest)

    def changing_columns(self) -> dict[str, Any]:
        ordered = self.settled_statistics
        return {
            "issued": self.issued,
            "settled": self.settled,
            "statistics": dumps(self.statistics),
            "settled_statistics": None if ordered is None else dumps(ordered),
            "failures": self.failures,
            "strikes": self.strikes,
            "retired": self.retired,
        }
