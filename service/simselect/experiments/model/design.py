"""A design, and the results that make up its statistics."""

import json
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from simselect.core.moments import Moments

Outputs = dict[str, Moments]
_NOTHING = Moments()


class Result(NamedTuple):
    """One run, or a summary of `size`. With no replication, it takes its design's next number."""

    design: int
    outputs: dict[str, float]
    replication: int | None = None
    attempt: int | None = None
    size: int = 1
    variance: float | None = None


def folded(statistics: Outputs, results: Iterable[Result]) -> Outputs:
    statistics = statistics.copy()
    for result in results:
        for name, value in result.outputs.items():
            more = Moments.of(value, result.size, result.variance or 0.0)
            statistics[name] = statistics.get(name, _NOTHING).merged(more)
    return statistics


def canonical(params: Mapping[str, Any]) -> str:
    """The same for params that differ only in order, or as 2 does from 2.0."""
    whole = {
        key: int(value) for key, value in params.items() if type(value) is float and value % 1 == 0
    }
    return json.dumps({**params, **whole}, sort_keys=True)


class Design(NamedTuple):
    """Never changed in place, so that a reader can keep a list of them without a lock."""

    name: str
    params: str  # JSON
    issued: int = 0  # The highest replication number in use.
    settled: int = 0  # No replication up to this one is still out.
    statistics: Outputs = {}  # noqa: RUF012
    settled_statistics: Outputs | None = None  # None when no result lies beyond `settled`.
    failures: int = 0
    strikes: int = 0  # Replications given up since its last result, outside an outage.
    retired: str | None = None
    # A finalist is judged on fresh runs. Its replications up to `searched` are kept apart.
    searched: int = 0
    search_statistics: Outputs | None = None

    @property
    def overall(self) -> Outputs:
        """The statistics of all its results."""
        if not (early := self.search_statistics):
            return self.statistics
        later = self.statistics.items()
        return early | {name: early.get(name, Moments()).merged(each) for name, each in later}

    @property
    def in_order(self) -> Outputs:
        """The statistics of the settled results."""
        return self.statistics if self.settled_statistics is None else self.settled_statistics
