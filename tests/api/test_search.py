"""Search over HTTP."""

import json
import random
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest

from simselect.contract.loop import LeaseRequest, Observations
from simselect.contract.settings import NewExperiment
from simselect.experiments.actions import create as creating
from simselect.experiments.actions.lease import take
from simselect.experiments.actions.record import record
from simselect.experiments.runtime import service as runtime
from simselect.store import schema
from simselect.store.database import Database
from tests.support.api import ROOT, Api, checked, fresh, result
from tests.support.servers import Server

SPACE = {
    "b1": {"min": 1, "max": 29},
    "b2": {"min": 1, "max": 29},
    "speed": {"min": 0.5, "max": 2, "step": 0.05},
    "rule": ["fifo", "spt,speed=1"],
}
LINE = {"space": SPACE, "where": ["b1 + b2 == 30"]}
GOOD = {"b1": 20, "b2": 10, "speed": 1.2, "rule": "fifo"}


def mean(b1, speed, rule, **_):
    return 10 - ((b1 - 20) / 6) ** 2 - (3 * (speed - 1.2)) ** 2 - 2 * (rule != "fifo")


def simulate(lease):
    return mean(**lease["params"]) + random.Random(lease["seed"]).gauss(0, 0.3)


def test_a_space_is_searched_and_never_listed(create):
    api = create(budget=96, **LINE)
    status = api.get()
    assert {key: status[key] for key in (*LINE, "search", "design_count", "best")} == LINE | {
        "search": True,
        "design_count": 0,
        "best": None,
    }
    assert status["model"] == {"stage": "search", "finalists": [], "pgs": None, "eoc": None}
    assert api.all("designs", search="b") == api.get("/response")["parameters"] == []
    status, designs = api.run(simulate, batch=8), api.all("designs")
    assert mean(**status["best"]["params"]) > 9.7 and designs[0]["name"] == status["best"]["name"]
    for each in designs:
        b1, b2, speed, rule = each["params"].values()
        assert (
            b1 + b2 == 30 and each["name"] == f"b1={b1},b2={b2},speed={round(speed, 2)},rule={rule}"
        )
    assert api.all("history")[-1]["best"] == status["best"]["name"]
    api.get("/posterior", status=409)
    for parameter in api.get("/response")["parameters"]:
        assert sum(each["runs"] for each in parameter["points"]) == 96
        top = max(parameter["points"], key=lambda each: each["predicted"]["mean"])
        best = GOOD[parameter["name"]]
        assert top["value"] == (pytest.approx(best, rel=0.3) if parameter["ordered"] else best)


def test_the_curl_loop(sqlite_server):
    api, noise = Api.create(sqlite_server, budget=60, **LINE), random.Random(1)
    while (step := api.get("/next"))["design"]:
        assert api.get("/next") == step
        by = random.Random(noise.random()).choice(["design", "params"])
        api.record({by: step[by], "value": mean(**step["params"]) + noise.gauss(0, 0.3)})
    assert api.get()["observed"] == 60 and mean(**api.get()["best"]["params"]) > 9.5


def test_a_warm_start_from_pilot_runs(sqlite_server):
    api, noise = Api.create(sqlite_server, **LINE), random.Random(2)
    rows = [
        (noise.choice(["fifo", "spt,speed=1"]), noise.randint(1, 29), noise.randint(10, 40) / 20)
        for _ in range(60)
    ]
    rows.append(("fifo", 20, 1.21))  # Between two steps.
    lines = (
        f"{r};{b};{30 - b};{s};{mean(b, s, r) + noise.gauss(0, 0.1) + (s == 1.21)}"
        for r, b, s in rows
    )
    file, query = "\n".join(["rule;b1;b2;speed;value", *lines]), {"design": [*GOOD][::-1]}
    assert api.post("/import", content=file, params=query)["recorded"] == 61
    assert api.post("/import", content=file, params=query)["duplicates"] == 61
    status, outside = api.get(), api.all("designs")[-1]
    assert status["best"]["params"]["speed"] != 1.21 and not status["warnings"]
    assert outside["name"] == "b1=20,b2=10,speed=1.21,rule=fifo" and "outside" in outside["retired"]
    api.post("/designs/restore", {"designs": [outside["name"]]}, status=409)
    assert max(mean(**each["params"]) for each in api.lease(16)) > 9.7


