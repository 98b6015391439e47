"""`simselect serve` in a real process that is forked with its imports done, which take seconds."""

import multiprocessing
import os
import signal
import sys

_CONTEXT = multiprocessing.get_context("forkserver")
_CONTEXT.set_forkserver_preload(
    ["simselect.api.app", "simselect.cli", "uvicorn", "uvloop", __name__]
)


def _main(arguments, env, log):
    from simselect.cli import main

    os.setsid()
    os.dup2(os.open(log, os.O_WRONLY | os.O_APPEND), 2)
    os.environ.clear()
    os.environ.update(env)
    sys.argv = ["simselect", *arguments]
    main()


class Forked:
    """What the tests use of `subprocess.Popen`."""

    def __init__(self, arguments, env, log):
        self._process = _CONTEXT.Process(target=_main, args=(arguments, env, log), daemon=True)
        self._process.start()
        self.pid = self._process.pid

    def poll(self):
        return self._process.exitcode

    def wait(self, timeout=None):
        self._process.join(timeout)
        assert self.poll() is not None, "the server is still running"
        return self.poll()

    def send_signal(self, number):
        os.kill(self.pid, number)

    def terminate(self):
        self.send_signal(signal.SIGTERM)
