"""Telling chance from a bad design from a broken simulator."""

import pytest

from tests.support.memory import InMemory, crashing


@pytest.mark.parametrize(
    ("designs", "by", "shared"),
    [(10, "run", False), (10, "seed", False), (10, "seed", True), (2, "seed", False)],
)
def test_crashes_that_strike_all_designs_alike_retire_none(designs, by, shared):
    ends = [crashing(seed, designs, by, shared=shared) for seed in range(30)]
    assert {(each.retired_count, each.finish_reason) for each in ends} == {(0, "budget")}


@pytest.mark.parametrize("by", ["run", "seed"])
def test_among_them_a_design_that_always_crashes_is_retired_and_named(by):
    for seed in range(5):
        warnings = {each.code: each.designs for each in crashing(seed, 5, by, broken="d3").warnings}
        assert warnings["retired"] == ["d3"]


def test_an_outage_retires_nothing_and_waits_for_runs_that_began_before_it():
    farm = InMemory()
    (slow,) = farm.lease()
    farm.wait(1)
    while leases := farm.lease():
        farm.fail(leases[0])
    assert (farm.status().state, farm.status().retired_count) == ("running", 0)
    farm.fail(slow)
    assert farm.status().finish_reason == "failed"
