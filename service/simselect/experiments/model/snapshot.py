"""An experiment at one moment, copied so that readers can think without holding up writers."""

from collections import Counter
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from simselect.contract.encoding import finite
from simselect.contract.settings import Settings
from simselect.core import measures, selection
from simselect.core.arrays import Floats, Ints, Mask
from simselect.core.procedures.base import Procedure
from simselect.core.question import Question
from simselect.core.selection import Selection
from simselect.core.shares import optimal_shares
from simselect.core.state import State
from simselect.core.stops.outlook import Outlook
from simselect.experiments.model.design import Design
from simselect.experiments.model.progress import Progress
from simselect.experiments.model.statements import Statements


@dataclass(frozen=True, eq=False)
class Snapshot:
    name: str
    created_at: float
    settings: Settings
    objective: str
    progress: Progress
    designs: list[Design]
    statements: Statements
    pending: Counter[int]  # Live leases, by design.
    procedure: Procedure
    state: State

    @property
    def question(self) -> Question:
        return self.procedure.question

    @cached_property
    def selection(self) -> Selection:
        if (certified := self.progress.certified) is None:
            return self.procedure.selection(self.state)
        designs = np.zeros((1, self.question.select), dtype=np.intp)
        designs[0, : len(certified)] = certified
        return Selection(designs, np.arange(self.question.select)[None] < len(certified))

    @cached_property
    def selected(self) -> list[int]:
        return self.selection.designs[self.selection.filled].tolist()

    @cached_property
    def measurable(self) -> bool:
        return not (self.state.active & ~self._judged).any()

    @cached_property
    def _judged(self) -> Mask:
        return self.state.observed.count >= min(self.question.initial_samples, 2)

    @cached_property
    def measures(self) -> dict[str, float | None] | None:
        if not self.measurable:
            return None
        found = measures.measure(self.state, self.question, self.selection)
        return {name: finite(values[0]) for name, values in found._asdict().items()}

    @cached_property
    def ranking(self) -> Ints:
        """The selected, then the feasible, the infeasible, the unseen and the retired."""
        state = self.state
        tier = np.select(
            [
                ~state.active,
                state.observed.count == 0,
                ~selection.feasible(state.observed, self.question),
            ],
            [3, 2, 1],
        )[0]
        tier[self.selected] = -1
        return np.lexsort((-selection.scores(state, state.observed, self.question)[0], tier))

    @cached_property
    def feasibility(self) -> Floats | None:
        if not self.question.limits:
            return None
        found = measures.probability_feasible(self.state.observed, self.question)
        return np.where(self._judged, found, np.nan)[0]

    @cached_property
    def shares(self) -> Floats | None:
        if not self.measurable or self.question.limits or self.question.select > 1:
            return None
        known, active = self.state.observed, self.state.active[0]
        shares = np.zeros(len(active))
        shares[active] = optimal_shares(known.mean[0, 0, active], known.variance[0, 0, active])
        return shares

    @cached_property
    def outlook(self) -> Outlook | None:
        if self.question.confidence is None:
            return None
        if self.progress.certified is not None:
            contending = np.zeros_like(self.state.active)
            contending[0, self.selected] = True
            return Outlook(contending, np.zeros(1))
        with np.errstate(all="ignore"):
            return self.procedure.outlook(self.state)
