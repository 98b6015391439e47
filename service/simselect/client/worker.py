"""The worker's loop: keep every slot busy, and never drop a result."""

import logging
import math
import os
import random
import socket
import threading
import time
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Future, wait
from contextlib import suppress
from typing import Any

from simselect.client.connection import Connection, ServiceError
from simselect.client.renewal import Renewal
from simselect.client.simulation import RunFailed, Start, outputs_of
from simselect.client.spool import Spool

log = logging.getLogger("simselect")
_BATCH = 1000
_TICK = 0.1
_FAREWELL_SECONDS = 3.0


class _Stopped(Exception):
    pass


def _reason(error: BaseException) -> str:
    text = str(error) if isinstance(error, RunFailed) else f"{type(error).__name__}: {error}"
    return text.replace("\0", " ").encode(errors="replace").decode()[:4000]


class Worker:
    def __init__(
        self,
        connection: Connection,
        path: str,
        start: Start,
        slots: int,
        name: str | None = None,
        stop: threading.Event | None = None,
    ) -> None:
        self._connection, self._path, self._start, self._slots = connection, path, start, slots
        self._name = name or f"{socket.gethostname()}-{os.getpid()}"
        self._stop = stop or threading.Event()
        status = connection.call("GET", path)
        limited = (each["output"] for each in status["constraints"])
        self._required = [status["objective"] or "value", *limited]
        self._renewal = Renewal(connection, path, status["lease_seconds"])
        self._spool = Spool(status["name"])
        # Every lease we hold is in `_held`; it is running, or has a result, or has a failure.
        self._held: set[str] = set()
        self._running: dict[Future[Any], dict[str, Any]] = {}
        self._results = self._spool.left_over()
        self._failures: list[tuple[str, str]] = []
        self._finished = False
        self._ask_at = 0.0
        self._idle = self._failed = 0
        self._warned_at = -math.inf

    def run(self) -> None:
        self._renewal.start()
        try:
            while not self._stop.is_set():
                self._exchange()
                if self._finished and not (self._running or self._results or self._failures):
                    return
                self._wait()
                self._collect(failures=not self._stop.is_set())
        except _Stopped:
            pass
        finally:
            self._renewal.done.set()
            self._leave()

    def _wait(self) -> None:
        if self._results:
            return
        pause = self._ask_at - time.monotonic()
        if self._running:
            wait(self._running, min(pause, _TICK) if pause > 0 else _TICK, FIRST_COMPLETED)
        elif pause > 0:
            self._stop.wait(pause)

    def _collect(self, *, failures: bool) -> None:
        """Without `failures`, runs that broke stay held: being stopped is not their fault."""
        for future in [each for each in self._running if each.done()]:
            lease = self._running[future]
            try:
                outputs = outputs_of(future.result(), self._required)
            except Exception as error:  # Whatever the user's code raised.
                if not failures:
                    continue
                if isinstance(error, BrokenExecutor):
                    raise
                log.warning("%s, seed %s: %s", lease["design"], lease["seed"], _reason(error))
                self._failures.append((lease["id"], _reason(error)))
                self._failed += 1
                self._ask_at = time.monotonic() + min(0.005 * self._failed, 0.25)
            else:
                self._results.append({"lease": lease["id"], "outputs": outputs})
                self._failed = 0
            del self._running[future]

    def _post(self, path: str, body: Any) -> Any:
        return self._connection.call(
            "POST", self._path + path, body, patience=math.inf, on_retry=self._away
        )

    def _away(self, error: ServiceError) -> None:
        self._keep()
        if self._stop.is_set():
            raise _Stopped
        if time.monotonic() - self._warned_at > 60:
            self._warned_at = time.monotonic()
            log.warning("%s Results are kept, and sent when it is back.", error)

    def _keep(self) -> None:
        self._collect(failures=False)
        for each in self._results:
            self._spool.keep(each)

    def _let_go(self, lease: str) -> None:
        self._held.discard(lease)
        self._renewal.drop(lease)
        self._spool.forget(lease)

    def _exchange(self) -> None:
        while self._failures:
            lease, reason = self._failures[0]
            self._post(f"/leases/{lease}/fail", {"reason": reason})
            self._let_go(self._failures.pop(0)[0])
        batch, free = self._results[:_BATCH], min(self._slots - len(self._running), _BATCH)
        if not batch and not (free and time.monotonic() >= self._ask_at):
            return
        more = {"count": free, "worker": self._name} if free else None
        try:
            answer = self._post("/observations", {"observations": batch, "next": more})
        except ServiceError as error:
            if error.status not in (409, 413, 422) or not batch:
                raise
            self._one_by_one(len(batch))
            return
        del self._results[: len(batch)]
        for each in batch:
            self._let_go(each["lease"])
        self._take(answer, free)

    def _one_by_one(self, count: int) -> None:
        """One bad result must not take the rest of its batch with it."""
        for each in self._results[:count]:
            try:
                self._post("/observations", {"observations": [each]})
            except ServiceError as error:
                if error.status not in (409, 413, 422):
                    raise
                log.error("a result was refused (%s); see %s", error, self._spool.set_aside(each))
                if each["lease"] in self._held:
                    self._failures.append((each["lease"], f"its result was refused: {error}"))
            self._let_go(self._results.pop(0)["lease"])

    def _take(self, answer: dict[str, Any], asked: int) -> None:
        self._finished = answer["state"] == "finished"
        leases = answer.get("leases", [])
        self._idle = 0 if leases else self._idle + 1
        if len(leases) < asked:
            # Work is often moments away, so the first waits are short.
            pause = min(answer["retry_after"] or 1.0, 0.02 * 2 ** min(self._idle, 10))
            self._ask_at = time.monotonic() + pause * random.uniform(0.5, 1.0)
        self._held.update(lease["id"] for lease in leases)
        for lease in leases:
            self._renewal.hold(lease["id"])
            if not self._stop.is_set():
                self._running[self._start(lease)] = lease

    def _leave(self) -> None:
        """Hand in what is finished and give back the rest, without waiting out an outage."""
        self._keep()
        for future in self._running:
            future.cancel()

        def post(path: str, body: Any) -> None:
            url = self._path + path
            self._connection.call("POST", url, body, patience=_FAREWELL_SECONDS, timeout=10)

        with suppress(ServiceError):
            while batch := self._results[:_BATCH]:
                post("/observations", {"observations": batch})
                del self._results[: len(batch)]
                for each in batch:
                    self._let_go(each["lease"])
            for lease in self._held:
                post(f"/leases/{lease}/release", None)
        if self._results:
            log.warning("%d results wait on disk for the next worker", len(self._results))
