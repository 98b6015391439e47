"""Each way of installing gives a simselect that works away from the checkout.

The new environments borrow this one's third-party packages, so that the tests need no network.
"""

import csv
import json
import os
import re
import shlex
import shutil
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

import pytest

from simselect.study.landscapes import LANDSCAPES
from tests.support.servers import Server, environment, program, simselect

PIP = [sys.executable, "-m", "pip", "--disable-pip-version-check"]
OFFLINE = ["--no-index", "--no-deps", "--no-build-isolation"]


def sh(*command, cwd):
    done = subprocess.run(command, cwd=cwd, env=environment(), capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def instructions(root, word):
    return re.findall(rf"^{word} (.*)", (root / "Dockerfile").read_text(), re.M)


def image_source(root, folder):
    """What the Dockerfile copies."""
    folder.mkdir()
    for *names, target in map(shlex.split, instructions(root, "COPY")):
        for name in names:
            (shutil.copytree if (root / name).is_dir() else shutil.copy)(
                root / name, folder / target
            )
    return folder


@pytest.mark.parametrize("way", ["wheel", "git"])
def test_an_install_migrates_and_runs_the_demo(way, root, tmp_path):
    source = requirement = image_source(root, tmp_path / "source")
    if way == "git":
        git = [program("git"), "-c", "user.name=test", "-c", "user.email=test@localhost"]
        shutil.copy(root / ".gitignore", source)
        for step in ("init", "add .", "commit --no-gpg-sign -m copy"):
            sh(*git, *step.split(), cwd=source)
        requirement = f"git+{source.as_uri()}"
    sh(*PIP, "wheel", *OFFLINE, requirement, cwd=tmp_path)
    shutil.rmtree(source)

    venv.create(home := tmp_path / "new", symlinks=True)
    python = home / "bin" / "python"
    sh(*PIP, "--python", python, "install", *OFFLINE[:2], *tmp_path.glob("*.whl"), cwd=tmp_path)
    (packages,) = home.glob("lib/*/site-packages")
    (packages / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    assert str(home) in sh(python, "-c", "import simselect; print(simselect.__file__)", cwd=home)

    command = home / "bin" / "simselect"
    assert "it was empty" in sh(command, "db", "upgrade", cwd=tmp_path)
    found = json.loads(sh(command, "demo", "--json", "--seed=1", cwd=tmp_path))
    assert found["best"]["params"] == {"s": 20, "S": 80}
    assert (packages / "simselect/dashboard/uplot/LICENSE").exists()
    if way == "wheel":
        first_day(root, home, tmp_path)


NOTEBOOK = """
import sys, nbclient, nbformat
book = nbformat.read(sys.argv[1], 4)
nbclient.NotebookClient(book, timeout=200).execute()
print(nbformat.writes(book))
"""


def first_day(root, home, folder):
    """The tutorial and the notebook, as they are written."""
    steps = "\n".join(
        re.findall(r"^```sh\n(.*?)^```", (root / "docs/tutorial.md").read_text(), re.M | re.S)
    )
    path = f"PATH={home}/bin:{os.environ['PATH']}"
    said = sh("env", path, f"SIMSELECT_SPOOL={folder}/spool", "bash", "-euc", steps, cwd=folder)
    assert re.search(r"buffer=(6|10) is the best design, with an average profit of 2,0", said)
    assert "sure that no other design is better by more than 12" in said
    assert (folder / "designs.csv").read_text().count("buffer=") == 6
    book = sh("env", path, "python", "-c", NOTEBOOK, root / "examples/notebook.ipynb", cwd=folder)
    progress, verdict = (each["data"] for each in json.loads(book)["cells"][5]["outputs"])
    assert "[####################]" in "".join(progress["text/plain"])
    assert "buffer=8,first_share=0.5 is the best design" in "".join(verdict["text/html"])


def test_the_health_check_tells_a_live_server_from_a_dead_one(root, tmp_path):
    _, *check = json.loads(instructions(root, "HEALTHCHECK")[0].partition("CMD")[2])
    with Server(f"sqlite:///{tmp_path}/own.db") as server:
        env, codes = environment(SIMSELECT_PORT=str(server.port)), []
        for _ in range(2):
            codes.append(subprocess.run([sys.executable, *check], env=env).returncode)
            server.kill()
    assert codes == [0, 1]


@pytest.mark.long
def test_the_flow_line_demo_comes_within_its_indifference():
    best = json.loads(simselect("demo", "flowline", "--json", "--seed=1").stdout)["best"]["params"]
    with (Path(__file__).parents[1] / "data" / "flowline_exact.csv").open() as file:
        exact = {tuple(map(int, row[:5])): float(row[5]) for row in list(csv.reader(file))[1:]}
    assert exact[tuple(best.values())] > max(exact.values()) - 0.1


@pytest.mark.long
def test_the_demo_searches_a_million_flow_lines():
    found = json.loads(simselect("demo", "flowline", "--search", "--json", "--seed=1").stdout)
    # Its two workers race, so this is looser than the benchmark's 1%.
    assert found["observed"] == 1000 and LANDSCAPES["line-128"].loss(found["best"]["params"]) < 2
