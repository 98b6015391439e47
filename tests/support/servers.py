"""Real servers on 127.0.0.1, for the tests and the benchmarks."""

import os
import random
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager, suppress
from pathlib import Path

import httpx
import pytest

from tests.support.forked import Forked

SIMSELECT = [sys.executable, "-m", "simselect"]


def program(*names):
    """The first that is installed. Without one a test is skipped, but in CI it fails."""
    path = f"{os.environ['PATH']}{os.pathsep}/usr/sbin"
    found = next(filter(None, (shutil.which(each, path=path) for each in names)), None)
    if not found:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{names[0]} is not on PATH")
    return found


def listening(port):
    with suppress(OSError), socket.create_connection(("127.0.0.1", port)):
        return True


def free_port():
    """Below the ephemeral range, so that no client takes it while its server restarts."""
    while True:
        port = random.SystemRandom().randrange(15000, 32000)
        with suppress(OSError), socket.create_server(("127.0.0.1", port)):
            return port


def until(condition, seconds=60):
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < deadline, "the condition never held"
        time.sleep(0.03)
    return found


def spooled(folder):
    return "".join(each.read_text() for each in folder.rglob("*.jsonl"))


def environment(**more):
    kept = {key: value for key, value in os.environ.items() if not key.startswith("SIMSELECT_")}
    return kept | {"NO_PROXY": "127.0.0.1", "no_proxy": "127.0.0.1"} | more


def _can_fork(env):
    """Benchmarks measure memory, and some settings count only at the start of a process."""
    return "PYTEST_CURRENT_TEST" in os.environ and all(key.startswith("SIMSELECT_") for key in env)


def _forked(arguments, env, cwd=None):
    with tempfile.TemporaryDirectory() as folder:
        outputs = {each: Path(folder, str(each)) for each in (1, 2)}
        code = Forked(arguments, env, outputs, cwd).wait()
        return subprocess.CompletedProcess(arguments, code, *map(Path.read_text, outputs.values()))


def simselect(*arguments, check=True, env=None, **options):
    arguments, whole = [*map(str, arguments)], environment(**env or {})
    if _can_fork(env or ()) and options.keys() <= {"cwd"} and arguments[0] != "demo":
        done = _forked(arguments, whole, **options)
    else:
        options |= {"capture_output": True, "text": True, "env": whole}
        done = subprocess.run([*SIMSELECT, *arguments], **options)
    assert "Traceback" not in done.stderr, done.stderr
    assert (done.returncode == 0) == check, done.stdout + done.stderr
    return done


class Server:
    def __init__(self, database, *options, command=None, **env):
        self.database, self.port = database, free_port()
        self.url = f"http://127.0.0.1:{self.port}"
        self._command = [*(command or [*SIMSELECT, "serve"]), *options]
        self._command += [f"--port={self.port}", f"--database={database}"]
        self._env = environment(**env)
        self._forked = not (command or options) and _can_fork(env)
        self._log = tempfile.NamedTemporaryFile("a")  # noqa: SIM115
        self.http = httpx.Client(base_url=self.url, timeout=120, trust_env=False)
        self.process = None

    def launch(self):
        if self._forked:
            self.process = Forked(self._command[len(SIMSELECT) :], self._env, {2: self._log.name})
            return self
        self.process = subprocess.Popen(
            self._command, env=self._env, stderr=self._log, start_new_session=True
        )
        return self

    def _ready(self):
        assert self.process.poll() is None, self.log
        with suppress(httpx.TransportError):
            return self.http.get("/healthz").is_success

    def wait(self):
        until(self._ready, 120)
        return self

    def start(self):
        return self.launch().wait()

    def kill(self):
        if self.process.poll() is None:
            try:
                os.killpg(self.process.pid, signal.SIGKILL)
            except ProcessLookupError:  # It has no group of its own yet.
                self.process.send_signal(signal.SIGKILL)
            self.process.wait()

    @contextmanager
    def frozen(self):
        """It keeps its sockets, and answers nothing."""
        os.killpg(self.process.pid, signal.SIGSTOP)
        try:
            yield
        finally:
            with suppress(ProcessLookupError):  # It may have been killed meanwhile.
                os.killpg(self.process.pid, signal.SIGCONT)

    @property
    def log(self):
        return Path(self._log.name).read_text()

    def megabytes(self):
        """Peak resident memory, on Linux."""
        status = Path(f"/proc/{self.process.pid}/status").read_text()
        return int(status.partition("VmHWM:")[2].split()[0]) / 1024

    def __enter__(self):
        return self if self.process else self.start()

    def __exit__(self, *_):
        self.kill()
        self.http.close()
        self._log.close()
