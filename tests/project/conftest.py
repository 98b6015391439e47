import os
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support.servers import Server, environment


@pytest.fixture(scope="session")
def root():
    return Path(__file__).parents[2]


@pytest.fixture
def own_server(tmp_path):
    with Server(f"sqlite:///{tmp_path}/own.db") as server:
        yield server


@pytest.fixture
def run(own_server, root, tmp_path, spool):
    """Runs a command as a user would, beside the examples and a server of its own."""
    (tmp_path / "examples").symlink_to(root / "examples")
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    env = environment(PATH=path, SIMSELECT_URL=own_server.url, SIMSELECT_SPOOL=str(spool))

    def run(*command, folder="."):
        done = subprocess.run(
            command, cwd=tmp_path / folder, env=env, capture_output=True, text=True, timeout=200
        )
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout

    return run
