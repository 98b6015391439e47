"""How far off the confidence stop is: who still contends, and roughly how many runs remain."""

from typing import NamedTuple

import numpy as np

from simselect.core.arrays import Floats, Mask
from simselect.core.comparisons import Comparisons
from simselect.core.question import Question
from simselect.core.state import State
from simselect.core.stops.confidence import Rule


class Outlook(NamedTuple):
    contending: Mask
    runs_needed: Floats


def outlook(state: State, question: Question) -> Outlook:
    """The estimate lets each open comparison's samples grow until its margin has shrunk enough."""
    rule = Rule(question, state.active.shape[1])
    comparisons = rule.compare(state, state.settled)
    unsettled = ~(rule.strength(comparisons) >= 1)
    load = state.settled.count.copy()
    contending = state.active & (load < question.initial_samples)
    rows, (chosen, filled) = np.nonzero(unsettled)[0], comparisons.selection
    contending[rows, np.broadcast_to(comparisons.behind.design, unsettled.shape)[unsettled]] = True
    contending[np.nonzero(filled)[0], chosen[filled]] = True
    if question.deterministic:
        return Outlook(contending, (state.active & (load == 0)).sum(axis=1).astype(float))
    if (state.active & (load < 2)).any():
        return Outlook(contending, np.full(len(load), np.nan))
    # A leader's gaps are flattered by chance, but a close one is seldom as close as it looks.
    comparisons = comparisons._replace(gap=np.maximum(comparisons.gap, comparisons.tolerance / 2))
    rivals = unsettled.sum(axis=1, keepdims=True) / question.select
    one, two = rule.efforts(comparisons)
    ratio = np.sqrt(two / one * rivals) * comparisons.ahead.count / comparisons.behind.count
    # The square-root rule; a leader with no doubt of its own is a limit or a paired difference.
    ratio = np.where(np.isfinite(one), np.fmin(ratio, np.sqrt(rivals) * 10), 1.0)
    grown = _grown(comparisons, _enough(rule, comparisons, ratio), ratio)
    for side in (grown.ahead, grown.behind):
        designs = np.broadcast_to(side.design, unsettled.shape)[unsettled]
        np.maximum.at(load, (rows, designs), side.count[unsettled])
    load = np.where(state.active, np.maximum(load, question.initial_samples), 0)
    return Outlook(contending, np.maximum(load - state.observed.count, 0).sum(axis=1))


def _enough(rule: Rule, comparisons: Comparisons, ratio: Floats) -> Floats:
    """The least size that settles each comparison, of 4,096 up to exp(25)."""
    # Among few designs, trying 15 sizes in one call costs little more than trying one.
    ways, rounds = (16, 3) if len(ratio) == 1 and ratio.size <= 100 else (2, 12)
    low, step, tries = np.zeros(ratio.shape), 25.0, np.arange(1, ways)[:, None]
    for _ in range(rounds):
        step /= ways
        short = ~(rule.strength(_grown(comparisons, np.exp(low + tries * step), ratio)) >= 1)
        low = low + step * (short.sum(axis=0) if ways > 2 else short)
    return np.exp(low + step)


def _grown(comparisons: Comparisons, size: Floats, ratio: Floats) -> Comparisons:
    """With `size` replications behind, and `ratio` times as many ahead."""
    ahead, behind = comparisons.ahead, comparisons.behind
    return comparisons._replace(
        ahead=ahead._replace(count=np.maximum(ahead.count, np.ceil(size * ratio))),
        behind=behind._replace(count=np.maximum(behind.count, np.ceil(size))),
    )
