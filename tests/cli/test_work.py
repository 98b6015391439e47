"""`simselect work` around real programs."""

import json
import signal
import subprocess
import sys
from contextlib import suppress

import psutil
import pytest

from tests.support.api import Api
from tests.support.servers import SIMSELECT, Server, environment, simselect, spooled, until

TEXT = "$(touch made); a 'b' {seed}"


@pytest.fixture
def api(sqlite_server):
    designs = [{"name": "a", "params": {"x": 1, "text": TEXT}}, {"name": "b", "params": {"x": 2}}]
    designs[1]["params"]["text"] = TEXT
    return Api.create(sqlite_server, designs=designs, budget=4)


@pytest.fixture
def work(api, sqlite_server, spool, tmp_path):
    def run(*arguments, **options):
        env = {"SIMSELECT_URL": sqlite_server.url, "SIMSELECT_SPOOL": str(spool)}
        return simselect("work", api.name, *arguments, env=env, cwd=tmp_path, **options)

    return run


def test_parameters_arrive_as_text_in_arguments_environment_and_json(api, work, tmp_path):
    program = f"""
import json, os, sys
given = json.load(sys.stdin)
assert sys.argv[1] == os.environ["SIMSELECT_PARAM_text"] == given["params"]["text"]
assert sys.argv[1] == bytes({list(TEXT.encode())}).decode()
assert sys.argv[2] == "--seed=" + os.environ["SIMSELECT_SEED"]
print("starting up")
print(json.dumps(dict(value=given["params"]["x"], seed=given["seed"])))
"""
    done = work(
        "--parallel=2", "--json", "--", sys.executable, "-c", program, "{text}", "--seed={seed}"
    )
    assert json.loads(done.stdout)["best"]["name"] == "b"
    assert all(each["outputs"]["seed"] == each["seed"] for each in api.all("observations"))
    assert not (tmp_path / "made").exists()


def test_the_result_may_come_from_a_file(api, work):
    work("--", "sh", "-c", 'echo 99; echo "$1.5D0" > "$2"', "sh", "{x}", "{output}")
    assert api.get()["best"]["mean"] == 2.5


def test_it_ends_with_the_basis_and_the_warnings(api, work):
    api.patch(budget=6, indifference=0.1, stop={"confidence": 0.95})
    printed = work("--", "echo", "{x}").stdout
    assert "basis: measured; assumes: " in printed and "warning (never_varied)" in printed


@pytest.mark.parametrize(
    ("script", "reason"),
    [
        ("echo no licence >&2; exit 3", "exit status 3: no licence"),
        ("sleep 60", "over the time limit"),
        ("echo done", "must end with a number"),
    ],
)
def test_a_broken_simulator_is_reported(api, work, script, reason):
    api.patch(budget=None)
    limit = "--time-limit=" + ("0.1" if "sleep" in script else "60")
    assert "Runs fail" in work(limit, "--parallel=2", "--", "sh", "-c", script, check=False).stderr
    assert all(reason in each["reason"] for each in api.all("failures"))


def test_a_slip_of_the_pen_fails_no_run(api, work):
    assert "{y} is not a parameter" in work("--", "echo", "{y}", check=False).stderr
    assert "not an executable" in work("--", "./absent", check=False).stderr
    assert api.get()["failures"] == 0


def test_parameters_that_would_share_a_variable_are_refused_unless_passed(sqlite_server):
    api = Api.create(sqlite_server, grid={"a-b": [1, 2], "a.b": [5]}, budget=4)
    command = "work", api.name, f"--url={sqlite_server.url}", "--"
    assert "both be SIMSELECT_PARAM_a_b" in simselect(*command, "echo", "1", check=False).stderr
    script = 'test -z "$SIMSELECT_PARAM_a_b" && echo $(($0 + $1))'
    simselect(*command, "sh", "-c", script, "{a-b}", "{a.b}")
    assert (api.get()["best"]["mean"], api.get()["failures"]) == (7, 0)


@pytest.fixture
def start(spool, tmp_path):
    """Starts a worker, whose standard error is in `.said()`."""
    workers = []

    def start(server, api, *arguments, before=()):
        command = [*before, *SIMSELECT, "work", api.name, f"--url={server.url}", *arguments]
        log, env = tmp_path / f"{len(workers)}.log", environment(SIMSELECT_SPOOL=str(spool))
        with log.open("w") as file:
            workers.append(worker := subprocess.Popen(command, env=env, cwd=tmp_path, stderr=file))
        worker.said = log.read_text
        return worker

    yield start
    for each in workers:
        each.kill()
        each.wait()


def simulators(worker, count):
    def found():
        runs = [e for e in psutil.Process(worker.pid).children(True) if e.name() == "sleep"]
        return len(runs) == count and runs

    return until(found)


def gone(process):
    with suppress(psutil.NoSuchProcess):
        return process.status() == psutil.STATUS_ZOMBIE
    return True


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGHUP, signal.SIGINT, signal.SIGKILL])
def test_a_signal_ends_the_runs_and_is_not_taken_for_success(api, sqlite_server, start, number):
    worker = start(sqlite_server, api, "--parallel=3", "--", "sh", "-c", "sleep 100; echo 1")
    runs = simulators(worker, 3)
    worker.send_signal(number)
    killed = number == signal.SIGKILL
    assert worker.wait() == (-number if killed else 128 + number)
    until(lambda: all(map(gone, runs)), 10)
    assert (api.get()["pending"], api.get()["failures"]) == (3 * killed, 0)


def test_under_nohup_a_hangup_is_ignored(api, sqlite_server, start):
    arguments = "--parallel=4", "--", "sh", "-c", "sleep 2; echo 1"
    worker = start(sqlite_server, api, *arguments, before=["nohup"])
    simulators(worker, 4)
    worker.send_signal(signal.SIGHUP)
    assert (worker.wait(), api.get()["observed"]) == (0, 4)


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGKILL])
def test_results_outlive_a_frozen_server_and_their_worker(start, spool, tmp_path, number):
    # The second run ends while the request that carries the first is stuck.
    script = "while [ ! -e go ]; do sleep 0.05; done; sleep $((2 * $0)); echo 7$0.5"
    with Server(f"{tmp_path}/own.db") as server:
        api = Api.create(server, grid={"x": [0, 1]}, budget=4, max_pending=2)
        worker = start(server, api, "--parallel=2", "--", "sh", "-c", script, "{x}")
        until(lambda: api.get()["pending"] == 2)
        with server.frozen():
            (tmp_path / "go").touch()
            until(lambda: "71.5" in spooled(spool) and "still waiting" in worker.said(), 20)
            worker.send_signal(number)
            worker.wait(20)
        server.kill()
        server.start()
        api.patch(budget=2)
        assert start(server, api, "--", "echo", "0").wait() == 0
        assert sorted(each["value"] for each in api.all("observations")) == [70.5, 71.5]
    assert not spooled(spool)


def test_a_worker_says_what_it_is_waiting_for(start, tmp_path):
    with Server(f"{tmp_path}/own.db") as server:
        (api := Api.create(server, budget=6)).patch(pause=True)
        server.kill()
        worker = start(server, api, "--", "echo", "{seed}")
        until(lambda: "trying again until it answers" in worker.said(), 20)
        server.start()
        until(lambda: "the experiment is paused" in worker.said(), 20)
        api.patch(pause=False)
        assert (worker.wait(), api.get()["observed"]) == (0, 6)
