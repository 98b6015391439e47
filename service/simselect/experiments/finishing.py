"""Deciding whether an experiment is over, and keeping its history."""

import numpy as np

from simselect.core.state import State
from simselect.core.stops import thresholds
from simselect.experiments import outage
from simselect.experiments.design import dumps
from simselect.experiments.experiment import Experiment
from simselect.experiments.view import View


def review(experiment: Experiment) -> None:
    """Apply the stopping rules. A finished experiment stays finished."""
    progress, settings = experiment.progress, experiment.settings
    if progress.state != "finished":
        stop = settings.stop
        state = experiment.state
        if experiment.question.deterministic:  # No run can overtake another that matters.
            state = state.but(settled=state.observed)
        certified = _certified(experiment, state) if stop and stop.confidence else None
        if certified is not None:
            progress.certified = certified
            finish(experiment, "confidence")
        elif stop and not stop.confidence and _threshold_met(experiment, stop.thresholds):
            finish(experiment, "measure")
        elif experiment.question.deterministic and _all_run(experiment):
            finish(experiment, "budget", "exact")
        elif settings.budget is not None and progress.observed >= settings.budget:
            finish(experiment, "budget")
        elif progress.failing and outage.is_total(experiment):
            finish(experiment, "failed")
    # Each checkpoint is 2% beyond the last, so a billion observations make under a thousand.
    if progress.observed > progress.checkpoint_observed * 1.02:
        _checkpoint(experiment)


def _all_run(experiment: Experiment) -> bool:
    return bool(experiment.state.staged(experiment.state.observed, experiment.question)[0])


def _certified(experiment: Experiment, state: State) -> list[int] | None:
    with np.errstate(all="ignore"):
        reached, selection = experiment.procedure.verdict(state)
    return selection.designs[selection.filled].tolist() if reached[0] else None


def awaits_stragglers(experiment: Experiment) -> bool:
    """Whether the confidence lacks only runs that are out, so that new ones would be wasted."""
    state, question = experiment.state, experiment.question
    if question.confidence is None or state.paths is not None or not experiment.ledger.by_design:
        return False
    # Results overtake each other all the time; the test is worth its cost once they pile up.
    if (state.observed.count - state.settled.count).sum() <= 2 * len(experiment.ledger.live):
        return False
    return _certified(experiment, state.but(settled=state.observed)) is not None


def _threshold_met(experiment: Experiment, levels: dict[str, float]) -> bool:
    return bool(thresholds.reached(experiment.state, experiment.question, levels)[0])


def finish(experiment: Experiment, reason: str, ended_by: str | None = None) -> None:
    progress = experiment.progress
    progress.state, progress.finish_reason, progress.ended_by = "finished", reason, ended_by
    experiment.touch()
    if progress.observed > progress.checkpoint_observed:
        _checkpoint(experiment)


def reopen(experiment: Experiment) -> None:
    progress = experiment.progress
    for position in progress.failing:
        experiment.put_design(position, experiment.designs[position]._replace(strikes=0))
    progress.state, progress.finish_reason, progress.ended_by = "running", None, None
    progress.certified, progress.unjudged, progress.failing = None, [], []
    experiment.touch()


def _checkpoint(experiment: Experiment) -> None:
    progress, view = experiment.progress, View(experiment)
    best = view.selected[0] if view.selected else None
    progress.checkpoints += 1
    progress.checkpoint_observed = progress.observed
    experiment.log(
        "history",
        {
            "sequence": progress.checkpoints,
            "observed": progress.observed,
            "best": None if best is None else view.designs[best].name,
            "mean": None if best is None else view.designs[best].statistics[view.objective].mean,
            "measures": view.measures and dumps(view.measures),
            "recorded_at": experiment.now,
        },
    )
