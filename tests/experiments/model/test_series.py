"""What a search takes from the earlier experiments of its series."""

import random

import pytest

from tests.support.memory import InMemory

SPACE = {"x": {"min": 0, "max": 40}}


def plant(hidden=0):
    def simulate(lease):
        best = lease.context.get("load", 20) + hidden
        return random.Random(lease.seed).gauss(10 - ((lease.params["x"] - best) / 5) ** 2, 0.2)

    return simulate


def shift(earlier, load=20, simulate=None, **settings):
    given = {"series": "s", "space": SPACE, "budget": 16, "seed": len(earlier)}
    memory = InMemory(
        earlier, **given | {"context": {"load": load, "id": f"s{len(earlier)}"}} | settings
    )
    before = memory.status()
    return before, memory.run(simulate or plant(), 8), [memory.remembered(), *earlier]


@pytest.fixture(scope="module")
def past():
    earlier = []
    for load in (20, 10, 30, 15, 25, 12, 28, 20):
        *_, earlier = shift(earlier, load, budget=16 if earlier else 40)
    return earlier


@pytest.mark.parametrize("load", [13, 27])
def test_a_new_state_has_a_good_leader_before_any_run(past, load):
    before, after, _ = shift(past, load)
    assert abs(before.best.params["x"] - load) <= 1 and abs(after.best.params["x"] - load) <= 1
    assert (before.observed, before.best.count) == (0, 0) and "earlier results" in before.message
    assert before.best.predicted.mean == pytest.approx(10, abs=0.5)


def test_this_shifts_runs_outweigh_a_past_that_no_longer_holds(past):
    *_, earlier = shift(past, simulate=plant(12))
    _, after, earlier = shift(earlier, simulate=plant(12))
    assert abs(after.best.params["x"] - 32) <= 1 and earlier[0].era != past[0].era
    _, after, earlier = shift(earlier)  # It is mended.
    assert abs(after.best.params["x"] - 20) <= 1 and earlier[0].era == past[0].era


def test_the_past_never_counts_towards_a_confidence(past):
    before, after, _ = shift(past, budget=None, stop={"confidence": 0.9}, indifference=0.5)
    assert before.confidence.progress == 0 and before.measures is None
    assert after.confidence.reached and after.best.fresh.count >= after.initial_samples


@pytest.mark.parametrize(
    "changed",
    [
        {"space": {"x": {"min": 5, "max": 60, "step": 0.5}}},
        {"space": None, "grid": {"x": [0, 10, 15, 20, 25, 40]}, "search": True},
        {"context": {}},
        {"context": {"load": 20, "crew": "night", "queue": [1, 2], "huge": 1e150}},
        {"context": {"load": 20} | {f"a{each}": each for each in range(40)}},
    ],
    ids=lambda each: str(each)[:50],
)
def test_a_changed_space_or_context_still_learns(past, changed):
    assert abs(shift(past, **changed)[0].best.params["x"] - 20) <= 3


@pytest.mark.parametrize(
    "changed",
    [
        {"goal": "minimize"},
        {"objective": "cost"},
        {"space": SPACE | {"rule": ["a", "b"]}},
        {"space": {"y": [1, 2, 3]}},
        {"space": {"x": {"min": 1000, "max": 1040}}},
        {"space": None, "grid": {"x": [10, 20]}},
    ],
    ids=str,
)
def test_another_question_starts_afresh(past, changed):
    memory = InMemory(past, **{"series": "s", "space": SPACE, "budget": 16} | changed)
    assert memory.status().best is None and memory.lease()


def test_a_leader_keeps_within_where_and_the_remembered_constraints():
    def simulate(lease):
        return {"rate": plant()(lease), "wip": lease.params["x"] + lease.seed / 2**31 - 0.5}

    def limited(most):
        return {"objective": "rate", "constraints": [{"output": "wip", "max": most}]}

    *_, earlier = shift([], simulate=simulate, budget=48, **limited(30))
    assert shift(earlier, simulate=simulate, **limited(14.5))[0].best.params["x"] in (13, 14)
    assert shift(earlier, simulate=simulate, where=["x > 24"], **limited(30))[0].best.params == {
        "x": 25
    }


def test_what_is_modelled_stays_bounded(past):
    memory = InMemory(past * 40, series="s", space=SPACE, context={"load": 20})
    advice = memory.experiment.advice
    assert len(advice.recalled) == 100 and len(advice.findings.belief.model.krigings[0].x) == 500
