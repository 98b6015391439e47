"""Changing settings; pausing, resuming and cancelling."""

from typing import Any

from simselect.contract import answers
from simselect.contract.errors import Invalid
from simselect.contract.settings import Change, Settings
from simselect.experiments.model import stopping
from simselect.experiments.model.experiment import Experiment
from simselect.experiments.model.log import World
from simselect.experiments.model.question import check, needs_paths
from simselect.experiments.reports.status import status

_REMOVABLE = {"budget", "deadline", "stop", "max_pending", "outputs"}
_CERTIFIED = {"stop", "indifference", "outputs"}  # What a confidence was reached under.
_REOPENING = {"budget", "deadline", *_CERTIFIED}


def change(experiment: Experiment, request: Change, world: World) -> answers.Status:
    given = _given(request)
    settings = _checked(experiment, given)

    progress, decided = experiment.progress, experiment.progress.decision
    if any(getattr(experiment.settings, key) != given[key] for key in given.keys() & _CERTIFIED):
        progress.certified = decided = None
    if given:
        experiment.put_settings(settings, world.log)
    _steer(experiment, request, bool(given.keys() & _REOPENING), world)
    if decided and progress.decision and progress.decision["ended_by"] == decided["ended_by"]:
        progress.decision = decided  # It never ran again, so there is nothing new to tell.
    return status(experiment.snapshot())


def _given(request: Change) -> dict[str, Any]:
    """The settings that the request names."""
    given = {field: getattr(request, field) for field in request.model_fields_set}
    for field, value in given.items():
        if value is None and field not in _REMOVABLE:
            raise Invalid("cannot be null; leave it out to keep it", field)
    if "outputs" in given:
        given["outputs"] = given["outputs"] or {}
    return {field: value for field, value in given.items() if field in Settings.model_fields}


def _checked(experiment: Experiment, given: dict[str, Any]) -> Settings:
    settings = experiment.settings.model_copy(update=given)
    check(settings, len(experiment.designs))
    if experiment.progress.summaries and needs_paths(settings):
        raise Invalid("kn needs single results, and this experiment holds summaries", "procedure")
    return settings


def _steer(experiment: Experiment, request: Change, reopening: bool, world: World) -> None:
    finished = experiment.progress.state == "finished"
    if request.cancel:
        if not finished:
            stopping.finish(experiment, world, "cancelled")
        return
    if finished:
        if not (reopening or request.pause is False or request.cancel is False):
            return
        stopping.reopen(experiment)
    if request.pause is not None:
        experiment.progress.state = "paused" if request.pause else "running"
    stopping.review(experiment, world)
