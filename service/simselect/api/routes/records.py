"""What has happened in an experiment."""

from collections.abc import Callable
from typing import Annotated

from fastapi import Query, Request, Response
from pydantic import Field

from simselect.api.routes.paging import Page, Paging
from simselect.api.routing import ExperimentName, Routes, reading
from simselect.contract import answers, limits
from simselect.experiments.model.records import Records
from simselect.experiments.reports import listings

route = Routes("Records")


class Outline(Paging):
    points: int | None = Field(None, ge=1, le=limits.PAGE)
    """For a plot: no pages, but at most this many checkpoints, spread evenly over the runs."""


async def _listing(
    request: Request, name: str, page: Paging, look: Callable[[Records, int, int], answers.Answer]
) -> Response:
    return await reading(
        request, lambda service: look(service.records(name), page.start, page.limit)
    )


@route("GET", "/{name}/observations", "reader", answers.ObservationPage)
async def list_observations(request: Request, name: ExperimentName, page: Page) -> Response:
    """Every stored result, in the order received."""
    return await _listing(request, name, page, listings.observations)


@route("GET", "/{name}/history", "reader", answers.HistoryPage)
async def list_history(
    request: Request, name: ExperimentName, page: Annotated[Outline, Query()]
) -> Response:
    """The best design and the measures each time the observations grew by 2%, and at the finish."""
    if points := page.points:
        return await reading(request, lambda each: listings.outline(each.records(name), points))
    return await _listing(request, name, page, listings.history)


@route("GET", "/{name}/failures", "reader", answers.FailurePage)
async def list_failures(request: Request, name: ExperimentName, page: Page) -> Response:
    """Every failed run with its reason, oldest first."""
    return await _listing(request, name, page, listings.failures)


@route("GET", "/{name}/leases", "reader", answers.LeasePage)
async def list_leases(request: Request, name: ExperimentName, page: Page) -> Response:
    """The leases that are out, oldest first."""
    return await _listing(request, name, page, listings.leases)


@route("GET", "/{name}/workers", "reader", answers.WorkerPage)
async def list_workers(request: Request, name: ExperimentName, page: Page) -> Response:
    """Workers that hold a lease or sent one of the last 500 results."""
    return await _listing(request, name, page, listings.workers)


@route("GET", "/{name}/deliveries", "reader", answers.Deliveries)
async def list_deliveries(request: Request, name: ExperimentName) -> Response:
    """The events for this experiment's `webhook`, one for each finish, and how each has fared."""
    return await reading(request, lambda service: service.deliveries(name))
