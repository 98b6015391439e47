"""A process pool that outlives a run which kills its process."""

import threading
import time
from concurrent.futures import Future, InvalidStateError, ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import suppress
from typing import Any

from simselect.client.results import RunFailed


class Processes:
    """One dead process breaks a pool for good, and fails every run in it.

    So those runs are made again, each in a process of its own, where only the guilty one dies.
    Later runs go to a new pool, built like the user's.
    """

    def __init__(self, pool: ProcessPoolExecutor) -> None:
        self._given = self._pool = pool
        self._own: set[ProcessPoolExecutor] = set()
        # A process forked while another starts would hold its pipes open, and hide its death.
        self._forking = threading.Lock()
        self._runs: dict[Future[Any], tuple[ProcessPoolExecutor, Future[Any], Any]] = {}
        self._closed = False

    def submit(self, *call: Any) -> Future[Any]:
        with self._forking:
            try:
                first = self._pool.submit(*call)
            except BrokenProcessPool:
                self._retire(self._pool)
                self._pool = self._like_given(vars(self._given)["_max_workers"])
                first = self._pool.submit(*call)
        outcome: Future[Any] = Future()
        self._runs[first] = self._pool, outcome, call
        outcome.add_done_callback(lambda _: first.cancel())
        first.add_done_callback(self._after_first)
        return outcome

    def check(self) -> None:
        """Python 3.11 can forget a run that is submitted just as its pool breaks."""
        for first, (pool, *_) in self._runs.copy().items():
            if vars(pool)["_broken"]:
                self._after_first(first)

    def close(self) -> None:
        self._closed = True
        for pool in list(self._own):
            self._retire(pool)

    def _after_first(self, first: Future[Any]) -> None:
        if (run := self._runs.pop(first, None)) is None:
            return
        if first.cancelled() or (
            first.done() and not isinstance(first.exception(), BrokenProcessPool)
        ):
            _pass_on(first, run[1])
        elif not self._closed:  # Not in this thread, which may be busy taking the pool down.
            threading.Thread(target=self._alone, args=run[1:], daemon=True).start()

    def _alone(self, outcome: Future[Any], call: Any) -> None:
        pool, again = self._like_given(1), Future[Any]()
        try:
            with self._forking:
                running = pool.submit(*call)
            processes = list(vars(pool)["_processes"].values())
            again.set_result(running.result())
        except BrokenProcessPool:
            pool.shutdown()
            code = _exit_code(processes[0])
            how = f"signal {-code}" if code < 0 else f"exit status {code}"
            again.set_exception(RunFailed(f"the run's process died ({how})"))
        except BaseException as error:  # Whatever the user's code raised.
            again.set_exception(error)
        self._retire(pool)
        _pass_on(again, outcome)

    def _like_given(self, size: int) -> ProcessPoolExecutor:
        # Pools have no public way to say how they were built.
        names = "mp_context", "initializer", "initargs", "max_tasks_per_child"
        pool = ProcessPoolExecutor(size, **{name: vars(self._given)[f"_{name}"] for name in names})
        self._own.add(pool)
        return pool

    def _retire(self, pool: ProcessPoolExecutor) -> None:
        with suppress(KeyError):
            self._own.remove(pool)
            pool.shutdown(wait=False, cancel_futures=True)


def _exit_code(process: Any) -> int:
    """Another thread may have reaped the process, and not noted its code yet."""
    for _ in range(100):
        if process.exitcode is not None:
            break
        time.sleep(0.01)
    return process.exitcode or 0


def _pass_on(source: Future[Any], target: Future[Any]) -> None:
    with suppress(InvalidStateError):  # The target was cancelled.
        if source.cancelled():
            target.cancel()
        elif error := source.exception():
            target.set_exception(error)
        else:
            target.set_result(source.result())
