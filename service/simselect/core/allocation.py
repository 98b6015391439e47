"""Which designs to run next: the first stage, then the procedure."""

import numpy as np

from simselect.core.arrays import Floats, Ints
from simselect.core.procedures.base import Procedure, fewest
from simselect.core.question import Question
from simselect.core.state import State


def first_stage_target(state: State, question: Question) -> Floats:
    """The load each design should reach before the procedure has a say."""
    if question.deterministic:
        return state.active.astype(float)
    target = np.full(state.pending.shape, float(question.initial_samples))
    unknown = state.active & (state.observed.count < 2)
    if unknown.any():
        # A procedure cannot see these. Keep them level with the rest, so that neither a slow
        # design nor a dead worker holds up the farm or is starved by it.
        total = np.where(state.active, state.load, 0).sum(axis=1, keepdims=True)
        level = np.floor(total / state.active.sum(axis=1, keepdims=True))
        target = np.where(unknown, np.maximum(target, level), target)
        known = (state.active & ~unknown).sum(axis=1)
        target[known <= unknown.sum(axis=1)] = np.inf
    return np.where(state.active, target, 0.0)


@np.errstate(all="ignore")
def allocate(procedure: Procedure, state: State, count: int) -> Ints:
    """`count` designs for each row, each chosen with the earlier ones pending; -1 pads."""
    question = procedure.question
    begun = state.observed.count.min() >= question.initial_samples  # The usual case, in one call.
    if not question.deterministic and (begun or state.staged(state.observed, question).all()):
        return procedure.choose(state, count)
    picks = fewest(state.load, first_stage_target(state, question), count)
    staged = picks >= 0
    if staged.all() or question.deterministic:
        return picks
    pending = state.pending.copy()
    np.add.at(pending, (np.nonzero(staged)[0], picks[staged]), 1)
    missing = count - staged.sum(axis=1)
    chosen = procedure.choose(procedure.visible(state.but(pending=pending)), int(missing.max()))
    picks[~staged] = chosen[np.arange(chosen.shape[1]) < missing[:, None]]
    return picks
