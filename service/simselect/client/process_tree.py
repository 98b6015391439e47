"""Ending a simulator with all that it started, even if the worker itself is killed."""

import os
import signal
import subprocess
import sys
from contextlib import suppress

_GRACE_SECONDS = 2.0
# Hears of each process group as it starts (+) and ends (-), and kills the rest once we are gone.
_GUARD = """
import os, sys
groups = set()
for line in sys.stdin:
    (groups.add if line[0] == "+" else groups.discard)(abs(int(line)))
for group in groups:
    try:
        os.killpg(group, 9)
    except OSError:
        pass
"""


class ProcessTrees:
    def __init__(self) -> None:
        self._guard = None
        if os.name == "posix":
            command = [sys.executable, "-I", "-S", "-c", _GUARD]
            self._guard = subprocess.Popen(
                command, 0, stdin=subprocess.PIPE, start_new_session=True
            )

    def watch(self, process: subprocess.Popen[bytes]) -> None:
        """It must lead a session of its own."""
        self._tell(process.pid)

    def end(self, process: subprocess.Popen[bytes]) -> None:
        """Politely, then not."""
        if os.name == "posix":
            with suppress(ProcessLookupError, PermissionError):
                os.killpg(process.pid, signal.SIGTERM)
                with suppress(subprocess.TimeoutExpired):
                    process.wait(_GRACE_SECONDS)
                os.killpg(process.pid, signal.SIGKILL)
        elif process.poll() is None:
            subprocess.run(["taskkill", "/F", "/T", "/PID", str(process.pid)], capture_output=True)
        process.kill()
        process.wait()
        self._tell(-process.pid)

    def close(self) -> None:
        if self._guard:
            self._guard.communicate()

    def _tell(self, group: int) -> None:
        if self._guard and self._guard.stdin:
            with suppress(OSError):
                self._guard.stdin.write(b"%+d\n" % group)
