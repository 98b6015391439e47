"""The designs as the core's arrays. The core maximises: signs are flipped here and nowhere else."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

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
    def __init__(
        self, settings: Settings, designs: Sequence[Design], finalists: list[int] | None, log: Log
    ) -> None:
        self._outputs = outputs_of(settings)
        self._sign = 1.0 if settings.goal == "maximize" else -1.0
        # The replications that come before each finalist's path.
        self._searched = finalists and {each: designs[each].searched for each in finalists}
        searching = settings.search and finalists is None
        self.paths = (
            self._read_paths(designs, log) if needs_paths(settings) and not searching else None
        )
        shape = len(self._outputs), 1, len(designs)
        idle = np.zeros(shape[1:])
        self._state = State(Statistics.empty(*shape), Statistics.empty(*shape), idle, idle > 0)
        self._state.paths = self.paths
        self.stale = set(range(len(designs)))  # Designs that changed since they were copied.

    def grow(self, designs: int) -> None:
        """To that many designs; there must be no paths."""
        state, before = self._state, self._state.active.shape[1]
        self.stale.update(range(before, designs))

        def padded(array: NDArray[Any]) -> NDArray[Any]:
            more = np.zeros((*array.shape[:-1], designs - before), array.dtype)
            return np.concatenate([array, more], axis=-1)

        both = (
            Statistics(*map(padded, vars(each).values()))
            for each in (state.observed, state.settled)
        )
        self._state = State(next(both), next(both), padded(state.pending), padded(state.active))

    def _entered(self, position: int) -> bool:
        return not self._searched or position in self._searched

    def has_path(self, position: int) -> bool:
        return self.paths is not None and self._entered(position)

    def _read_paths(self, designs: Sequence[Design], log: Log) -> SamplePaths:
        searched = np.array([design.searched for design in designs], dtype=np.intp)
        settled = np.array([design.settled for design in designs], dtype=np.intp) - searched
        settled *= np.fromiter(map(self._entered, range(len(designs))), bool)
        ends = settled.cumsum()
        values = np.full(settled.sum(), np.nan)
        for part in log.values():
            table = np.array(part)
            design, replication = table[:, :2].T.astype(np.intp)
            replication -= searched[design]
            inside = (replication > 0) & (replication <= settled[design])
            values[((ends - settled)[design] + replication - 1)[inside]] = table[inside, 2]
        paths = SamplePaths(1, len(designs))
        for position in np.flatnonzero(settled):
            path = values[None, ends[position] - settled[position] : ends[position]]
            paths.append(_ROW, _ROW + position, self._sign * path)
        return paths

    def extend_path(self, position: int, upto: int, results: Iterable[Result]) -> None:
        """Lengthen a design's path to that replication. One with no result was given up."""
        assert self.paths is not None
        after = int(self.paths.length[0, position]) + (self._searched or {}).get(position, 0)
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
            state.pending[0, position] = len(ledger.still_out(position, design.searched))
            state.active[0, position] = design.retired is None and self._entered(position)
        self.stale = set()
        return state
