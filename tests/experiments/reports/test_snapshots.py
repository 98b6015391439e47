from simselect.contract.settings import Change
from simselect.experiments.actions.change import change
from simselect.experiments.reports.status import status
from tests.support.memory import InMemory


def test_a_snapshot_is_shared_until_a_change_and_then_stays_as_it_was():
    farm = InMemory(common_random_numbers=True)
    farm.record(*({"design": name, "values": [1, 2, 4 + at]} for at, name in enumerate("abc")))
    snapshot, before = farm.experiment.snapshot(), farm.status()
    assert farm.experiment.snapshot() is snapshot
    assert farm.do(change, Change(pause=True)).state == "paused"
    farm.record(*({"design": name, "values": [9 * (name == "a")] * 9} for name in "abc"))
    assert (farm.status().best.name, before.best.name) == ("a", "c")
    assert status(snapshot) == before
