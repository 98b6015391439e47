"""A modelled farm: many repetitions of one experiment, stepped together through the real core."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from simselect.core.allocation import allocate
from simselect.core.arrays import Floats, Ints, smallest
from simselect.core.paths import SamplePaths
from simselect.core.procedures.base import Procedure
from simselect.core.state import State, Statistics
from simselect.study.problem import Problem, Random

RunTimes = Literal["random", "high-is-slow", "low-is-slow"]
_SLOPES = {"random": 0.0, "high-is-slow": 1.0, "low-is-slow": -1.0}


@dataclass(frozen=True)
class Layout:
    """`workers` runs are in flight; `batch` of them report, and are replaced, in one request.

    `increment` is the paper's: that many runs of each chosen design.
    """

    workers: int = 1
    batch: int = 1
    increment: int = 1
    run_times: RunTimes = "random"


def _repeats(designs: Ints) -> Ints:
    """How many earlier entries of its row name the same design."""
    if designs.shape[1] == 1:
        return np.zeros_like(designs)
    order = np.argsort(designs, axis=1, kind="stable")
    ordered, place = np.take_along_axis(designs, order, axis=1), np.arange(designs.shape[1])
    starts = np.where(np.diff(ordered, axis=1, prepend=-1) != 0, place, 0)
    repeats = np.empty_like(designs)
    np.put_along_axis(repeats, order, place - np.maximum.accumulate(starts, axis=1), axis=1)
    return repeats


class Farm:
    def __init__(
        self,
        problem: Problem,
        procedure: Procedure,
        layout: Layout,
        repetitions: int,
        random: Random,
    ) -> None:
        self.problem, self.procedure, self.layout, self._random = problem, procedure, layout, random
        mean, deviation = problem.truth(random, repetitions)
        outputs, _, designs = mean.shape
        shape = (outputs, repetitions, designs)
        self.mean, self.deviation = np.broadcast_to(mean, shape), np.broadcast_to(deviation, shape)
        self._overlapping = layout.workers > layout.batch
        observed = Statistics.empty(*shape)
        self.state = State(
            observed,
            Statistics.empty(*shape) if self._overlapping else observed,
            np.zeros(shape[1:]),
            np.ones(shape[1:], dtype=bool),
            SamplePaths(*shape[1:]) if procedure.needs_paths or procedure.question.paired else None,
        )
        self.observed = 0
        self._common = np.empty((repetitions, 0))
        # Runs that have not settled: design (-1 for none), replication, values, and when they end.
        self._design = np.full((repetitions, 0), -1)
        self._number = np.zeros((repetitions, 0))
        self._values = np.zeros((repetitions, 0, outputs))
        self._ends = np.zeros((repetitions, 0))
        self._now = np.zeros((repetitions, 1))
        self._flying = 0

    def keep(self, rows: Ints) -> None:
        self.state = self.state.take(rows)
        self.procedure.keep(rows)
        self.mean, self.deviation = self.mean[:, rows], self.deviation[:, rows]
        for name in ("_common", "_design", "_number", "_values", "_ends", "_now"):
            setattr(self, name, getattr(self, name)[rows])

    def _draw(self, designs: Ints, numbers: Floats) -> Floats:
        """(rows, runs, outputs)."""
        at = (slice(None), np.repeat(np.arange(len(designs)), designs.shape[1]), designs.ravel())
        problem, paired = self.problem, self.procedure.question.paired
        if problem.scenario:
            shared = (
                self._shared(at[1], numbers) if paired else self._random.normal(size=len(at[1]))
            )
            return problem.scenario(self._random, shared, at[2]).T.reshape(*designs.shape, -1)
        mean, deviation = self.mean[at], self.deviation[at]
        if problem.loadings and paired:
            loading = np.array(problem.loadings)[at[2]]
            mean = mean + deviation * loading * self._shared(at[1], numbers)
            deviation = deviation * np.sqrt(1 - loading**2)
        return problem.sampler(self._random, mean, deviation, at[2]).T.reshape(*designs.shape, -1)

    def _shared(self, rows: Ints, numbers: Floats) -> Floats:
        """The normal number that all designs have in each of these replications."""
        while self._common.shape[1] <= numbers.max():
            more = self._random.standard_normal((len(self._common), self._common.shape[1] + 16))
            self._common = np.hstack([self._common, more])
        return self._common[rows, numbers.ravel().astype(np.intp)]

    def _lease(self, count: int) -> tuple[Ints, Floats, Floats]:
        state, layout = self.state, self.layout
        staging = self.observed < self.procedure.question.initial_samples * state.active.shape[1]
        designs = allocate(self.procedure, state, count)
        designs = designs[:, (designs >= 0).all(axis=0)]
        designs = np.repeat(designs, 1 if staging else layout.increment, axis=1)
        numbers = np.take_along_axis(state.load, designs, axis=1) + _repeats(designs)
        return designs, numbers, self._draw(designs, numbers)

    def _add(self, statistics: Statistics, rows: Ints, designs: Ints, values: Floats) -> None:
        statistics.add(rows, designs, values.T)
        if statistics is self.state.settled and self.state.paths is not None:
            self.state.paths.append(rows, designs, values[:, :1])

    def _observe(self, designs: Ints, values: Floats) -> None:
        repeats = _repeats(designs)
        for repeat in range(repeats.max() + 1):
            at = np.nonzero(repeats == repeat)
            self._add(self.state.observed, at[0], designs[at], values[at])
        self.observed += designs.shape[1]

    def step(self, budget: int) -> None:
        """Lease what is free, and take in the next batch of results."""
        room = budget - self.observed - self._flying
        if not self._overlapping:
            first = (
                self.procedure.question.initial_samples * self.state.active.shape[1] - self.observed
            )
            designs, _, values = self._lease(min(max(self.layout.batch, first), room))
            self._observe(designs[:, :room], values[:, :room])
            return
        if count := min(self.layout.workers - self._flying, room):
            self._launch(*self._lease(count))
        self._land(min(self.layout.batch, self._flying))

    def _launch(self, designs: Ints, numbers: Floats, values: Floats) -> None:
        count, rows = designs.shape[1], np.arange(len(designs))[:, None]
        if (short := count - (self._design < 0).sum(axis=1).min()) > 0:
            wider = ((0, 0), (0, short + 8))
            self._design = np.pad(self._design, wider, constant_values=-1)
            self._ends = np.pad(self._ends, wider, constant_values=np.inf)
            self._number, self._values = (
                np.pad(self._number, wider),
                np.pad(self._values, (*wider, (0, 0))),
            )
        at = rows, smallest((self._design >= 0).astype(float), count)
        noise = np.nan_to_num(
            (values[:, :, 0] - self.mean[0][rows, designs]) / self.deviation[0][rows, designs]
        )
        slope = _SLOPES[self.layout.run_times]
        spread = self._random.normal(0, 0.2 if slope else 0.7, designs.shape)
        self._design[at], self._number[at], self._values[at] = designs, numbers, values
        self._ends[at] = self._now + np.exp(slope * np.clip(noise, -3, 3) + spread)
        np.add.at(self.state.pending, (rows, designs), 1)
        self._flying += count

    def _land(self, count: int) -> None:
        rows = np.arange(len(self._design))[:, None]
        at = rows, smallest(self._ends, count)
        self._now = self._ends[at][:, -1:]
        self._ends[at] = np.inf
        np.subtract.at(self.state.pending, (rows, self._design[at]), 1)
        self._observe(self._design[at], self._values[at])
        self._flying -= count
        waiting, slots = np.nonzero((self._design >= 0) & np.isinf(self._ends))
        while len(waiting):
            designs = self._design[waiting, slots]
            due = self._number[waiting, slots] == self.state.settled.count[waiting, designs]
            self._add(
                self.state.settled,
                waiting[due],
                designs[due],
                self._values[waiting[due], slots[due]],
            )
            self._design[waiting[due], slots[due]] = -1
            moved = np.zeros(len(rows), dtype=bool)
            moved[waiting[due]] = True
            again = ~due & moved[waiting]
            waiting, slots = waiting[again], slots[again]
