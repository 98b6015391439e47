"""A selection is a set of comparisons that could be wrong.

Each selected design is ahead of each other design, and inside each limit. A design that is not
selected may instead be dismissed for breaking a limit, whichever is better established.
Measures, procedures and stops all work on this one set.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from simselect.core.arrays import Floats, Ints, Mask, pick
from simselect.core.question import Question
from simselect.core.selection import Selection, margins, select
from simselect.core.state import State, Statistics

# Keeps d^2 finite. A negative d arises only from paired differences.
_LARGEST_D = 1e150
_ZERO = np.zeros((1, 1))
_NO = np.zeros((1, 1), dtype=bool)


class Side(NamedTuple):
    """One of the two samples compared. Only the confidence stop reads the last two fields.

    They look the way in which the true mean would spoil the claim: `slope` is how fast the
    variance would grow with it, and `room` how far it can go at most (NaN if nobody said).
    """

    design: Ints
    count: Floats  # type: ignore[assignment]
    variance: Floats
    slope: Floats = _ZERO
    room: Floats = _ZERO


class Spread(NamedTuple):
    """What sides are made from: (outputs, rows, designs), each pair as (downwards, upwards)."""

    variance: Floats
    slopes: tuple[Floats, Floats] | None = None
    rooms: tuple[Floats, Floats] | None = None

    def side(self, count: Floats, output: int, upwards: bool) -> Side:
        """Every design's sample of one output."""
        slope, room = (_ZERO if both is None else both[upwards][output] for both in self[1:])
        return Side(np.arange(count.shape[1])[None], count, self.variance[output], slope, room)


class Comparisons(NamedTuple):
    """Arrays that broadcast to (rows, comparisons). The first `ranks` columns compare designs.

    The rest compare a design, as `behind`, with a limit: it is `inside`, or else dismissed.
    """

    gap: Floats
    tolerance: Floats
    live: Mask
    inside: Mask
    ahead: Side
    behind: Side
    ranks: int
    selection: Selection

    def counting(self, pending: Floats) -> "Comparisons":
        """With pending replications counted as if they had come in at the mean."""
        if not pending.any():
            return self
        ahead, behind = (
            side._replace(count=side.count + pick(pending, side.design))
            for side in (self.ahead, self.behind)
        )
        return self._replace(ahead=ahead, behind=behind)

    def narrowed(self, columns: Ints) -> "Comparisons":
        cut = [_columns(array, columns) for array in self._arrays()]
        return _of_arrays(cut, 0, self.selection)

    def welch(self) -> tuple[Floats, Floats]:
        return welch(self.ahead.count, self.ahead.variance, self.behind.count, self.behind.variance)

    def _arrays(self) -> list[Any]:
        return [*self[:4], *self.ahead, *self.behind]


def _of_arrays(arrays: list[Any], ranks: int, selection: Selection) -> Comparisons:
    gap, tolerance, live, inside = arrays[:4]
    ahead, behind = Side._make(arrays[4:9]), Side._make(arrays[9:])
    return Comparisons(gap, tolerance, live, inside, ahead, behind, ranks, selection)


def _columns(array: Any, columns: Ints) -> Any:
    return array if array.shape[1] == 1 else pick(array, columns)


def _joined(blocks: list[Comparisons]) -> Comparisons:
    ends = np.cumsum([block.gap.shape[1] for block in blocks]).tolist()
    arrays = []
    for parts in zip(*(block._arrays() for block in blocks), strict=True):
        whole = parts[0]
        if any(part is not _ZERO for part in parts):
            whole = np.empty((len(blocks[0].gap), ends[-1]), whole.dtype)
            for part, start, end in zip(parts, [0, *ends], ends, strict=False):
                whole[:, start:end] = part
        arrays.append(whole)
    return _of_arrays(arrays, blocks[0].ranks, blocks[0].selection)


def welch(n1: Floats, v1: Floats, n2: Floats, v2: Floats) -> tuple[Floats, Floats]:
    """The variance of a difference of means, and its degrees of freedom (Welch 1947)."""
    one, two = v1 / n1, v2 / n2
    s = one + two
    # Shares of s: squaring the parts themselves would overflow or underflow.
    nu = 1 / ((one / s) ** 2 / (n1 - 1) + (two / s) ** 2 / (n2 - 1))
    return s, np.fmax(nu, 1.0)


def standardise(gap: Floats, s: Floats) -> Floats:
    """gap / sqrt(s), with 0 / 0 taken as 0."""
    d = np.where(gap == 0, 0.0, gap / np.sqrt(s))
    return np.minimum(np.maximum(d, -_LARGEST_D), _LARGEST_D)


