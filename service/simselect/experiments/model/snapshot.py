"""An experiment at one moment, copied so that readers can think without holding up writers."""

import math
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
from simselect.core.stops.contest import Contest, contest
from simselect.core.stops.outlook import Outlook
from simselect.experiments.model import stages
from simselect.experiments.model.advice import Advice, Findings
from simselect.experiments.model.design import Design
from simselect.experiments.model.progress import Progress
from simselect.experiments.model.statements import Statements


@dataclass(frozen=True, eq=False)
class Snapshot:
    name: str
    nonce: str
    created_at: float
    settings: Settings
    objective: str
    progress: Progress
    designs: list[Design]
    statements: Statements
    pending: Counter[int]  # Live leases, by design.
    open: dict[int, int]  # Those, and the replications that wait to go out again.
    procedure: Procedure
    state: State
    advice: Advice | None

    @property
    def question(self) -> Question:
        return self.procedure.question

    @property
    def searching(self) -> bool:
        return self.settings.search and self.progress.finalists is None

    @property
    def model_picks(self) -> bool:
        return stages.model_picks(self.settings, self.progress.finalists)

    @property
    def findings(self) -> Findings | None:
        return self.advice.findings if self.advice else None

    @cached_property
    def retired(self) -> Mask:
        if self.progress.finalists is None:
            return ~self.state.active[0]
        return np.array([design.retired is not None for design in self.designs])

    @cached_property
    def positions(self) -> dict[str, int]:
        return {design.name: position for position, design in enumerate(self.designs)}

    def _listed(self, names: list[str]) -> list[int]:
        return [self.positions[name] for name in names if name in self.positions]

    def _given(self) -> list[int] | None:
        """The selection, where it is not the procedure's."""
        progress, state = self.progress, self.state
        if progress.certified is not None or not self.settings.search:
            return progress.certified
        if self.model_picks and self.findings:
            leaders = self._listed(self.findings.leaders)
            if len(leaders) < len(self.findings.leaders) and self.settings.series:
                leaders = progress.leaders  # Only a write can list a leader that is not run yet.
        elif len(self.designs) < self.question.select:
            leaders = []
        elif not progress.leaders or not (
            self.model_picks or (state.active & (state.observed.count == 0)).any()
        ):
            return None
        else:
            leaders = progress.leaders
        return [each for each in leaders if state.active[0, each]]

    @cached_property
    def selection(self) -> Selection:
        if (given := self._given()) is None:
            if self.searching:
                return selection.select(self.state, self.state.observed, self.question)
            return self.procedure.selection(self.state)
        designs = np.zeros((1, self.question.select), dtype=np.intp)
        designs[0, : len(given)] = given
        return Selection(designs, np.arange(self.question.select)[None] < len(given))

    @cached_property
    def selected(self) -> list[int]:
        return self.selection.designs[self.selection.filled].tolist()

    @cached_property
    def measurable(self) -> bool:
        return not (self.searching or (self.state.active & ~self._judged).any())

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
        """The selected, then the feasible, the infeasible, the unseen and the retired.

        Under search, those that the model holds come in its order, behind any finalists.
        """
        state = self.state
        tier = np.select(
            [
                self.retired[None],
                state.observed.count == 0,
                ~selection.feasible(state.observed, self.question),
            ],
            [3, 2, 1],
        )[0]
        tier[self.selected] = -1
        scores = selection.scores(state, state.observed, self.question)[0]
        if not self.settings.search:
            return np.lexsort((-scores, tier))
        place = np.full(len(tier), np.inf)
        ranked = self._listed(self.findings.ranked) if self.findings else []
        place[ranked] = np.arange(len(ranked))
        if not self.searching:
            place[state.active[0]] = -1
        if self.model_picks:
            place[self.selected] = np.arange(-len(self.selected), 0) - 1
        return np.lexsort((-scores, tier, np.where(self.retired, np.inf, place)))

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
        if self.question.confidence is None or self.searching:
            return None
        if self.progress.certified is not None:
            contending = np.zeros_like(self.state.active)
            contending[0, self.selected] = True
            return Outlook(contending, np.zeros(1))
        with np.errstate(all="ignore"):
            return self.procedure.outlook(self.state)

    @cached_property
    def contest(self) -> Contest | None:
        """With the baseline. A search's own runs chose its designs, so they cannot judge them."""
        baseline, state = self.progress.baseline, self.state
        if baseline is None or self.settings.baseline is None:
            return None
        if self.searching:
            return Contest()
        if self.question.deterministic:
            state = state.but(settled=state.observed)
        leader = next(iter(self.selected), None)
        return contest(state, self.question, baseline, self.settings.baseline.margin, leader)

    @cached_property
    def runs_needed(self) -> int | None:
        """To reach the confidence, roughly."""
        if self.outlook is None or (runs := finite(self.outlook.runs_needed[0])) is None:
            return None
        return 0 if self.progress.certified is not None else min(max(math.ceil(runs), 1), 10**15)

    @property
    def share_done(self) -> float:
        observed = self.progress.observed
        return 0.0 if self.runs_needed is None else observed / (observed + self.runs_needed)
