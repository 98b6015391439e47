"""`simselect run` around an old simulator, and the commands that steer an experiment."""

import json
import os
import pty
import signal
import subprocess
from contextlib import suppress
from pathlib import Path

import pytest
from typer.testing import CliRunner

from simselect import Client
from simselect.cli import app
from simselect.contract.settings import Change
from tests.support.api import Api
from tests.support.servers import SIMSELECT, environment, program, simselect

INPUT = b"STATIONS {saw} {{drill}} \xe4 {}\r\nBUFFER {buffer}\r\nSEED {seed}\r\n"
FILES = "--copy", "model", "--template", "LINE.DAT", "--result", "LINE.REP"


@pytest.fixture
def run(tmp_path, spool):
    settings = (
        'goal = "maximize"\nobjective = "throughput"\ngrid = {buffer = [4, 6, 8]}\nbudget = 24'
    )
    (tmp_path / "my line.toml").write_text(settings)

    def run(*arguments, **options):
        env = {"SIMSELECT_SPOOL": str(spool)}
        return simselect("run", "my line.toml", *arguments, cwd=tmp_path, env=env, **options)

    return run


@pytest.fixture
def model(tmp_path):
    (folder := tmp_path / "model").mkdir()
    source = Path(__file__).parents[1] / "data" / "old_simulator.c"
    subprocess.run([program("cc"), source, "-o", folder / "linesim"], check=True)
    (folder / "LINE.DAT").write_bytes(INPUT)
    (folder / "LINE.DAT").chmod(0o444)
    (folder / "LINE.REP").write_text(" THROUGHPUT = 999")
    return folder


@pytest.mark.parametrize("pattern", [(), ("--pattern", r"THROUGHPUT \.+ +(\S+)")], ids=len)
def test_a_compiled_program_runs_four_at_a_time_and_no_runs_are_mixed_up(run, model, pattern):
    database = model / "kept.db"
    done = run(
        "--parallel=4", "--json", f"--database={database}", *FILES, *pattern, "--", "./linesim"
    )
    status = json.loads(done.stdout)
    assert (status["best"]["name"], status["failures"], status["lease_seconds"]) == (
        "buffer=6",
        0,
        600,
    )
    with Client.local(database) as client:
        runs = client.experiment("my-line").frame("observations")
    assert [*runs.value] == pytest.approx(
        [*(20 - (runs.buffer - 6) ** 2 + runs.seed % 1000 / 1000)]
    )
    assert len(runs) == 24 and (model / "LINE.DAT").read_bytes() == INPUT


@pytest.mark.parametrize(
    ("more", "told"),
    [
        (("--pattern", r"OUTPUT (\S+)"), ["matches nothing in LINE.REP", "\n CPU TIME ....  0.02"]),
        (("--result", "LINE.OUT"), ["wrote no LINE.OUT", "LINE.REP", "LINESIM V4.2"]),
    ],
)
def test_a_mistake_shows_at_the_first_run(run, model, tmp_path, more, told):
    if "--result" in more:
        (model / "LINE.REP").unlink()
    said = run("--database=kept.db", *FILES, *more, "--", "model/linesim", check=False).stderr
    assert [each for each in told if each not in said] == []
    with Client.local(tmp_path / "kept.db") as client:
        status = client.experiment("my-line").status()
    assert (status.failures, status.pending) == (1, 0)


def test_after_mending_the_simulator_the_same_command_carries_on(run, tmp_path):
    script = (
        'echo starting {seed}; test -e licence || { echo "no seat $$" >&2; exit 9; }; echo {buffer}'
    )
    command = "--database=kept.db", "--", "sh", "-c", script
    assert "mend the simulator, and run this again" in run(*command, check=False).stderr
    listed = simselect("failures", "my-line", "--database=kept.db", cwd=tmp_path).stdout
    assert listed.count("runs failed: ") == 1 and "exit status 9: no seat N" in listed
    assert "starting " in listed
    (tmp_path / "licence").touch()
    report = run(*command).stdout
    assert report.startswith("buffer=8 is the best design") and "PGS: " in report
    again = run(*command).stderr
    assert "finished already" in again and "change my-line --budget 48 --database kept.db" in again


def test_in_a_terminal_it_shows_progress_and_resumes_after_ctrl_c(run, tmp_path, spool):
    script = "test {replication} -lt 3 -o -e go || sleep 60; echo {buffer}"
    arguments = "--database=kept.db", "--json", "--", "sh", "-c", script
    ours, theirs = pty.openpty()
    env, seen = environment(SIMSELECT_SPOOL=str(spool)), b""
    command = [*SIMSELECT, "run", "my line.toml", *arguments]
    with subprocess.Popen(command, cwd=tmp_path, env=env, stderr=theirs) as process:
        os.close(theirs)
        while b"6 runs, buffer=8 leads" not in seen:
            seen += os.read(ours, 999)
        process.send_signal(signal.SIGINT)
        with suppress(OSError):
            while b"goes on" not in seen:
                seen += os.read(ours, 999)
    os.close(ours)
    assert process.returncode == 130 and b"Stopped after 6 runs" in seen
    (tmp_path / "go").touch()
    status = json.loads(run(*arguments).stdout)
    assert (status["observed"], status["failures"]) == (24, 0)


def test_everything_that_the_api_can_change_has_a_command(sqlite_server, tmp_path):
    api = Api.create(sqlite_server)

    def command(verb, *more):
        done = CliRunner().invoke(app, [verb, api.name, *more, f"--url={sqlite_server.url}"])
        assert done.exit_code == 0, (done.output, done.exception)
        return done.stdout

    assert "is paused" in command("pause") and "is running" in command("resume")
    options = "--budget=9 --indifference=2 --confidence=0.9 --deadline=600 --procedure=equal"
    options += " --tails=normal --lease-seconds=7 --max-pending=3 --range=0:5"
    before, after = api.get(), json.loads(command("change", *options.split(), "--json"))
    assert {key for key in Change.model_fields if before.get(key) == after.get(key)} == {
        "pause",
        "cancel",
    }
    command("change", "--unset=max-pending", "--stop=pgs=0.9")
    assert (api.get()["max_pending"], api.get()["stop"]) == (None, {"pgs": 0.9})
    (tmp_path / "more.csv").write_text("name,x\nd,1\n")
    command("add", f"--designs={tmp_path}/more.csv")
    command("retire", "a", "d", "--reason=too wide")
    command("restore", "a")
    assert [each["retired"] for each in api.all("designs")] == [None, None, None, "too wide"]
    assert "(cancelled)" in command("cancel") and "No run has failed" in command("failures")
    command("delete")
    api.get(status=404)
