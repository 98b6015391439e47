"""Deadlines, requests that wait, and the routes of a series."""

import signal
import socket
import time
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime, timedelta, timezone

import pytest

from tests.support.api import ROOT, Api, checked, fresh, result
from tests.support.servers import Server, until


def leases(server, series, status=200, **body):
    return checked(server.http.post(f"/v1/series/{series}/leases", json=body), status)


def test_a_deadline_needs_no_request_and_keeps_the_baseline(create, server):
    series = fresh()
    api = create(series=series, deadline=0.3, baseline={"design": "b"})
    api.patch(pause=True)
    # The listing loads no experiment, so only the clock can have finished this one.
    until(lambda: server.http.get(f"/v1/series/{series}").json()["decision"])
    status = api.get()
    assert (status["finish_reason"], status["ended_by"]) == ("budget", "deadline")
    assert status["decision"]["decided_at"] >= status["deadline_at"]
    assert status["message"].startswith("No results came. The deadline has passed. Keep b")
    api.values(a=[9, 9.1] * 20, b=[1, 1.1] * 20, c=[0, 1])
    assert api.get()["decision"] == status["decision"]
    assert api.patch(deadline=None)["decision"] is None


def test_a_deadline_is_a_time_in_any_zone(create):
    due = datetime.now(timezone(timedelta(hours=-5))).replace(microsecond=0) + timedelta(hours=1)
    status = create(deadline=due.isoformat()).get()
    assert (status["deadline"], status["state"]) == (due.isoformat(), "running")
    assert datetime.fromisoformat(status["deadline_at"]) == due.astimezone(UTC)
    assert create(deadline="2001-01-01t00:00:00z").get()["ended_by"] == "deadline"


@pytest.mark.parametrize(
    ("field", "value"),
    [
        *(
            ("deadline", each)
            for each in (
                0,
                True,
                "600",
                "2030-01-31T06:00:00",
                "2030-02-31T06:00:00Z",
                "9999-12-31T23:59:59-23:00",
            )
        ),
        *(
            ("baseline", each)
            for each in ({}, {"design": "z"}, {"params": {}}, {"design": "a", "margin": -1})
        ),
        ("series", "a/b"),
        ("context", {"text": "x" * 9000}),
    ],
)
def test_a_bad_setting_is_named(sqlite_server, field, value):
    body = {"goal": "maximize", "designs": ["a", "b"], field: value}
    problem = checked(sqlite_server.http.post(ROOT, json=body), 422)
    assert problem["errors"][0]["field"].partition(".")[0] == field


def test_replicas_keep_each_others_deadlines_and_wake_each_others_waiters(database):
    with Server(database) as one, Server(database) as two, ThreadPoolExecutor() as pool:
        idle = pool.submit(leases, two, "s", wait=100)
        api = Api.create(one, series="s", context={"demand": 3, "note": None})
        (lease,) = idle.result(30)["leases"]
        assert (lease["experiment"], lease["context"]) == (api.name, {"demand": 3, "note": None})
        assert api.get()["context"] == lease["context"]
        waiting = pool.submit(Api(two, api.name).get, wait=100)
        assert api.get(wait=0.2)["state"] == "running" and not waiting.done()
        api.patch(cancel=True)
        assert waiting.result(30)["ended_by"] == "cancelled"

        orphan = Api.create(one, deadline=1).name
        one.kill()
        assert Api(two, orphan).get(wait=100)["ended_by"] == "deadline"

        gone = Api.create(two)
        waiting = pool.submit(gone.get, status=404, wait=100)
        time.sleep(0.2)
        two.http.delete(gone.path)
        waiting.result(30)

        held = pool.submit(Api.create(two).get, wait=100), pool.submit(leases, two, "s", wait=100)
        time.sleep(1)
        two.process.send_signal(signal.SIGTERM)
        assert [each.result(15)["state"] for each in held] == ["running"] * 2


