"""Each server's look at the schedule: deadlines, events to send, and other servers' changes."""

import asyncio
import logging
import math
import threading
from collections.abc import Callable, Coroutine
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import partial
from typing import Any, NamedTuple, TypeVar

from simselect.contract.errors import NotFound, Unavailable
from simselect.experiments.actions.expire import Due, expire
from simselect.experiments.background.waiters import Waiters, until
from simselect.experiments.background.webhooks import Webhooks
from simselect.experiments.runtime import outbox
from simselect.experiments.runtime.service import Service
from simselect.store import queries
from simselect.store.transaction import Transaction

log = logging.getLogger("simselect")
T = TypeVar("T")
# Seconds between looks, with requests waiting and without. This server's own changes need none.
_WAITED_FOR, _IDLE = 0.5, 2.5
_LEAST_PAUSE = 0.02
_OVERLAP = 10.0  # A change bears the time at which its transaction began.
_AT_ONCE = 64  # Deadlines, and as many events.


class _Look(NamedTuple):
    now: float
    deadlines: list[tuple[str, float]]
    event_at: float
    changes: set[tuple[str, str | None, float]]


class Clock:
    def __init__(self, service: Service, webhooks: Webhooks) -> None:
        self._service, self._webhooks = service, webhooks
        self._threads, self._poked = ThreadPoolExecutor(2, "clock"), asyncio.Event()
        self.waiters = Waiters(self._poked.set)
        self._expiring: dict[str, asyncio.Task[None]] = {}
        self._sending: dict[str, asyncio.Task[None]] = {}
        self._last = _Look(math.inf, [], math.inf, set())
        loop = asyncio.get_running_loop()

        def rescheduled(name: str, series: str | None) -> None:
            with suppress(RuntimeError):  # The loop has closed.
                loop.call_soon_threadsafe(self.waiters.wake, name, series)
                loop.call_soon_threadsafe(self._poked.set)

        service.rescheduled = rescheduled
        self._running = loop.create_task(self._run())

    async def close(self) -> None:
        """An event that is cut short is sent again, by whichever server runs next."""
        self._running.cancel()
        if tasks := [*self._expiring.values(), *self._sending.values()]:
            for late in (await asyncio.wait(tasks, timeout=2))[1]:
                late.cancel()
        self._threads.shutdown(wait=False, cancel_futures=True)

    async def _database(self, run: Callable[..., Any], work: Callable[[Transaction], T]) -> T:
        return await asyncio.wrap_future(self._threads.submit(run, work, 0.5))

    async def _run(self) -> None:
        while True:
            pause = _WAITED_FOR if self.waiters else _IDLE
            try:
                pause = min(pause, await self._tick())
            except Unavailable:  # It is logged.
                pass
            except Exception:
                if not threading.main_thread().is_alive():  # The program is ending.
                    return
                log.exception("the clock failed, and will try again")
            await asyncio.sleep(_LEAST_PAUSE)
            await until(self._poked, pause - _LEAST_PAUSE)

    def _look(self, tx: Transaction) -> _Look:
        (now,), (event_at,) = tx.row(queries.NOW), tx.row(queries.NEXT_DELIVERY)
        since = min(self._last.now, now) - _OVERLAP
        changes = set(tx.rows(queries.RESCHEDULED, since=since) if self.waiters else ())
        return _Look(now, tx.rows(queries.DUE, limit=_AT_ONCE), event_at or math.inf, changes)

    async def _tick(self) -> float:
        """Returns the seconds until something is due."""
        database = self._service.database
        look = await self._database(database.read, self._look)
        for name, series, _ in look.changes - self._last.changes:
            self.waiters.wake(name, series)
        self._last = look
        for name, due in look.deadlines:
            if due <= look.now and name not in self._expiring:
                self._start(self._expiring, name, self._expire(name))
        if look.event_at <= look.now and (room := _AT_ONCE - len(self._sending)) > 0:
            for event in await self._database(database.write, partial(outbox.claim, most=room)):
                self._start(self._sending, event.id, self._send(event))
        times = [look.event_at, *(due for _, due in look.deadlines)]
        return min((each for each in times if each > look.now), default=math.inf) - look.now

    def _start(
        self, tasks: dict[str, asyncio.Task[None]], key: str, job: Coroutine[Any, Any, None]
    ) -> None:
        async def guarded() -> None:
            try:
                await job
            except Exception as error:
                if not isinstance(error, Unavailable | NotFound):
                    log.exception("the clock failed on %r, and will try again", key)
                await asyncio.sleep(_WAITED_FOR if isinstance(error, Unavailable) else _IDLE)
            finally:
                tasks.pop(key, None)
                self._poked.set()

        tasks[key] = asyncio.create_task(guarded())

    async def _expire(self, name: str) -> None:
        await asyncio.wrap_future(self._service.write(name, expire, Due()))

    async def _send(self, event: outbox.Event) -> None:
        outcome = await self._webhooks.send(event)
        if outcome.state != "delivered":  # The URL may hold a secret, and is left out.
            log.warning("webhook event %s, attempt %d: %s", event.id, event.attempts, outcome.words)
        work = partial(outbox.note, event=event, outcome=outcome)
        await self._database(self._service.database.write, work)
