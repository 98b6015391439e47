"""A surface for each output, and one for where the simulator crashes."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import special

from simselect.core.arrays import Floats, Ints, Mask
from simselect.core.question import Question
from simselect.core.search import kriging
from simselect.core.search.evidence import Evidence, most_telling
from simselect.core.search.space import Space
from simselect.core.search.surface import Sample, Surface, says_nothing

# The designs that a model holds, and that its kernel is tuned on. Time grows with their cubes.
MODELLED, TUNED = 500, 250
# The kernel is tuned again whenever the runs have grown by this factor.
_RETUNE = 1.3
# Lower finds a best design at the very edge of a region that crashes, and crashes more runs.
_SHUT = 0.35
# A cliff starts 5 reaches below the top, if what lies beyond is typically 15 down. Less leaves
# steep but smooth surfaces unmodelled (`benchmark search shapes`, cliff).
_CLIFF, _DROP = 5.0, 15.0
_LEAST_MODELLED = 12


class Tuning(NamedTuple):
    """All that a model needs beyond the evidence. With it, any process builds the same model."""

    runs: int
    kernels: Sequence[Sequence[float]]


class Forecast(NamedTuple):
    """At some points. Arrays have the outputs in front, each on its surface's scale."""

    points: Ints
    known: Ints  # The row of each in the evidence, or -1.
    mean: Floats
    variance: Floats
    explained: list[Floats]
    works: Floats  # The chance that there is neither a crash nor a cliff.

    def take(self, columns: Ints) -> "Forecast":
        explained = [each[:, columns] for each in self.explained]
        mean, variance = self.mean[:, columns], self.variance[:, columns]
        points, known = self.points[columns], self.known[columns]
        return Forecast(points, known, mean, variance, explained, self.works[columns])

    def joined(self, other: "Forecast") -> "Forecast":
        points, known = np.vstack([self.points, other.points]), np.append(self.known, other.known)
        mean, variance = (
            np.hstack([self.mean, other.mean]),
            np.hstack([self.variance, other.variance]),
        )
        explained = list(map(np.hstack, zip(self.explained, other.explained, strict=True)))
        return Forecast(
            points, known, mean, variance, explained, np.append(self.works, other.works)
        )


def opening_size(space: Space) -> int:
    """How many scattered designs a search starts with."""
    wanted = min(max(6 * int((space.sizes > 1).sum()) + 4, 20), 100)
    return min(wanted, len(space.pool)) if space.complete else wanted


