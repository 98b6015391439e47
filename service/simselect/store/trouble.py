"""Telling the operator what is wrong with the database, once."""

import logging
import math
import time

from simselect.store.errors import FULL, READ_ONLY

log = logging.getLogger("simselect")
_QUIET_SECONDS = 60.0  # A cause that comes and goes is not told more often.


class Trouble:
    def __init__(self) -> None:
        self.cause: str | None = None
        self._told: dict[str, float] = {}
        self._announced = False

    @property
    def unwritable(self) -> bool:
        return self.cause in (FULL, READ_ONLY)

    def note(self, cause: str, detail: str) -> None:
        if cause == self.cause and self._announced:
            return
        now, self.cause = time.monotonic(), cause
        self._announced = now - self._told.get(cause, -math.inf) > _QUIET_SECONDS
        if self._announced:
            self._told[cause] = now
            log.error("the database %s: %s", cause, detail)

    def succeeded(self, *, wrote: bool) -> None:
        if self.cause and (wrote or not self.unwritable):
            if self._announced:
                log.warning("the database works again")
            self.cause, self._announced = None, False
