"""Creating, reading, changing and deleting experiments."""

import asyncio
from typing import Annotated

from fastapi import Query, Request, Response
from pydantic import ConfigDict, Field

from simselect.api.routes.paging import Paging
from simselect.api.routing import (
    ExperimentName,
    Routes,
    example,
    reading,
    respond,
    service_of,
    writing,
)
from simselect.contract import answers, fields, limits
from simselect.contract.settings import Change, NewExperiment
from simselect.experiments.actions import create
from simselect.experiments.actions.change import change
from simselect.experiments.background.waiting import finish_of
from simselect.experiments.reports import listings
from simselect.experiments.reports.posterior import posterior
from simselect.experiments.reports.predictions import response
from simselect.experiments.reports.status import status

route = Routes("Experiments")

_EXAMPLES = example(
    list={
        "name": "lines",
        "goal": "maximize",
        "designs": ["a", "b", "c"],
        "initial_samples": 2,
        "budget": 100,
    },
    grid={
        "name": "inventory",
        "goal": "minimize",
        "grid": {"s": [20, 40], "S": [60, 80]},
        "indifference": 1,
        "stop": {"confidence": 0.95},
    },
    constrained={
        "name": "buffers",
        "goal": "maximize",
        "grid": {"buffer": [2, 4, 8, 16]},
        "objective": "throughput",
        "constraints": [{"output": "wip", "max": 12, "tolerance": 0.5}],
        "budget": 500,
    },
    search={
        "name": "layout",
        "goal": "maximize",
        "space": {
            "b1": {"min": 1, "max": 48},
            "b2": {"min": 1, "max": 48},
            "speed": {"min": 0.5, "max": 2, "step": 0.05},
            "rule": ["fifo", "spt"],
        },
        "where": ["b1 + b2 == 50"],
        "budget": 400,
    },
    searched_grid={
        "name": "policies",
        "goal": "minimize",
        "grid": {"s": [10, 20, 30, 40], "S": [20, 40, 60, 80]},
        "where": ["s < S"],
        "search": True,
        "budget": 60,
    },
    shift={
        "name": "shift-1",
        "series": "line-4",
        "goal": "maximize",
        "space": {"lot": {"min": 10, "max": 40}, "crew": {"min": 8, "max": 16}},
        "context": {"demand": 130, "scrap": 0.04},
        "baseline": {"params": {"lot": 18, "crew": 13}, "margin": 2},
        "deadline": 600,
    },
    proved={
        "name": "ovens",
        "goal": "maximize",
        "designs": ["gas", "electric"],
        "objective": "yield",
        "constraints": [{"output": "cost", "max": 900}],
        "outputs": {"yield": {"range": [0, 100]}, "cost": {"exact": True}},
        "indifference": 2,
        "stop": {"confidence": 0.95},
    },
)
_EXISTS = {200: {"model": answers.Status, "description": "The same experiment exists already."}}


class Among(Paging):
    series: fields.Name | None = None
    """Only the experiments of this series."""


class Waiting(fields.Request):
    model_config = ConfigDict(extra="ignore")  # This route has always let a query pass.

    wait: float = Field(0, ge=0, le=limits.WAIT_SECONDS)
    """Answer as soon as it is finished, or after this many seconds."""


@route("POST", "", "worker", answers.Status, status_code=201, responses=_EXISTS)
async def create_experiment(
    request: Request, body: Annotated[NewExperiment, _EXAMPLES]
) -> Response:
    """Start here. The same name with the same body answers 200, so every node of a farm may send
    it; with another body, 409. Only an admin token can create one that does not exist yet."""
    service, admin = service_of(request), request.state.role == "admin"
    if body.webhook:
        request.app.state.webhooks.check(body.webhook)
    future = service.writers.submit(
        lambda: service.create(
            create.prepare(body), create.confirm, request.state.key, allowed=admin
        )
    )
    return respond(await asyncio.wrap_future(future))


@route("GET", "", "reader", answers.ExperimentPage)
async def list_experiments(request: Request, page: Annotated[Among, Query()]) -> Response:
    """All experiments, newest first."""
    return await reading(
        request,
        lambda service: listings.experiments(
            service.catalog.overviews(page.start, page.limit + 1, page.series), page.limit
        ),
    )


@route("GET", "/{name}", "reader", answers.Status)
async def read_experiment(
    request: Request, name: ExperimentName, query: Annotated[Waiting, Query()]
) -> Response:
    """The settings, the best design so far, and how sure that is."""
    if query.wait:
        await finish_of(service_of(request), request.app.state.waiters, name, query.wait)
    return await reading(request, lambda service: status(service.snapshot(name)))


@route("PATCH", "/{name}", "admin", answers.Status)
async def change_experiment(
    request: Request,
    name: ExperimentName,
    body: Annotated[
        Change, example(budget={"budget": 200}, pause={"pause": True}, resume={"pause": False})
    ],
) -> Response:
    """Change settings, pause, resume or cancel. Sending `budget`, `deadline`, `stop`,
    `indifference`, `outputs` or `"pause": false` reopens a finished experiment, unless a stop
    still holds."""
    return await writing(request, name, change, body)


@route("GET", "/{name}/posterior", "reader", answers.Posterior)
async def read_posterior(request: Request, name: ExperimentName) -> Response:
    """The posterior probability of correct selection and expected loss, by quadrature. Use it
    with many designs, where the bounds in `measures` say little."""
    return await reading(request, lambda service: posterior(service.snapshot(name)))


@route("GET", "/{name}/response", "reader", answers.Response)
async def read_response(request: Request, name: ExperimentName) -> Response:
    """For a search: the predicted objective along each parameter, with the others at their best,
    and where the runs went."""
    return await reading(request, lambda service: response(service.snapshot(name)))


@route("DELETE", "/{name}", "admin", status_code=204)
async def delete_experiment(request: Request, name: ExperimentName) -> Response:
    """Delete the experiment and all its observations, for good."""
    service = service_of(request)
    await asyncio.wrap_future(service.writers.submit(service.delete, name))
    return Response(status_code=204)
