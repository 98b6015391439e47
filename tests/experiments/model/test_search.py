"""Whole searches, with no database."""

import random
from collections import Counter

import pytest
from mpmath import mp

from simselect.contract.errors import Conflict
from simselect.contract.settings import Change, RetireDesigns
from simselect.experiments.actions import designs
from simselect.experiments.actions.change import change
from simselect.experiments.model.log import ObservationEntry
from simselect.experiments.reports.ranking import ranked
from tests.support import oracle
from tests.support.memory import InMemory

PLANE = {"x": {"min": 0, "max": 40}, "y": {"min": 0, "max": 40}}
SURE = {"indifference": 0.3, "stop": {"confidence": 0.9}}


def hill(params):
    return 10 - ((params["x"] - 28) / 8) ** 2 - ((params["y"] - 11) / 8) ** 2


def noise(held, deviation=0.5):
    return random.Random(held.seed).gauss(0, deviation)


def climbing(held):
    return hill(held.params) + noise(held)


def run(farm, simulate=climbing, until=lambda: False):
    """Eight at a time, reported together, so that the model is fitted once for each eight."""
    while farm.experiment.progress.state != "finished" and not until():
        held = {each.id: (each, simulate(each)) for each in farm.lease(8)}
        assert held or farm.experiment.progress.state == "finished"
        for each, _ in (pair for pair in held.values() if pair[1] is None):
            farm.fail(each)
        found = (
            {"lease": key, "outputs" if isinstance(value, dict) else "value": value}
            for key, (_, value) in held.items()
            if value is not None
        )
        farm.record(*found)
    return farm.status()


def at_finalists(**settings):
    farm = InMemory(space=PLANE, **settings)
    run(farm, until=lambda: farm.experiment.progress.finalists)
    return farm


def listing(farm):
    return ranked(farm.snapshot(), 0, 1000).designs


@pytest.mark.parametrize("goal", ["maximize", "minimize"])
@pytest.mark.parametrize("shift, scale", [(0, 1), (1e9, 1e4), (-3e-7, 1e-9)])
def test_it_finds_the_top_in_any_unit(goal, shift, scale):
    scale *= 1 if goal == "maximize" else -1
    status = run(
        InMemory(space=PLANE, goal=goal, budget=80), lambda held: shift + scale * climbing(held)
    )
    assert hill(status.best.params) > 9.7 and not status.warnings
    low, high = sorted((end - shift) / scale for end in status.best.predicted.interval)
    assert low - 0.1 < hill(status.best.params) < high + 0.1 and high - low < 1
    assert (status.observed, status.model.stage, status.measures) == (80, "search", None)


def test_a_listed_grid_is_searched_and_most_of_it_never_run():
    farm = InMemory(grid={"x": [*range(0, 120, 2)], "y": [*range(40)]}, search=True, budget=120)
    status = run(farm)
    assert status.design_count == 2400 and hill(status.best.params) > 9.3 and not status.warnings


def test_a_farm_is_spread_over_many_designs():
    farm = InMemory(space=PLANE)
    assert len({each.design for each in farm.lease(64)}) >= 56
    farm = InMemory(space=PLANE)
    run(farm, until=lambda: farm.experiment.progress.observed >= 40)
    spread = Counter(each.design for _ in range(64) for each in farm.lease())
    assert spread.total() == 64 and len(spread) >= 16 and max(spread.values()) <= 16


def test_finalists_are_judged_on_fresh_runs_alone():
    farm = InMemory(space=PLANE, **SURE)
    straggler = None
    while not farm.experiment.progress.finalists:
        *held, straggler = [*([straggler] if straggler else []), *farm.lease(8)]
        farm.record(*({"lease": each.id, "value": climbing(each)} for each in held))
    farm.report(straggler, 1e6)
    finalists = farm.status().model.finalists
    assert len(finalists) == 10 and farm.status().best.name == finalists[0]
    status = run(farm, lambda held: (held.design == finalists[-1]) + noise(held))
    assert (status.finish_reason, status.best.name) == ("confidence", finalists[-1])
    assert status.confidence.covers == "finalists" and "covers only them" in status.message
    assert status.best.fresh.mean < 2 and status.retired_count == 0
    assert sum(each.count for each in listing(farm)) == status.observed
    with pytest.raises(Conflict, match="finalists are chosen"):
        farm.do(designs.add, [])


@pytest.mark.parametrize("procedure", ["apcs-b", "aeoc-b", "apcs-s"])
def test_the_paper_chooses_among_the_finalists(procedure):
    farm = at_finalists(procedure=procedure, budget=120, initial_samples=3)
    names, fresh = farm.status().model.finalists, {}
    while farm.experiment.progress.state != "finished":
        (held,) = farm.lease()
        if len(fresh) == len(names) and min(map(len, fresh.values())) >= 3:
            moments = [
                (len(v), (m := sum(v) / len(v)), sum((x - m) ** 2 for x in v) / (len(v) - 1))
                for v in map(fresh.get, names)
            ]
            with mp.workdps(40):
                assert held.design == names[oracle.decisions(moments, True, 0)[procedure]]
        fresh.setdefault(held.design, []).append(value := climbing(held))
        farm.report(held, value)
    assert sum(map(len, fresh.values())) == 36 and fresh.keys() == set(names)


