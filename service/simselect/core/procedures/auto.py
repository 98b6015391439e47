"""The default: run the weakest comparison, on whichever side keeps the allocation in balance.

Without a confidence stop, variances are pulled towards the typical one, which lets a first stage
be short. With one, the weakest comparison is the one furthest from the stopping boundary.
docs/procedures.md says how the constants were chosen.
"""

import numpy as np

from simselect.core import confidence, unseen
from simselect.core.comparisons import Comparisons, Side, compare
from simselect.core.procedures.base import Gains, Procedure
from simselect.core.state import Floats, Ints, Mask, Question, State, Statistics, pick, smallest

# How strongly a design with few runs is preferred.
_EXPLORE = 1.5
# A batch is planned this many at a time, among as many comparisons.
_CHUNK = 256


class Auto(Procedure):
    def __init__(self, question: Question) -> None:
        super().__init__(question)
        self._rule: confidence.Rule | None = None
        self._typical = np.ones((1, 1))

    @classmethod
    def first_stage(cls, question: Question, designs: int, affordable: int) -> int:
        return max(2, min(3, affordable))

    def _compare(self, state: State) -> Comparisons:
        known, question = state.observed, self.question
        if question.confidence is not None:
            self._rule = confidence.Rule(question, state.active.shape[1], planning=True)
            found = confidence.cautious(state, known, question)
        else:
            found = self._shrunk(state)
        if not question.paired:
            return found.counting(state.pending)
        # A pair gains only from the design that has fewer replications.
        ahead, behind = found.ahead, found.behind
        ahead = ahead._replace(count=pick(state.load, ahead.design))
        behind = behind._replace(count=pick(state.load, behind.design))
        return found._replace(ahead=ahead, behind=behind)

    def _shrunk(self, state: State) -> Comparisons:
        known, question = state.observed, self.question
        typical, flat = _mean_deviation(known, state.active) ** 2, known.variance == 0
        variance = unseen.raised(known, typical)
        self._typical = np.where(typical[0] > 0, typical[0], 1.0)
        if not (flat.any() or question.paired):
            return compare(state, Statistics(known.count, known.mean, variance), question)
        jump = unseen.squared_jump(known, state.active, question)
        variance = np.where(flat, jump / known.count, variance)
        found = compare(state, Statistics(known.count, known.mean, variance), question)
        if question.paired:
            found = unseen.guard_pairs(found, jump[0])
        return unseen.break_ties(found, compare(state, known, question, found.selection))

    def _strength(self, found: Comparisons) -> Floats:
        ahead, behind = found.ahead, found.behind
        if self.question.paired:
            behind = behind._replace(count=np.minimum(ahead.count, behind.count))
            found = found._replace(behind=behind)
        if self._rule:
            return self._rule.strength(found)
        one, two = ahead.variance / ahead.count, behind.variance / behind.count
        gap = found.gap + found.slack
        freedom = np.maximum(behind.count - 1, 1)
        score = np.copysign(freedom * np.log1p(gap * gap / (one + two) / freedom), gap)
        # The logarithm keeps a design that looked bad early from being forgotten.
        noise = np.maximum(behind.variance / self._typical, 1.25)
        score = score + _EXPLORE * np.log(behind.count / noise)
        return np.where(found.live, np.fmax(np.minimum(score, 1e300), -1e300), np.inf)

    def _efforts(self, found: Comparisons) -> tuple[Floats, Floats]:
        """Runs per unit of doubt on each side. At the optimum, the two sides' sums are equal."""
        if self._rule and self._rule.separate:
            ahead, behind = self._rule.radii(found)
            return found.ahead.count / ahead, found.behind.count / behind
        return (
            found.ahead.count**2 / found.ahead.variance,
            found.behind.count**2 / found.behind.variance,
        )

    def _imbalance(self, found: Comparisons, strength: Floats) -> Floats:
        """Positive while the selected designs have had too few runs.

        Designs that have had more than they now need, like former leaders, count for less.
        """
        select, designs = self.question.select, found.ranks // self.question.select
        ahead, behind = self._efforts(found)
        strength = strength[:, : found.ranks].reshape(-1, select, designs)
        own, rivals = strength.min(axis=2), strength.min(axis=1)
        weakest = own.min(axis=1, keepdims=True)
        need = behind[:, :designs] * _binding(weakest / rivals)
        have = ahead[:, : found.ranks : designs] * _binding(weakest / own)
        return need.sum(axis=1, where=np.isfinite(rivals)) - have.sum(axis=1)

    def _turn(self, found: Comparisons, imbalance: Floats) -> tuple[Comparisons, Ints, np.ndarray]:
        """The weakest comparison, the design to run, and whether that is the one ahead."""
        weakest = self._strength(found).argmin(axis=1)[:, None] if found.gap.shape[1] > 1 else None
        one = found if weakest is None else found.narrowed(weakest)
        if self.question.paired:
            lead = one.ahead.count < one.behind.count
        else:
            lead = (imbalance[:, None] > 0) & (one.ahead.variance > 0)
        return one, np.where(lead | ~one.live, one.ahead.design, one.behind.design), lead

    def choose(self, state: State, count: int) -> Ints:
        picks = np.empty((len(state.pending), count), dtype=np.intp)
        for start in range(0, count, _CHUNK):
            if start:
                state = state.but(pending=state.pending.copy())
                np.add.at(
                    state.pending,
                    (np.arange(len(picks))[:, None], picks[:, start - _CHUNK : start]),
                    1,
                )
            self._plan(state, picks[:, start : start + _CHUNK])
        return picks

    def _plan(self, state: State, picks: Ints) -> None:
        found = self._compare(state)
        strength = self._strength(found)
        imbalance = self._imbalance(found, strength)
        found = found.narrowed(smallest(strength, picks.shape[1]))
        for turn in range(picks.shape[1]):
            one, design, lead = self._turn(found, imbalance)
            picks[:, turn] = design[:, 0]
            if turn + 1 < picks.shape[1]:
                before, after = self._efforts(one), self._efforts(_plus(one, design))
                change = np.where(lead, before[0] - after[0], after[1] - before[1])
                imbalance = imbalance + np.where(one.ahead.variance > 0, change, 0.0)[:, 0]
                found = _plus(found, design)

    def gains(self, state: State) -> Gains:
        """The doubt left in each design's weakest comparison, on this procedure's own scale."""
        found = self._compare(state)
        strength = self._strength(found)
        weakest = np.full(state.pending.shape, np.inf)
        for side in (found.ahead, found.behind):
            designs = np.broadcast_to(side.design, strength.shape)
            np.minimum.at(weakest, (np.arange(len(weakest))[:, None], designs), strength)
        return Gains(1.0 * np.isfinite(weakest), -weakest)


def _binding(ratio: Floats) -> Floats:
    """How fast a settled rival stops counting. `** 4` is far slower for negative numbers."""
    return np.square(np.square(ratio))


def _mean_deviation(known: Statistics, active: Mask) -> Floats:
    """Unlike a geometric mean, this is not dragged down by one quiet design."""
    varying = active & (known.variance > 0)
    unbiased = np.sqrt(known.variance) * (1 + 0.25 / np.maximum(known.count - 1, 1))
    total = (unbiased * varying).sum(axis=2, keepdims=True)
    return total / np.maximum(varying.sum(axis=2, keepdims=True), 1)


def _plus(found: Comparisons, design: Ints) -> Comparisons:
    (one, n1, v1), (two, n2, v2) = found.ahead, found.behind
    return found._replace(
        ahead=Side(one, n1 + (one == design), v1), behind=Side(two, n2 + (two == design), v2)
    )
