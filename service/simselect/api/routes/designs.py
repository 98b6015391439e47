"""An experiment's designs."""

import asyncio
from typing import Annotated

from fastapi import Query, Request, Response
from pydantic import Field

from simselect.api.routes.paging import Paging
from simselect.api.routing import ExperimentName, Routes, example, reading, writing
from simselect.contract import answers
from simselect.contract.settings import AddDesigns, RestoreDesigns, RetireDesigns
from simselect.experiments.actions import designs, grids
from simselect.experiments.reports.ranking import ranked

route = Routes("Designs")


class Search(Paging):
    search: str = Field("", max_length=1000)
    """Only designs whose name or params hold this text, in any letter case."""


@route("GET", "/{name}/designs", "reader", answers.DesignPage)
async def list_designs(
    request: Request, name: ExperimentName, page: Annotated[Search, Query()]
) -> Response:
    """The designs, best first. The order may change between pages while results come in."""
    return await reading(
        request,
        lambda service: ranked(service.snapshot(name), page.start, page.limit, page.search),
    )


@route("POST", "/{name}/designs", "admin", answers.Status)
async def add_designs(
    request: Request,
    name: ExperimentName,
    body: Annotated[AddDesigns, example(one={"designs": [{"name": "d", "params": {"buffer": 8}}]})],
) -> Response:
    """Add designs midway; each gets its first stage. One that exists with the same params is
    passed over."""
    new = await asyncio.to_thread(grids.expand, body)
    return await writing(request, name, designs.add, new)


@route("POST", "/{name}/designs/retire", "admin", answers.Status)
async def retire_designs(
    request: Request,
    name: ExperimentName,
    body: Annotated[RetireDesigns, example(one={"designs": ["c"], "reason": "too costly"})],
) -> Response:
    """Take designs out of the running. Their observations are kept."""
    return await writing(request, name, designs.retire, body)


@route("POST", "/{name}/designs/restore", "admin", answers.Status)
async def restore_designs(
    request: Request,
    name: ExperimentName,
    body: Annotated[RestoreDesigns, example(one={"designs": ["c"]})],
) -> Response:
    """Put retired designs back in the running."""
    return await writing(request, name, designs.restore, body)
