"""`auto` on arrays: any question, any batch, and any number of repetitions."""

from typing import NamedTuple

import numpy as np

from simselect.core import variances
from simselect.core.arrays import Floats, Ints, Mask, pick, smallest
from simselect.core.comparisons import Comparisons
from simselect.core.procedures.auto.glance import EXPLORE, Glances
from simselect.core.procedures.base import Gains, Procedure
from simselect.core.question import Question
from simselect.core.selection import Selection
from simselect.core.state import State, Statistics
from simselect.core.stops.confidence import Rule, Verdict

# Under a confidence stop, few designs share at least this many first runs, up to 10 each. That
# shows an output's shape at almost no cost (`benchmark plant levels`, on waits and lognormal).
_FIRST_RUNS = 30
# A batch is planned this many at a time, among as many comparisons.
_CHUNK = 256
# Strengths and efforts this close are a tie, so that rounding decides nothing.
_ROUNDING = 1e-7


class _Judged(NamedTuple):
    """The last verdict's work, and copies of what it followed from."""

    statistics: Statistics
    active: Mask
    comparisons: Comparisons
    strength: Floats


class Auto(Procedure):
    def __init__(self, question: Question) -> None:
        super().__init__(question)
        self._rule: Rule | None = None
        self._typical = np.ones((1, 1))
        self._judged: _Judged | None = None
        self._glances = Glances(question)

    @classmethod
    def first_stage(cls, question: Question, designs: int, affordable: int) -> int:
        wanted = 3 if question.confidence is None else min(max(_FIRST_RUNS // designs, 3), 10)
        return max(2, min(wanted, affordable))

    def verdict(self, state: State) -> Verdict:
        """Unless results have overtaken each other, the next plan starts from the same work."""
        question, known = self.question, state.settled
        if (seen := self._glances.at(state, known, known.count)) and seen.strength < 0.999:
            selection = Selection(np.array([[seen.leader]]), np.array([[True]]))
            return Verdict(np.zeros(1, dtype=bool), selection)
        if question.paired or not (question.tolerances.all() and known.equals(state.observed)):
            return super().verdict(state)
        known = known.copy()
        rule = self._rule = Rule(question, state.active.shape[1], planning=True)
        comparisons = rule.compare(state, known)
        strength = rule.strength(comparisons)
        self._judged = _Judged(known, state.active.copy(), comparisons, strength)
        reached = state.staged(known, question) & (strength >= 1).all(axis=1)
        return Verdict(reached, comparisons.selection)

    def _compare(self, state: State) -> Comparisons:
        known, question, judged = state.observed, self.question, self._judged
        if (
            judged
            and judged.statistics.equals(known)
            and np.array_equal(judged.active, state.active)
        ):
            comparisons = judged.comparisons
        elif question.confidence is not None:
            self._judged = None
            self._rule = Rule(question, state.active.shape[1], planning=True)
            comparisons = self._rule.compare(state, known)
        else:
            typical = _mean_deviation(known, state.active) ** 2
            self._typical = np.where(typical[0] > 0, typical[0], np.inf)
            comparisons = variances.guarded(
                state, known, question, variances.raised(known, typical)
            )
        if not question.paired:
            return comparisons.counting(state.pending)
        # A pair gains only from the design that has fewer replications.
        ahead, behind = comparisons.ahead, comparisons.behind
        ahead = ahead._replace(count=pick(state.load, ahead.design))
        behind = behind._replace(count=pick(state.load, behind.design))
        return comparisons._replace(ahead=ahead, behind=behind)

    def _strength(self, comparisons: Comparisons) -> Floats:
        if self._judged and self._judged.comparisons is comparisons:
            return self._judged.strength
        ahead, behind = comparisons.ahead, comparisons.behind
        if self.question.paired:
            behind = behind._replace(count=np.minimum(ahead.count, behind.count))
            comparisons = comparisons._replace(behind=behind)
        if self._rule:
            return self._rule.strength(comparisons)
        s = ahead.variance / ahead.count + behind.variance / behind.count
        gap = comparisons.gap + comparisons.tolerance
        freedom = np.maximum(behind.count - 1, 1)
        score = np.copysign(freedom * np.log1p(gap * gap / s / freedom), gap)
        # The logarithm keeps a design that looked bad early from being forgotten.
        of_limit = ahead.design == behind.design  # Its variance is in another unit.
        noise = np.maximum(np.where(of_limit, 0.0, behind.variance / self._typical), 1.25)
        score = score + EXPLORE * np.log(behind.count / noise)
        doubtful = comparisons.live & (s != 0)
        return np.where(doubtful, np.fmax(np.minimum(score, 1e300), -1e300), np.inf)

    def _efforts(self, comparisons: Comparisons) -> tuple[Floats, Floats]:
        """Runs per unit of doubt on each side. At the optimum, the two sides' sums are equal."""
        if self._rule:
            return self._rule.efforts(comparisons)
        ahead, behind = comparisons.ahead, comparisons.behind
        return ahead.count**2 / ahead.variance, behind.count**2 / behind.variance

    def _imbalance(self, comparisons: Comparisons, strength: Floats) -> Floats:
        """Positive while the selected designs have had too few runs (Glynn and Juneja 2004).

        Designs that have had more than they now need, like former leaders, count for less.
        """
        select, ranks = self.question.select, comparisons.ranks
        designs = ranks // select
        ahead, behind = self._efforts(comparisons)
        strength = strength[:, :ranks].reshape(-1, select, designs)
        own, rivals = strength.min(axis=2), strength.min(axis=1)
        weakest = own.min(axis=1, keepdims=True)
        need = behind[:, :designs] * _binding(weakest / rivals)
        have = ahead[:, :ranks:designs] * _binding(weakest / own)
        need, have = (each.sum(axis=1, where=np.isfinite(each)) for each in (need, have))
        return need - have * (1 + _ROUNDING)

    def choose(self, state: State, count: int) -> Ints:
        seen = self._glances.at(state, state.observed, state.load) if count == 1 else None
        if seen and seen.design is not None:
            return np.array([[seen.design]], dtype=np.intp)
        picks = np.empty((len(state.pending), count), dtype=np.intp)
        for start in range(0, count, _CHUNK):
            if start:
                state = state.but(pending=state.pending.copy())
                planned = np.arange(len(picks))[:, None], picks[:, start - _CHUNK : start]
                np.add.at(state.pending, planned, 1)
            self._plan(state, picks[:, start : start + _CHUNK])
        return picks

    def _plan(self, state: State, picks: Ints) -> None:
        comparisons, count = self._compare(state), picks.shape[1]
        strength = self._strength(comparisons)
        imbalance = self._imbalance(comparisons, strength)[:, None]
        comparisons = one = comparisons.narrowed(_weakest(strength, count))
        for slot in range(count):
            if count > 1:
                one = comparisons.narrowed(_weakest(self._strength(comparisons), 1))
            before = self._efforts(one)
            doubted = np.isfinite(before[0])
            if self.question.paired:
                lead = one.ahead.count < one.behind.count
            else:
                lead = doubted & ((imbalance > 0) | np.isinf(before[1]))
            design = np.where(lead | ~one.live, one.ahead.design, one.behind.design)
            picks[:, slot] = design[:, 0]
            if slot + 1 < count:
                after = self._efforts(_plus(one, design))
                change = np.where(lead, before[0] - after[0], after[1] - before[1])
                imbalance = imbalance + np.where(doubted, change, 0.0)
                comparisons = _plus(comparisons, design)

    def gains(self, state: State) -> Gains:
        """The doubt left in each design's weakest comparison, on this procedure's own scale."""
        comparisons = self._compare(state)
        strength = self._strength(comparisons)
        weakest = np.full(state.pending.shape, np.inf)
        for side in (comparisons.ahead, comparisons.behind):
            designs = np.broadcast_to(side.design, strength.shape)
            np.minimum.at(weakest, (np.arange(len(weakest))[:, None], designs), strength)
        return Gains(1.0 * np.isfinite(weakest), -weakest)


def _weakest(strength: Floats, count: int) -> Ints:
    return smallest(strength, count, _ROUNDING * np.minimum(np.abs(strength), 1.0))


def _binding(ratio: Floats) -> Floats:
    """How fast a settled rival stops counting. `** 4` is far slower for negative numbers."""
    return np.square(np.square(ratio))


def _mean_deviation(known: Statistics, active: Mask) -> Floats:
    """Unlike a geometric mean, this is not dragged down by one quiet design."""
    varying = active & (known.variance > 0)
    unbiased = np.sqrt(known.variance) * (1 + 0.25 / np.maximum(known.count - 1, 1))
    total = (unbiased * varying).sum(axis=2, keepdims=True)
    return total / np.maximum(varying.sum(axis=2, keepdims=True), 1)


def _plus(comparisons: Comparisons, design: Ints) -> Comparisons:
    """With one more run of each row's `design`."""
    ahead, behind = (
        side._replace(count=side.count + (side.design == design))
        for side in (comparisons.ahead, comparisons.behind)
    )
    return comparisons._replace(ahead=ahead, behind=behind)
