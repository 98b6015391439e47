"""APCS-B, AEOC-B and APCS-S: sample the design whose next replication helps the measure most.

Each measure is a sum of one term a comparison (APCS-S after taking its logarithm), and a
replication changes only the terms its design is part of, so a decision is O(designs).
"""

from typing import Any

import numpy as np

from simselect.core import tails
from simselect.core.arrays import Floats, Ints
from simselect.core.comparisons import Comparisons, compare, standardise, welch
from simselect.core.procedures.base import Gains, Procedure
from simselect.core.question import Question
from simselect.core.state import State
from simselect.core.variances import guarded

# A comparison as it is, with one more replication ahead, and with one more behind.
_AHEAD = np.array([[0.0], [1.0], [0.0]])
_BEHIND = np.array([[0.0], [0.0], [1.0]])


class Myopic(Procedure):
    def __init__(self, question: Question) -> None:
        super().__init__(question)
        self._inputs: list[Any] = []
        self._falls = np.empty(0)

    def log_term(self, d: Floats, nu: Floats | None, s: Floats) -> Floats:
        raise NotImplementedError

    def gains(self, state: State) -> Gains:
        comparisons = guarded(state, state.observed, self.independent).counting(state.pending)
        return _by_design(comparisons, self._update(comparisons), state.pending.shape)

    def keep(self, rows: Ints) -> None:
        self._inputs = []

    def _update(self, comparisons: Comparisons) -> Floats:
        """How each term falls: (sign or log, side, rows, comparisons).

        Tails are the costly part, and most inputs are as they were last time.
        """
        shape = comparisons.gap.shape
        inputs = [
            comparisons.gap + comparisons.tolerance,
            *comparisons.ahead[1:3],
            *comparisons.behind[1:3],
            comparisons.live,
        ]
        if self._falls.shape[2:] != shape or not self._inputs:
            self._falls = np.empty((2, 2, *shape))
            stale = np.ones(shape, dtype=bool)
        else:
            stale = np.zeros(shape, dtype=bool)
            for new, old in zip(inputs, self._inputs, strict=True):
                stale |= new != old
        self._inputs = [array.copy() for array in inputs]
        self._falls[0][:, stale], self._falls[1][:, stale] = 0.0, -np.inf
        stale &= comparisons.live
        gap, n1, v1, n2, v2 = (np.broadcast_to(array, shape)[stale] for array in inputs[:5])
        s, nu = welch(n1 + _AHEAD, v1, n2 + _BEHIND, v2)
        terms = self.log_term(standardise(gap, s), nu if self.question.student else None, s)
        now, after = terms[0], terms[1:]
        change = np.where(now == after, 0.0, now - after)
        self._falls[0][:, stale] = np.sign(change)
        size = np.maximum(now, after) + np.log(-np.expm1(-np.abs(change)))
        self._falls[1][:, stale] = np.where(change == 0, -np.inf, size)
        return self._falls


def _by_design(comparisons: Comparisons, falls: Floats, shape: tuple[int, ...]) -> Gains:
    """Add up signed logarithms for each design, on the scale of that design's largest."""
    offset = np.arange(shape[0])[:, None] * shape[1]
    owner = np.empty(falls.shape[1:], dtype=np.intp)
    owner[0], owner[1] = comparisons.ahead.design + offset, comparisons.behind.design + offset
    owners, sign = owner.ravel(), falls[0].ravel()
    log = np.clip(falls[1].ravel(), -1e308, 1e308)
    top = np.full(shape[0] * shape[1], -1e308)
    np.maximum.at(top, owners, log)
    total = np.bincount(owners, sign * np.exp(log - top[owners]), minlength=len(top))
    return Gains(np.sign(total).reshape(shape), (top + np.log(np.abs(total))).reshape(shape))


class ApcsB(Myopic):
    def log_term(self, d: Floats, nu: Floats | None, s: Floats) -> Floats:
        return tails.log_tail(d, nu)


class ApcsS(Myopic):
    def log_term(self, d: Floats, nu: Floats | None, s: Floats) -> Floats:
        return tails.log_hazard(d, nu)


class AeocB(Myopic):
    @classmethod
    def objection(cls, question: Question) -> str | None:
        return "cannot price a broken constraint; use auto or apcs-b" if question.limits else None

    def log_term(self, d: Floats, nu: Floats | None, s: Floats) -> Floats:
        return 0.5 * np.log(s) + tails.log_loss(d, nu)

    def gains(self, state: State) -> Gains:
        gains = super().gains(state)
        if self.question.student and (state.active & (state.observed.variance[0] == 0)).any():
            # Two observations against a constant: nu is 1, and the measure infinite.
            raw = compare(state, state.observed, self.independent).counting(state.pending)
            for side, other in ((raw.ahead, raw.behind), (raw.behind, raw.ahead)):
                lone = raw.live & (side.count == 2) & (side.variance > 0) & (other.variance == 0)
                at = np.nonzero(lone)[0], np.broadcast_to(side.design, lone.shape)[lone]
                gains.sign[at], gains.log[at] = 1.0, np.inf
        return gains
