"""AOAP (Peng, Chong, Chen and Fu 2018): raise the weakest comparison the most."""

import numpy as np

from simselect.core.procedures.base import Gains, Procedure, one_best_only
from simselect.core.question import Question
from simselect.core.state import State
from simselect.core.variances import guarded


class Aoap(Procedure):
    @classmethod
    def objection(cls, question: Question) -> str | None:
        return one_best_only(question)

    def gains(self, state: State) -> Gains:
        """How much min d^2 grows."""
        comparisons = guarded(state, state.observed, self.independent).counting(state.pending)
        (n1, v1), (n2, v2) = comparisons.ahead[1:3], comparisons.behind[1:3]
        gap = comparisons.gap + comparisons.tolerance

        def squares(ahead: int, behind: int) -> np.ndarray:
            return np.where(
                comparisons.live, gap * gap / (v1 / (n1 + ahead) + v2 / (n2 + behind)), np.inf
            )

        now, rows = squares(0, 0), np.arange(len(gap))
        least = now.min(axis=1)
        # Rivals with equal statistics, as counts often have, rise together. One alone would gain
        # nothing, and the leader would get every run.
        tied = now <= least[:, None] * (1 + 1e-9)
        weakest = tied.argmax(axis=1)
        raised = np.minimum(squares(0, 1)[rows, weakest], np.where(tied, np.inf, now).min(axis=1))
        gains = np.zeros(now.shape)
        gains[rows, weakest] = (raised - least) / tied.sum(axis=1)
        gains[rows, comparisons.selection.designs[:, 0]] = squares(1, 0).min(axis=1) - least
        return Gains.of(np.nan_to_num(gains))
