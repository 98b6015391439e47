"""Which designs the evidence picks."""

from typing import NamedTuple

import numpy as np

from simselect.core.arrays import Floats, Ints, Mask, pick, smallest
from simselect.core.paths import SamplePaths
from simselect.core.question import Question
from simselect.core.state import State, Statistics


class Selection(NamedTuple):
    """`designs` is (rows, select), best first; `filled` is false where too few are feasible."""

    designs: Ints
    filled: Mask


def margins(statistics: Statistics, question: Question) -> Floats:
    """How far inside each limit each mean lies: (limits, rows, designs)."""
    sign, bound = np.array([(each.sign, each.bound) for each in question.limits]).T[..., None, None]
    margin = sign * (statistics.mean[1:] - bound)
    return np.where(np.abs(margin) <= statistics.rounding()[1:], 0.0, margin)


def feasible(statistics: Statistics, question: Question) -> Mask:
    seen = statistics.count > 0
    return seen & (margins(statistics, question) >= 0).all(axis=0) if question.limits else seen


def scores(state: State, statistics: Statistics, question: Question) -> Floats:
    """What designs are ranked by: their means, or their paired differences from a leader."""
    if not question.paired or state.paths is None:
        return statistics.mean[0]
    paired = _paired_scores(state.paths, state.active, statistics.rounding()[0])
    ready = ((state.paths.length > 0) | ~state.active).all(axis=1, keepdims=True)
    return np.where(ready, paired, statistics.mean[0])


def _paired_scores(paths: SamplePaths, active: Mask, rounding: Floats) -> Floats:
    # Means over different replications share only part of their noise, so a poor design that
    # stopped after a few lucky seeds would lead. Rounding lengths keeps the anchor steady.
    size = np.where(active, np.frexp(paths.length)[1], -1)
    anchor = size.argmax(axis=1)[:, None]
    behind = paths.against("anchor", anchor).mean[:, 0]
    leader = smallest(np.where(size == pick(size, anchor), behind, np.inf), 1, rounding)
    return -paths.against("leader", leader).mean[:, 0]


def select(
    state: State, statistics: Statistics, question: Question, rounding: Floats | None = None
) -> Selection:
    """The best feasible designs; the first wins a tie. `rounding` is that of `statistics`."""
    rounding = statistics.rounding() if rounding is None else rounding
    eligible = state.active & feasible(statistics, question)
    cost = np.where(eligible, -scores(state, statistics, question), np.inf)
    designs = smallest(cost, question.select, rounding[0])
    return Selection(designs, pick(eligible, designs))
