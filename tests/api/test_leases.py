"""Leases that expire, come back, fail, or report twice."""

import time
from concurrent.futures import ThreadPoolExecutor

from tests.support.api import ROOT, checked, fresh, result
from tests.support.servers import until


def identity(lease):
    return lease["design"], lease["replication"], lease["seed"]


def test_leases_never_pass_the_budget_or_max_pending(create):
    api = create(budget=10, max_pending=8)
    leases = api.lease(100, worker="node")
    assert len(leases) == len(api.all("leases")) == api.all("workers")[0]["pending"] == 8
    assert api.post("/leases")["retry_after"] > 0
    assert api.get("/next")["design"] is None
    answer = api.record(*(result(each, each["seed"] % 7) for each in leases), next={"count": 100})
    assert len(answer["leases"]) == 2


def test_pending_leases_are_not_in_the_measures(create):
    api = create()
    api.values(a=[1, 2, 4], b=[2, 3, 5], c=[0, 1, 3])
    before = api.get()["measures"]
    api.lease(50)
    assert (api.get()["measures"], api.get()["pending"]) == (before, 50)


def test_an_expired_replication_goes_out_again_and_counts_once(create):
    api = create(lease_seconds=0.2, budget=6)
    old = api.lease(6)
    until(lambda: api.get()["pending"] == 0)
    api.patch(lease_seconds=600)
    new = api.lease(10)
    assert sorted(map(identity, new)) == sorted(map(identity, old))
    api.post(f"/leases/{old[0]['id']}/renew", status=409)
    assert api.post(f"/leases/{old[0]['id']}/release")["returned"] is False
    assert api.record(*(result(each, 1) for each in old[:2]))["recorded"] == 2
    answer = api.record(*(result(each, 2) for each in new))
    assert (answer["recorded"], answer["duplicates"], answer["state"]) == (4, 2, "finished")
    assert sorted(each["value"] for each in api.all("observations")) == [1, 1, 2, 2, 2, 2]


def test_renewal_and_release(create):
    api = create(lease_seconds=0.3)
    (lease,) = api.lease()
    api.patch(lease_seconds=600)
    assert api.post(f"/leases/{lease['id']}/renew")["expires_at"] > lease["expires_at"]
    time.sleep(0.4)
    assert api.get()["pending"] == 1
    assert api.post(f"/leases/{lease['id']}/release")["returned"] is True
    assert identity(api.lease()[0]) == identity(lease)


def test_the_same_value_is_a_duplicate_and_another_a_conflict(create):
    api = create()
    one, two = api.lease(2)
    assert api.record(result(one, 0.1), result(one, 0.1))["duplicates"] == 1
    assert api.record(result(one, 0.1))["recorded"] == 0
    api.record(result(two, 1), result(one, 0.2), status=409)
    assert api.get()["observed"] == 1


def test_seeds_follow_from_the_experiments_seed(create):
    one, same, other = (set(map(identity, create(seed=seed).lease(6))) for seed in (5, 5, 6))
    assert one == same and not one & other


def test_every_post_honours_its_idempotency_key(create, server):
    api = create()
    held = [each["id"] for each in api.lease(3)]
    posts = {
        f"{api.path}/leases": {"count": 2},
        f"{api.path}/observations": {"observations": [{"design": "a", "value": 1}], "next": {}},
        f"{api.path}/leases/{held[0]}/renew": {},
        f"{api.path}/leases/{held[1]}/release": {},
        f"{api.path}/leases/{held[2]}/fail": {"reason": "x"},
        f"{api.path}/designs": {"designs": ["d"]},
        f"{api.path}/designs/retire": {"designs": ["d"]},
        f"{api.path}/designs/restore": {"designs": ["d"]},
        ROOT: {"goal": "maximize", "designs": ["a", "b"]},
    }
    for path, body in posts.items():
        key = {"Idempotency-Key": fresh()}
        with ThreadPoolExecutor(4) as pool:
            sent = [pool.submit(server.http.post, path, json=body, headers=key) for _ in range(4)]
        answers = {(each.result().status_code, each.result().text) for each in sent}
        assert len(answers) == 1 and min(answers)[0] < 300, answers
    checked(server.http.post(ROOT, json=body | {"budget": 99}, headers=key), 422)
    assert (api.get()["observed"], api.get()["failures"]) == (1, 1)


def drive(api, works):
    for _ in range(2000):
        answer = api.post("/leases", {"count": 3})
        if answer["state"] == "finished":
            return api.get()
        for lease in answer["leases"]:
            if works(lease):
                api.record(result(lease, lease["seed"] % 10))
            else:
                api.post(f"/leases/{lease['id']}/fail", {"reason": "no licence"})
    raise AssertionError("it never finished")


def test_a_design_that_keeps_failing_is_retired(create):
    api = create(budget=40)
    status = drive(api, lambda lease: lease["design"] != "b")
    assert (status["finish_reason"], status["observed"]) == ("budget", 40)
    assert "no licence" in api.designs()["b"]["retired"]
    assert {(each["design"], each["reason"]) for each in api.all("failures")} == {
        ("b", "no licence")
    }


def test_a_bad_seed_retires_nothing(create):
    status = drive(create(budget=40), lambda lease: lease["replication"] != 2)
    assert (status["observed"], status["retired_count"], status["failures"]) == (40, 0, 9)


def test_a_broken_simulator_ends_it_and_it_can_be_reopened(create):
    api = create(budget=20)
    status = drive(api, lambda lease: False)
    assert (status["finish_reason"], status["retired_count"]) == ("failed", 0)
    api.patch(pause=False)
    assert drive(api, lambda lease: True)["observed"] == 20


def test_the_stop_waits_for_a_slow_run_and_wastes_none_meanwhile(create):
    api = create(designs=["a", "b"], indifference=1, stop={"confidence": 0.95})
    (slow,) = api.lease()
    for _ in range(100):
        for lease in api.lease():
            api.record(result(lease, 3 * (lease["design"] == "a") + lease["seed"] / 2**31))
    assert api.get()["state"] == "running" and api.get()["observed"] < 30
    api.record(result(slow, 3.5))
    assert api.get()["finish_reason"] == "confidence"
