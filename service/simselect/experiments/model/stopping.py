"""Deciding whether an experiment is over, and keeping its history."""

import numpy as np

from simselect.contract.encoding import dumps
from simselect.core.state import State
from simselect.core.stops import thresholds
from simselect.experiments.model import decision, failure_policy, search
from simselect.experiments.model.experiment import Experiment
from simselect.experiments.model.log import CheckpointEntry, World


def review(experiment: Experiment, world: World) -> None:
    """Apply the stopping rules. A finished experiment stays finished."""
    progress, settings = experiment.progress, experiment.settings
    if settings.search:
        search.follow(experiment, world)
    if progress.state != "finished":
        stop, state = settings.stop, experiment.state
        if experiment.question.deterministic:  # No run can overtake another that matters.
            state = state.but(settled=state.observed)
        if stop and stop.confidence and not experiment.searching and progress.certified is None:
            progress.certified = _certified(experiment, state)
        if is_met(experiment) and _baseline_is_judged(experiment):
            finish(experiment, world, "measure" if progress.certified is None else "confidence")
        elif experiment.question.deterministic and _all_run(experiment):
            finish(experiment, world, "budget", "exact")
        elif settings.budget is not None and progress.observed >= settings.budget:
            finish(experiment, world, "budget")
        elif experiment.is_overdue(world.now):
            finish(experiment, world, "budget", "deadline")
        elif progress.failing and failure_policy.is_total(experiment):
            finish(experiment, world, "failed")
    # Each checkpoint is 2% beyond the last, so a billion observations make under a thousand.
    if progress.observed > progress.checkpoint_observed * 1.02:
        _checkpoint(experiment, world)


def catch_up(experiment: Experiment, world: World) -> None:
    """Before any change, so that a result which comes after the finish is a late one."""
    progress = experiment.progress
    if experiment.is_overdue(world.now):
        review(experiment, world)
    elif progress.state == "finished" and progress.decision is None:
        _decide(experiment, None)


def is_met(experiment: Experiment) -> bool:
    """Whether `stop` is. The experiment still runs on if it has a baseline to judge."""
    stop = experiment.settings.stop
    if stop is None or stop.confidence:
        return experiment.progress.certified is not None
    return _threshold_met(experiment, stop.thresholds)


def _baseline_is_judged(experiment: Experiment) -> bool:
    found = None if experiment.progress.baseline is None else experiment.snapshot().contest
    return found is None or found.decided


def _decide(experiment: Experiment, now: float | None) -> None:
    experiment.progress.decision = decision.made(experiment.snapshot(), now).model_dump(mode="json")


def _all_run(experiment: Experiment) -> bool:
    if experiment.searching:
        return search.is_exhausted(experiment)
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
    if experiment.progress.certified is not None:  # The baseline's contest needs the runs.
        return False
    # Results overtake each other all the time; the test is worth its cost once they pile up.
    if (state.observed.count - state.settled.count).sum() <= 2 * len(experiment.ledger.live):
        return False
    return _certified(experiment, state.but(settled=state.observed)) is not None


def _threshold_met(experiment: Experiment, levels: dict[str, float]) -> bool:
    if experiment.settings.search:
        if "pgs" in levels and not search.is_believed(experiment, levels.pop("pgs")):
            return False
        if experiment.searching or not levels:
            return not levels
    return bool(thresholds.reached(experiment.state, experiment.question, levels)[0])


def finish(experiment: Experiment, world: World, reason: str, ended_by: str | None = None) -> None:
    progress = experiment.progress
    progress.state, progress.finish_reason, progress.ended_by = "finished", reason, ended_by
    _decide(experiment, world.now)
    if progress.observed > progress.checkpoint_observed:
        _checkpoint(experiment, world)


def reopen(experiment: Experiment) -> None:
    progress = experiment.progress
    for position in progress.failing:
        experiment.put_design(position, experiment.designs[position]._replace(strikes=0))
    progress.state, progress.finish_reason, progress.ended_by = "running", None, None
    progress.certified, progress.unjudged, progress.failing = None, [], []
    progress.decision = None


def _checkpoint(experiment: Experiment, world: World) -> None:
    progress, snapshot = experiment.progress, experiment.snapshot()
    best = snapshot.designs[snapshot.selected[0]] if snapshot.selected else None
    seen = best and best.overall.get(snapshot.objective)
    measures: dict[str, float | None] | None = snapshot.measures
    if measures and (outlook := snapshot.outlook):
        measures = measures | {"progress": snapshot.share_done}
        measures["contender_count"] = int(outlook.contending.sum())
    progress.checkpoints += 1
    progress.checkpoint_observed = progress.observed
    entry = CheckpointEntry(
        sequence=progress.checkpoints,
        observed=progress.observed,
        best=None if best is None else best.name,
        mean=seen.mean if seen else None,
        measures=None if measures is None else dumps(measures),
        recorded_at=world.now,
    )
    world.log.append(entry)
