"""The application."""

import asyncio
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from importlib.metadata import version

from fastapi import FastAPI

from simselect.api import dashboard, logs, metrics, openapi, problems
from simselect.api.access import Access
from simselect.api.config import Config
from simselect.api.routes import designs, experiments, files, loop, operation, records
from simselect.experiments.runtime.service import Service
from simselect.store import schema
from simselect.store.database import Database

_TAGS = ("Experiments", "The loop", "Designs", "Records", "Files", "Operation")


def create_app() -> FastAPI:
    config = Config()
    logs.configure(config.log_level)

    @asynccontextmanager
    async def lifespan(app: FastAPI) -> AsyncIterator[None]:
        database = Database(config.database, config.pool_size)
        await asyncio.to_thread(schema.upgrade, database)
        await asyncio.to_thread(database.watch)
        app.state.service = Service(database, metrics.committed)
        app.state.access = Access(database, config)
        app.state.large_bodies = asyncio.Semaphore(2)
        yield
        await asyncio.to_thread(app.state.service.close)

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
    for module in (loop, experiments, designs, records, files, operation):
        module.route.install(app)
    openapi.install(app)
    dashboard.install(app)
    problems.install(app)
    app.add_middleware(logs.Observed)
    return app
