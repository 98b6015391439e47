"""Starting a user's function, wherever it runs."""

import inspect
import logging
import os
import signal
import traceback
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from functools import partial
from typing import Any, NamedTuple

from simselect.client.processes import Processes

log = logging.getLogger("simselect")
Simulate = Callable[..., Any]  # Takes params and seed, and perhaps `context`.


class Runner(NamedTuple):
    start: Callable[[dict[str, Any]], Future[Any]]  # Takes a lease.
    slots: int
    check: Callable[[], None] = lambda: None  # Raises once no run can end well.
    strict: bool = False  # Whether a mistake before the experiment's first result ends the work.


def _from_signal(error: SystemExit) -> bool:
    """Whether the program's own signal handler asked to exit, in the middle of a run."""
    handlers = [
        getattr(signal.getsignal(each), "__code__", None) for each in signal.valid_signals()
    ]
    return any(frame.f_code in handlers for frame, _ in traceback.walk_tb(error.__traceback__))


def _here(simulate: Simulate, *arguments: Any) -> Future[Any]:
    future: Future[Any] = Future()
    try:
        future.set_result(simulate(*arguments))
    except (Exception, SystemExit) as error:  # Whatever the user's code raises is a failed run.
        if isinstance(error, SystemExit) and _from_signal(error):
            raise
        future.set_exception(error)
    return future


def _with_context(simulate: Simulate) -> Callable[[dict[str, Any]], Simulate]:
    """The function for a lease. A `context` with a default of its own keeps it if there is none."""
    try:
        signature = inspect.signature(simulate)
        signature.bind_partial(None, None, context=None)
        default = signature.parameters["context"].default
    except (TypeError, ValueError, KeyError):
        return lambda _: simulate

    def told(lease: dict[str, Any]) -> Simulate:
        context = lease.get("context", {})
        needed = context or default is inspect.Parameter.empty
        return partial(simulate, context=context) if needed else simulate

    return told


@contextmanager
def runner(simulate: Simulate, executor: Any, parallel: int | None) -> Iterator[Runner]:
    if parallel is not None and parallel < 1:
        raise ValueError("parallel must be at least 1")
    if hasattr(executor, "get_executor"):  # A Dask client.
        executor = executor.get_executor(pure=False)
    # Executors have no public way to say how large they are, or whose.
    client, size = getattr(executor, "_client", None), getattr(executor, "_max_workers", None)
    dask: Any = client if hasattr(client, "nthreads") else None
    if dask and not (size := sum(dask.nthreads().values())):
        log.warning("the Dask cluster has no workers yet; runs wait for them")
    slots = parallel or (1 if executor is None else size or (1 if dask else os.cpu_count() or 1))

    def check() -> None:
        if dask and dask.status != "running":
            raise RuntimeError("the Dask client has closed; its runs were given back")
        if isinstance(executor, Processes):
            executor.check()

    with ExitStack() as stack:
        if executor is None and slots > 1:
            executor = ThreadPoolExecutor(slots)
            stack.callback(executor.shutdown, wait=False, cancel_futures=True)
        elif isinstance(executor, ProcessPoolExecutor):
            executor = Processes(executor)
            stack.callback(executor.close)
        submit = _here if executor is None else executor.submit
        told = _with_context(simulate)
        yield Runner(lambda each: submit(told(each), each["params"], each["seed"]), slots, check)
