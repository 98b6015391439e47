"""What a verdict rests on: statements about outputs, and warnings."""

import random

import pytest

from tests.support.api import ROOT, Api, checked, fresh, result

SURE = {"indifference": 1, "stop": {"confidence": 0.95}}
PERCENT = {"value": {"range": [0, 100]}}


def warned(status):
    return {each["code"]: sorted(each["designs"]) for each in status["warnings"]}


def normal(lease):
    return random.Random(lease["seed"]).gauss(50 + 2 * (lease["design"] == "b"), 1)


def test_normal_data_get_a_measured_verdict_and_no_warning(create):
    status = create(**SURE).run(normal)
    found = status["confidence"]
    assert (found["basis"], found["covers"], status["warnings"]) == ("measured", "all", [])
    assert "too rare" in found["assumes"] and status["ended_by"] == "confidence"


@pytest.mark.parametrize("procedure", ["auto", "kn", "aeoc-b"])
def test_a_range_finds_the_rare_breakdown(create, procedure):
    def cost(lease):
        broken = lease["design"] == "risky" and lease["replication"] % 20 == 0
        return random.Random(lease["seed"]).random() + (50 * broken or lease["design"] == "safe")

    given = {"goal": "minimize", "designs": ["risky", "safe"], "procedure": procedure, **SURE}
    status = create(**given, outputs={"value": {"range": [0, 51]}}).run(cost, batch=32)
    assert (status["best"]["name"], status["confidence"]["basis"]) == ("safe", "proved")
    assert status["confidence"]["reached"] and status["warnings"] == []


def test_a_proof_needs_every_output_that_the_verdict_does(create):
    limits = [{"output": "wip", "max": 5, "tolerance": 1}]
    api = create(objective="rate", constraints=limits, outputs={"rate": {"range": [0, 9]}}, **SURE)
    found = api.get()["confidence"]
    assert found["basis"] == "measured" and "'wip'" in found["assumes"]
    status = api.patch(outputs={"rate": {"range": [0, 9]}, "wip": {"exact": True}})
    assert status["confidence"]["basis"] == "proved"


def test_stating_a_range_reopens_and_withdrawing_it_ends_again(create):
    api = create(**SURE)
    api.run(normal)
    status = api.patch(outputs=PERCENT)
    assert (status["state"], status["confidence"]["reached"]) == ("running", False)
    assert api.patch(outputs=None)["finish_reason"] == "confidence"


def test_a_result_outside_its_range_is_kept_and_ends_the_proof(create):
    api = create(outputs=PERCENT, **SURE)
    assert api.values(a=[0, 100], b=[99, 120], c=[3, 4])["recorded"] == 6
    status = api.get()
    assert (status["confidence"]["basis"], status["outputs"]) == ("measured", PERCENT)
    assert warned(status) == {"out_of_range": ["b"]}
    assert "0 to 120" in status["warnings"][0]["message"]
    assert api.patch(outputs={"value": {"range": [0, 120]}})["confidence"]["basis"] == "proved"


def test_a_summary_too_wide_for_the_range_is_noticed(create):
    api = create(outputs=PERCENT, **SURE)
    api.record({"design": "a", "count": 50, "mean": 99, "variance": 400})
    assert warned(api.get())["out_of_range"] == ["a"]


@pytest.mark.parametrize("procedure", ["auto", "apcs-b", "kn", "equal"])
@pytest.mark.parametrize("shared", [False, True])
def test_exact_outputs_take_one_run_a_design(create, procedure, shared):
    given = {"procedure": procedure, "common_random_numbers": shared, **SURE}
    api = create(outputs={"value": {"exact": True}}, **given)
    status = api.run(lambda lease: "acb".index(lease["design"]) / 10, batch=5)
    assert (status["observed"], status["best"]["name"], status["warnings"]) == (3, "b", [])
    assert (status["confidence"]["reached"], status["confidence"]["basis"]) == (True, "proved")


