"""The model of a search that remembers earlier experiments. docs/series.md has the method."""

from copy import copy

import numpy as np

from simselect.core.arrays import Floats, Ints, Mask
from simselect.core.question import Question
from simselect.core.search import drift, kriging
from simselect.core.search.evidence import Evidence, most_telling
from simselect.core.search.kriging import Kriging
from simselect.core.search.model import MODELLED, TUNED, Model, Tuning, opening_size
from simselect.core.search.past import Past
from simselect.core.search.space import Space
from simselect.core.search.surface import KNEE_DEVIATIONS, Noise, Sample, Scale, Surface

_OWN = 400  # Of the modelled designs, at most this many are the present experiment's.
_RETUNE = 1.1
# The log odds that the results must give before the plant is taken to have changed unseen. Less
# forgets a plant that is only noisy (`benchmark series memory change`, on the flow line).
_CHANGED = 4.0
_ERAS = 2  # The earlier eras that the plant may have returned to.
# Until its own runs are this many openings, an experiment may be led by a design it has not run.
_YOUNG = 3
_DRAWN = 150


class _Levelled(Scale):
    """Each experiment has a knee below its own top, since a plant's state moves all its results."""

    def __init__(self, sample: Sample, noise: Noise, ages: Ints, tops: Floats) -> None:
        widest = ages == np.bincount(ages).argmax()
        top = float(np.median(tops[ages]))
        width = float(np.median((tops[ages] - sample.mean)[widest]))
        width = max(width, KNEE_DEVIATIONS * float(np.sqrt(noise.at(np.array(top)))))
        self._width = width or float(np.ptp(sample.mean)) or 1.0
        self._knee, self._present = tops[ages] - self._width, tops[0] - self._width
        self._standardise(sample, noise, top)

    def now(self) -> Scale:
        scale = copy(self)
        scale._knee = self._present
        return scale


class _Surface(Surface):
    def level(self, ages: Ints, tops: Floats) -> None:
        self._put_on(scale := _Levelled(self._sample, self._noise, ages, tops))
        self.scale = scale.now()

    def tuned_on(self, rows: Ints, eras: Floats, starts: list[Floats], table: Floats) -> Floats:
        x, y, noise = self._data(rows)
        x = np.column_stack([x, eras[rows]])
        return kriging.most_probable(
            lambda logs: drift.cost(logs, x, y, noise, self._ordered), starts, table
        )

    def fitted_in(self, eras: Floats, logs: Floats) -> Kriging:
        x, y, noise = self._data(slice(None))
        return Kriging(drift.Drifting.of(logs, self._ordered), np.column_stack([x, eras]), y, noise)


