"""Queueing each experiment's writes, so that all who are waiting share one commit."""

import threading
from collections.abc import Callable
from concurrent.futures import Executor, Future
from typing import Generic, TypeVar

from simselect.contract.errors import Refusal, Unavailable

Job = TypeVar("Job")
Outcome = TypeVar("Outcome")
_GROUP = 64
_BACKLOG = 5000


class Batches(Generic[Job, Outcome]):
    def __init__(
        self,
        threads: Callable[[str], Executor],
        run: Callable[[str, list[Job]], list[Outcome | Refusal]],
    ) -> None:
        """`run` does all of some jobs of one name, or raises and does none."""
        self._threads, self._run = threads, run
        self._lock = threading.Lock()
        self._queues: dict[str, list[tuple[Job, Future[Outcome]]]] = {}

    def submit(self, name: str, job: Job) -> Future[Outcome]:
        future: Future[Outcome] = Future()
        future.set_running_or_notify_cancel()  # A result is stored even if its sender leaves.
        with self._lock:
            idle = name not in self._queues
            queue = self._queues.setdefault(name, [])
            if len(queue) >= _BACKLOG:
                raise Unavailable("too many requests are waiting; try again shortly")
            queue.append((job, future))
        if idle:
            self._threads(name).submit(self._drain, name)
        return future

    def _drain(self, name: str) -> None:
        with self._lock:
            group = self._queues[name][:_GROUP]
            del self._queues[name][:_GROUP]
        outcomes = self._outcomes(name, [job for job, _ in group])
        with self._lock:
            if not (more := bool(self._queues[name])):
                del self._queues[name]
        for (_, future), outcome in zip(group, outcomes, strict=True):
            if isinstance(outcome, Exception):
                future.set_exception(outcome)
            else:
                future.set_result(outcome)
        if more:
            self._threads(name).submit(
                self._drain, name
            )  # To the back: other experiments get a turn.

    def _outcomes(self, name: str, jobs: list[Job]) -> list[Outcome | Exception]:
        try:
            return [*self._run(name, jobs)]
        except Exception as error:  # Each sender must be told something, whatever went wrong.
            if len(jobs) == 1 or isinstance(error, Refusal):
                return [error] * len(jobs)
        return [self._outcomes(name, [job])[0] for job in jobs]  # One bad job spoils no others.
