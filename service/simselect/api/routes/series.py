"""Experiments that ask the same question at different times."""

from typing import Annotated

from fastapi import Path, Request, Response

from simselect.api.routing import Routes, example, reading, respond, service_of
from simselect.contract import answers
from simselect.contract.errors import Invalid
from simselect.contract.fields import parse
from simselect.contract.loop import SeriesLeaseRequest
from simselect.experiments.background.waiting import leases_of
from simselect.experiments.reports import listings
from simselect.experiments.runtime.replies import Reply

route = Routes("Series", "/v1/series")

SeriesName = Annotated[
    str, Path(description="The series' name.", openapi_examples={"line-4": {"value": "line-4"}})
]


@route("GET", "/{series}", "reader", answers.Series)
async def read_series(request: Request, series: SeriesName) -> Response:
    """The latest decision, and what is running. `GET /v1/experiments?series=` lists them all."""
    return await reading(
        request, lambda service: listings.series(series, *service.catalog.series(series))
    )


@route("POST", "/{series}/leases", "worker", answers.Leases)
async def take_series_leases(
    request: Request,
    series: SeriesName,
    body: Annotated[SeriesLeaseRequest, example(two={"count": 2, "worker": "node-17", "wait": 0})],
) -> Response:
    """Take replications from the running experiments, earliest deadline first, and report each to
    its `experiment`. `wait` may also stand in the query. A series with no experiment yet is no
    error, and `state` is always `running`."""
    if (wait := request.query_params.get("wait")) is not None:
        try:
            body = parse(SeriesLeaseRequest, body.model_dump() | {"wait": float(wait)})
        except ValueError:
            raise Invalid("must be a number of seconds", "wait") from None
    service, waiters = service_of(request), request.app.state.waiters
    key, gone = request.state.key, request.is_disconnected
    return respond(Reply.of(await leases_of(service, waiters, series, body, key, gone)))
