"""Stopping when a measure passes a threshold. This controls no error rate."""

from collections.abc import Mapping

import numpy as np

from simselect.core.arrays import Mask, smallest
from simselect.core.comparisons import Comparisons, standardise
from simselect.core.measures import evaluate
from simselect.core.question import Question
from simselect.core.state import State
from simselect.core.variances import guarded

_WEAKEST = 256


def _passes(comparisons: Comparisons, question: Question, thresholds: Mapping[str, float]) -> Mask:
    measures = evaluate(comparisons, question)._asdict()
    return np.logical_and.reduce(
        [
            measures[name] <= level if name == "aeoc_b" else measures[name] >= level
            for name, level in thresholds.items()
        ]
    )


@np.errstate(all="ignore")
def reached(state: State, question: Question, thresholds: Mapping[str, float]) -> Mask:
    """Whether the first stage is in and every threshold is met."""
    ready = state.staged(state.observed, question)
    if not ready.any():
        return ready
    comparisons = guarded(state, state.observed, question)
    if comparisons.gap.shape[1] > 4 * _WEAKEST and not question.limits:
        # Each term only worsens a measure, so a few that fail already spare the rest.
        d = np.where(comparisons.live, standardise(comparisons.gap, comparisons.welch()[0]), np.inf)
        weakest = comparisons.narrowed(smallest(d, _WEAKEST))._replace(ranks=_WEAKEST)
        ready &= _passes(weakest, question, thresholds)
        if not ready.any():
            return ready
    return ready & _passes(comparisons, question, thresholds)
