"""The designs as the core's arrays. The core maximises: signs are flipped here and nowhere else."""

from collections.abc import Iterable, Sequence

import numpy as np

from simselect.contract.settings import Settings
from simselect.core.moments import Moments
from simselect.core.paths import SamplePaths
from simselect.core.state import State, Statistics
from simselect.experiments.model.design import Design, Result
from simselect.experiments.model.leases import Ledger
from simselect.experiments.model.log import Log
from simselect.experiments.model.question import needs_paths, outputs_of

_NOTHING = Moments()
_ROW = np.zeros(1, dtype=np.intp)


class Arrays:
    def __init__(self, settings: Settings, designs: Sequence[Design], log: Log) -> None:
        self._outputs = outputs_of(settings)
        self._sign = 1.0 if settings.goal == "maximize" else -1.0
        self.paths = self._read_paths(designs, log) if needs_paths(settings) else None
        shape = len(self._outputs), 1, len(designs)
        idle = np.zeros(shape[1:])
        self._state = State(Statistics.empty(*shape), Statistics.empty(*shape), idle, idle > 0)
        self._state.paths = self.paths
        self.stale = set(range(len(designs)))  # Designs that changed since they were copied.

    def _read_paths(self, designs: Sequence[Design], log: Log) -> SamplePaths:
        settled = np.array([design.settled for design in designs], dtype=np.intp)
        ends = settled.cumsum()
        values = np.full(settled.sum(), np.nan)
        for part in log.values():
            table = np.array(part)
            design, replication = table[:, :2].T.astype(np.intp)
            inside = replication <= settled[design]
            values[((ends - settled)[design] + replication - 1)[inside]] = table[inside, 2]
        paths = SamplePaths(1, len(designs))
        for position, (end, length) in enumerate(zip(ends, settled, strict=True)):
            paths.append(_ROW, _ROW + position, self._sign * values[None, end - length : end])
        return paths

    def extend_path(self, position: int, upto: int, results: Iterable[Result]) -> None:
        """Lengthen a design's path to that replication. One with no result was given up."""
        assert self.paths is not None
        after = int(self.paths.length[0, position])
        values = np.full(upto - after, np.nan)
        for result in results:
            if after < (replication := result.replication or 0) <= upto:
                values[replication - after - 1] = result.outputs[self._outputs[0]]
        self.paths.append(_ROW, _ROW + position, self._sign * values[None])

    def state(self, designs: Sequence[Design], ledger: Ledger) -> State:
        state = self._state
        for position in self.stale:
            design = designs[position]
            both = (state.observed, design.statistics), (state.settled, design.in_order)
            for arrays, outputs in both:
                for index, name in enumerate(self._outputs):
                    count, mean, variance, skewness, low, high = outputs.get(name, _NOTHING)
                    if self._sign < 0 and not index:
                        mean, skewness, low, high = -mean, -skewness, -high, -low
                    at = index, 0, position
                    arrays.mean[at], arrays.variance[at] = mean, variance
                    arrays.skewness[at], arrays.low[at], arrays.high[at] = skewness, low, high
                arrays.count[0, position] = count
            # Replications waiting to go out again count too: they are first in line.
            state.pending[0, position] = len(ledger.by_design.get(position, ()))
            state.active[0, position] = design.retired is None
        self.stale = set()
        return state
