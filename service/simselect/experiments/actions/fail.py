"""Reporting that a run broke down."""

from typing import NamedTuple

from simselect.contract import answers
from simselect.experiments.actions.lease import held
from simselect.experiments.model import failure_policy, stopping
from simselect.experiments.model.experiment import Experiment
from simselect.experiments.model.log import World


class FailedRun(NamedTuple):
    lease: str
    reason: str


def fail(experiment: Experiment, request: FailedRun, world: World) -> answers.Returned:
    if lease := held(experiment, request.lease):
        failure_policy.note(experiment, lease, request.reason, world)
        stopping.review(experiment, world)
    return answers.Returned(state=experiment.progress.state, returned=lease is not None)
