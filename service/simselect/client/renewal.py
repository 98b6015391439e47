"""Keeping leases alive while their runs go on."""

import threading
import time
from contextlib import suppress

from simselect.client.connection import Connection, ServiceError


class Renewal(threading.Thread):
    """Renews each lease when a third of its time has passed, by this machine's steady clock."""

    def __init__(self, connection: Connection, path: str, lease_seconds: float) -> None:
        super().__init__(name="simselect-renewal", daemon=True)
        self._connection, self._path, self._seconds = connection, path, lease_seconds
        self._since: dict[str, list[float]] = {}
        self.done = threading.Event()

    def hold(self, lease: str) -> None:
        self._since[lease] = [time.monotonic()]

    def drop(self, lease: str) -> None:
        self._since.pop(lease, None)

    def run(self) -> None:
        while not self.done.wait(min(self._seconds / 12, 5)):
            for lease, since in list(self._since.items()):
                if time.monotonic() - since[0] > self._seconds / 3 and not self.done.is_set():
                    self._renew(lease, since)

    def _renew(self, lease: str, since: list[float]) -> None:
        asked = time.monotonic()
        try:
            self._connection.call("POST", f"{self._path}/leases/{lease}/renew", patience=0)
            since[0] = asked
        except ServiceError as error:
            if error.status == 409:
                # The run goes on, since a late result counts. Leases may have been shortened.
                self.drop(lease)
                with suppress(ServiceError):
                    status = self._connection.call("GET", self._path, patience=0)
                    self._seconds = status["lease_seconds"]
