"""Keep or switch."""

import random

import numpy as np
import pytest
from scipy import stats

from simselect.contract.errors import Conflict
from simselect.contract.settings import Change, RetireDesigns
from simselect.experiments.actions import designs
from simselect.experiments.actions.change import change
from tests.support.memory import InMemory

SURE = {"stop": {"confidence": 0.95}, "indifference": 0.5}
KEPT = {"design": "a", "margin": 1}


def normal(scale=1, shift=0, **means):
    def simulate(lease):
        luck = random.Random(lease.seed).gauss(0, 1) + random.Random(
            f"{lease.seed}{lease.design}"
        ).gauss(0, 0.5)
        return shift + scale * (means.get(lease.design, 0) + luck)

    return simulate


def counts(memory):
    return {each.name: each.overall["value"].n for each in memory.experiment.designs}


@pytest.mark.parametrize(
    "settings",
    [
        {"budget": 300},
        {"budget": 300, "common_random_numbers": True},
        SURE,
        SURE | {"procedure": "kn"},
        SURE | {"select": 2},
        SURE | {"outputs": {"value": {"range": [-9, 12]}}},
        {"procedure": "apcs-b", "stop": {"apcs_b": 0.9}, "indifference": 0.3},
    ],
    ids=str,
)
@pytest.mark.parametrize(("gain", "action"), [(2.5, "switch"), (0.4, "keep")])
def test_a_gain_is_taken_only_beyond_the_margin(settings, gain, action):
    found = InMemory(baseline=KEPT, **settings).run(normal(b=gain, c=-2), 8).decision.recommendation
    assert (found.action, found.challenger) == (action, "b")
    assert found.design == ("b" if action == "switch" else "a")
    assert found.interval[0] < gain < found.interval[1]


def test_units_and_the_goal_change_nothing():
    plain = InMemory(baseline=KEPT, budget=150).run(normal(b=2)).recommendation
    other = InMemory(baseline=KEPT | {"margin": 1000}, budget=150, goal="minimize")
    found = other.run(normal(-1000, 5e6, b=2)).recommendation
    assert (
        found.interval == pytest.approx(1000 * np.array(plain.interval))
        and found.action == "switch"
    )


def test_rivals_right_at_the_margin_are_seldom_taken_however_often_one_looks():
    switched = 0
    for seed in range(60):
        memory, simulate = InMemory(baseline=KEPT, seed=seed), normal(b=1, c=1)
        for _ in range(8):
            memory.record(
                *({"lease": each.id, "value": simulate(each)} for each in memory.lease(12))
            )
            if memory.status().recommendation.action == "switch":
                switched += 1
                break
    assert switched <= stats.binom.ppf(0.99, 60, 0.05)


def test_a_poor_baseline_gets_its_share_under_auto_but_the_papers_procedures_stay_exact():
    simulate, spent = normal(b=3, c=2.9), {}
    for procedure in ("auto", "aeoc-b"):
        for baseline in (None, KEPT | {"margin": 2.8}):
            memory = InMemory(baseline=baseline, budget=200, procedure=procedure)
            memory.run(simulate)
            spent[procedure, bool(baseline)] = counts(memory)
    assert spent["auto", True]["a"] > 45 > 20 > spent["auto", False]["a"]
    assert spent["aeoc-b", True] == spent["aeoc-b", False]


@pytest.mark.parametrize(("wips", "action"), [((0, 9), "keep"), ((9, 0), "switch")])
def test_constraints_come_before_the_gain(wips, action):
    def simulate(lease):
        noise, at = random.Random(lease.seed), lease.design == "b"
        return {"rate": noise.gauss(wips[at], 1), "wip": noise.gauss(wips[at], 1)}

    limits = {"objective": "rate", "constraints": [{"output": "wip", "max": 5, "tolerance": 0.5}]}
    status = InMemory(designs=["a", "b"], baseline=KEPT, **limits, **SURE).run(simulate)
    assert status.recommendation.action == action
    assert ("breaks a constraint" in status.message) == (action == "switch")


def test_exact_outputs_need_one_run_each():
    memory = InMemory(baseline=KEPT, outputs={"value": {"exact": True}}, **SURE)
    status = memory.run(lambda lease: 1.25 * (lease.design == "c"))
    assert (status.observed, status.recommendation.interval) == (3, (1.25, 1.25))
    assert status.recommendation.action == "switch"


def test_a_baseline_that_crashes_or_never_varies_ends_all_the_same():
    status = InMemory(baseline=KEPT, **SURE).run(
        lambda lease: None if lease.design == "a" else normal(b=3)(lease)
    )
    assert (status.recommendation.action, status.recommendation.gain) == ("keep", None)
    assert [each.code for each in status.warnings] == ["retired"]
    flat = InMemory(baseline=KEPT, **SURE).run(lambda lease: 1.0 * (lease.design == "b"), 16)
    assert flat.recommendation.action == "keep"


def test_the_baseline_cannot_be_retired_and_a_late_result_misses_the_decision():
    memory = InMemory(baseline=KEPT, deadline=60)
    with pytest.raises(Conflict, match="baseline"):
        memory.do(designs.retire, RetireDesigns(designs=["a"]))
    out = memory.lease(30)
    memory.wait(61)
    assert (
        memory.record(*({"lease": each.id, "value": normal(b=9)(each)} for each in out)).recorded
        == 30
    )
    status = memory.status()
    assert (status.decision.observed, status.decision.recommendation.action) == (0, "keep")
    assert status.recommendation.action == "switch" and "Keep a" in status.message
    assert memory.do(change, Change(pause=False)).decision == status.decision


def hill(lease):
    return random.Random(lease.seed).gauss(-abs(lease.params["x"] - 30) / 3, 1)


@pytest.mark.parametrize(
    "settings", [{"budget": 100}, {"budget": 200, "procedure": "aeoc-b"}], ids=str
)
@pytest.mark.parametrize(("x", "action"), [(12, "switch"), (29, "keep")])
def test_a_search_judges_its_baseline_on_fresh_runs(settings, x, action):
    memory = InMemory(
        space={"x": {"min": 0, "max": 50}}, baseline={"params": {"x": x}, "margin": 1}, **settings
    )
    status = memory.run(hill, 8)
    found, listed = status.recommendation, memory.experiment
    assert found.action == action and abs(status.best.params["x"] - 30) <= 2
    kept, rival = (listed.designs[listed.positions[each]] for each in (f"x={x}", found.challenger))
    assert found.gain == pytest.approx(
        rival.statistics["value"].mean - kept.statistics["value"].mean
    )
    assert kept.searched and kept.name in status.model.finalists


def test_a_search_with_only_a_deadline_leaves_time_for_its_finalists():
    memory = InMemory(
        space={"x": {"min": 0, "max": 50}}, baseline={"design": "x=12"}, deadline=1000
    )
    memory.wait(800)  # The workers come late.
    while out := memory.lease(8):
        memory.wait(19)
        memory.record(*({"lease": each.id, "value": hill(each)} for each in out))
    decision = memory.status().decision
    assert (decision.ended_by, decision.recommendation.action) == ("deadline", "switch")
