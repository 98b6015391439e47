"""Queueing each experiment's writes, so that all who are waiting share one commit."""

import threading
from collections.abc import Callable
from concurrent.futures import Executor, Future
from typing import Generic, TypeAlias, TypeVar

from simselect.contract.errors import Refusal, Unavailable
from simselect.store.errors import WouldWait

Job = TypeVar("Job")
Outcome = TypeVar("Outcome")
Run: TypeAlias = Callable[[str, list[Job]], list[Outcome | Refusal]]
Soon: TypeAlias = Callable[..., object]  # An event loop's `call_soon`.
_GROUP = 64
_BACKLOG = 5000


class Batches(Generic[Job, Outcome]):
    def __init__(
        self, threads: Callable[[str], Executor], run: Run[Job, Outcome], at_once: Run[Job, Outcome]
    ) -> None:
        """`run` does all of some jobs of one name, or raises and does none.

        `at_once` is the same for an event loop, and raises `WouldWait` to leave them to a thread.
        """
        self._threads, self._run, self._at_once = threads, run, at_once
        self._lock = threading.Lock()
        self._queues: dict[str, list[tuple[Job, Future[Outcome]]]] = {}

    def submit(self, name: str, job: Job, soon: Soon | None = None) -> Future[Outcome]:
        future: Future[Outcome] = Future()
        future.set_running_or_notify_cancel()  # A result is stored even if its sender leaves.
        with self._lock:
            idle = name not in self._queues
            queue = self._queues.setdefault(name, [])
            if len(queue) >= _BACKLOG:
                raise Unavailable("too many requests are waiting; try again shortly")
            queue.append((job, future))
        if idle and soon:  # Not yet: requests that arrived with this one are to join it.
            soon(self._drain, name, self._at_once)
        elif idle:
            self._to_a_thread(name)
        return future

    def _to_a_thread(self, name: str) -> None:
        self._threads(name).submit(self._drain, name, self._run)

    def _drain(self, name: str, run: Run[Job, Outcome]) -> None:
        with self._lock:
            group = self._queues[name][:_GROUP]
        try:
            outcomes = self._outcomes(name, [job for job, _ in group], run)
        except WouldWait:
            return self._to_a_thread(name)
        with self._lock:
            del self._queues[name][: len(group)]
            if not (more := bool(self._queues[name])):
                del self._queues[name]
        for (_, future), outcome in zip(group, outcomes, strict=True):
            if isinstance(outcome, Exception):
                future.set_exception(outcome)
            else:
                future.set_result(outcome)
        return self._to_a_thread(name) if more else None  # To the back: others get a turn.

    def _outcomes(
        self, name: str, jobs: list[Job], run: Run[Job, Outcome]
    ) -> list[Outcome | Exception]:
        try:
            return [*run(name, jobs)]
        except WouldWait:
            raise
        except Exception as error:  # Each sender must be told something, whatever went wrong.
            if len(jobs) == 1 or isinstance(error, Refusal):
                return [error] * len(jobs)
        if run is self._at_once:
            raise WouldWait
        return [
            self._outcomes(name, [job], run)[0] for job in jobs
        ]  # One bad job spoils no others.
