"""Named outputs, constraints, the best m, and common random numbers."""

import random

import numpy as np
import pytest
from scipy import stats

from tests.support.api import result

STOP = {"stop": {"confidence": 0.99}, "indifference": 0.5}
GRID = {"x": [1, 2, 3, 4, 5, 6]}


def line(lease):
    noise, x = random.Random(lease["seed"]), lease["params"]["x"]
    return {"throughput": noise.gauss(x, 0.7), "wip": noise.gauss(2 * x, 1), "other": 1}


def limited(create, **limit):
    constraints = [{"output": "wip", "tolerance": 0.5, **limit}]
    return create(grid=GRID, objective="throughput", constraints=constraints, **STOP)


def test_the_best_feasible_design_is_selected(create):
    api = limited(create, max=9)
    problem = api.record({"design": "x=1", "outputs": {"throughput": 1}}, status=422)
    assert "'wip'" in problem["detail"]
    assert api.run(line, batch=4)["selected"] == ["x=4"]
    designs = api.designs()
    assert list(designs)[-2:] == ["x=6", "x=5"]
    wip = designs["x=5"]["outputs"]["wip"]
    chance = stats.t.cdf(9, wip["count"] - 1, wip["mean"], (wip["variance"] / wip["count"]) ** 0.5)
    assert designs["x=5"]["probability_feasible"] == pytest.approx(chance)
    assert designs["x=1"]["count"] < designs["x=4"]["count"]


def test_limits_on_both_sides_and_minimising(create):
    constraints = [{"output": "wip", "min": 5, "max": 9, "tolerance": 0.5}]
    api = create(
        grid=GRID, goal="minimize", objective="throughput", constraints=constraints, **STOP
    )
    assert api.run(line, batch=4)["selected"] == ["x=3"]


def test_none_feasible_is_said_plainly(create):
    status = limited(create, max=0).run(line, batch=4)
    assert (status["best"], status["selected"], status["finish_reason"]) == (None, [], "confidence")
    assert status["message"].startswith("No design meets the constraints")


def test_the_best_m_and_their_measures(create):
    api = create(grid=GRID, objective="throughput", select=3, tails="normal", **STOP)
    status, designs = api.run(line, batch=4), api.all("designs")
    assert set(status["selected"]) == {"x=4", "x=5", "x=6"}
    d = [
        (a["mean"] - b["mean"]) / np.sqrt(a["variance"] / a["count"] + b["variance"] / b["count"])
        for a in designs[:3]
        for b in designs[3:]
    ]
    assert status["measures"]["apcs_b"] == pytest.approx(1 - stats.norm.sf(d).sum(), rel=1e-10)


@pytest.mark.parametrize("procedure", ["auto", "kn"])
def test_common_random_numbers_cancel_shared_noise_in_any_order(create, procedure):
    settings = STOP | {"initial_samples": 8, "procedure": procedure}
    api, order = create(grid=GRID, common_random_numbers=True, **settings), random.Random(0)
    seeds, held = {}, []
    while api.get()["state"] == "running":
        held += api.lease(12)
        order.shuffle(held)
        results = []
        for lease in (held.pop() for _ in range(len(held) * 2 // 3)):
            assert seeds.setdefault(lease["replication"], lease["seed"]) == lease["seed"]
            shared = random.Random(lease["seed"]).gauss(0, 100)
            results.append(result(lease, shared + order.gauss(lease["params"]["x"], 0.3)))
        api.record(*results)
    assert api.get()["selected"] == ["x=6"]
    assert api.get()["observed"] < 400  # Unpaired, it would take hundreds of thousands.
    api.record({"design": "x=1", "count": 5, "mean": 1, "variance": 1}, status=422)


@pytest.mark.parametrize("procedure", ["auto", "kn"])
def test_designs_with_identical_outputs_do_not_stall_it(create, procedure):
    api = create(common_random_numbers=True, procedure=procedure, initial_samples=10, **STOP)
    status = api.run(lambda lease: random.Random(lease["seed"]).random(), batch=6, most=1500)
    assert status["finish_reason"] == "confidence"
