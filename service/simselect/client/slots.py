"""A worker's runs in progress. As each ends, it goes to its experiment's account."""

import logging
import queue
import threading
import time
from concurrent.futures import BrokenExecutor, CancelledError, Future
from contextlib import suppress
from functools import partial
from typing import Any

from simselect.client.account import BATCH, Account
from simselect.client.results import Mistake, cause_of, printable, printable_lines, reason_of
from simselect.client.runner import Runner
from simselect.client.spool import Observation

log = logging.getLogger("simselect")
Lease = dict[str, Any]
Ended = tuple[Account, Lease, Observation | BaseException]
TICK = 0.1


class Slots:
    def __init__(self, runner: Runner, stop: threading.Event) -> None:
        self._runner, self._stop = runner, stop
        self.running: dict[str, Future[Any]] = {}
        self._ended: queue.SimpleQueue[Ended | None] = queue.SimpleQueue()
        self._failed, self._worked = 0, False
        self._causes: set[str] = set()
        self.ask_at = 0.0  # No more leases are asked for until then.

    @property
    def free(self) -> int:
        return min(max(self._runner.slots - len(self.running), 0), BATCH)

    def start(self, account: Account, leases: list[Lease]) -> None:
        for lease in leases:
            account.hold(lease["id"])
        for lease in leases:
            if not self._stop.is_set():
                future = self.running[lease["id"]] = self._runner.start(
                    lease | {"required": account.required}
                )
                future.add_done_callback(partial(self._on_end, account, lease))

    def _on_end(self, account: Account, lease: Lease, future: Future[Any]) -> None:
        """In the thread that ended the run: the loop's own may be stuck in a request."""
        try:
            self._ended.put((account, lease, account.keep(lease["id"], future.result())))
        except BaseException as error:  # Whatever the user's code raised.
            self._ended.put((account, lease, error))

    def wake(self) -> None:
        self._ended.put(None)

    def collect(self, seconds: float) -> None:
        """Wait that long, but at most a tick, for a run to end."""
        with suppress(queue.Empty):
            self._note(self._ended.get(timeout=min(max(seconds, 0), TICK)))
            while not self._ended.empty():
                self._note(self._ended.get())
        self._runner.check()

    def _note(self, ended: Ended | None) -> None:
        if ended is None:
            return
        account, lease, outcome = ended
        self.running.pop(lease["id"], None)
        if isinstance(outcome, dict):
            account.results.append(outcome)
            self._failed, self._worked = 0, True
            return
        self._runner.check()
        if isinstance(outcome, KeyboardInterrupt):
            raise outcome
        # Being stopped or cancelled is not the run's fault.
        blameless = self._stop.is_set() or isinstance(outcome, CancelledError)
        account.returns.append((lease["id"], None if blameless else reason_of(outcome)))
        if isinstance(outcome, BrokenExecutor):
            raise outcome
        if (
            isinstance(outcome, Mistake)
            and self._runner.strict
            and not (self._worked or account.proven)
        ):
            raise outcome
        if not blameless:
            self._tell(lease, reason_of(outcome))
        self._failed += 1
        self.ask_at = time.monotonic() + min(0.005 * self._failed, 0.25)

    def _tell(self, lease: Lease, reason: str) -> None:
        """The evidence is shown once for each cause."""
        if (cause := cause_of(reason)) in self._causes or len(self._causes) > 100:
            reason = reason.partition("\n")[0]
        else:
            self._causes.add(cause)
        design = printable(lease["design"])
        log.warning("%s, seed %s: %s", design, lease["seed"], printable_lines(reason))

    def close(self) -> None:
        for future in self.running.values():
            future.cancel()
        while not self._ended.empty():
            if (ended := self._ended.get()) and isinstance(ended[2], dict):
                ended[0].results.append(ended[2])
