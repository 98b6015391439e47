"""An experiment's life: creating, changing, stopping, listing and deleting."""

import random

import pytest
from scipy import stats

from tests.support.api import ROOT, Api, checked, fresh, result

MEANS = {"a": 0, "b": 2, "c": 1, "d": 5}


def noisy(lease):
    return random.Random(lease["seed"]).gauss(MEANS[lease["design"]], 1)


def test_the_same_body_joins_and_another_conflicts(server):
    body = {"name": fresh(), "goal": "minimize", "grid": {"s": [20, 40], "S": [60, "x"]}}
    made = checked(server.http.post(ROOT, json=body | {"procedure": "APCS-B"}), 201)
    assert (made["procedure"], made["initial_samples"], made["best"]) == ("apcs-b", 10, None)
    assert checked(server.http.post(ROOT, json=body | {"procedure": "apcs-b"}), 200) == made
    checked(server.http.post(ROOT, json=body), 409)
    api = Api(server, body["name"])
    assert api.designs()["s=40,S=x"]["params"] == {"s": 40, "S": "x"}
    assert checked(server.http.get(ROOT), 200)["experiments"][0]["name"] == api.name
    lease = api.lease()[0]
    checked(server.http.delete(api.path), 204)
    api.get(status=404)
    checked(server.http.post(ROOT, json=body), 201)
    api.record(result(lease, 1), status=422)  # A namesake's lease.


@pytest.mark.parametrize("procedure", ["auto", "apcs-b", "aeoc-b", "apcs-s", "ocba", "aoap"])
def test_next_and_observations_are_a_whole_loop(create, procedure):
    api, noise = create(budget=30, procedure=procedure), random.Random(1)
    assert api.get("/next") == api.get("/next")
    reasons = []
    while (advice := api.get("/next"))["design"]:
        reasons.append((advice["reason"] == "first stage", bool(advice["gains"])))
        api.values(**{advice["design"]: [noise.gauss(MEANS[advice["design"]], 0.5)]})
    assert reasons == [(True, False)] * 6 + [(False, True)] * 24
    assert (api.get()["finish_reason"], api.get()["selected"]) == ("budget", ["b"])


def test_finished_stays_finished_until_reopened(create):
    api = create(budget=12)
    api.run(noisy)
    assert api.values(a=[0.5])["state"] == "finished"
    assert api.patch(procedure="equal")["state"] == "finished"
    assert (api.get()["observed"], api.lease()) == (13, [])
    assert api.patch(budget=20)["state"] == "running"
    assert api.run(noisy, batch=5)["observed"] == 20
    history = api.all("history")
    assert (history[-1]["observed"], history[-1]["measures"]) == (20, api.get()["measures"])


def test_pause_and_cancel_lose_no_result(create):
    api = create()
    first, second = api.lease(2)
    api.patch(pause=True)
    answer = api.record(result(first, 1), next={})
    assert (answer["recorded"], answer["state"], answer["leases"]) == (1, "paused", [])
    assert answer["retry_after"] > 0
    assert api.patch(cancel=True)["finish_reason"] == "cancelled"
    assert api.record(result(second, 1))["recorded"] == 1
    assert api.patch(pause=False)["state"] == "running"


@pytest.mark.parametrize(
    "stop", [{"pgs": 0.99}, {"apcs_b": 0.99}, {"apcs_s": 0.99}, {"aeoc_b": 0.01}], ids=str
)
def test_a_threshold_ends_it(create, stop):
    status = create(stop=stop, procedure="aeoc-b", initial_samples=5).run(noisy)
    ((name, level),) = stop.items()
    assert status["finish_reason"] == "measure"
    assert (status["measures"][name] >= level) == (name != "aeoc_b")


@pytest.mark.parametrize("stop", [{"apcs_b": 0.95}, {"confidence": 0.95}], ids=str)
def test_equal_results_do_not_end_it_early(create, stop):
    api = create(designs=["a", "b"], stop=stop, indifference=0.05)
    assert api.values(a=[1, 1], b=[0, 0])["state"] == "running"
    assert api.run(lambda lease: 1.0 * (lease["design"] == "a"))["observed"] < 200


