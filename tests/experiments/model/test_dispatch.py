import random

from simselect.experiments.actions.lease import release
from simselect.experiments.model.log import FailureEntry
from tests.support.memory import InMemory


def test_a_lease_lasts_until_its_time_and_then_goes_out_first():
    farm = InMemory(lease_seconds=60)
    (first,) = farm.lease()
    farm.wait(59.9)
    assert farm.status().pending == 1
    farm.wait(0.1)
    assert farm.status().pending == 0
    (again,) = farm.lease()
    assert (again.design, again.seed) == (first.design, first.seed) and again.id != first.id


def test_lapsed_replications_keep_their_place_in_the_budget():
    farm = InMemory(lease_seconds=1, budget=6)
    seeds = {each.seed for each in farm.lease(4)}
    farm.wait(2)
    again = {each.seed for each in farm.lease(100)}
    assert len(again) == 6 and seeds < again


def test_a_failed_run_goes_to_another_worker_if_there_is_one():
    farm = InMemory()
    (failed,) = farm.lease(worker="broken")
    farm.lease(worker="sound")
    farm.fail(failed)
    assert farm.lease(worker="broken")[0].seed != failed.seed
    assert farm.lease(worker="sound")[0].seed == failed.seed


def lose(farm, seconds=61):
    farm.wait(seconds)
    return farm.lease(4, "node")


def test_a_run_that_kills_its_worker_is_given_up_and_takes_no_other_with_it():
    farm, deaths = InMemory(lease_seconds=60, budget=40), 0
    fatal = farm.lease(worker="node")[0].seed
    while leases := lose(farm):
        if fatal in [each.seed for each in leases]:
            deaths += 1
            leases = farm.lease(1, "other")
        for each in leases:
            farm.report(each, each.seed % 7)
    (failure,) = farm.logged(FailureEntry)
    assert failure.seed == fatal and "may kill its worker" in failure.reason
    assert (farm.status().observed, farm.status().retired_count) == (40, 0) and 7 <= deaths <= 8


def test_a_farm_that_is_pre_empted_again_and_again_loses_no_replication():
    farm = InMemory(lease_seconds=60, budget=40)
    for _ in range(20):
        lose(farm)
    noise = random.Random(1)
    while leases := lose(farm):
        for each in leases if noise.random() > 0.3 else ():
            farm.report(each, noise.random())
    assert (farm.status().observed, farm.status().failures) == (40, 0)


def test_leases_that_are_given_back_never_count():
    farm = InMemory()
    for _ in range(50):
        farm.do(release, farm.lease()[0].id)
    assert (farm.lease()[0].replication, farm.status().failures) == (1, 0)


def test_if_every_run_kills_its_worker_the_experiment_ends():
    farm = InMemory(lease_seconds=60)
    assert any(not lose(farm) for _ in range(1000))
    assert farm.status().finish_reason == "failed"
