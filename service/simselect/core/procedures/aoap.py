"""AOAP (Peng, Chong, Chen and Fu 2018): raise the weakest comparison the most."""

import numpy as np

from simselect.core.procedures.base import Gains, Procedure, one_best_only
from simselect.core.state import Question, State
from simselect.core.unseen import guarded


class Aoap(Procedure):
    @classmethod
    def objection(cls, question: Question) -> str | None:
        return one_best_only(question)

    def gains(self, state: State) -> Gains:
        """How much min d^2 grows."""
        found = guarded(state, state.observed, self.independent).counting(state.pending)
        (_, n1, v1), (_, n2, v2) = found.ahead, found.behind
        gap = found.gap + found.slack

        def squares(ahead: int, behind: int) -> np.ndarray:
            return np.where(
                found.live, gap * gap / (v1 / (n1 + ahead) + v2 / (n2 + behind)), np.inf
            )

        now, rows = squares(0, 0), np.arange(len(gap))
        weakest = now.argmin(axis=1)
        least = now[rows, weakest]
        # Rivals with equal statistics, as counts often have, rise together. One alone would gain
        # nothing, and the leader would get every run.
        tied = now <= least[:, None] * (1 + 1e-9)
        raised = np.minimum(squares(0, 1)[rows, weakest], np.where(tied, np.inf, now).min(axis=1))
        gains = np.zeros(now.shape)
        gains[rows, weakest] = (raised - least) / tied.sum(axis=1)
        gains[rows, found.selection.designs[:, 0]] = squares(1, 0).min(axis=1) - least
        return Gains.of(np.nan_to_num(gains))
