"""The error-controlled stop: every comparison, widened by its slack, is beyond doubt."""

from typing import NamedTuple

import numpy as np

from simselect.core import boundary, unseen
from simselect.core.comparisons import Comparisons, compare
from simselect.core.selection import Selection
from simselect.core.state import Floats, Mask, Question, State, Statistics

# From this many designs on, separate bounds on each mean take fewer runs than pairwise tests.
MANY = 100
# The share of alpha for underrating a best design; the rest is for overrating any other.
_RIVAL_SHARE = 0.8


class Verdict(NamedTuple):
    reached: Mask
    selection: Selection


class Outlook(NamedTuple):
    contending: Mask
    runs_needed: Floats


class Rule:
    """The margin each comparison needs, for an experiment of this size."""

    def __init__(self, question: Question, designs: int, *, planning: bool = False) -> None:
        assert question.confidence is not None
        # An infinite margin would make all comparisons equally weak, and none worth a run.
        self._most = 1e6 if planning else np.inf
        alpha, select, limits = 1 - question.confidence, question.select, len(question.limits)
        self.separate = designs >= MANY and not question.paired and not limits
        # Retired designs count too: they had their chance to be picked by mistake.
        ways = select * (designs - 1 + limits) + 1 if limits else select * (designs - select)
        # One share is kept spare, for estimated variances: the margin's proof has them known.
        self._pair = alpha / (ways + 1)
        self._ahead = alpha * (1 - _RIVAL_SHARE) / (designs - select)
        self._behind = alpha * _RIVAL_SHARE / select

    def radii(self, found: Comparisons) -> tuple[Floats, Floats]:
        return (
            boundary.radius(found.ahead.count, found.ahead.variance, self._ahead, self._most),
            boundary.radius(found.behind.count, found.behind.variance, self._behind, self._most),
        )

    def strength(self, found: Comparisons) -> Floats:
        """Each comparison's gap over the margin it needs: 1 or more is settled."""
        if self.separate:
            ahead, behind = self.radii(found)
            margin = ahead + behind
        else:
            margin = boundary.margin(*found.welch(), found.slack, self._pair)
            if not found.slack.all():  # Only a limit, and so one mean, can have no slack.
                alone = boundary.radius(
                    found.behind.count, found.behind.variance, self._pair, self._most
                )
                margin = np.where(found.slack > 0, margin, alone)
        return np.where(found.live, np.fmax((found.gap + found.slack) / margin, -1e300), np.inf)


def cautious(state: State, statistics: Statistics, question: Question) -> Comparisons:
    """The comparisons, with variances raised where a small sample may have missed the spread.

    Raising a variance only delays the stop, so it cannot spoil the error rate.
    """
    count, variance = statistics.count, statistics.variance
    raised = unseen.raised(statistics, unseen.typical(statistics, state.active))
    flat = variance == 0
    if not (flat.any() or question.paired or unseen.binary(statistics).any()):
        return compare(state, Statistics(count, statistics.mean, raised), question)
    jump, binary = unseen.unlikely_jump(statistics, state.active, question)
    raised = np.where(flat | binary, variance + jump / count, raised)
    found = compare(state, Statistics(count, statistics.mean, raised), question)
    if question.paired:
        found = unseen.guard_pairs(found, jump[0], binary[0])
    return unseen.break_ties(found, compare(state, statistics, question, found.selection))


def verdict(state: State, question: Question) -> Verdict:
    found = cautious(state, state.settled, question)
    reached = state.staged(state.settled, question)
    reached &= (Rule(question, state.active.shape[1]).strength(found) >= 1).all(axis=1)
    return Verdict(reached, found.selection)


def outlook(state: State, question: Question) -> Outlook:
    """The estimate lets each open comparison's samples grow until its margin has shrunk enough."""
    found = cautious(state, state.settled, question)
    rule = Rule(question, state.active.shape[1])
    unsettled = ~(rule.strength(found) >= 1)
    load = state.settled.count.copy()
    contending = state.active & (load < question.initial_samples)
    rows = np.nonzero(unsettled)[0]
    contending[rows, np.broadcast_to(found.behind.design, unsettled.shape)[unsettled]] = True
    contending[
        np.nonzero(found.selection.filled)[0], found.selection.designs[found.selection.filled]
    ] = True
    if (state.active & (load < 2)).any():
        return Outlook(contending, np.full(len(load), np.nan))
    # A leader's gaps are flattered by chance, but a close one is seldom as close as it looks.
    found = found._replace(gap=np.maximum(found.gap, found.slack / 2))
    rivals = unsettled.sum(axis=1, keepdims=True) / question.select
    low, high = np.zeros(unsettled.shape), np.full(unsettled.shape, 25.0)
    for _ in range(12):
        middle = (low + high) / 2
        enough = rule.strength(_grown(found, np.exp(middle), rivals)) >= 1
        low, high = np.where(enough, low, middle), np.where(enough, middle, high)
    grown = _grown(found, np.exp(high), rivals)
    for side in (grown.ahead, grown.behind):
        np.maximum.at(
            load,
            (rows, np.broadcast_to(side.design, unsettled.shape)[unsettled]),
            side.count[unsettled],
        )
    load = np.where(state.active, np.maximum(load, question.initial_samples), 0)
    return Outlook(contending, np.maximum(load - state.observed.count, 0).sum(axis=1))


def _grown(found: Comparisons, size: Floats, rivals: Floats) -> Comparisons:
    """With `size` replications behind, and ahead what the square-root rule gives."""
    ratio = np.sqrt(found.ahead.variance / found.behind.variance * rivals)
    ahead = size * np.where(found.ahead.variance > 0, np.minimum(ratio, np.sqrt(rivals) * 10), 1.0)
    return found._replace(
        ahead=found.ahead._replace(count=np.maximum(found.ahead.count, np.ceil(ahead))),
        behind=found.behind._replace(count=np.maximum(found.behind.count, np.ceil(size))),
    )
