"""The three procedures, and their plain formula: every term, exactly."""

from typing import Any, ClassVar, Literal

import numpy as np

from simselect.core.arrays import Floats, Ints, Mask
from simselect.core.comparisons import Comparisons, compare
from simselect.core.procedures.base import Gains, Procedure, affordable
from simselect.core.procedures.myopic import batch
from simselect.core.procedures.myopic.bounds import Estimator
from simselect.core.procedures.myopic.glance import glance
from simselect.core.procedures.myopic.terms import AHEAD, BEHIND, Term, fall
from simselect.core.question import Question
from simselect.core.state import State
from simselect.core.variances import guarded


class Myopic(Procedure):
    kind: ClassVar[Literal["tail", "hazard", "loss"]]

    def __init__(self, question: Question) -> None:
        super().__init__(question)
        self.term = Term(self.kind, question.student)
        self._estimator = Estimator(self.term)
        self._inputs: list[Any] = []
        self._falls = np.empty(0)

    def gains(self, state: State) -> Gains:
        comparisons = guarded(state, state.observed, self.independent).counting(state.pending)
        gains = _by_design(comparisons, self._update(comparisons), state.pending.shape)
        if (infinite := self._infinite(state)) is not None:
            gains.sign[infinite], gains.log[infinite] = 1.0, np.inf
        return gains

    def _infinite(self, state: State) -> Mask | None:
        """The designs whose next replication makes an infinite measure finite."""
        return None

    def choose(self, state: State, count: int) -> Ints:
        if len(state.pending) > 1:  # A study's repetitions share each call's overhead already.
            return super().choose(state, count)
        if count == 1 and (clear := glance(self.term, state, self.question)) is not None:
            return np.array([[clear]], dtype=np.intp)
        picks, pending = [], state.pending
        if (infinite := self._infinite(state)) is not None:
            picks, pending = np.flatnonzero(infinite)[:count].tolist(), pending + infinite

        def plainly(pending: Floats) -> int:
            return Procedure.choose(self, state.but(pending=pending), 1).item()

        if missing := count - len(picks):
            known = guarded(state, state.observed, self.independent), state.observed.count
            picks += batch.choose(
                self._estimator, *known, pending, missing, plainly, affordable(state)
            )
        return np.array([picks + [-1] * (count - len(picks))], dtype=np.intp)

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
        terms = self.term.log(gap, n1 + AHEAD, v1, n2 + BEHIND, v2)
        self._falls[0][:, stale], self._falls[1][:, stale] = fall(terms[0], terms[1:])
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
    kind = "tail"


class ApcsS(Myopic):
    kind = "hazard"


class AeocB(Myopic):
    kind = "loss"

    @classmethod
    def objection(cls, question: Question) -> str | None:
        return "cannot price a broken constraint; use auto or apcs-b" if question.limits else None

    def _infinite(self, state: State) -> Mask | None:
        """Those with two observations against a constant, where nu is 1."""
        if not (self.question.student and (state.active & (state.observed.variance[0] == 0)).any()):
            return None
        raw = compare(state, state.observed, self.independent).counting(state.pending)
        found = np.zeros_like(state.active)
        for side, other in ((raw.ahead, raw.behind), (raw.behind, raw.ahead)):
            lone = raw.live & (side.count == 2) & (side.variance > 0) & (other.variance == 0)
            found[np.nonzero(lone)[0], np.broadcast_to(side.design, lone.shape)[lone]] = True
        return found
