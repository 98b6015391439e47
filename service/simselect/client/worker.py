"""The loop of a worker on one experiment: keep every slot busy, and never drop a result."""

import logging
import math
import os
import random
import socket
import threading
import time
from contextlib import closing, suppress
from typing import Any

from simselect.client import progress
from simselect.client.account import Account
from simselect.client.connection import Connection, Stopped
from simselect.client.runner import Runner
from simselect.client.slots import TICK, Slots

log = logging.getLogger("simselect")
ADOPT_SECONDS = 15.0
_IDLE_SECONDS = 5.0
_OTHERS = "the budget, max_pending or the stop waits for runs that other workers hold"


def own_name() -> str:
    return f"{socket.gethostname()}-{os.getpid()}"


def way_on(status: dict[str, Any], where: str | None) -> str:
    """What reopens a finished experiment: a command with the options `where`, or else Python."""
    ended, more = status.get("ended_by") or status["finish_reason"], 2 * status["observed"]
    if ended in ("failed", "cancelled"):
        command, call = "resume {}", "pause=False"
    elif ended == "deadline":
        command, call = "change {} --unset deadline", "deadline=None"
    elif ended == "budget":
        command, call = f"change {{}} --budget {more}", f"budget={more}"
    else:
        return ""
    if where is None:
        return f" To go on, call `experiment.change({call})` and run it again."
    return f" To go on: simselect {command.format(status['name'])}{where}"


def finished_already(status: dict[str, Any], where: str | None) -> str:
    ended = status.get("ended_by") or status["finish_reason"]
    said = f"{status['name']} has finished already ({ended}), so nothing is run."
    return said + way_on(status, where)


def work(
    connection: Connection,
    path: str,
    runner: Runner,
    name: str | None,
    stop: threading.Event,
    where: str | None,
) -> None:
    """Until the experiment finishes, or `stop` is set. `where` is as in `way_on`."""
    with suppress(Stopped):
        status = connection.call("GET", path, patience=math.inf, stop=stop)
        if status["state"] == "finished":
            log.warning("%s", finished_already(status, where))
        with closing(Account(connection, status, stop)) as account:
            account.spool.tell_of_strays()
            account.send_single_files()
            with closing(Slots(runner, stop)) as slots, progress.shown(connection, path):
                _Worker(account, slots, name or own_name()).run(stop)


class _Worker:
    def __init__(self, account: Account, slots: Slots, name: str) -> None:
        self._account, self._slots, self._name = account, slots, name
        self._finished, self._idle = False, 0
        self._tell_idle_at = time.monotonic() + _IDLE_SECONDS

    def run(self, stop: threading.Event) -> None:
        account, slots, adopt_at = self._account, self._slots, 0.0
        while not stop.is_set():
            if self._finished or time.monotonic() >= adopt_at:
                account.adopt()
                adopt_at = time.monotonic() + ADOPT_SECONDS
            if self._finished and not (slots.running or account.results or account.returns):
                return
            self._exchange()
            pause = slots.ask_at - time.monotonic()
            if account.results or (self._finished and not slots.running):
                pause = 0
            elif slots.running and pause <= 0:
                pause = TICK
            slots.collect(pause)

    def _exchange(self) -> None:
        account, free = self._account, self._slots.free
        account.give_back()
        if (account.results or (free and time.monotonic() >= self._slots.ask_at)) and (
            answer := account.send({"count": free, "worker": self._name} if free else None)
        ):
            self._take(answer, free)

    def _take(self, answer: dict[str, Any], asked: int) -> None:
        self._finished = answer["state"] == "finished"
        leases = answer.get("leases", [])
        self._idle = 0 if leases else self._idle + 1
        if len(leases) < asked:
            # Work is often moments away, so the first waits are short.
            pause = min(answer["retry_after"] or 1.0, 0.02 * 2 ** min(self._idle, 10))
            self._slots.ask_at = time.monotonic() + pause * random.uniform(0.5, 1.0)
        if leases or self._slots.running:
            self._tell_idle_at = time.monotonic() + _IDLE_SECONDS
        elif time.monotonic() > self._tell_idle_at:
            self._tell_idle_at = math.inf
            why = "the experiment is paused" if answer["state"] == "paused" else _OTHERS
            log.warning("waiting for work: %s", why)
        self._slots.start(self._account, leases)
