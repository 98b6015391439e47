"""The loop: ask for work, and report it."""

from typing import Annotated

from fastapi import Path, Query, Request, Response

from simselect.api.routing import ExperimentName, Routes, example, reading, writing
from simselect.contract import answers, fields
from simselect.contract.loop import Failure, LeaseRequest, Nothing, Observations
from simselect.experiments.actions.fail import FailedRun, fail
from simselect.experiments.actions.lease import release, renew, take
from simselect.experiments.actions.record import record
from simselect.experiments.reports import next_run
from simselect.experiments.runtime.service import Service

route = Routes("The loop")
_BRIEF = 8  # Results and leases in a request that may run on the event loop.

LeaseId = Annotated[str, Path(description="The `id` of a lease from `POST .../leases`.")]
_RESULTS = example(
    by_design={
        "observations": [
            {"design": "a", "value": 5.1},
            {"design": "a", "value": 4.7},
            {"design": "b", "values": [5.9, 5.6, 6.1]},
            {"design": "c", "count": 30, "mean": 5.2, "variance": 0.4},
        ],
        "next": {"count": 1},
    },
    by_lease={
        "observations": [{"lease": "paste a lease's id", "value": 5.8}],
        "next": {"count": 1},
    },
)


class Advice(fields.Request):
    procedure: fields.ProcedureName | None = None
    """Ask another procedure than the experiment's own."""


@route("POST", "/{name}/observations", "worker", answers.Recorded)
async def record_observations(
    request: Request, name: ExperimentName, body: Annotated[Observations, _RESULTS]
) -> Response:
    """Store results, all or none, and answer once they are durable. A replication counts once:
    the same lease with the same value is a duplicate, and with another value 409. Results are
    stored while paused, past the budget and after the finish."""
    leased = all(each.lease for each in body.observations)
    brief = leased and len(body.observations) + (body.next.count if body.next else 0) <= _BRIEF
    return await writing(request, name, record, body, repeatable=leased, brief=brief)


@route("POST", "/{name}/leases", "worker", answers.Leases)
async def take_leases(
    request: Request,
    name: ExperimentName,
    body: Annotated[LeaseRequest, example(two={"count": 2, "worker": "node-17"})],
) -> Response:
    """Take replications to run. Fewer than asked, or none with `retry_after`, is no error; stop
    when `state` is `finished`."""
    return await writing(request, name, take, body, brief=body.count <= _BRIEF)


@route("GET", "/{name}/next", "reader", answers.Next)
async def next_design(
    request: Request, name: ExperimentName, query: Annotated[Advice, Query()]
) -> Response:
    """Which design to run next, and why. It changes nothing, so it suits one client; several
    workers should take leases. `design` is null when there is nothing to run."""

    def work(service: Service) -> answers.Next:
        searching = service.read(name, lambda each: each.searching)
        advice = service.snapshot(name, leases=1).advice if searching else None
        return service.read(name, lambda each: next_run.next_design(each, query.procedure, advice))

    return await reading(request, work)


@route("POST", "/{name}/leases/{lease}/renew", "worker", answers.Lease)
async def renew_lease(
    request: Request,
    name: ExperimentName,
    lease: LeaseId,
    body: Annotated[Nothing, example(empty={})],
) -> Response:
    """Keep a lease for another `lease_seconds`. 409 means that it has ended; its result is still
    accepted."""
    return await writing(request, name, renew, lease)


@route("POST", "/{name}/leases/{lease}/release", "worker", answers.Returned)
async def release_lease(
    request: Request,
    name: ExperimentName,
    lease: LeaseId,
    body: Annotated[Nothing, example(empty={})],
) -> Response:
    """Give a replication back unrun. It goes out again with the same number and seed."""
    return await writing(request, name, release, lease)


@route("POST", "/{name}/leases/{lease}/fail", "worker", answers.Returned)
async def fail_lease(
    request: Request,
    name: ExperimentName,
    lease: LeaseId,
    body: Annotated[Failure, example(crash={"reason": "the solver did not converge"})],
) -> Response:
    """Report that a run broke down. A replication is tried three times; a design that fails
    significantly more than the others is retired, and if all keep failing, the experiment
    finishes as `failed`."""
    return await writing(request, name, fail, FailedRun(lease, body.reason))
