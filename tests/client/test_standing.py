"""Workers that stay on between the experiments of a series."""

import json
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from datetime import UTC, datetime, timedelta

import pytest

from simselect import Client
from simselect.client.spool import Spool
from tests.support.api import Api, fresh
from tests.support.servers import SIMSELECT, Server, environment, simselect, until


def ask(client, series, best=1, **more):
    given = {"goal": "maximize", "grid": {"x": [1, 2, 3]}, "budget": 12} | more
    return client.create(series=series, context={"best": best}, **given)


def simulate(params, seed, context):
    return seed / 2**33 - abs(params["x"] - context["best"])


@contextmanager
def standing(client, series, simulate=simulate, **options):
    stop = threading.Event()
    with ThreadPoolExecutor(1) as pool:
        running = pool.submit(client.series(series).run, simulate, stop=stop, **options)
        try:
            yield
        finally:
            stop.set()
        running.result(20)


@pytest.mark.parametrize("parallel", [None, 4])
def test_it_serves_one_after_another_and_leaves_nothing_behind(client, spool, parallel):
    series = fresh()
    with standing(client, series, parallel=parallel):
        for best in (3, 1):
            made = ask(client, series, best, deadline=datetime.now(UTC) + timedelta(hours=1))
            assert made.status(wait=60).decision.params == {"x": best}
    assert client.series(series).status().decided_by.context == {"best": 1}
    assert [each.observed for each in client.series(series).experiments()] == [12, 12]
    assert not list(spool.iterdir())
    later = ask(client, series)  # The request that was still held gives its leases back.
    time.sleep(0.5)
    until(lambda: not later.status().pending)


def test_only_a_parameter_named_context_gets_it(client):
    assert ask(client, None, 2).run(simulate).best.name == "x=2"
    assert ask(client, None).run(lambda params, context: context / 2**31).failures == 0
    plain = client.create(goal="maximize", designs=["a", "b"], budget=4)
    assert plain.run(lambda params, seed, context=7: context).best.mean == 7


def test_it_outlives_a_deleted_experiment_and_a_killed_server_and_idles_quietly(tmp_path, caplog):
    entered, gate = threading.Event(), threading.Event()

    def held_up(params, seed, *, context):
        entered.set()
        gate.wait(60)
        return simulate(params, seed, context)

    with (
        Server(f"{tmp_path}/own.db") as server,
        Client(server.url) as client,
        standing(client, "s", held_up, parallel=2),
    ):
        doomed = ask(client, "s")
        assert entered.wait(60)
        doomed.delete()
        gate.set()
        until(lambda: "was deleted" in caplog.text)
        server.kill()
        server.start()
        assert ask(client, "s", 2).status(wait=60).best.name == "x=2"
        time.sleep(0.5)
        before = server.log.count("\n")
        time.sleep(2)
        assert server.log.count("\n") == before


def test_it_delivers_what_a_dead_worker_left_for_a_finished_shift(client, sqlite_server):
    made = ask(client, series := fresh())
    (lease,), created_at = made.lease().leases, Api(sqlite_server, made.name).get()["created_at"]
    with closing(Spool(sqlite_server.url, made.name, created_at)) as left:
        left.keep({"lease": lease.id, "outputs": {"value": 4.5}})
    made.change(cancel=True)
    with standing(client, series):
        assert until(lambda: made.status().best).mean == 4.5


def test_work_gives_a_program_the_context_until_it_is_stopped(client, sqlite_server, spool):
    series, url = fresh(), f"--url={sqlite_server.url}"
    script = "import sys; print(-abs(int(sys.argv[1]) - int(sys.argv[2])))"
    program = [sys.executable, "-S", "-c", script, "{x}"]
    first = ask(client, series, 3, budget=6)
    said = simselect("work", "--series", series, url, "--", *program, "{context.bets}", check=False)
    assert "{context.best}" in said.stderr and (
        first.status().failures,
        first.status().pending,
    ) == (0, 0)
    command = [*SIMSELECT, "work", "--series", series, url, "--", *program, "{context.best}"]
    with subprocess.Popen(command, env=environment(SIMSELECT_SPOOL=str(spool))) as worker:
        try:
            assert first.status(wait=60).best.name == "x=3"
            assert ask(client, series, 2, budget=6).status(wait=60).best.name == "x=2"
        finally:
            worker.terminate()
    assert worker.returncode == 128 + signal.SIGTERM
    assert "best=3" in simselect("list", "--series", series, url).stdout


@pytest.mark.long
def test_the_twin_demo_decides_every_shift():
    shifts = json.loads(simselect("demo", "twin", "--json", "--seed=1", "--workers=1").stdout)
    actions = [each["decision"]["recommendation"]["action"] for each in shifts]
    assert len(actions) == 8 and set(actions) == {"keep", "switch"}
