"""An experiment at one moment, copied so that readers can think without holding up writers."""

import math
from dataclasses import replace
from functools import cached_property

import numpy as np

from simselect.core import measures, selection
from simselect.core.arrays import Floats, Ints, Mask
from simselect.core.selection import Selection
from simselect.core.shares import optimal_shares
from simselect.core.stops.outlook import Outlook
from simselect.experiments.experiment import Experiment

_ONLY = np.zeros(1, dtype=np.intp)


def finite(value: float) -> float | None:
    return float(value) if math.isfinite(value) else None


class View:
    def __init__(self, experiment: Experiment) -> None:
        self.state = experiment.state.take(_ONLY)
        self.name, self.created_at = experiment.name, experiment.created_at
        self.settings, self.question = experiment.settings, experiment.question
        self.objective = experiment.outputs[0]
        self.progress = replace(experiment.progress)
        self.designs = experiment.designs.copy()
        self.statements = experiment.statements.copy()
        self.pending = experiment.ledger.pending()
        self.procedure = experiment.procedure.fork()

    @classmethod
    def of(cls, experiment: Experiment) -> "View":
        if experiment.view is None:
            experiment.view = cls(experiment)
        return experiment.view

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
