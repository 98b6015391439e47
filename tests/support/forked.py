"""`simselect` in a real process that is forked with its imports done, which take seconds."""

import multiprocessing
import os
import signal
import sys

_CONTEXT = multiprocessing.get_context("forkserver")
_CONTEXT.set_forkserver_preload(
    ["simselect.api.app", "simselect.cli", "uvicorn", "uvloop", __name__]
)


def _main(arguments, env, outputs, cwd):
    from simselect.cli import main

    os.setsid()
    os.chdir(cwd or ".")
    for number, path in outputs.items():
        os.dup2(os.open(path, os.O_WRONLY | os.O_APPEND | os.O_CREAT), number)
    os.environ.clear()
    os.environ.update(env)
    sys.argv = ["simselect", *arguments]
    main()


class Forked:
    """What the tests use of `subprocess.Popen`."""

    def __init__(self, arguments, env, outputs, cwd=None):
        """`outputs` has a file for each descriptor."""
        self._process = _CONTEXT.Process(
            target=_main, args=(arguments, env, outputs, cwd), daemon=True
        )
        self._process.start()
        self.pid = self._process.pid

    def poll(self):
        return self._process.exitcode

    def wait(self, timeout=None):
        self._process.join(timeout)
        assert self.poll() is not None, "it is still running"
        return self.poll()

    def send_signal(self, number):
        os.kill(self.pid, number)

    def terminate(self):
        self.send_signal(signal.SIGTERM)