def test_exact_outputs_end_without_a_stop_and_a_second_value_makes_them_noisy(create):
    api = create(outputs={"value": {"exact": True}})
    status = api.run(lambda lease: "acb".index(lease["design"]))
    assert (status["finish_reason"], status["ended_by"]) == ("budget", "exact")
    api.values(a=[5])
    assert warned(api.patch(pause=False))["not_exact"] == ["a"]
    assert len(api.lease(4)) == 4


@pytest.mark.parametrize(
    "stated",
    [{"range": [1, 1]}, {"range": [2, 1]}, {"range": [0]}, {"range": [0, None]}, {"low": 0}],
)
def test_a_senseless_statement_is_refused(sqlite_server, stated):
    body = {"goal": "maximize", "designs": ["a", "b"], "outputs": {"value": stated}}
    (error, *_) = checked(sqlite_server.http.post(ROOT, json=body), 422)["errors"]
    assert error["field"].startswith("outputs.value")


@pytest.mark.parametrize(
    ("values", "expected"),
    [
        ({"a": [1, 3], "b": [0, 4], "c": [0, 1.5]}, {"tied": ["a", "b"]}),
        (
            {"a": [9, 8, 7.5, 6, 9.1], "b": [1, 2, 4, 3, 3.3], "c": [1, 2, 4, 3, 3.3]},
            {"identical": ["b", "c"]},
        ),
        ({"a": [5, 5, 5], "b": [1, 2, 4], "c": [0, 2, 3]}, {"never_varied": ["a"]}),
        (
            {"a": [*range(40), 2000], "b": [*range(1, 41)], "c": [-9000, -9001, -9003]},
            {"skewed": ["a", "b"]},
        ),
        ({"a": [1, 2, 4, 5], "b": [2, 3, 7, 8], "c": [3]}, {"unrun": ["c"]}),
    ],
)
def test_the_data_raise_their_warnings(create, values, expected):
    api = create()
    api.values(**values)
    assert warned(api.get()) == expected


def test_designs_left_out_of_a_verdict_are_named(create):
    api = create(**SURE)
    api.post("/designs/retire", {"designs": ["c"]})
    api.run(normal)
    api.post("/designs", {"designs": [f"late{each:02}" for each in range(30)]})
    found = warned(api.get())
    assert (found["retired"], len(found["unrun"])) == (["c"], 20)


def test_a_contenders_lost_runs_are_named(create):
    api = create(designs=["a", "b"])
    api.values(a=[1, 2, 4], b=[1, 3, 4])
    for _ in range(3):
        (lease,) = api.lease()
        assert api.get()["warnings"] == []
        api.post(f"/leases/{lease['id']}/fail", {"reason": "diverged"})
    assert warned(api.get()) == {"failures": [lease["design"]]}


def test_when_every_design_with_results_is_retired_constraints_are_not_blamed(create):
    api = create(objective="rate", constraints=[{"output": "wip", "max": 5}])
    api.record({"design": "a", "outputs": {"rate": 1, "wip": 1}})
    api.post("/designs/retire", {"designs": ["a"]})
    assert api.get()["message"] == "Every design with results is retired."


def test_a_low_posterior_beside_a_reached_confidence_is_explained(create):
    api = create(grid={"x": [*range(12)]}, **SURE)
    status = api.run(lambda lease: random.Random(lease["seed"]).gauss(0, 0.1), batch=4)
    assert status["measures"]["apcs_s"] < 0.5 and "can read lower" in status["message"]


def test_statements_and_warnings_survive_an_export(create, server):
    api = create(outputs=PERCENT, **SURE)
    api.record(*(result(each, 60 * each["replication"]) for each in api.lease(6)))
    twin = Api(server, fresh())
    twin.post("/import", status=201, content=server.http.get(f"{api.path}/export").content)
    assert twin.get() == api.get() | {"name": twin.name}
    assert "out_of_range" in warned(twin.get())
