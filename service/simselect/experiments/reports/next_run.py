"""Saying what to run next, without handing it out."""

import numpy as np
from pydantic_core import from_json

from simselect.contract import answers
from simselect.contract.encoding import finite
from simselect.contract.errors import Invalid
from simselect.core.allocation import allocate, first_stage_target
from simselect.core.procedures import build
from simselect.core.procedures.base import Procedure
from simselect.core.state import State
from simselect.experiments.model import dispatch
from simselect.experiments.model.advice import Advice
from simselect.experiments.model.experiment import Experiment
from simselect.experiments.model.question import check, needs_paths


@np.errstate(all="ignore")
def _gains(experiment: Experiment, procedure: Procedure, state: State) -> list[answers.Gain]:
    state = procedure.visible(state)
    sign, log = (array[0] for array in procedure.gains(state))
    order = np.lexsort((state.load[0], -np.nan_to_num(sign * log), -sign, ~state.active[0]))
    return [
        answers.Gain(
            design=experiment.designs[position].name,
            gain=finite(sign[position] * np.exp(log[position])),
            log_gain=finite(log[position]),
        )
        for position in order[:5]
        if state.active[0, position]
    ]


def _procedure(experiment: Experiment, name: str) -> Procedure:
    if name == experiment.settings.procedure:
        return experiment.procedure
    settings = experiment.settings.model_copy(update={"procedure": name})
    check(settings, len(experiment.designs))
    if needs_paths(settings) and not needs_paths(experiment.settings):
        raise Invalid(f"{name} cannot advise on the side; switch to it with PATCH", "procedure")
    return build(name, experiment.question)


def next_design(experiment: Experiment, name: str | None, advice: Advice | None) -> answers.Next:
    """A search needs `advice` with a queue."""
    state, progress = experiment.state, experiment.progress
    name = name or experiment.settings.procedure
    procedure = _procedure(experiment, name)
    position, design, gains = None, None, []
    if progress.state != "running":
        reason = f"the experiment is {progress.state}"
    elif not dispatch.room(experiment, 1):
        reason = "open leases fill the budget or max_pending"
    elif experiment.searching:
        design = next(iter(advice.queue if advice else ()), None)
        reason = "the search's model" if design else "no design is left to run"
    elif progress.failing:
        position = next(iter(dispatch.choose(experiment, 1)), None)
        reason = "runs are failing, so other designs are being tried"
    elif name == experiment.settings.procedure and (first := dispatch.for_baseline(experiment, 1)):
        position, reason = first[0], "whether to keep the baseline is still open"
    else:
        if experiment.ledger.waiting:
            # This caller may never take a lease, so nobody is sure to run those that lapsed.
            state = state.but(pending=state.pending.copy())
            for lapsed, _ in experiment.ledger.waiting:
                state.pending[0, lapsed] -= 1
        position = int(allocate(procedure, state, 1)[0, 0])
        if position < 0:
            position, reason = None, "the outputs are exact, and every design is run or leased"
        elif (state.load < first_stage_target(state, experiment.question))[0, position]:
            reason = "first stage"
        else:
            reason, gains = f"the largest gain under {name}", _gains(experiment, procedure, state)
    design = design if position is None else experiment.designs[position]
    return answers.Next(
        design=None if design is None else design.name,
        params=None if design is None else from_json(design.params),
        state=progress.state,
        procedure=name,
        reason=reason,
        gains=gains,
    )


def plan(experiment: Experiment, runs: int) -> dict[str, int]:
    """How the procedure would spend some runs if none of them reported in the meantime."""
    state = experiment.state.but(pending=experiment.state.pending.copy())
    before = state.pending[0].copy()
    while runs and experiment.progress.state == "running":
        picks = allocate(experiment.procedure, state, runs)[0]
        if picks[0] < 0:
            break
        np.add.at(state.pending[0], picks[picks >= 0], 1)
        runs -= int((picks >= 0).sum())
    counts = state.pending[0] - before
    order = np.argsort(-counts, kind="stable")[: np.count_nonzero(counts)]
    return {experiment.designs[at].name: int(counts[at]) for at in order}
