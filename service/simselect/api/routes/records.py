"""What has happened in an experiment."""

from collections.abc import Callable
from typing import Any

from fastapi import Request, Response

from simselect.api.routes.paging import Page
from simselect.api.routing import ExperimentName, Routes, reading
from simselect.contract import answers
from simselect.experiments.listings import Logs
from simselect.experiments.service import Service
from simselect.store.transaction import Transaction

route = Routes("Records")


async def _listing(
    request: Request, name: str, look: Callable[[Logs, Transaction], Any]
) -> Response:
    def work(service: Service) -> Any:
        logs = service.read(name, Logs)
        return service.database.read(lambda tx: look(logs, tx))

    return await reading(request, work)


async def _log(request: Request, name: str, log: str, page: Page) -> Response:
    return await _listing(
        request, name, lambda logs, tx: logs.page(tx, log, page.start, page.limit)
    )


@route("GET", "/{name}/observations", "reader", answers.ObservationPage)
async def list_observations(request: Request, name: ExperimentName, page: Page) -> Response:
    """Every stored result, in the order received."""
    return await _log(request, name, "observations", page)


@route("GET", "/{name}/history", "reader", answers.HistoryPage)
async def list_history(request: Request, name: ExperimentName, page: Page) -> Response:
    """The best design and the measures each time the observations grew by 2%, and at the finish."""
    return await _log(request, name, "history", page)


@route("GET", "/{name}/failures", "reader", answers.FailurePage)
async def list_failures(request: Request, name: ExperimentName, page: Page) -> Response:
    """Every failed run with its reason, oldest first."""
    return await _log(request, name, "failures", page)


@route("GET", "/{name}/leases", "reader", answers.LeasePage)
async def list_leases(request: Request, name: ExperimentName, page: Page) -> Response:
    """The leases that are out, oldest first."""
    return await _listing(request, name, lambda logs, _: logs.leases(page.start, page.limit))


@route("GET", "/{name}/workers", "reader", answers.WorkerPage)
async def list_workers(request: Request, name: ExperimentName, page: Page) -> Response:
    """Workers that hold a lease or sent one of the last 500 results."""
    return await _listing(request, name, lambda logs, tx: logs.workers(tx, page.start, page.limit))
