"""The error-controlled stop: every comparison, widened by its tolerance, is beyond doubt.

A selection is wrong only if one of the few truly best designs is underrated, or one of the many
others is overrated. Alpha is split between those events. docs/stopping.md has the argument.
"""

import math
from typing import NamedTuple

import numpy as np

from simselect.core.arrays import Floats, Mask
from simselect.core.comparisons import Comparisons, Spread, compare_designs, welch, with_limits
from simselect.core.question import Question
from simselect.core.selection import Selection, select
from simselect.core.state import State, Statistics
from simselect.core.stops import boundary, bounded, measured

# Under the measured rule, a gap's noise that is the leader's may be one of many designs' good luck,
# while the rival's can only be the true best's bad luck. So alpha is divided by the number of
# comparisons for the first, by _LENIENT for the second, and by a blend in between. A lower value
# saves runs and first loses the level on wild-best (`benchmark plant levels`).
_LENIENT = 1.15


class Verdict(NamedTuple):
    reached: Mask
    selection: Selection


class Rule:
    """The margin of error that each comparison must clear, for an experiment of this size."""

    def __init__(self, question: Question, designs: int, *, planning: bool = False) -> None:
        assert question.confidence is not None
        self.question, designs = question, question.entrants or designs
        # An infinite margin would make all comparisons equally weak, and none worth a run.
        self._most = 1e6 if planning else np.inf
        alpha, select, limits = 1 - question.confidence, question.select, len(question.limits)
        # Retired designs count too: they had their chance to be picked by mistake.
        many, few = designs if limits else designs - select, select * (1 + limits)
        share = min(1 / (1 + math.sqrt(few / many)), 0.8)
        self._overrated, self._underrated = alpha * (1 - share) / many, alpha * share / few
        if question.paired:
            self._overrated = self._underrated = alpha / (select * (many + limits))
        ways = select * (designs - 1 + limits) + 1 if limits else select * many
        self.strict = alpha / (ways + 0.5)
        self.lenient = max(self.strict, alpha / (_LENIENT * few))
        self.z = math.sqrt(2 * math.log(2 * few / alpha))
        self._last: tuple[Comparisons, Floats, Floats] | None = None  # Asked for again and again.

    def spread(self, state: State, statistics: Statistics) -> Spread:
        """All that the samples may be hiding."""
        question = self.question
        if question.proved:
            spread = Spread(statistics.variance)
        else:
            spread = measured.spread(state, statistics, question)
        return bounded.told(spread, statistics, question) if question.statements else spread

    def compare(
        self,
        state: State,
        statistics: Statistics,
        selection: Selection | None = None,
        spread: Spread | None = None,
    ) -> Comparisons:
        """Behind `selection`, by default the one that `statistics` favour."""
        question, spread = self.question, spread or self.spread(state, statistics)
        ranks = compare_designs(state, statistics, question, spread, selection)
        if not question.stated[0].proves:
            ranks = measured.guard_ranks(ranks, state, statistics, question)
        elif question.paired:
            ranks = bounded.guard_pairs(ranks, state, question)
        return with_limits(ranks, state, statistics, question, spread, self.strength)

    def _proved_radii(self, comparisons: Comparisons) -> tuple[Floats, Floats]:
        ahead, behind = comparisons.ahead, comparisons.behind
        over, under = -math.log(self._overrated), -math.log(self._underrated)
        level = np.where(comparisons.inside, over, under)
        return (
            bounded.radius(ahead.count, ahead.variance, ahead.room, over),
            bounded.radius(behind.count, behind.variance, behind.room, level),
        )

    def _variances(self, comparisons: Comparisons) -> tuple[Floats, Floats]:
        if self._last is None or self._last[0] is not comparisons:
            one = measured.variance_at_edge(comparisons.ahead, self.z)
            self._last = comparisons, one, measured.variance_at_edge(comparisons.behind, self.z)
        return self._last[1:]

    def _measured_margin(self, comparisons: Comparisons) -> Floats:
        one, two = self._variances(comparisons)
        n1, n2, tolerance = comparisons.ahead.count, comparisons.behind.count, comparisons.tolerance
        s, nu = welch(n1, one, n2, two)
        chosen = one / n1 / s
        if self.question.paired:
            chosen = np.ones(s.shape)
        chosen = np.fmin(chosen, 1.0)
        if self.question.limits:
            chosen = np.where(comparisons.inside, 1.0, chosen)
        lenient, strict = boundary.squared(s, tolerance, self.lenient, self.strict)
        margin = boundary.widened(lenient + chosen * (strict - lenient), s, nu)
        if not tolerance.all():  # Only a limit, and so one mean, can have no tolerance.
            alone = boundary.radius(n2, two, self.strict, self._most)
            margin = np.where(tolerance > 0, margin, alone)
        return margin

    def strength(self, comparisons: Comparisons) -> Floats:
        """Each comparison's gap and tolerance over its margin of error: 1 or more is settled."""
        if self.question.proved:
            margin = np.add(*self._proved_radii(comparisons))
        else:
            margin = self._measured_margin(comparisons)
            if self.question.statements:
                proved = np.add(*self._proved_radii(comparisons))
                margin = np.where(np.isnan(comparisons.behind.room), margin, proved)
        reach = comparisons.gap + comparisons.tolerance
        live = comparisons.live
        if self.question.limits:  # With no margin, a design right on a limit is inside it.
            live = live & ~(comparisons.inside & (reach == 0) & (margin == 0))
        return np.where(live, np.fmax(reach / margin, -1e300), np.inf)

    def radius(self, comparisons: Comparisons) -> Floats:
        """How far each true gap between designs may lie below the sample's, with no tolerance."""
        if self.question.stated[0].proves:
            return np.add(*self._proved_radii(comparisons))
        one, two = self._variances(comparisons)
        s, nu = welch(comparisons.ahead.count, one, comparisons.behind.count, two)
        count = np.floor(nu + 1 + 1e-9)
        return boundary.radius(count, s * count, self.strict)

    def efforts(self, comparisons: Comparisons) -> tuple[Floats, Floats]:
        """Runs per unit of doubt on each side; infinite where a side has no doubt."""
        n1, n2 = comparisons.ahead.count, comparisons.behind.count
        if self.question.stated[0].proves:
            one, two = self._proved_radii(comparisons)
            return n1 / one, n2 / two
        one, two = self._variances(comparisons)
        return n1 * n1 / one, n2 * n2 / two

    def is_far_off(self, state: State, selection: Selection) -> bool:
        """Whether a rival is too close even with no allowance at all. This takes one repetition."""
        question, known = self.question, state.settled
        if question.limits or question.paired or question.statements or not selection.filled.all():
            return False
        mean, error = known.mean[0, 0], known.variance[0, 0] / known.count[0]
        last = selection.designs[0, -1]
        least = boundary.least_squared(self.lenient) * error
        least += boundary.least_squared(self.strict) * error[last]
        reach = mean[last] - mean + question.indifference
        close = state.active[0] & (np.square(reach) < 0.9 * least)
        close[selection.designs[0]] = False
        return bool(close.any())


def verdict(state: State, question: Question) -> Verdict:
    rule, selection = Rule(question, state.active.shape[1]), select(state, state.settled, question)
    if len(state.active) == 1 and rule.is_far_off(state, selection):
        return Verdict(np.zeros(1, dtype=bool), selection)
    comparisons = rule.compare(state, state.settled, selection)
    reached = state.staged(state.settled, question) & (rule.strength(comparisons) >= 1).all(axis=1)
    return Verdict(reached, comparisons.selection)
