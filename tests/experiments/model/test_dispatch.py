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
