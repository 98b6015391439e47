"""The worker's loop: keep every slot busy, and never drop a result."""

import logging
import math
import os
import queue
import random
import socket
import threading
import time
from concurrent.futures import BrokenExecutor, CancelledError, Future
from contextlib import closing, suppress
from functools import partial
from typing import Any

from simselect.client.connection import Connection, ServiceError, Stopped
from simselect.client.renewal import Renewal
from simselect.client.results import outputs_of, reason_of
from simselect.client.runner import Runner
from simselect.client.spool import Observation, Spool

log = logging.getLogger("simselect")
Lease = dict[str, Any]
_BATCH = 1000
_REFUSED = (409, 413, 422)
_TICK = 0.1
_FAREWELL_SECONDS = 3.0
_ADOPT_SECONDS = 15.0
_IDLE_SECONDS = 5.0
_OTHERS = "the budget, max_pending or the stop waits for runs that other workers hold"


def work(
    connection: Connection, path: str, runner: Runner, name: str | None, stop: threading.Event
) -> None:
    """Until the experiment finishes, or `stop` is set."""
    with suppress(Stopped):
        status = connection.call("GET", path, patience=math.inf, stop=stop)
        with closing(Spool(connection.url, status["name"], status["created_at"])) as spool:
            _Worker(connection, path, runner, name, stop, status, spool).run()


