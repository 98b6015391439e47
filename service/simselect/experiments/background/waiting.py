"""Answers that may wait: for an experiment's finish, and for work in a series."""

import asyncio
import time
from collections.abc import Awaitable, Callable
from contextlib import suppress

from simselect.contract import answers
from simselect.contract.errors import NotFound
from simselect.contract.loop import LeaseRequest, SeriesLeaseRequest
from simselect.experiments.actions.lease import take
from simselect.experiments.background.waiters import Waiters, until
from simselect.experiments.runtime.replies import RequestKey
from simselect.experiments.runtime.service import Service

# A running experiment can come to have work with no word, as when a lease runs out.
_ASK_AGAIN = 0.25


async def finish_of(service: Service, waiters: Waiters, name: str, seconds: float) -> None:
    def finished() -> bool:
        return service.read(name, lambda each: each.progress.state == "finished")

    end = time.monotonic() + seconds
    with waiters.on(("experiment", name)) as changed:
        while not (await asyncio.wrap_future(service.readers.submit(finished)) or waiters.released):
            if not await until(changed, end - time.monotonic()):
                return


async def _take(
    service: Service, series: str, request: LeaseRequest, key: RequestKey | None
) -> tuple[list[answers.Lease], bool]:
    """Also whether any experiment is running."""
    leases: list[answers.Lease] = []
    running = await asyncio.wrap_future(service.readers.submit(service.catalog.running, series))
    for name in running:
        if (count := request.count - len(leases)) <= 0:
            break
        with suppress(NotFound):  # It was deleted just now.
            asked = LeaseRequest(count=count, worker=request.worker)
            reply = await asyncio.wrap_future(service.write(name, take, asked, key))
            leases += answers.Leases.model_validate_json(reply.body).leases
    return leases, bool(running)


async def leases_of(
    service: Service,
    waiters: Waiters,
    series: str,
    request: SeriesLeaseRequest,
    key: RequestKey | None,
    gone: Callable[[], Awaitable[bool]],
) -> answers.Leases:
    """A series never finishes, so its state is always `running`."""
    end, turn = time.monotonic() + request.wait, waiters.turn(series)
    leases, _ = await _take(service, series, request, key)
    if not leases and request.wait and await _in_time(turn, request.wait):
        try:
            with waiters.on(("series", series)) as changed:
                while not (waiters.released or await gone()) and (began := time.monotonic()) < end:
                    leases, running = await _take(service, series, request, key)
                    if leases:
                        break
                    pause = max(_ASK_AGAIN, 4 * (time.monotonic() - began))
                    await until(changed, min(end - time.monotonic(), pause if running else 1e9))
        finally:
            turn.release()
    waited = request.wait and not waiters.released
    retry_after = None if leases else 0.0 if waited else 1.0
    return answers.Leases(state="running", retry_after=retry_after, leases=leases)


async def _in_time(turn: asyncio.Lock, seconds: float) -> bool:
    with suppress(TimeoutError):
        async with asyncio.timeout(seconds):
            return await turn.acquire()
    return False
