"""The loop of a standing worker, which serves one experiment of a series after another."""

import logging
import math
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from contextlib import ExitStack, closing, contextmanager, suppress
from typing import Any
from urllib.parse import quote

from simselect.client import spool
from simselect.client.account import Account, path_of
from simselect.client.connection import HELD_SECONDS, Connection, Refused, ServiceError, Stopped
from simselect.client.runner import Runner
from simselect.client.slots import TICK, Lease, Slots
from simselect.client.worker import ADOPT_SECONDS, own_name

log = logging.getLogger("simselect")
_LINGER_SECONDS = 2.0  # An idle account is closed soon, since its name may be used again.


def path_of_series(series: str) -> str:
    return f"/v1/series/{quote(series, safe='')}"


class Standing:
    def __init__(
        self,
        connection: Connection,
        series: str,
        name: str | None,
        stop: threading.Event,
        check: Callable[[str], None] | None = None,
    ) -> None:
        """`check` is called with the first experiment, before any of its runs."""
        self._connection, self._series, self._name = connection, series, name or own_name()
        self._stop, self._check, self._left = stop, check, threading.Event()
        self._accounts: dict[str, Account] = {}
        self._busy_at: dict[str, float] = {}
        self._asking: Future[dict[str, Any]] | None = None

    def run(self, runner: Runner) -> None:
        """Until `stop` is set."""
        adopt_at = 0.0
        with suppress(Stopped), closing(self), closing(Slots(runner, self._stop)) as slots:
            self._greet()
            while not self._stop.is_set():
                if time.monotonic() >= adopt_at:
                    self._adopt()
                    adopt_at = time.monotonic() + ADOPT_SECONDS
                for account in [*self._accounts.values()]:
                    self._settle(account)
                if self._asking and self._asking.done():
                    asked, self._asking = self._asking, None
                    self._take(asked.result(), slots)
                    slots.collect(0)  # Runs without an executor have ended already.
                    continue
                if not self._asking and slots.free and time.monotonic() >= slots.ask_at:
                    self._ask(slots)
                slots.collect(TICK)

    def close(self) -> None:
        self._left.set()
        if self._asking:
            self._asking.add_done_callback(self._release)
        with ExitStack() as stack:
            for account in [*self._accounts.values()]:
                stack.callback(self._close, account)

    def _get(self, path: str) -> Any:
        """None if it is not there."""
        try:
            return self._connection.call("GET", path, patience=math.inf, stop=self._stop)
        except Refused as error:
            if error.status != 404:
                raise
        return None

    def _greet(self) -> None:
        if self._get(path_of_series(self._series)) is None:
            log.warning("waiting for work: the series %s has no experiment yet", self._series)

    def _account(self, name: str) -> Account | None:
        if name not in self._accounts:
            status = self._get(path_of(name))
            if status is None or status.get("series") != self._series:
                return None
            self._accounts[name] = Account(self._connection, status, self._stop)
        self._busy_at[name] = time.monotonic()
        return self._accounts[name]

    def _close(self, account: Account) -> None:
        del self._accounts[account.name], self._busy_at[account.name]
        account.close()
        with suppress(OSError):  # Years of shifts would leave thousands.
            account.spool.folder.rmdir()

    def _adopt(self) -> None:
        for name in spool.experiments_left(self._connection.url):
            if account := self._account(name):
                account.adopt()

    @contextmanager
    def _unless_deleted(self, account: Account) -> Iterator[None]:
        try:
            yield
        except Refused as error:
            if error.status != 404:
                raise
            if self._get(path_of(account.name)) is None:
                log.warning("%s was deleted, so its runs are dropped", account.name)
                account.write_off()
            elif account.returns:  # The lease was a deleted namesake's.
                account.held.discard(account.returns.pop(0)[0])
            else:
                raise

    def _settle(self, account: Account) -> None:
        with self._unless_deleted(account):
            account.give_back()
            while account.results:
                account.send()
        if account.held:
            self._busy_at[account.name] = time.monotonic()
        elif time.monotonic() - self._busy_at[account.name] > _LINGER_SECONDS:
            self._close(account)

    def _ask(self, slots: Slots) -> None:
        """In a thread, so that results go out and a stop is heeded while the request is held."""
        path = path_of_series(self._series) + "/leases"
        body = {"count": slots.free, "worker": self._name, "wait": HELD_SECONDS}
        asking = self._asking = Future()

        def ask() -> None:
            options: dict[str, Any] = {"patience": math.inf, "stop": self._left}
            try:
                answer = self._connection.call("POST", path, body, held=HELD_SECONDS, **options)
                asking.set_result(answer)
            except Exception as error:  # The loop raises it.
                asking.set_exception(error)
            slots.wake()

        threading.Thread(target=ask, name="simselect-leases", daemon=True).start()

    def _take(self, answer: dict[str, Any], slots: Slots) -> None:
        by_experiment: dict[str, list[Lease]] = {}
        for lease in answer["leases"]:
            by_experiment.setdefault(lease["experiment"], []).append(lease)
        slots.ask_at = max(slots.ask_at, time.monotonic() + (answer["retry_after"] or 0))
        work = [
            (account, leases)
            for name, leases in by_experiment.items()
            if (account := self._account(name))
        ]
        for account, leases in work:
            account.held.update(each["id"] for each in leases)
        for account, leases in work:
            if check := self._check:
                self._check = None
                check(account.name)
            slots.start(account, leases)

    def _release(self, asked: Future[dict[str, Any]]) -> None:
        with suppress(ServiceError, Stopped, RuntimeError):  # The client may have been closed.
            for lease in asked.result()["leases"]:
                path = f"{path_of(lease['experiment'])}/leases/{lease['id']}/release"
                self._connection.call("POST", path, patience=0, timeout=5)