def test_an_added_design_is_run_first(sqlite_server):
    api = Api.create(sqlite_server, **LINE)
    api.post("/designs", {"designs": [{"name": "today", "params": GOOD}]})
    assert api.lease()[0]["params"] == GOOD


@pytest.mark.parametrize("runs", [40, 104], ids=["searching", "finalists"])
def test_replicas_a_restart_and_an_export_agree(database, runs):
    given = {"procedure": "aeoc-b", "budget": 130, "common_random_numbers": True, **LINE}

    def seen(api):
        return api.get() | {"name": None}, api.all("designs")

    with Server(database).launch() as one, Server(database).launch() as two:
        apis = [api := Api.create(one.wait(), **given), Api(two.wait(), api.name)]
        held = api.lease(3)
        for turn in range(runs // 8):
            leases = apis[turn % 2].lease(8)
            apis[turn % 3 % 2].record(*(result(each, simulate(each)) for each in leases))
        api.record(result(held.pop(), 9))
        api.patch(pause=True)
        before = seen(api)
        assert before[0]["model"]["stage"] == ("search" if runs < 91 else "finalists")
        assert api.lease() == [] and seen(apis[1]) == before
        one.kill()
        one.start()
        copy = Api(two, fresh())
        copy.post("/import", status=201, content=one.http.get(f"{api.path}/export").content)
        for each in (api, copy):
            assert flat(seen(each)) == flat(before, lambda x: pytest.approx(x, rel=1e-6))
            each.patch(pause=False)
            each.record(*(result(lease, simulate(lease)) for lease in held))
            assert mean(**each.run(simulate, batch=8)["best"]["params"]) > 9.6


def flat(value, number=float):
    """An export's statistics are added up again in another order, which moves last digits."""
    if isinstance(value, dict | list | tuple):
        parts = value.values() if isinstance(value, dict) else value
        return [x for each in parts for x in flat(each, number)]
    return [number(value) if isinstance(value, float) else value]


def test_a_fit_holds_up_no_other_experiment_and_takes_no_lock(database, monkeypatch):
    fitting, done, advise = threading.Semaphore(0), threading.Event(), runtime.advise

    def slow(*arguments):
        fitting.release()
        assert done.wait(60)
        return advise(*arguments)

    monkeypatch.setattr(runtime, "advise", slow)
    schema.upgrade(opened := Database(database))
    with closing(runtime.Service(opened)) as service:
        names = [f"search{at}" for at in range(8)]
        for name, given in {"small": {"designs": ["a", "b"]}, **dict.fromkeys(names, LINE)}.items():
            plan = creating.prepare(NewExperiment(name=name, goal="maximize", **given))
            service.create(plan, creating.confirm, None)
        waiting = [service.write(name, take, LeaseRequest()) for name in names]
        try:
            assert all(fitting.acquire(timeout=30) for _ in names)
            one = Observations(observations=[{"design": "a", "value": 1}])
            assert service.write("small", record, one).result(30).status == 200
            assert service.read(names[0], lambda each: each.searching)
        finally:
            done.set()
        assert all(json.loads(each.result().body)["leases"] for each in waiting)


def test_many_workers_fill_the_budget_exactly(create):
    api = create(budget=150, procedure="apcs-s", max_pending=12, **LINE)
    with ThreadPoolExecutor(16) as pool:
        ends = list(pool.map(lambda _: api.run(simulate), range(16)))
    assert {(each["observed"], each["model"]["stage"]) for each in ends} == {(150, "finalists")}


def test_where_filters_a_grid_that_is_too_large_to_expand(sqlite_server):
    grid = {name: [*range(1, 20)] for name in ("r1", "r2", "r3", "b2", "b3")}
    api = Api.create(sqlite_server, grid=grid, where=["r1 + r2 + r3 == 20 and b2 + b3 == 20"])
    assert (api.get()["design_count"], api.get()["model"]) == (3249, None)
    params = {"b3": 12.0, "r1": 7, "r2": 7, "r3": 6, "b2": 8}
    api.record({"params": params, "values": [1, 2]})
    assert api.get()["best"]["name"] == "r1=7,r2=7,r3=6,b2=8,b3=12"
    api.record({"params": params | {"b2": 9}, "value": 1}, status=422)
    assert (
        api.post("/designs", {"grid": {"r1": [1, 2, 3]}, "where": ["r1 > 1"]})["design_count"]
        == 3251
    )


X = {"x": {"min": 1, "max": 9}}


@pytest.mark.parametrize(
    ("given", "field", "said"),
    [
        ({"space": {}}, "space", "at least 1"),
        ({"space": {"x": []}}, "space.x", "at least 1"),
        ({"space": {"x": [1]}}, "space", "leaves 1 design"),
        ({"space": {"x": [1, "1"]}}, "space.x", "same name"),
        ({"space": {"x": [[1], [2]]}}, "space.x", "choices are"),
        ({"space": {"x": {"min": 2, "max": 1}}}, "space.x", "empty"),
        ({"space": {"x": {"min": 1}}}, "space.x.max", "required"),
        ({"space": {"x": {"min": True, "max": 3}}}, "space.x.min", "number"),
        ({"space": {"x": {"min": 0, "max": 1, "step": 0}}}, "space.x", "above 0"),
        ({"space": {"x": {"min": 0, "max": 1e100, "step": 1e-100}}}, "space.x", "longer step"),
        ({"space": {"x": {"min": 10**30, "max": 10**30 + 9}}}, "space.x", "too small"),
        ({"space": X, "where": ["x > 2", "y < 3"]}, "where[1]", "character 1: 'y'"),
        ({"space": X, "where": ["x > 2", "x < 2", "x > 0"]}, "where[1]", "no design"),
        (
            {"space": SPACE | {"b3": {"min": 1, "max": 99}}, "where": ["b1 + b3 == 1"]},
            "where[0]",
            "no design",
        ),
        ({"space": X, "where": ["x" * 1001]}, "where[0]", "1000"),
        ({"space": X, "designs": ["a", "b"]}, "space", "only one"),
        ({"space": X, "search": False}, "search", "always"),
        ({"space": X, "procedure": "apcs-b", "budget": 25}, "budget", "add 5"),
        ({"grid": {"x": [1, 2]}, "where": ["x > 2"]}, "where[0]", "none"),
        ({"designs": ["a", "b"], "where": ["1 < 2"]}, "where", "grid or a space"),
        ({"designs": ["a", "b"], "search": True}, "search", "params"),
    ],
)
def test_a_bad_space_is_refused_at_its_place(sqlite_server, given, field, said):
    answer = sqlite_server.http.post(ROOT, json={"goal": "maximize"} | given)
    error = checked(answer, 422)["errors"][0]
    assert error["field"] == field and said in error["message"]


@pytest.mark.parametrize(
    ("given", "said"),
    [
        ({"params": GOOD | {"b2": 11}}, "breaks where[0]"),
        ({"params": GOOD | {"speed": 1.21}}, "'speed' is not one of"),
        ({"params": GOOD | {"rule": "lifo"}}, "is not a value of 'rule'"),
        ({"params": GOOD | {"b9": 1}}, "unknown parameter 'b9'"),
        ({"params": {}}, "lacks 'b1'"),
        ({"design": "a"}, "names are like"),
        ({"design": "b1=NaN,b2=10,speed=1.2,rule=fifo"}, "not a value of 'b1'"),
    ],
)
def test_a_design_outside_the_space_is_refused_and_nothing_listed(sqlite_server, given, said):
    api = Api.create(sqlite_server, **LINE)
    refusal = api.record({"params": GOOD, "value": 1}, given | {"value": 1}, status=422)
    assert said in refusal["detail"] and api.get()["design_count"] == 0


def test_a_space_with_no_design_yet_is_listed_and_opens_on_another_server(database):
    with Server(database) as one, Server(database) as two:
        name = Api.create(one, space={"x": [1, 2, 3]}).name
        assert [each["name"] for each in two.http.get(ROOT).json()["experiments"]] == [name]
        assert len(Api(two, name).lease(2)) == 2


def test_a_pilots_headers_match_parameters_in_any_case(create):
    api = create(space={"Lot": {"min": 1, "max": 9}})
    api.post("/import", content="LOT,value\n2,1.5\n2,1.6\n3,2.5\n3,2.4\n", params={"design": "LOT"})
    assert set(api.designs()) == {"Lot=2", "Lot=3"}
