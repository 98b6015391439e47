"""Work that the stop skips or shares must change no verdict and no choice."""

import numpy as np
import pytest

from simselect.core.allocation import allocate
from simselect.core.procedures import build
from simselect.core.question import Question
from simselect.core.selection import select
from simselect.core.stops.confidence import Rule
from tests.support.states import state_of


def plain_verdict(state, question):
    rule = Rule(question, state.active.shape[1])
    return (rule.strength(rule.compare(state, state.settled)) >= 1).all()


@pytest.mark.parametrize("best", [1, 2])
@np.errstate(all="ignore")
def test_no_state_that_is_called_far_off_has_reached_the_confidence(best):
    random, seen = np.random.default_rng(best), set()
    for _ in range(600):
        # Large samples get the least allowance, and so come closest to the shortcut's bound.
        count = np.floor(10 ** random.uniform(1, 7)) * random.integers(1, 4, 3)
        error = count.min() ** -0.5
        state = state_of(count, random.uniform(0, 9, 3) * error, random.uniform(0.5, 1, 3))
        level = random.choice([0.6, 0.95, 0.999])
        question = Question(2, random.uniform(0.1, 3) * error, level, select=best)
        far = Rule(question, 3).is_far_off(state, select(state, state.settled, question))
        seen.add((far, bool(plain_verdict(state, question))))
    assert seen == {(True, False), (False, False), (False, True)}


@np.errstate(all="ignore")
def test_auto_plans_as_if_it_had_not_judged_first():
    random, question = np.random.default_rng(0), Question(2, 0.3, 0.9)
    state, auto = state_of(5, random.normal(size=6), 1), build("auto", question)
    for step in range(300):
        assert auto.verdict(state).reached[0] == plain_verdict(state, question)
        if step % 3 == 1:
            state.observed.add(
                np.array([0]), random.integers(6, size=1), random.normal(size=(1, 1))
            )
        if step % 3 == 2:
            state.active[0] = np.arange(6) != random.integers(6)
            state.pending[0] = random.integers(2, size=6)
        assert (allocate(auto, state, 3) == allocate(auto.fork(), state, 3)).all()
