"""Which designs the evidence picks."""

from typing import NamedTuple

import numpy as np

from simselect.core.state import Floats, Ints, Mask, Question, State, Statistics, pick, smallest
from simselect.core.tape import Tape


class Selection(NamedTuple):
    """`designs` is (rows, select), best first; `filled` is false where too few are feasible."""

    designs: Ints
    filled: Mask


def margins(statistics: Statistics, question: Question) -> Floats:
    """How far inside each limit each mean lies: (limits, rows, designs)."""
    return np.array(
        [
            limit.sign * (mean - limit.bound)
            for limit, mean in zip(question.limits, statistics.mean[1:], strict=True)
        ]
    )


def feasible(statistics: Statistics, question: Question) -> Mask:
    seen = statistics.count > 0
    return seen & (margins(statistics, question) >= 0).all(axis=0) if question.limits else seen


def scores(state: State, statistics: Statistics, question: Question) -> Floats:
    """What designs are ranked by: their means, or their paired differences from a leader."""
    if not question.paired or state.tape is None:
        return statistics.mean[0]
    paired = _paired_scores(state.tape, state.active)
    ready = ((state.tape.length > 0) | ~state.active).all(axis=1, keepdims=True)
    return np.where(ready, paired, statistics.mean[0])


def _paired_scores(tape: Tape, active: Mask) -> Floats:
    # Means over different replications share only part of their noise, so a poor design that
    # stopped after a few lucky seeds would lead. Rounding lengths keeps the anchor steady.
    size = np.where(active, np.frexp(tape.length)[1], -1)
    anchor = size.argmax(axis=1)[:, None]
    rough = np.where(
        size == pick(size, anchor), -tape.against("anchor", anchor).mean[:, 0], -np.inf
    )
    return -tape.against("leader", rough.argmax(axis=1)[:, None]).mean[:, 0]


def select(state: State, statistics: Statistics, question: Question) -> Selection:
    eligible = state.active & feasible(statistics, question)
    cost = np.where(eligible, -scores(state, statistics, question), np.inf)
    designs = smallest(cost, question.select)
    return Selection(designs, pick(eligible, designs))
