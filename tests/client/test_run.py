"""`experiment.run`, and the rest of the client."""

import math
import os
import random
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import nullcontext
from multiprocessing import get_context

import pytest

from simselect import Client, ServiceError
from tests.support.servers import Server, spooled, until


def simulate(params, seed):
    return random.Random(seed).gauss(-abs(params["x"] - 2), 0.3)


def create(client, **more):
    return client.create(**{"goal": "maximize", "grid": {"x": range(5)}, "budget": 60} | more)


def test_it_runs_to_the_budget_and_reads_everything_back(client):
    experiment = create(client)
    result = experiment.run(simulate)
    assert (result.best.params, result.observed) == ({"x": 2}, 60)
    assert result.measures.apcs_s == pytest.approx(experiment.posterior().pcs, abs=0.05)
    assert list(experiment.history())[-1].observed == len(list(experiment.observations())) == 60
    assert experiment.retire_designs(["x=2"]).best.name != "x=2"
    assert experiment.restore_designs(["x=2"]).best.name == "x=2"
    experiment.add_designs(grid={"x": [9]})
    experiment.change(budget=70)
    assert experiment.next().design == "x=9"
    one, two = experiment.lease(2).leases
    assert experiment.renew(one.id).expires_at >= one.expires_at
    assert experiment.release(one.id).returned and experiment.fail(two.id, "why").returned
    assert [each.reason for each in experiment.failures()] == ["why"]
    experiment.delete()
    assert experiment.name not in [each.name for each in client.experiments()]


def test_a_refusal_names_the_field(client):
    with pytest.raises(ServiceError) as caught:
        create(client, goal="biggest")
    assert (caught.value.status, caught.value.errors[0]["field"]) == (422, "goal")


def test_an_executor_is_kept_full(client):
    together = threading.Barrier(6, timeout=60)

    def waiting(params, seed):
        together.wait()
        return simulate(params, seed)

    with ThreadPoolExecutor(6) as pool:
        result = create(client).run(waiting, executor=pool)
    assert (result.observed, result.failures) == (60, 0)


def test_on_processes(client):
    with ProcessPoolExecutor(2, get_context("spawn")) as pool:
        assert create(client).run(simulate, executor=pool).best.name == "x=2"


def fatal(params, seed):
    """One seed in ten kills its process, while others are under way in theirs."""
    time.sleep(0.01)
    if seed % 10 == 0:
        os._exit(3) if seed % 20 else os.kill(os.getpid(), signal.SIGKILL)
    return simulate(params, seed) + int(os.environ["OFFSET"])


def prepare(offset):
    os.environ["OFFSET"] = offset


def test_a_run_that_kills_its_process_fails_alone_and_the_worker_goes_on(client):
    experiment = create(client, seed=1, budget=40)
    with ProcessPoolExecutor(3, get_context("fork"), prepare, ("100",)) as pool:
        result = experiment.run(fatal, executor=pool)
    assert (result.best.name, result.observed) == ("x=2", 40) and result.best.mean > 99
    failures = list(experiment.failures())
    assert failures and all(each.seed % 10 == 0 for each in failures)
    for each in failures:
        assert ("exit status 3" if each.seed % 20 else "signal 9") in each.reason


def quitting(params, seed):
    return sys.exit("no licence") if params["x"] == 4 else simulate(params, seed)


@pytest.mark.parametrize("kind", [nullcontext, ThreadPoolExecutor, ProcessPoolExecutor])
def test_sys_exit_is_a_failed_run(client, kind):
    experiment = create(client)
    with kind() as pool:
        assert experiment.run(quitting, executor=pool).observed == 60
    assert {each.reason for each in experiment.failures()} == {"SystemExit: no licence"}


def test_sys_exit_from_the_programs_signal_handler_ends_it(client):
    script = f"""
import signal, sys, simselect
signal.signal(signal.SIGTERM, lambda *_: sys.exit(7))
experiment = simselect.Client({client._connection.url!r}).experiment(sys.argv[1])
experiment.run(lambda *_: signal.raise_signal(signal.SIGTERM))
"""
    experiment = create(client)
    assert subprocess.run([sys.executable, "-c", script, experiment.name]).returncode == 7
    assert (experiment.status().failures, experiment.status().pending) == (0, 0)


@pytest.fixture
def dask():
    import distributed

    options = {"host": "127.0.0.1", "dashboard_address": None, "protocol": "tcp://"}
    options |= {"scheduler_kwargs": {"dashboard_address": "127.0.0.1:0", "dashboard": False}}
    with (
        distributed.LocalCluster(n_workers=2, threads_per_worker=2, **options) as cluster,
        distributed.Client(cluster) as dask,
    ):
        yield dask


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
def test_on_dask_and_when_its_client_closes(client, dask):
    result = create(client).run(simulate, executor=dask)
    assert (result.best.name, result.observed, result.failures) == ("x=2", 60, 0)

    experiment = create(client)
    with ThreadPoolExecutor() as pool:
        running = pool.submit(experiment.run, lambda *_: time.sleep(5), executor=dask)
        until(lambda: sum(map(len, dask.processing().values())) == 4)
        dask.close()
        assert "closed" in str(running.exception(30))
    assert (experiment.status().failures, experiment.status().pending) == (0, 0)


@pytest.mark.parametrize("broken", [lambda: math.nan, lambda: 1 / 0, lambda: "7"])
def test_a_design_that_breaks_does_not_win(server, broken):
    experiment = create(Client(server.url))
    result = experiment.run(
        lambda params, seed: broken() if params["x"] == 4 else simulate(params, seed)
    )
    assert (result.best.name, result.observed, result.retired_count) == ("x=2", 60, 1)


def test_a_long_run_keeps_its_lease(client):
    experiment, stop = create(client, lease_seconds=1.5), threading.Event()

    def slow(params, seed):
        stop.wait(3.2)
        assert experiment.status().pending == 1
        stop.set()
        return 1.0

    result = experiment.run(slow, stop=stop)
    assert (result.observed, result.failures) == (1, 0)


def test_a_result_outlives_an_outage_and_its_worker(tmp_path, spool):
    with Server(f"sqlite:///{tmp_path}/own.db") as server, ThreadPoolExecutor() as pool:
        experiment, stop = create(Client(server.url, patience=0)), threading.Event()
        running = pool.submit(experiment.run, lambda *_: server.kill() or 123.5, stop=stop)
        until(lambda: "123.5" in spooled(spool))
        stop.set()
        assert isinstance(running.exception(), ServiceError)
        server.start()
        experiment.run(simulate)
        assert next(experiment.observations()).value == 123.5
    assert not list(spool.rglob("*.json*"))
