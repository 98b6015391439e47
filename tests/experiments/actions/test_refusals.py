"""Actions share a transaction, so one that refuses must have changed nothing."""

from copy import deepcopy

import pytest

from simselect.contract.errors import Refusal
from simselect.contract.loop import Observations
from simselect.contract.settings import Change, RestoreDesigns, RetireDesigns
from simselect.experiments.actions import designs, lease
from simselect.experiments.actions.change import change
from simselect.experiments.actions.fail import FailedRun, fail
from simselect.experiments.actions.record import record
from simselect.experiments.model.design import Design
from tests.support.memory import InMemory

GOOD = {"design": "a", "value": 1}


@pytest.mark.parametrize(
    ("action", "given"),
    [
        (record, Observations(observations=[GOOD, {"design": "z", "value": 1}])),
        (record, Observations(observations=[GOOD, {"lease": "0-1-1-0", "value": 1}])),
        (record, Observations(observations=[GOOD, {"design": "a", "outputs": {"wip": 1}}])),
        (change, Change(budget=50, stop={"confidence": 0.9}, pause=True)),
        (change, Change(procedure="kn", indifference=1, stop={"confidence": 0.9})),
        (designs.add, [Design("d", "{}"), Design("a", '{"x":1}')]),
        (designs.retire, RetireDesigns(designs=["a", "b", "c"])),
        (designs.restore, RestoreDesigns(designs=["a", "z"])),
        (lease.renew, "0-1-1-0"),
        (lease.release, "0-1-1-0"),
        (fail, FailedRun("0-1-1-0", "it crashed")),
    ],
)
def test_a_refusal_changes_nothing(action, given):
    farm = InMemory()
    farm.lease(2)
    farm.record({"design": "b", "count": 5, "mean": 1, "variance": 1})
    experiment = farm.experiment
    experiment.take_changes()

    def everything():
        return experiment.settings, experiment.progress, experiment.changes, farm.log.entries

    before = deepcopy(everything())
    with pytest.raises(Refusal):
        farm.do(action, given)
    assert everything() == before
