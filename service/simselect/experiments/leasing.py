"""Handing out replications, and taking them back unfinished."""

from typing import Any

from pydantic_core import from_json

from simselect.contract.errors import Conflict, NotFound
from simselect.contract.loop import LeaseRequest
from simselect.core.allocation import allocate
from simselect.experiments import finishing, outage
from simselect.experiments.clock import moment
from simselect.experiments.experiment import Experiment
from simselect.experiments.ledger import Key, Lease, lease_id, read_lease_id

_PILE = 16


def _shown(experiment: Experiment, lease: Lease) -> dict[str, Any]:
    design = experiment.designs[lease.design]
    return {
        "id": lease_id(experiment.nonce, lease.design, lease.replication, lease.attempt),
        "design": design.name,
        "params": from_json(design.params),
        "replication": lease.replication,
        "seed": lease.seed,
        "expires_at": moment(lease.expires_at or 0),
    }


def waiting(experiment: Experiment) -> list[Lease]:
    """Replications to hand out again, ahead of any new one."""
    ledger, designs = experiment.ledger, experiment.designs
    return sorted(each for each in ledger.waiting.values() if designs[each.design].retired is None)


def room(experiment: Experiment, count: int) -> int:
    """How many of `count` leases the budget and `max_pending` allow."""
    settings, live = experiment.settings, len(experiment.ledger.live)
    if experiment.progress.state != "running":
        return 0
    if settings.max_pending is not None:
        count = min(count, settings.max_pending - live)
    if settings.budget is not None:
        count = min(count, settings.budget - experiment.progress.observed - live)
    return max(count, 0)


def choose(experiment: Experiment, count: int) -> list[int]:
    """Designs for new replications."""
    if experiment.progress.failing:
        return outage.probes(experiment, count)
    picks = allocate(experiment.procedure, experiment.state, count)[0]
    return picks[picks >= 0].tolist()


def _new(experiment: Experiment, position: int) -> Lease:
    design = experiment.designs[position]
    replication = design.issued + 1
    experiment.put_design(position, design._replace(issued=replication))
    seed = experiment.seeds.of(position, replication)
    if seed is None:
        seed = experiment.seeds.spare(experiment.progress.spare_seeds)
        experiment.progress.spare_seeds += 1
    return Lease(position, replication, seed, 0, 0, None, 0.0, None)


def lease(experiment: Experiment, request: LeaseRequest) -> dict[str, Any]:
    count, worker = room(experiment, request.count), request.worker
    chosen: list[Lease] = []
    if count:
        chosen = again = waiting(experiment)
        if any(each.failures and each.worker == worker for each in again) and any(
            each.worker != worker for each in experiment.ledger.live.values()
        ):
            # One broken node must not use up a replication's attempts while others could try.
            chosen = [each for each in again if not (each.failures and each.worker == worker)]
        # Nor may it pile up new ones for the others to redo.
        broken = len(again) - len(chosen) >= _PILE
        chosen = chosen[:count]
        fresh = 0 if broken else count - len(chosen)
        if (budget := experiment.settings.budget) is not None:
            spoken_for = experiment.progress.observed + len(experiment.ledger.live) + len(again)
            fresh = min(fresh, budget - spoken_for)
        if fresh > 0 and not finishing.awaits_stragglers(experiment):
            chosen += [_new(experiment, position) for position in choose(experiment, fresh)]
    now, seconds = experiment.now, experiment.settings.lease_seconds
    granted = [
        Lease(*each[:3], each.attempt + 1, each.failures, worker, now, now + seconds)
        for each in chosen
    ]
    for each in granted:
        experiment.put_lease(each)
    experiment.events["leases"] += len(granted)
    state = experiment.progress.state
    idle = not granted and state != "finished"
    return {
        "state": state,
        "retry_after": min(1.0, max(seconds / 4, 0.05)) if idle else None,
        "leases": [_shown(experiment, each) for each in granted],
    }


def held(experiment: Experiment, text: str) -> tuple[Key, Lease | None]:
    """The lease with this id, unless it has ended or its replication has gone out again."""
    found = read_lease_id(experiment.nonce, text)
    if found is None:
        raise NotFound("this experiment gave out no such lease; check the id")
    key, attempt = found
    lease = experiment.ledger.get(key)
    ours = lease is not None and lease.attempt == attempt and lease.expires_at is not None
    return key, lease if ours else None


def renew(experiment: Experiment, text: str) -> dict[str, Any]:
    """An expired lease can be renewed until its replication goes out again."""
    key, lease = held(experiment, text)
    if lease is None or (key not in experiment.ledger.live and not room(experiment, 1)):
        raise Conflict("this lease has ended; a result for it is still accepted")
    lease = lease._replace(expires_at=experiment.now + experiment.settings.lease_seconds)
    experiment.put_lease(lease)
    return _shown(experiment, lease)


def release(experiment: Experiment, text: str) -> dict[str, Any]:
    _, lease = held(experiment, text)
    if lease:
        experiment.put_lease(
            lease._replace(expires_at=None, worker=None if lease.failures else lease.worker)
        )
    return {"state": experiment.progress.state, "returned": lease is not None}
