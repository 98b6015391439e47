"""An experiment's designs."""

import asyncio
from collections.abc import Callable
from typing import Annotated, Any

from fastapi import Query, Request, Response
from pydantic import Field

from simselect.api.routes.paging import Paging
from simselect.api.routing import ExperimentName, Routes, example, reading, writing
from simselect.contract import answers
from simselect.contract.settings import AddDesigns, RestoreDesigns, RetireDesigns
from simselect.experiments import designs, reports
from simselect.experiments.experiment import Experiment
from simselect.experiments.view import View

route = Routes("Designs")


class Search(Paging):
    search: str = Field("", max_length=1000)
    """Only designs whose name or params hold this text, in any letter case."""


async def _changing(request: Request, name: str, change: Callable[[Experiment], None]) -> Response:
    def use_case(experiment: Experiment) -> dict[str, Any]:
        change(experiment)
        return reports.status(View.of(experiment))

    return await writing(request, name, use_case)


@route("GET", "/{name}/designs", "reader", answers.DesignPage)
async def list_designs(
    request: Request, name: ExperimentName, page: Annotated[Search, Query()]
) -> Response:
    """The designs, best first. The order may change between pages while results come in."""
    return await reading(
        request,
        lambda service: reports.ranked(service.view(name), page.start, page.limit, page.search),
    )


@route("POST", "/{name}/designs", "admin", answers.Status)
async def add_designs(
    request: Request,
    name: ExperimentName,
    body: Annotated[AddDesigns, example(one={"designs": [{"name": "d", "params": {"buffer": 8}}]})],
) -> Response:
    """Add designs midway; each gets its first stage. One that exists with the same params is
    passed over."""
    new = await asyncio.to_thread(designs.expand, body)
    return await _changing(request, name, lambda experiment: designs.add(experiment, new))


@route("POST", "/{name}/designs/retire", "admin", answers.Status)
async def retire_designs(
    request: Request,
    name: ExperimentName,
    body: Annotated[RetireDesigns, example(one={"designs": ["c"], "reason": "too costly"})],
) -> Response:
    """Take designs out of the running. Their observations are kept."""
    return await _changing(
        request, name, lambda each: designs.retire(each, body.designs, body.reason)
    )


@route("POST", "/{name}/designs/restore", "admin", answers.Status)
async def restore_designs(
    request: Request,
    name: ExperimentName,
    body: Annotated[RestoreDesigns, example(one={"designs": ["c"]})],
) -> Response:
    """Put retired designs back in the running."""
    return await _changing(request, name, lambda each: designs.retire(each, body.designs, None))
