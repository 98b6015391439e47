"""Connections that are reused, and closed when idle, which SQLAlchemy's pools never do."""

import threading
import time
from collections.abc import Callable
from queue import Empty, SimpleQueue
from typing import Any

from simselect.store.errors import NoConnection

_WAIT_SECONDS = 5.0


class Pool:
    def __init__(self, connect: Callable[[], Any], size: int) -> None:
        self._connect, self._size = connect, size
        self._free: SimpleQueue[None] = SimpleQueue()  # A semaphore, at a tenth of the cost.
        for _ in range(size):
            self._free.put(None)
        self._lock = threading.Lock()
        self._idle: list[tuple[float, Any]] = []  # The one used last is used next.

    def take(self) -> Any:
        try:
            self._free.get(timeout=_WAIT_SECONDS)
        except Empty:
            raise NoConnection(
                f"all {self._size} connections are in use; see --pool-size"
            ) from None
        try:
            with self._lock:
                if self._idle:
                    return self._idle.pop()[1]
            return self._connect()
        except BaseException:
            self._free.put(None)
            raise

    def give_back(self, connection: Any, *, sound: bool) -> None:
        """One that is not sound takes its idle siblings with it: they lead to the same server."""
        with self._lock:
            self._idle.append((time.monotonic(), connection))
            unsound, self._idle = ([], self._idle) if sound else (self._idle, [])
        for _, each in unsound:
            each.close()
        self._free.put(None)

    def close_idle(self, seconds: float = 0.0) -> None:
        with self._lock:
            before = time.monotonic() - seconds
            old = [each for since, each in self._idle if since <= before]
            del self._idle[: len(old)]
        for each in old:
            each.close()