def test_waiting_holds_no_thread_and_no_connection(postgres):
    with Server(postgres.new_database(), "--pool-size=1") as server:
        api = Api.create(server, budget=6)
        request = f"GET {api.path}?wait=100 HTTP/1.1\r\nHost: localhost\r\n\r\n".encode()
        lines = [socket.create_connection(("127.0.0.1", server.port), 60) for _ in range(100)]
        for each in lines:
            each.sendall(request)
        assert api.run(lambda _: 1.0)["observed"] == 6
        for each in lines:
            with each:
                assert each.recv(12) == b"HTTP/1.1 200"


def test_a_series_hands_out_the_earliest_deadline_first(create, server):
    series = fresh()
    checked(server.http.get(f"/v1/series/{series}"), 404)
    assert leases(server, series) == {"state": "running", "retry_after": 1, "leases": []}
    none, late, soon, paused = (
        create(series=series, budget=6, deadline=each) for each in (None, 900, 600, 300)
    )
    paused.patch(pause=True)
    create(deadline=100)
    keyed = {"json": {"count": 14}, "headers": {"Idempotency-Key": fresh()}}
    first, again = (server.http.post(f"/v1/series/{series}/leases", **keyed).json() for _ in "12")
    names = [each["experiment"] for each in first["leases"]]
    assert names == [soon.name] * 6 + [late.name] * 6 + [none.name] * 2 and first == again
    soon.record(
        *(result(each, (each["design"] == "c" and 1.0) or 0.0) for each in first["leases"][:6])
    )
    found = server.http.get(f"/v1/series/{series}").json()
    assert (found["decision"]["design"], found["decided_by"]["name"]) == ("c", soon.name)
    assert [each["name"] for each in found["running"]] == [paused.name, late.name, none.name]
    page = server.http.get(ROOT, params={"series": series, "limit": 3}).json()
    rest = server.http.get(ROOT, params={"series": series, "cursor": page["next_cursor"]}).json()
    listed = [each["name"] for each in page["experiments"] + rest["experiments"]]
    assert listed == [paused.name, soon.name, late.name, none.name]
    for bad in ({"wait": 301}, {"wait": -1}, {"wait": "5"}, {"count": 0}):
        leases(server, series, 422, **bad)
    for bad in ("soon", "nan", "1e9"):
        checked(server.http.post(f"/v1/series/{series}/leases?wait={bad}"), 422)
        none.get(status=422, wait=bad)


def test_a_worker_that_has_left_gets_no_lease(sqlite_server):
    series = fresh()
    with socket.create_connection(("127.0.0.1", sqlite_server.port)) as line:
        line.sendall(
            f"POST /v1/series/{series}/leases?wait=100 HTTP/1.1\r\nHost: localhost\r\n\r\n".encode()
        )
        time.sleep(0.5)
    time.sleep(0.2)
    api = Api.create(sqlite_server, series=series, budget=6)
    assert api.get(wait=0.5)["pending"] == 0


def test_a_new_shift_has_a_leader_on_every_replica_until_its_past_is_deleted(database):
    given = {"series": "s", "space": {"x": {"min": 0, "max": 30}}, "budget": 32}
    with Server(database) as one, Server(database) as two:
        first = Api.create(one, context={"t": 1}, **given)
        first.run(lambda lease: lease["seed"] / 2**31 - abs(lease["params"]["x"] - 21), 8)
        body = given | {"name": "second", "goal": "maximize", "context": {"t": 1}}
        made = checked(one.http.post(ROOT, json=body), 201)
        assert (made["best"]["name"], made["best"]["count"]) == ("x=21", 0)
        assert Api(two, "second").get()["best"] == made["best"]
        Api(two, "second").run(lambda lease: -abs(lease["params"]["x"] - 21), 8)
        assert Api.create(two, **given | {"series": "other"}).get()["best"] is None
        for each in (first.name, "second"):
            one.http.delete(f"{ROOT}/{each}")
        assert Api.create(two, **given).get()["best"] is None
