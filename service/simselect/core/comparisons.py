"""A selection is a set of comparisons that could be wrong.

Each selected design is ahead of each other design, and inside each limit. A design that is not
selected may instead be dismissed for breaking a limit, whichever is better established.
Measures, procedures and stopping rules all work on this one set.
"""

from typing import Any, NamedTuple

import numpy as np

from simselect.core.selection import Selection, margins, select
from simselect.core.state import Floats, Ints, Mask, Question, State, Statistics, pick

# Keeps d^2 finite. A negative d arises only from paired differences.
_LARGEST_D = 1e150


class Side(NamedTuple):
    """One of the two samples compared. A side with variance 0 adds no doubt."""

    design: Ints
    count: Floats  # type: ignore[assignment]
    variance: Floats


class Comparisons(NamedTuple):
    """Arrays that broadcast to (rows, comparisons). The first `ranks` columns compare designs."""

    gap: Floats
    slack: Floats
    live: Mask
    ahead: Side
    behind: Side
    ranks: int
    selection: Selection

    def counting(self, pending: Floats) -> "Comparisons":
        """With pending replications counted as if they had come in at the mean."""
        ahead, behind = (
            side._replace(count=side.count + pick(pending, side.design))
            for side in (self.ahead, self.behind)
        )
        return self._replace(ahead=ahead, behind=behind)

    def narrowed(self, columns: Ints) -> "Comparisons":
        def cut(array: Any) -> Any:
            if array.shape[1] == 1:
                return array
            return pick(array, columns)

        ahead, behind = (Side(*map(cut, side)) for side in (self.ahead, self.behind))
        return Comparisons(
            cut(self.gap), cut(self.slack), cut(self.live), ahead, behind, 0, self.selection
        )

    def welch(self) -> tuple[Floats, Floats]:
        return welch(self.ahead.count, self.ahead.variance, self.behind.count, self.behind.variance)


def welch(n1: Floats, v1: Floats, n2: Floats, v2: Floats) -> tuple[Floats, Floats]:
    """The variance of a difference of means, and its degrees of freedom."""
    one, two = v1 / n1, v2 / n2
    s = one + two
    # Shares of s: squaring the parts themselves would overflow or underflow.
    nu = 1 / ((one / s) ** 2 / (n1 - 1) + (two / s) ** 2 / (n2 - 1))
    return s, np.fmax(nu, 1.0)


def standardise(gap: Floats, s: Floats) -> Floats:
    """gap / sqrt(s), with 0 / 0 taken as 0."""
    d = np.where(gap == 0, 0.0, gap / np.sqrt(s))
    return np.minimum(np.maximum(d, -_LARGEST_D), _LARGEST_D)


def compare(
    state: State, statistics: Statistics, question: Question, selection: Selection | None = None
) -> Comparisons:
    """The comparisons behind `selection`, by default the one that `statistics` favour."""
    if selection is None:
        selection = select(state, statistics, question)
    others = state.active.copy()
    rows, slots = np.nonzero(selection.filled)
    others[rows, selection.designs[rows, slots]] = False
    ranks = _ranks(state, statistics, question, selection, others)
    if not question.limits:
        return ranks
    return _with_limits(ranks, statistics, question, others)


def _ranks(
    state: State, statistics: Statistics, question: Question, selection: Selection, others: Mask
) -> Comparisons:
    count, mean, variance = statistics.count, statistics.mean[0], statistics.variance[0]
    rows, designs = count.shape
    winner, loser = selection.designs, np.arange(designs)[None]
    live = others & selection.filled[:, -1:]
    ahead, behind = (
        Side(winner, pick(count, winner), pick(variance, winner)),
        Side(loser, count, variance),
    )
    lead = pick(mean, winner)
    if question.select > 1:
        ahead = Side._make(np.repeat(array, designs, axis=1) for array in ahead)
        behind = Side._make(np.tile(array, question.select) for array in behind)
        lead = np.repeat(lead, designs, axis=1)
        mean, live = np.tile(mean, question.select), np.tile(live, question.select)
    gap = lead - mean
    if question.paired and state.tape is not None:
        pairs = state.tape.against("selected", winner)
        shared, difference, spread = (
            array.reshape(rows, -1) for array in (pairs.count, pairs.mean, pairs.variance)
        )
        usable = shared >= 2
        gap = np.where(usable, difference, gap)
        ahead = ahead._replace(variance=np.where(usable, 0.0, ahead.variance))
        behind = Side(
            behind.design,
            np.where(usable, shared, behind.count),
            np.where(usable, spread, behind.variance),
        )
    slack = np.array([[question.indifference]])
    return Comparisons(gap, slack, live, ahead, behind, gap.shape[1], selection)


def _with_limits(
    ranks: Comparisons, statistics: Statistics, question: Question, others: Mask
) -> Comparisons:
    """Append one column a design for its worst limit, and one a selected design and limit."""
    rows, designs = others.shape
    count, variance = statistics.count, statistics.variance[1:]
    margin = margins(statistics, question)
    tolerance = np.array([limit.tolerance for limit in question.limits])
    breach = standardise(tolerance[:, None, None] - margin, variance / count)
    worst = breach.argmax(axis=0)[None]
    outranked = standardise(ranks.gap + ranks.slack, ranks.welch()[0])
    outranked = np.where(ranks.live, outranked, -np.inf).reshape(rows, -1, designs).min(axis=1)
    by_limit = others & (breach.max(axis=0) >= outranked)

    def alone(gap: Floats, slack: Any, live: Mask, side: Side) -> list[Any]:
        return [gap, slack, live, side.design, side.count, 0.0, *side]

    chosen, filled = ranks.selection
    by_rank = ranks.live & ~np.tile(by_limit, question.select)
    blocks = [
        [ranks.gap, ranks.slack, by_rank, *ranks.ahead, *ranks.behind],
        alone(
            -np.take_along_axis(margin, worst, axis=0)[0],
            tolerance[worst[0]],
            by_limit,
            Side(np.arange(designs), count, np.take_along_axis(variance, worst, axis=0)[0]),
        ),
        *(
            alone(
                pick(inside, chosen),
                slack,
                filled,
                Side(chosen, pick(count, chosen), pick(v, chosen)),
            )
            for inside, slack, v in zip(margin, tolerance, variance, strict=True)
        ),
    ]
    gap, slack, live, *sides = (
        np.hstack([np.broadcast_to(block[field], block[0].shape) for block in blocks])
        for field in range(9)
    )
    return Comparisons(
        gap, slack, live, Side(*sides[:3]), Side(*sides[3:]), ranks.ranks, ranks.selection
    )
