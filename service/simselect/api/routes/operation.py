"""Health and metrics."""

import asyncio

from fastapi import Request, Response
from fastapi.responses import PlainTextResponse

from simselect.api import metrics
from simselect.api.routing import Routes, service_of
from simselect.store import queries

route = Routes("Operation", prefix="")


@route("GET", "/healthz", None, dict[str, str])
async def health() -> dict[str, str]:
    """The process is alive. This does not touch the database."""
    return {"status": "ok"}


@route("GET", "/readyz", None, dict[str, str])
async def readiness(request: Request) -> dict[str, str]:
    """The database answers; 503 if it does not."""
    database = service_of(request).database
    await asyncio.to_thread(database.read, lambda tx: tx.row(queries.NOW), 0.5)
    return {"status": "ready"}


@route("GET", "/metrics", "reader", response_class=PlainTextResponse)
async def read_metrics() -> Response:
    """Prometheus metrics, summed over this server's worker processes."""
    return PlainTextResponse(
        await asyncio.to_thread(metrics.render), media_type="text/plain; version=0.0.4"
    )


@route("GET", "/v1/me", "reader", dict[str, str])
async def read_role(request: Request) -> dict[str, str]:
    """The caller's role: `reader`, `worker` or `admin`."""
    return {"role": request.state.role}