@pytest.mark.parametrize("procedure", ["auto", "aeoc-b", "kn"])
def test_exact_ties_end(create, procedure):
    api = create(stop={"confidence": 0.95}, indifference=1, procedure=procedure, initial_samples=10)
    assert api.run(lambda lease: 7.0, batch=6, most=1500)["finish_reason"] == "confidence"


@pytest.mark.parametrize("procedure", ["auto", "kn"])
def test_the_confidence_stop_says_how_far_it_got(create, procedure):
    settings = {"stop": {"confidence": 0.99}, "indifference": 0.3, "initial_samples": 6}
    api = create(budget=20, procedure=procedure, **settings)
    status = api.run(noisy)
    confidence = status["confidence"]
    assert "was not reached" in status["message"] and not confidence["reached"]
    assert {"b", "c"} <= set(confidence["contenders"])
    assert confidence["runs_needed"] > 0 and 0 < confidence["progress"] < 1
    api.patch(budget=None)
    status = api.run(noisy, batch=4)
    assert (status["finish_reason"], status["confidence"]["contenders"]) == ("confidence", ["b"])


def test_the_stop_waits_for_runs_leased_earlier(create):
    api = create(designs=["a", "b"], stop={"confidence": 0.9}, indifference=1, procedure="equal")
    slow, *quick = api.lease(60)
    assert api.record(*(result(each, noisy(each)) for each in quick))["state"] == "running"
    assert api.record(result(slow, noisy(slow)))["state"] == "finished"


def test_designs_are_ranked_added_and_retired(create):
    api = create(goal="minimize")
    api.values(a=[1, 2, 6], b=[0, 1], c=[7, 9])
    assert [each["name"] for each in api.all("designs", limit=2)] == ["b", "a", "c"]
    interval = stats.t.interval(0.95, 2, 3, stats.sem([1, 2, 6]))
    assert api.designs()["a"]["interval"] == pytest.approx(interval)
    assert sum(each["optimal_share"] for each in api.all("designs")) == pytest.approx(1)
    draws = stats.t([2, 1, 1], [3, 0.5, 8], [stats.sem([1, 2, 6]), 0.5, 1]).rvs((40_000, 3), 1)
    assert api.get("/posterior")["pcs"] == pytest.approx((draws.argmin(1) == 1).mean(), abs=0.007)
    name = "d/../ <b>'; --\U0001f600"
    assert api.post("/designs", {"designs": [name, "a"]})["measures"] is None
    assert [each["design"] for each in api.lease(2)] == [name, name]
    assert [each["name"] for each in api.all("designs", search="<B>")] == [name]
    assert api.post("/designs/retire", {"designs": ["b", name]})["selected"] == ["a"]
    assert {each["design"] for each in api.lease(30)} <= {"a", "c"}
    api.post("/designs/retire", {"designs": ["a", "c"]}, 409)
    assert api.post("/designs/restore", {"designs": ["b"]})["selected"] == ["b"]


def test_every_form_of_observation_merges_and_is_kept(create):
    api = create()
    api.record(
        {"design": "a", "value": 1},
        {"design": "a", "values": [2, 3]},
        {"design": "a", "count": 3, "mean": 5, "variance": 1},
        {"design": "a", "outputs": {"value": 7, "wip": 2}},
    )
    design = api.designs()["a"]
    assert (design["count"], design["mean"], design["variance"]) == pytest.approx((7, 4, 28 / 6))
    assert design["outputs"]["wip"]["mean"] == 2
    kept = [(each["replication"], each["value"]) for each in api.all("observations", limit=2)]
    assert kept == [(1, 1), (2, 2), (3, 3), (4, 5), (7, 7)]


def test_the_history_can_be_thinned_for_a_plot(create):
    api = create(budget=40)
    assert api.get("/history", points=4)["history"] == []
    api.run(lambda lease: lease["seed"] % 5)
    assert [each["observed"] for each in api.all("history", points=4)] == [10, 20, 30, 40]