def distance(comparisons: Comparisons) -> Floats:
    """Gap plus tolerance, in standard errors."""
    ahead, behind = comparisons.ahead, comparisons.behind
    s = ahead.variance / ahead.count + behind.variance / behind.count
    return standardise(comparisons.gap + comparisons.tolerance, s)


def compare(
    state: State,
    statistics: Statistics,
    question: Question,
    selection: Selection | None = None,
    spread: Spread | None = None,
) -> Comparisons:
    """The comparisons behind `selection`, by default the one that `statistics` favour."""
    spread = spread or Spread(statistics.variance)
    ranks = compare_designs(state, statistics, question, spread, selection)
    return with_limits(ranks, state, statistics, question, spread)


def _others(state: State, selection: Selection) -> Mask:
    others = state.active.copy()
    rows, slots = np.nonzero(selection.filled)
    others[rows, selection.designs[rows, slots]] = False
    return others


def compare_designs(
    state: State,
    statistics: Statistics,
    question: Question,
    spread: Spread,
    selection: Selection | None = None,
) -> Comparisons:
    """One column for each selected design and each design. A paired difference is `behind`."""
    rounding = statistics.rounding()
    selection = selection or select(state, statistics, question, rounding)
    count, mean, error = statistics.count, statistics.mean[0], rounding[0]
    rows, designs = count.shape
    winner, live = selection.designs, _others(state, selection) & selection.filled[:, -1:]
    ahead, behind = spread.side(count, 0, False), spread.side(count, 0, True)
    leader = winner
    if question.select > 1:
        leader = np.repeat(winner, designs, axis=1)
        rival = np.tile(behind.design, (rows, question.select))
        behind = Side(rival, *(_columns(array, rival) for array in behind[1:]))
        live = pick(live, rival)
        gap, error = (
            pick(mean, leader) - pick(mean, rival),
            pick(error, leader) + pick(error, rival),
        )
    else:
        gap, error = pick(mean, leader) - mean, pick(error, leader) + error
    ahead = Side(leader, *(_columns(array, leader) for array in ahead[1:]))
    if question.paired and state.paths is not None:
        pairs = state.paths.against("selected", winner)
        shared, difference, variance = (
            array.reshape(rows, -1) for array in (pairs.count, pairs.mean, pairs.variance)
        )
        usable = shared >= 2
        gap = np.where(usable, difference, gap)
        # A constant difference between varying results is constant only up to rounding.
        variance = np.where(variance > error * error, variance, 0.0)
        ahead = ahead._replace(variance=np.where(usable, 0.0, ahead.variance))
        behind = behind._replace(
            count=np.where(usable, shared, behind.count),
            variance=np.where(usable, variance, behind.variance),
        )
    gap[np.abs(gap) <= error] = 0.0
    tolerance = question.tolerances[0]
    return Comparisons(gap, tolerance, live, _NO, ahead, behind, gap.shape[1], selection)


def with_limits(
    ranks: Comparisons,
    state: State,
    statistics: Statistics,
    question: Question,
    spread: Spread,
    strength: Callable[[Comparisons], Floats] = distance,
) -> Comparisons:
    """Append one column a design for its worst limit, and one a selected design and limit."""
    if not question.limits:
        return ranks
    selection, others = ranks.selection, _others(state, ranks.selection)
    rows, designs = others.shape
    breaches, insides = [], []
    for output, margin in enumerate(margins(statistics, question), 1):
        tolerance, rising = question.tolerances[output], question.limits[output - 1].sign > 0
        for inside in (False, True):
            side = spread.side(statistics.count, output, rising != inside)
            limit = Side(side.design, side.count, _ZERO)
            gap = margin if inside else -margin
            block = Comparisons(gap, tolerance, others, _NO, limit, side, 0, selection)
            if inside:
                block = block.narrowed(selection.designs)
                insides.append(block._replace(live=selection.filled, inside=~_NO))
            else:
                breaches.append(block)
    breach = _joined(breaches) if len(breaches) > 1 else breaches[0]
    by_limit = strength(breach).reshape(rows, -1, designs)
    if len(breaches) > 1:
        breach = breach.narrowed(by_limit.argmax(axis=1) * designs + np.arange(designs))
    by_rank = np.where(ranks.live, strength(ranks), -np.inf).reshape(rows, -1, designs).min(axis=1)
    dismissed = others & (by_limit.max(axis=1) >= by_rank)
    ranks = ranks._replace(live=ranks.live & ~np.tile(dismissed, question.select))
    return _joined([ranks, breach._replace(live=dismissed), *insides])
