"""The application."""

import asyncio
import gc
import signal
import threading
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager
from importlib.metadata import version

from fastapi import FastAPI

from simselect.api import dashboard, logs, metrics, openapi, problems
from simselect.api.access import Access
from simselect.api.config import Config
from simselect.api.routes import designs, experiments, files, loop, operation, records, series
from simselect.api.routing import Route, Shortcut
from simselect.experiments.background.clock import Clock
from simselect.experiments.background.webhooks import Webhooks
from simselect.experiments.runtime.service import Service
from simselect.store import schema
from simselect.store.database import Database

_TAGS = ("Experiments", "The loop", "Series", "Designs", "Records", "Files", "Operation")


def _when_stopping(call: Callable[[], None]) -> None:
    """Uvicorn lets open requests end before it tells the application, so share its signals."""
    loop = asyncio.get_running_loop()

    def share(number: signal.Signals, handler: Callable[..., object]) -> None:
        signal.signal(number, lambda *given: (handler(*given), loop.call_soon_threadsafe(call)))

    if threading.current_thread() is threading.main_thread():
        for each in (signal.SIGINT, signal.SIGTERM):
            if callable(handler := signal.getsignal(each)):
                share(each, handler)


def _settle_memory() -> None:
    # Having freed a block this large, glibc keeps smaller ones for reuse. Otherwise the arrays of
    # each large decision go back to the system, and cost as much again in page faults.
    bytes(2**24)
    gc.freeze()  # The modules need not be searched for garbage again and again.


def create_app(embedded: Config | None = None) -> FastAPI:
    """One that is `embedded` in a user's program leaves its logging and memory alone."""
    config = embedded or Config()
    if not embedded:
        logs.configure(config.log_level)
        _settle_memory()

    @asynccontextmanager
    async def lifespan(app: FastAPI) -> AsyncIterator[None]:
        database = Database(config.database, config.pool_size)
        await asyncio.to_thread(schema.upgrade, database)
        await asyncio.to_thread(database.watch)
        app.state.service = Service(database, metrics.committed)
        app.state.access = Access(database, config)
        app.state.large_bodies = asyncio.Semaphore(2)
        app.state.webhooks = Webhooks(config.webhook_urls, config.webhook_secret.get_secret_value())
        if app.state.webhooks.unsigned:
            logs.log.warning("webhook events go unsigned; set SIMSELECT_WEBHOOK_SECRET")
        clock = Clock(app.state.service, app.state.webhooks)
        app.state.waiters = clock.waiters
        _when_stopping(clock.waiters.release)
        yield
        await clock.close()
        app.state.service.close()  # At a program's exit, no thread can be started for this.

    app = FastAPI(
        title="simselect",
        version=version("simselect"),
        description=openapi.DESCRIPTION,
        openapi_tags=[{"name": tag} for tag in _TAGS],
        docs_url=None,
        redoc_url=None,
        redirect_slashes=False,
        lifespan=lifespan,
    )
    # The busiest routes are matched first.
    for module in (loop, experiments, series, designs, records, files, operation):
        module.route.install(app)
    openapi.install(app)
    dashboard.install(app)
    problems.install(app)
    busiest = loop.record_observations, loop.take_leases
    routes = [each for each in app.routes if isinstance(each, Route) and each.endpoint in busiest]
    app.add_middleware(Shortcut, routes=routes)
    app.add_middleware(logs.Observed, quiet=bool(embedded))
    return app