@pytest.mark.parametrize("procedure", ["auto", "kn"])
def test_only_finalists_share_their_seeds(procedure):
    farm = at_finalists(common_random_numbers=True, procedure=procedure, budget=400, **SURE)
    searched = [each.seed for each in farm.logged(ObservationEntry)]
    status = run(farm, lambda held: hill(held.params) + noise(held, 30))
    paths = {}
    for each in farm.logged(ObservationEntry)[len(searched) :]:
        paths.setdefault(each.design, []).append(each.seed)
    longest = max(paths.values(), key=len)
    assert len(set(searched + longest)) == len(searched) + len(longest)
    assert all(path == longest[: len(path)] for path in paths.values())
    # The shared noise is sixty times the search's, and cancels.
    finalists = [each for each in listing(farm) if each.fresh]
    assert hill(status.best.params) == max(hill(each.params) for each in finalists)


@pytest.mark.parametrize("more", [{"budget": 160}, SURE], ids=["budget", "confidence"])
def test_constraints_and_a_shortlist(more):
    limit = {"output": "wip", "max": 4, "tolerance": 0.3}
    farm = InMemory(space=PLANE, objective="rate", constraints=[limit], select=3, **more)
    status = run(
        farm, lambda held: {"rate": climbing(held), "wip": held.params["x"] / 4 + noise(held, 0.2)}
    )
    chosen = [each for each in listing(farm) if each.selected]
    assert len(chosen) == 3 and status.best.probability_feasible >= 0.5
    assert all(each.params["x"] <= 17 and hill(each.params) > 7.75 - 0.9 for each in chosen)


def test_nothing_feasible_is_said():
    farm = InMemory(space=PLANE, objective="a", constraints=[{"output": "b", "min": 99}], budget=48)
    status = run(farm, lambda held: {"a": noise(held), "b": climbing(held)})
    assert status.best is None and "No design meets the constraints" in status.message


def test_it_keeps_away_from_where_the_simulator_crashes():
    farm, crashed = InMemory(space=PLANE, budget=160), set()

    def simulate(held):
        return (
            crashed.add((held.design, held.replication))
            if held.params["x"] > 22
            else climbing(held)
        )

    status = run(farm, simulate)
    # The top lies among the crashes, and so does almost half the space.
    assert hill(status.best.params) > hill({"x": 22, "y": 11}) - 0.7 and len(crashed) < 50


@pytest.mark.parametrize("space", [PLANE, {"x": [1, 2]}], ids=["large", "small"])
def test_a_broken_simulator_ends_it_and_a_mended_one_goes_on(space):
    farm = InMemory(space=space, budget=24)
    assert run(farm, lambda _: None).finish_reason == "failed"
    farm.do(change, Change(pause=False))
    assert run(farm, noise).observed == 24


def test_parameters_that_say_nothing_are_warned_of():
    warned = []
    for shuffle in range(6):
        farm = InMemory(space={"x": [*range(6)], "y": [*range(6)]}, budget=240)

        def truth(name, shuffle=shuffle):
            return random.Random(f"{name} {shuffle}").gauss(0, 1)

        status = run(farm, lambda held: truth(held.design) + noise(held))
        assert truth(status.best.name) > max(truth(each.name) for each in listing(farm)) - 0.3
        warned += [each.code for each in status.warnings]
    assert warned in (["model_misfit"] * count for count in (4, 5, 6))  # Some shuffles look smooth.


@pytest.mark.parametrize("more", [{}, SURE], ids=["plain", "confidence"])
def test_exact_outputs_are_not_repeated_while_searching(more):
    farm = InMemory(
        space={"x": [*range(24, 32)], "y": [9, 11, 13, 15]},
        outputs={"value": {"exact": True}},
        **more,
    )
    status = run(farm, lambda held: hill(held.params))
    assert status.best.params == {"x": 28, "y": 11} and status.observed == 32 + 10 * bool(more)


def test_a_short_budget_still_has_its_finalists():
    space = PLANE | {f"p{at}": [1, 2, 3] for at in range(12)}
    status = run(InMemory(space=space, procedure="apcs-b", budget=32))
    assert (status.observed, len(status.model.finalists), status.best.fresh.count) == (32, 2, 10)


def test_a_stop_on_the_belief_ends_as_a_measure():
    status = run(InMemory(space=PLANE, indifference=0.4, stop={"pgs": 0.9}))
    assert status.finish_reason == "measure" and status.model.pgs >= 0.9
    assert "belief" in status.message and hill(status.best.params) > 9.6


def test_a_retired_leader_is_replaced_and_not_run_again():
    farm = InMemory(space=PLANE, budget=96)
    leader = run(farm, until=lambda: farm.experiment.progress.observed >= 48).best.name
    assert farm.do(designs.retire, RetireDesigns(designs=[leader])).selected != [leader]
    status = run(farm, lambda held: climbing(held) if held.design != leader else pytest.fail("run"))
    assert status.best.name != leader and status.warnings[0].designs == [leader]


@pytest.mark.parametrize(
    "simulate",
    [
        lambda _: 7.0,
        lambda held: 1e150 * (held.seed % 3 - 1),
        lambda held: 1e-320 * held.seed,
        lambda held: held.seed % 2,
    ],
    ids=["constant", "huge", "tiny", "coin"],
)
def test_odd_outputs_do_not_stop_it(simulate):
    status = run(InMemory(space=PLANE, budget=56), simulate)
    assert status.observed == 56 and status.best.count
