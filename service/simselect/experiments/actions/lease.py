"""Handing out replications, keeping them, and giving them back unrun."""

from pydantic_core import from_json

from simselect.contract import answers
from simselect.contract.encoding import moment
from simselect.contract.errors import Conflict, NotFound
from simselect.contract.loop import LeaseRequest
from simselect.experiments.model import dispatch
from simselect.experiments.model.experiment import Experiment
from simselect.experiments.model.leases import Lease, lease_id, read_lease_id
from simselect.experiments.model.log import World


def take(experiment: Experiment, request: LeaseRequest, world: World) -> answers.Leases:
    granted = dispatch.grant(experiment, request.count, request.worker, world)
    state, seconds = experiment.progress.state, experiment.settings.lease_seconds
    idle = not granted and state != "finished"
    return answers.Leases(
        state=state,
        retry_after=min(1.0, max(seconds / 4, 0.05)) if idle else None,
        leases=_shown(experiment, granted),
    )


def renew(experiment: Experiment, given: str, world: World) -> answers.Lease:
    """An expired lease can be renewed until its replication goes out again."""
    lease = held(experiment, given)
    if lease is None or not (lease.key in experiment.ledger.live or dispatch.room(experiment, 1)):
        raise Conflict("this lease has ended; a result for it is still accepted")

    lease = lease._replace(expires_at=world.now + experiment.settings.lease_seconds)
    experiment.put_lease(lease)
    return _shown(experiment, [lease])[0]


def release(experiment: Experiment, given: str, world: World) -> answers.Returned:
    if lease := held(experiment, given):
        worker = None if lease.failures else lease.worker
        experiment.put_lease(lease._replace(expires_at=None, worker=worker))
    return answers.Returned(state=experiment.progress.state, returned=lease is not None)


def held(experiment: Experiment, given: str) -> Lease | None:
    """The lease with this id, unless it has ended or its replication has gone out again."""
    found = read_lease_id(experiment.identity.nonce, given)
    if found is None:
        raise NotFound("this experiment gave out no such lease; check the id")
    key, attempt = found
    lease = experiment.ledger.get(key)
    return lease if lease and lease.attempt == attempt and lease.expires_at is not None else None


def _shown(experiment: Experiment, leases: list[Lease]) -> list[answers.Lease]:
    """Of leases that expire together."""
    if not leases:
        return []
    (name, nonce, *_), designs = experiment.identity, experiment.designs
    until, context = moment(leases[0].expires_at or 0), experiment.settings.context
    return [
        answers.Lease(
            id=lease_id(nonce, design, replication, attempt),
            design=designs[design].name,
            params=from_json(designs[design].params),
            replication=replication,
            seed=seed,
            expires_at=until,
            experiment=name,
            context=context,
        )
        for design, replication, seed, attempt, *_ in leases
    ]
