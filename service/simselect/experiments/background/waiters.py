"""Requests that wait for an experiment or a series. Each holds an event, and nothing else."""

import asyncio
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from weakref import WeakValueDictionary

Topic = tuple[str, str]  # "experiment" or "series", and its name.


async def until(event: asyncio.Event, seconds: float) -> bool:
    """Whether it was set in time. It is cleared for the next."""
    with suppress(TimeoutError):
        async with asyncio.timeout(seconds):
            await event.wait()
    happened = event.is_set()
    event.clear()
    return happened


class Waiters:
    def __init__(self, first_came: Callable[[], None]) -> None:
        self._first_came = first_came
        self._events: dict[Topic, set[asyncio.Event]] = {}
        self._turns: WeakValueDictionary[str, asyncio.Lock] = WeakValueDictionary()
        self.released = False

    def __bool__(self) -> bool:
        return bool(self._events)

    @contextmanager
    def on(self, topic: Topic) -> Iterator[asyncio.Event]:
        """Enter before looking, so that no change falls between the look and the wait."""
        if not self._events:
            self._first_came()
        self._events.setdefault(topic, set()).add(event := asyncio.Event())
        try:
            yield event
        finally:
            self._events[topic].remove(event)
            if not self._events[topic]:
                del self._events[topic]

    def turn(self, series: str) -> asyncio.Lock:
        """Idle workers queue for this, so that a thousand cost what one does."""
        return self._turns.setdefault(series, asyncio.Lock())

    def wake(self, name: str, series: str | None) -> None:
        for topic in (("experiment", name), ("series", series or "")):
            for event in self._events.get(topic, ()):
                event.set()

    def release(self) -> None:
        """The server is stopping, and would otherwise wait for them."""
        self.released = True
        for events in self._events.values():
            for event in events:
                event.set()
