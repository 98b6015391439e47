"""`simselect work` around real programs."""

import json
import subprocess
import sys

import psutil
import pytest

from tests.support.api import Api
from tests.support.servers import SIMSELECT, environment, simselect, until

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


def test_sigterm_releases_the_leases_and_ends_the_runs(api, sqlite_server, spool):
    command = [*SIMSELECT, "work", api.name, f"--url={sqlite_server.url}", "--parallel=3"]
    env = environment(SIMSELECT_SPOOL=str(spool))
    with subprocess.Popen([*command, "--", "sleep", "100"], env=env) as worker:
        try:
            until(lambda: len(psutil.Process(worker.pid).children()) == 3)
            runs = psutil.Process(worker.pid).children()
        finally:
            worker.terminate()
    assert worker.returncode == 0 and not any(each.is_running() for each in runs)
    assert (api.get()["pending"], api.get()["failures"]) == (0, 0)
