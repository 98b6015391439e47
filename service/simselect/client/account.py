"""What a worker owes one experiment: results, and leases to keep or to give back."""

import logging
import math
import secrets
import threading
from collections.abc import Callable
from contextlib import suppress
from typing import Any
from urllib.parse import quote

from simselect.client.connection import Connection, ServiceError
from simselect.client.renewal import Renewal
from simselect.client.results import outputs_of
from simselect.client.spool import Observation, Spool

log = logging.getLogger("simselect")
BATCH = 1000
_REFUSED = (409, 413, 422)
_FAREWELL_SECONDS = 3.0


def path_of(experiment: str) -> str:
    return f"/v1/experiments/{quote(experiment, safe='')}"


class Account:
    """Every lease that we hold is in `held`; it is running, or has a result, or is to go back."""

    def __init__(
        self, connection: Connection, status: dict[str, Any], stop: threading.Event
    ) -> None:
        self._connection, self._stop = connection, stop
        self.name, self._path = status["name"], path_of(status["name"])
        limited = (each["output"] for each in status["constraints"])
        self.required = [status["objective"] or "value", *limited]
        self.spool = Spool(connection.url, status["name"], status["created_at"], connection.spool)
        self.proven = status["observed"] > 0  # Whether any run of it is known to have worked.
        self.held: set[str] = set()
        self.results: list[Observation] = []
        self.returns: list[tuple[str, str | None]] = []  # With the reason, if the run failed.
        self._unanswered: tuple[dict[str, Any], str] | None = None  # A request and its key.
        self._renewal = Renewal(connection, self._path, status["lease_seconds"])
        self._renewal.start()

    def hold(self, lease: str) -> None:
        self.held.add(lease)
        self._renewal.hold(lease)

    def keep(self, lease: str, returned: Any) -> Observation:
        """Put a run's result on disk. Any thread may call this."""
        result = {"lease": lease, "outputs": outputs_of(returned, self.required)}
        self.spool.keep(result)
        return result

    def adopt(self) -> None:
        self.results += self.spool.adopt()

    def send_single_files(self) -> None:
        for path, result in self.spool.single_files():
            if error := self._refusal(result):  # It may be another service's.
                log.warning("this service does not take %s, which stays there: %s", path, error)
            else:
                path.unlink(missing_ok=True)

    def give_back(self, post: Callable[[str, Any], Any] | None = None) -> None:
        while self.returns:
            lease, reason = self.returns[0]
            verb, body = ("release", {}) if reason is None else ("fail", {"reason": reason})
            (post or self._post)(f"/leases/{lease}/{verb}", body)
            self._let_go([self.returns.pop(0)[0]])

    def send(self, more: dict[str, Any] | None = None) -> dict[str, Any] | None:
        """A batch of results, and a request for `more` leases. None if a result was refused."""
        batch = self.results[:BATCH]
        self._unanswered = body, key = {"observations": batch, "next": more}, secrets.token_hex(16)
        try:
            answer = self._post("/observations", body, key)
        except ServiceError as error:
            self._unanswered = None
            if error.status not in _REFUSED or not batch:
                raise
            self._one_by_one(batch)
            return None
        self.held.update(each["id"] for each in answer.get("leases", ()))
        self._unanswered = None
        self._sent(len(batch))
        return answer

    def write_off(self) -> None:
        """The experiment was deleted, and nothing is owed."""
        self._sent(len(self.results))
        self._let_go([*self.held])
        self.returns = []

    def close(self) -> None:
        """Hand in what is finished and give back the rest, without waiting out an outage."""

        def post(path: str, body: Any, key: str | None = None) -> Any:
            options: dict[str, Any] = {"patience": _FAREWELL_SECONDS, "timeout": 5, "key": key}
            return self._connection.call("POST", self._path + path, body, **options)

        self._renewal.done.set()
        try:
            with suppress(ServiceError):
                if self._unanswered:  # Cut short by Ctrl-C, it may have got leases all the same.
                    answer = post("/observations", *self._unanswered)
                    self.held.update(each["id"] for each in answer.get("leases", ()))
                while batch := self.results[:BATCH]:
                    post("/observations", {"observations": batch})
                    self._sent(len(batch))
                self.give_back(post)
                self.returns = [(lease, None) for lease in self.held]
                self.give_back(post)
        finally:
            self.spool.close()

    def _post(self, path: str, body: Any, key: str | None = None) -> Any:
        url = self._path + path
        return self._connection.call("POST", url, body, patience=math.inf, stop=self._stop, key=key)

    def _let_go(self, leases: list[str]) -> None:
        self.held.difference_update(leases)
        for lease in leases:
            self._renewal.drop(lease)

    def _sent(self, count: int) -> None:
        leases = [each["lease"] for each in self.results[:count]]
        del self.results[:count]
        self.spool.forget(leases)
        self._let_go(leases)

    def _refusal(self, result: Observation) -> ServiceError | None:
        try:
            self._post("/observations", {"observations": [result]})
        except ServiceError as error:
            if error.status not in _REFUSED:
                raise
            return error
        return None

    def _one_by_one(self, batch: list[Observation]) -> None:
        """One bad result must not take the rest of its batch with it."""
        for each in batch:
            if error := self._refusal(each):
                log.error("a result was refused (%s); see %s", error, self.spool.set_aside(each))
                if each["lease"] in self.held:
                    self.returns.append((each["lease"], f"its result was refused: {error}"))
            self._sent(1)
