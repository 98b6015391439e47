"""Keep or switch: whether a design is shown to beat the baseline by over a margin.

A switch is wrong only if one of the challengers is overrated against the baseline, so each is
tested with a share of alpha, on a boundary that holds however often it is looked at.
This works on one repetition.
"""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from simselect.core.comparisons import Comparisons
from simselect.core.question import Question
from simselect.core.selection import Selection, feasible, scores
from simselect.core.state import State
from simselect.core.stops.confidence import Rule

_CONFIDENCE = 0.95
_YES = np.ones((1, 1), dtype=bool)


class Contest(NamedTuple):
    """`gain` is the challenger's over the baseline, from `low` to `high`; NaN if unknown."""

    challenger: int | None = None
    gain: float = math.nan
    low: float = -math.inf
    high: float = math.inf
    switch: bool = False
    decided: bool = False  # Whether more runs of the two are needless.
    broken: bool = False  # Whether the baseline is shown to break a limit.


def level(question: Question) -> float:
    return question.confidence or _CONFIDENCE


class _Judge:
    def __init__(self, state: State, question: Question, baseline: int, margin: float) -> None:
        # Readers share the paths' cache, which is kept for the leader.
        state = state.take(np.zeros(1, dtype=np.intp)) if question.paired else state
        self._state, self._baseline, self._margin = state, baseline, margin
        self._question = replace(question, select=1, confidence=level(question))
        self._rule = Rule(self._question, state.active.shape[1])
        self._spread = self._rule.spread(state, state.settled)

    def _behind(self, design: int) -> Comparisons:
        selection = Selection(np.array([[design]]), _YES)
        return self._rule.compare(self._state, self._state.settled, selection, self._spread)

    def _least(self, comparisons: Comparisons, rival: int) -> tuple[float, float]:
        one = comparisons.narrowed(np.array([[rival]]))
        radius = np.nan_to_num(self._rule.radius(one), nan=np.inf, posinf=np.inf)
        return one.gap.item(), (one.gap - radius).item()

    def of(self, challenger: int) -> Contest:
        question, baseline, known = self._question, self._baseline, self._state.settled
        if known.count[0, [challenger, baseline]].min() < question.initial_samples:
            return Contest(challenger)
        ahead = self._behind(challenger)
        gain, low = self._least(ahead, baseline)
        high = -self._least(self._behind(baseline), challenger)[1]
        inside, broken, outside = True, False, not feasible(known, question)[0, baseline]
        if question.limits:
            shown = self._rule.strength(ahead._replace(live=_YES))[0] >= 1
            inside = bool(shown[2 * ahead.ranks :].all())
            broken = outside and bool(shown[ahead.ranks + baseline])
        switch = inside and (low > self._margin or broken)
        futile = not outside and high <= self._margin + question.indifference
        return Contest(challenger, gain, low, high, switch, switch or futile, broken)


@np.errstate(all="ignore")
def contest(
    state: State, question: Question, baseline: int, margin: float, leader: int | None
) -> Contest:
    """With the leader, or else with the design whose gain is clearest, on the settled results."""
    known = state.settled
    rivals = (state.active & feasible(known, question))[0]
    rivals[baseline] = False
    if not state.active[0, baseline] or not rivals.any():
        return Contest(decided=not state.active[0, baseline] or leader in (baseline, None))
    score = scores(state, known, question)[0]
    error = (known.variance[0] / known.count)[0]
    clarity = (score - score[baseline] - margin) / np.sqrt(error + error[baseline])
    ready = rivals & (known.count[0] >= question.initial_samples)
    clearest = np.where(ready, np.nan_to_num(clarity), -np.inf)
    first = leader if leader is not None and rivals[leader] else None
    first = int(np.where(rivals, score, -np.inf).argmax()) if first is None else first
    judge = _Judge(state, question, baseline, margin)
    found, second = judge.of(first), int(clearest.argmax())
    if not found.switch and second != first and clearest[second] > 0:
        other = judge.of(second)
        found = other if other.switch else found
    return found._replace(decided=found.decided or leader == baseline)
