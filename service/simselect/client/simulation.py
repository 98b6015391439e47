"""Starting a user's function, wherever it runs, and reading what it returned."""

import math
import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from typing import Any

from simselect.contract import limits

Simulate = Callable[[dict[str, Any], int], Any]
Start = Callable[[dict[str, Any]], Future[Any]]  # Takes a lease.


class RunFailed(Exception):
    """The message is the whole reason."""


def _here(simulate: Simulate, *arguments: Any) -> Future[Any]:
    future: Future[Any] = Future()
    try:
        future.set_result(simulate(*arguments))
    except Exception as error:  # Whatever the user's code raises is a failed run.
        future.set_exception(error)
    return future


@contextmanager
def runner(simulate: Simulate, executor: Any, parallel: int | None) -> Iterator[tuple[Start, int]]:
    """How to start a run, and how many to keep going."""
    if parallel is not None and parallel < 1:
        raise ValueError("parallel must be at least 1")
    own = ThreadPoolExecutor(parallel) if executor is None and (parallel or 1) > 1 else None
    executor = own or executor
    if hasattr(executor, "get_executor"):  # A Dask client.
        executor = executor.get_executor(pure=False)
    submit = _here if executor is None else executor.submit
    try:
        yield (
            lambda lease: submit(simulate, lease["params"], lease["seed"]),
            1 if executor is None else parallel or _size(executor),
        )
    finally:
        if own:
            own.shutdown(wait=False, cancel_futures=True)


def _size(executor: Any) -> int:
    # Executors have no public way to say.
    if hasattr(dask := getattr(executor, "_client", None), "nthreads"):
        return max(sum(dask.nthreads().values()), 1)  # type: ignore[union-attr]
    return getattr(executor, "_max_workers", None) or os.cpu_count() or 1


def _number(value: Any) -> float:
    try:
        number = math.nan if isinstance(value, str | bytes) else float(value)
    except (TypeError, ValueError, OverflowError):
        return math.nan
    return number if abs(number) <= limits.MAGNITUDE else math.nan


def outputs_of(result: Any, required: Sequence[str]) -> dict[str, float]:
    """`required` has the objective first. Other outputs that are not numbers are left out."""
    named = dict(result) if isinstance(result, Mapping) else {required[0]: result}
    for name in required:
        if name not in named:
            raise RunFailed(f"the result has no output {name!r}; it has {list(named)[:20]}")
        if math.isnan(_number(named[name])):
            raise RunFailed(f"{name} is {named[name]!r:.200}, which is not a finite number")
    numbers = {str(name): _number(value) for name, value in named.items()}
    return {name: value for name, value in numbers.items() if not math.isnan(value)}