def _tops(evidence: Evidence, ages: Ints, experiments: int) -> Floats:
    """The level of each experiment's good designs. One with no results gets the lowest."""
    tops, run = np.full(experiments, np.nan), evidence.count > 0
    for age in np.unique(ages[run]):
        own = run & (ages == age)
        among = own & evidence.feasible if (own & evidence.feasible).any() else own
        means = np.sort(evidence.mean[0, among])
        tops[age] = means[-1 - len(means) // 10]
    return np.nan_to_num(tops, nan=np.nanmin(tops))


class SeriesModel(Model):
    """`evidence` and `rows` are the present experiment's alone, and it needs no result."""

    def __init__(
        self,
        space: Space,
        question: Question,
        evidence: Evidence,
        tuning: Tuning | None,
        past: Past,
    ) -> None:
        self.space, self.question, self.evidence, self._past = space, question, evidence, past
        own = most_telling(evidence, space.coordinates(evidence.points), _OWN)
        first = len(evidence.count)
        rows = np.append(own, first + past.most_relevant(MODELLED - len(own)))
        every, ages = evidence.joined(past.evidence), np.append(np.zeros(first, np.intp), past.ages)
        self._x = np.hstack([space.coordinates(every.points), past.contexts[ages]])
        self._ordered = np.append(space.ordered, past.ordered)
        tops = _tops(every.take(rows), ages[rows], len(past.eras))
        self.informed, self.misfit = 2 * len(rows) >= opening_size(space), False
        # No cliff is cut off: it moves with the plant, and poor results are what shows a change.
        self.rows, self._dreadful = own, own[:0]
        self._keep_away(every, rows, self._dreadful)
        self.remembered = len(np.unique(past.evidence.points, axis=0))
        self.repeats = float(np.maximum(past.evidence.count - 1, 0).sum())
        self._place = np.full(first + 1, -1)
        self._place[self.rows] = np.arange(len(self.rows))
        self._fit(every.take(self._worked), ages[self._worked], tops, tuning)

    def _fit(self, held: Evidence, ages: Ints, tops: Floats, tuning: Tuning | None) -> None:
        x = np.column_stack([self._x[self._worked], ages])
        outputs = zip(held.mean, held.variance, self.question.stated, strict=True)
        surfaces = [
            _Surface(Sample(x, held.count, mean, variance), self._ordered, None, exact=each.exact)
            for mean, variance, each in outputs
        ]
        surfaces[0].level(ages, tops)
        self.surfaces, self._ages, self._points = [*surfaces], ages, held.points
        table = drift.prior(len(self._ordered))
        shape, runs = (len(surfaces), len(table)), self.evidence.count.sum()
        runs = int(runs + self._past.evidence.count.sum())
        tuning = tuning if tuning and np.shape(tuning.kernels) == shape else None
        warm = tuning.kernels if tuning else self._past.kernels
        kernels = np.array(warm if np.shape(warm) == shape else [table[:, 0]] * len(surfaces))
        self._choose_era(surfaces, kernels)
        if not self.informed:
            tuning = Tuning(0, kernels.tolist())
        elif not tuning or runs >= _RETUNE * tuning.runs:
            # The newest results, and a sample of the rest that differs from one time to the next.
            luck = np.random.default_rng(runs).random(len(ages)) / np.sqrt(held.count)
            rows, eras = np.argsort(luck * np.where(ages < 3, 0.3, 1))[:TUNED], self._eras(self.era)
            kernels = np.array(
                [
                    each.tuned_on(rows, eras, [start], table).round(4)
                    for each, start in zip(surfaces, kernels, strict=True)
                ]
            )
            tuning = Tuning(runs, kernels.tolist())
            self._choose_era(surfaces, kernels)
        self.tuning = tuning
        self.runs_in_era = int(held.count[(ages > 0) & (self._eras(self.era) == 0)].sum())

    def _eras(self, present: int) -> Floats:
        return np.append(0.0, self._past.eras[1:] - present)[self._ages]

    def _choose_era(self, surfaces: list[_Surface], kernels: Floats) -> None:
        """The last experiment's, an earlier one, or a new one: whichever the results bear out."""
        eras: list[int] = self._past.eras[1:].tolist()
        options = [*list(dict.fromkeys(eras))[: 1 + _ERAS], max(eras) + 1]
        best = -np.inf
        for era in options if len(self.rows) else options[:1]:
            fits = [
                each.fitted_in(self._eras(era), logs)
                for each, logs in zip(surfaces, kernels, strict=True)
            ]
            score = sum(each.log_likelihood for each in fits) - _CHANGED * (era != eras[0])
            if era == eras[0] or score > best:
                best, self.era, self.krigings = score, era, fits

    def hope(self, seed: int) -> Ints:
        """While young, take in the best designs that this experiment has not run; returns them."""
        space, evidence, count = self.space, self.evidence, self.question.select
        runs = int(evidence.count.sum())
        if runs >= _YOUNG * opening_size(space):
            return space.pool[:0]
        random = np.random.default_rng([seed, runs])
        points = self._points.round().astype(np.intp).clip(0, space.sizes - 1)
        points = np.vstack([space.settled(points, random), space.sample(_DRAWN, random)])
        for _ in range(3):
            best = self._best(np.unique(points, axis=0), max(count, 10))
            points = best[
                (len(best) * random.random(_DRAWN * bool(len(best))) ** 2).astype(np.intp)
            ]
            points = np.vstack([best, space.near(points, random)]) if len(best) else best
        best = self._best(np.unique(points, axis=0), count)
        known = {each.tobytes(): row for row, each in enumerate(evidence.points)}
        rows = np.array([known.get(each.tobytes(), -1) for each in best.astype(float)], np.intp)
        new, zeros = best[rows < 0], np.zeros((len(evidence.mean), int((rows < 0).sum())))
        more = Evidence(new.astype(float), zeros[0], zeros, zeros, zeros[0], zeros[0] == 0)
        self.evidence = evidence.joined(more)
        rows[rows < 0] = len(evidence.count) + np.arange(len(new))
        self.rows = np.union1d(self.rows, rows)
        self._place = np.append(self._place, np.full(len(new), -1))
        return new

    def _best(self, points: Ints, count: int) -> Ints:
        if not len(points := points[self._open(points)]):
            return points
        found = self.forecast(points, np.full(len(points), -1))
        usable = (self.feasibility(found.mean, found.variance) >= 0.5) & (found.works > 0.5)
        order = np.argsort(-found.mean[0], kind="stable")
        return points[order[usable[order]][:count]]

    def _open(self, points: Ints) -> Mask:
        evidence = self.evidence
        shut = ~evidence.allowed | ((evidence.given_up > 0) & (evidence.count == 0))
        keys = {each.tobytes() for each in evidence.points[shut]}
        return np.array([each.tobytes() not in keys for each in points.astype(float)], dtype=bool)