class Model:
    """It needs at least one result."""

    # Of a series: the designs and repeats that it remembers, its era, and earlier runs in that.
    remembered, repeats, era, runs_in_era = 0, 0.0, 0, 0

    def __init__(
        self, space: Space, question: Question, evidence: Evidence, tuning: Tuning | None
    ) -> None:
        self.space, self.question, self.evidence = space, question, evidence
        self._x = x = space.coordinates(evidence.points)
        self._ordered = space.ordered
        rows = most_telling(evidence, x, MODELLED)
        feasible = evidence.feasible
        dreadful = self._beyond_a_cliff(rows[feasible[rows]], rows)
        self.rows, self._dreadful = rows[~dreadful], rows[dreadful]
        self._keep_away(evidence, self.rows, self._dreadful)
        self.informed = 2 * len(rows) >= opening_size(space)
        rows = self.rows
        self._place = np.full(len(x) + 1, -1)
        self._place[rows] = np.arange(len(rows))
        self.surfaces = [
            Surface(
                Sample(x[rows], evidence.count[rows], mean[rows], variance[rows]),
                space.ordered,
                None if output else feasible[rows],
                exact=stated.exact,
            )
            for output, (mean, variance, stated) in enumerate(
                zip(evidence.mean, evidence.variance, question.stated, strict=True)
            )
        ]
        self.tuning = self._tuned(tuning)
        kernels = np.array(self.tuning.kernels)
        self.krigings = [
            each.fitted(logs) for each, logs in zip(self.surfaces, kernels, strict=True)
        ]
        self.misfit = self.informed and says_nothing(kernels[0])

    @cached_property
    def limits(self) -> Floats:
        """Where each limit lies on its surface's scale."""
        return np.array([each.scale.of(np.zeros(1)) for each in self.surfaces])[1:]

    def _keep_away(self, evidence: Evidence, worked: Ints, dreadful: Ints) -> None:
        crashed = np.flatnonzero((evidence.given_up > 0) & (evidence.count == 0))[-MODELLED:]
        self._worked, self._crashed = worked, np.append(crashed, dreadful)
        self._crashes = (evidence.given_up + evidence.count)[self._crashed]

    def _beyond_a_cliff(self, feasible: Ints, rows: Ints) -> Mask:
        """Designs so poor that no smooth surface could hold both them and the good ones.

        They are kept away from, like crashes. The reach is how far the best tenth of the space
        lies below the top: by volume, so that it does not shrink as runs gather at one peak.
        """
        evidence, none = self.evidence, np.zeros(len(rows), dtype=bool)
        if len(feasible) < _LEAST_MODELLED:
            return none
        anywhere = self.space.coordinates(self.space.sample(256, np.random.default_rng(0)))
        nearest = self._distances(anywhere, feasible).argmin(axis=1)
        mean = evidence.mean[0, feasible]
        top = np.sort(mean)[-2]
        reach = max(
            top - np.quantile(mean[nearest], 0.9), top - np.sort(mean)[-_LEAST_MODELLED // 2]
        )
        repeated = feasible[(evidence.count[feasible] > 1) & (mean >= top - _CLIFF * reach)]
        if len(repeated):
            reach = max(reach, 2 * np.sqrt(np.median(evidence.variance[0, repeated])))
        beyond = evidence.mean[0, rows] < top - _CLIFF * reach
        if not (reach and beyond.any() and (~beyond).sum() >= _LEAST_MODELLED):
            return none
        return beyond if top - np.median(evidence.mean[0, rows[beyond]]) > _DROP * reach else none

    def _distances(self, x: Floats, rows: Ints) -> Floats:
        width = len(self._ordered)
        x = np.pad(x, ((0, 0), (0, width - x.shape[1])))  # A series' own context is at 0.
        return kriging.Kernel(1, 0, np.ones(width), self._ordered).distances(x, self._x[rows])

    def _tuned(self, tuning: Tuning | None) -> Tuning:
        runs, width = int(self.evidence.count.sum()), len(self.space.axes)
        if not self.informed:
            return Tuning(0, [kriging.untuned(width).tolist()] * len(self.surfaces))
        if tuning and np.shape(tuning.kernels) != (len(self.surfaces), width + 2):
            tuning = None
        if tuning and runs < _RETUNE * tuning.runs:
            return tuning
        rows = most_telling(self.evidence.take(self.rows), self._x[self.rows], TUNED)
        # Tuning alone gains about 1 for each axis on shuffled means. A young search may lack more.
        better = 2 + (width + 1) * (runs >= 3 * opening_size(self.space))
        starts = np.array(tuning.kernels) if tuning else [None] * len(self.surfaces)
        tuned = (
            each.tuned(start, rows, better)
            for each, start in zip(self.surfaces, starts, strict=True)
        )
        return Tuning(runs, [each.round(4).tolist() for each in tuned])

    def forecast(self, points: NDArray[Any], known: Ints) -> Forecast:
        x = self.space.coordinates(points)
        mean, explained = zip(
            *(each.at(x, self._place[known]) for each in self.krigings), strict=True
        )
        variance = [
            each.variances(part) for each, part in zip(self.krigings, explained, strict=True)
        ]
        return Forecast(
            points, known, np.array(mean), np.array(variance), [*explained], self.works(x)
        )

    def feasibility(self, mean: Floats, variance: Floats) -> Floats:
        """The chance of meeting every limit, outputs taken as independent."""
        return special.ndtr((mean[1:] - self.limits) / np.sqrt(variance[1:])).prod(axis=0)

    def speaks_of(self, forecast: Forecast) -> Mask:
        """Beyond a cliff, or among crashes, the surfaces would only extrapolate."""
        unknown = (forecast.works < _SHUT**2) | np.isin(forecast.known, self._dreadful)
        return ~unknown | (self._place[forecast.known] >= 0)

    def intervals(self, forecast: Forecast) -> Floats:
        """The objective's median and its 95% interval, in its own unit: (3, points)."""
        half = 1.96 * np.sqrt(forecast.variance[0])
        return self.surfaces[0].scale.back(forecast.mean[0] + half * np.array([[0], [-1], [1]]))

    def noise(self, forecast: Forecast) -> Floats:
        """The variance of one more run, for each output."""
        place = self._place[forecast.known]
        return np.array(
            [
                np.where(place >= 0, each.run_noise[place], each.noise_at(mean))
                for each, mean in zip(self.surfaces, forecast.mean, strict=True)
            ]
        )

    def works(self, x: Floats) -> Floats:
        """From the few nearest designs that were tried: how many gave a usable result."""
        if not len(self._crashed):
            return np.ones(len(x))
        squared = self._distances(x, np.append(self._worked, self._crashed)) ** 2 + 1e-12
        third = min(2, squared.shape[1] - 1)
        weights = (1 + squared / np.partition(squared, third, axis=1)[:, third, None]) ** -3
        worked = weights[:, : len(self._worked)].sum(axis=1)
        share = worked / (worked + weights[:, len(self._worked) :] @ self._crashes)
        # A region that nothing is known of looks promising for ever, so it is all but shut.
        return np.where(share > _SHUT, share * share, 1e-30 * share)
