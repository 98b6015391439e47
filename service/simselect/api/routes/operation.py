"""Health and metrics."""

import asyncio

from fastapi import Request, Response
from fastapi.responses import PlainTextResponse

from simselect.api import metrics
from simselect.api.routing import Routes, service_of
from simselect.contract.errors import Unavailable
from simselect.store.database import SILENT

route = Routes("Operation", prefix="")


@route("GET", "/healthz", None, dict[str, str])
async def health() -> dict[str, str]:
    """The process is alive. This does not touch the database."""
    return {"status": "ok"}


@route("GET", "/readyz", None, dict[str, str])
async def readiness(request: Request) -> dict[str, str]:
    """Results can be stored. If not, the 503 says why."""
    try:
        await asyncio.wait_for(asyncio.to_thread(service_of(request).database.check), 3)
    except TimeoutError:
        raise Unavailable(f"the database {SILENT}") from None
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