class _Worker:
    def __init__(
        self,
        connection: Connection,
        path: str,
        runner: Runner,
        name: str | None,
        stop: threading.Event,
        status: dict[str, Any],
        spool: Spool,
    ) -> None:
        self._connection, self._path, self._runner, self._stop = connection, path, runner, stop
        self._name, self._spool = name or f"{socket.gethostname()}-{os.getpid()}", spool
        limited = (each["output"] for each in status["constraints"])
        self._required = [status["objective"] or "value", *limited]
        self._renewal = Renewal(connection, path, status["lease_seconds"])
        # Every lease we hold is in `_held`; it is running, or has a result, or is to go back.
        self._held: set[str] = set()
        self._running: dict[str, Future[Any]] = {}
        self._ended: queue.SimpleQueue[tuple[Lease, Observation | BaseException]]
        self._ended = queue.SimpleQueue()
        self._results: list[Observation] = []
        self._returns: list[tuple[str, str | None]] = []  # With the reason, if the run failed.
        self._finished = False
        self._ask_at = self._adopt_at = 0.0
        self._idle = self._failed = 0
        self._tell_idle_at = time.monotonic() + _IDLE_SECONDS

    def run(self) -> None:
        self._renewal.start()
        try:
            self._spool.tell_of_strays()
            self._send_single_files()
            while not self._stop.is_set():
                if self._finished or time.monotonic() >= self._adopt_at:
                    self._results += self._spool.adopt()
                    self._adopt_at = time.monotonic() + _ADOPT_SECONDS
                if self._finished and not (self._running or self._results or self._returns):
                    return
                self._exchange()
                self._collect()
        finally:
            self._renewal.done.set()
            self._leave()

    def _on_end(self, lease: Lease, future: Future[Any]) -> None:
        """In the thread that ended the run: the loop's own may be stuck in a request."""
        try:
            result = {"lease": lease["id"], "outputs": outputs_of(future.result(), self._required)}
        except BaseException as error:  # Whatever the user's code raised.
            self._ended.put((lease, error))
        else:
            self._spool.keep(result)
            self._ended.put((lease, result))

    def _collect(self) -> None:
        """Wait for a run to end, or for the time to ask again."""
        pause = self._ask_at - time.monotonic()
        if self._results or (self._finished and not self._running):
            pause = 0
        elif self._running and (pause <= 0 or pause > _TICK):
            pause = _TICK
        with suppress(queue.Empty):
            self._note(*self._ended.get(timeout=min(max(pause, 0), _TICK)))
            while not self._ended.empty():
                self._note(*self._ended.get())
        self._runner.check()

    def _note(self, lease: Lease, outcome: Observation | BaseException) -> None:
        del self._running[lease["id"]]
        if isinstance(outcome, dict):
            self._results.append(outcome)
            self._failed = 0
            return
        self._runner.check()
        if isinstance(outcome, KeyboardInterrupt):
            raise outcome
        # Being stopped or cancelled is not the run's fault.
        blameless = self._stop.is_set() or isinstance(outcome, CancelledError)
        self._returns.append((lease["id"], None if blameless else reason_of(outcome)))
        if isinstance(outcome, BrokenExecutor):
            raise outcome
        if not blameless:
            log.warning("%s, seed %s: %s", lease["design"], lease["seed"], reason_of(outcome))
        self._failed += 1
        self._ask_at = time.monotonic() + min(0.005 * self._failed, 0.25)

    def _post(self, path: str, body: Any) -> Any:
        url = self._path + path
        return self._connection.call("POST", url, body, patience=math.inf, stop=self._stop)

    def _let_go(self, leases: list[str]) -> None:
        self._held.difference_update(leases)
        for lease in leases:
            self._renewal.drop(lease)

    def _sent(self, count: int) -> None:
        leases = [each["lease"] for each in self._results[:count]]
        del self._results[:count]
        self._spool.forget(leases)
        self._let_go(leases)

    def _give_back(self, post: Any) -> None:
        while self._returns:
            lease, reason = self._returns[0]
            verb, body = ("release", {}) if reason is None else ("fail", {"reason": reason})
            post(f"/leases/{lease}/{verb}", body)
            self._let_go([self._returns.pop(0)[0]])

    def _exchange(self) -> None:
        self._give_back(self._post)
        batch, free = self._results[:_BATCH], min(self._runner.slots - len(self._running), _BATCH)
        if not batch and not (free and time.monotonic() >= self._ask_at):
            return
        more = {"count": free, "worker": self._name} if free else None
        try:
            answer = self._post("/observations", {"observations": batch, "next": more})
        except ServiceError as error:
            if error.status not in _REFUSED or not batch:
                raise
            self._one_by_one(batch)
            return
        self._sent(len(batch))
        self._take(answer, free)

    def _refusal(self, result: Observation) -> ServiceError | None:
        try:
            self._post("/observations", {"observations": [result]})
        except ServiceError as error:
            if error.status not in _REFUSED:
                raise
            return error
        return None

    def _one_by_one(self, batch: list[Observation]) -> None:
        """One bad result must not take the rest of its batch with it."""
        for each in batch:
            if error := self._refusal(each):
                log.error("a result was refused (%s); see %s", error, self._spool.set_aside(each))
                if each["lease"] in self._held:
                    self._returns.append((each["lease"], f"its result was refused: {error}"))
            self._sent(1)

    def _send_single_files(self) -> None:
        for path, result in self._spool.single_files():
            if error := self._refusal(result):  # It may be another service's.
                log.warning("this service does not take %s, which stays there: %s", path, error)
            else:
                path.unlink(missing_ok=True)

    def _take(self, answer: dict[str, Any], asked: int) -> None:
        self._finished = answer["state"] == "finished"
        leases = answer.get("leases", [])
        self._idle = 0 if leases else self._idle + 1
        if len(leases) < asked:
            # Work is often moments away, so the first waits are short.
            pause = min(answer["retry_after"] or 1.0, 0.02 * 2 ** min(self._idle, 10))
            self._ask_at = time.monotonic() + pause * random.uniform(0.5, 1.0)
        if leases or self._running:
            self._tell_idle_at = time.monotonic() + _IDLE_SECONDS
        elif time.monotonic() > self._tell_idle_at:
            self._tell_idle_at = math.inf
            why = "the experiment is paused" if answer["state"] == "paused" else _OTHERS
            log.warning("waiting for work: %s", why)
        self._held.update(lease["id"] for lease in leases)
        for lease in leases:
            self._renewal.hold(lease["id"])
            if not self._stop.is_set():
                future = self._running[lease["id"]] = self._runner.start(lease)
                future.add_done_callback(partial(self._on_end, lease))

    def _leave(self) -> None:
        """Hand in what is finished and give back the rest, without waiting out an outage."""
        for future in self._running.values():
            future.cancel()
        while not self._ended.empty():
            if isinstance(outcome := self._ended.get()[1], dict):
                self._results.append(outcome)

        def post(path: str, body: Any) -> None:
            url = self._path + path
            self._connection.call("POST", url, body, patience=_FAREWELL_SECONDS, timeout=5)

        with suppress(ServiceError):
            while batch := self._results[:_BATCH]:
                post("/observations", {"observations": batch})
                self._sent(len(batch))
            self._give_back(post)
            self._returns = [(lease, None) for lease in self._held]
            self._give_back(post)
