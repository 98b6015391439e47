"""Telling the user what a request is waiting for, soon and not too often."""

import logging
import math
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

log = logging.getLogger("simselect")
_SLOW_SECONDS = 5.0
_QUIET_SECONDS = 60.0


class Notices:
    def __init__(self, url: str) -> None:
        self._url = url
        self._lock = threading.Lock()
        self._asked: dict[object, float] = {}
        self._watcher: threading.Thread | None = None
        self._told: dict[str, float] = {}
        self._away = False

    def tell(self, kind: str, message: str) -> None:
        if time.monotonic() - self._told.get(kind, -math.inf) > _QUIET_SECONDS:
            self._told[kind], self._away = time.monotonic(), True
            log.warning("%s", message)

    def answered(self) -> None:
        if self._away:
            self._away = False
            log.warning("%s answers again", self._url)

    @contextmanager
    def waiting(self, held: float = 0) -> Iterator[None]:
        """A frozen server keeps its socket, so only the clock shows that something is wrong."""
        request = object()
        with self._lock:
            self._asked[request] = time.monotonic() + held
            if not (self._watcher and self._watcher.is_alive()):
                self._watcher = threading.Thread(target=self._watch, daemon=True)
                self._watcher.start()
        try:
            yield
        finally:
            with self._lock:
                del self._asked[request]

    def _watch(self) -> None:
        while True:
            time.sleep(1)
            with self._lock:
                if not self._asked:
                    self._watcher = None
                    return
                waited = time.monotonic() - min(self._asked.values())
            if waited > _SLOW_SECONDS:
                self.tell("slow", f"still waiting for {self._url} after {waited:.0f} s")
