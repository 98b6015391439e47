"""OCBA (Chen et al. 2000), one replication at a time."""

import numpy as np

from simselect.core.procedures.base import Gains, Procedure, one_best_only
from simselect.core.question import Question
from simselect.core.state import State
from simselect.core.variances import guarded


class Ocba(Procedure):
    @classmethod
    def objection(cls, question: Question) -> str | None:
        return one_best_only(question)

    def gains(self, state: State) -> Gains:
        """How far each design is below its share of the replications, the next one included."""
        comparisons = guarded(state, state.observed, self.independent)
        ratio = np.where(
            comparisons.live, comparisons.behind.variance / comparisons.ahead.variance, 1.0
        )
        gap = comparisons.gap + comparisons.tolerance
        # Noisy designs that tie exactly would have infinite shares; rounding is the least gap.
        noise = np.finfo(float).eps * np.sqrt(comparisons.behind.variance)
        gap = np.where(comparisons.live, np.maximum(gap, noise), np.inf)
        weight = np.nan_to_num(ratio * (gap.min(axis=1, keepdims=True) / gap) ** 2)
        leader = np.sqrt((weight * (weight / ratio)).sum(axis=1))
        weight[np.arange(len(weight)), comparisons.selection.designs[:, 0]] = np.where(
            leader, leader, 1
        )
        load = np.where(state.active, state.load, 0.0)
        total = load.sum(axis=1, keepdims=True) + 1
        return Gains.of(np.nan_to_num(weight / weight.sum(axis=1, keepdims=True)) * total - load)
