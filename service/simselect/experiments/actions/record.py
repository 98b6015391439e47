"""Taking in results: all or nothing, and each replication once."""

import itertools
from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import Any

from simselect.contract import answers
from simselect.contract.encoding import dumps
from simselect.contract.errors import Conflict, Invalid, Refusal
from simselect.contract.loop import LeaseRequest, Observation, Observations
from simselect.experiments.actions import lease
from simselect.experiments.actions.expire import Due
from simselect.experiments.actions.naming import Unlisted
from simselect.experiments.model import dispatch, results, stopping
from simselect.experiments.model.advising import Coming
from simselect.experiments.model.design import Result
from simselect.experiments.model.experiment import Experiment
from simselect.experiments.model.leases import Key, read_lease_id
from simselect.experiments.model.log import Log, World


def record(experiment: Experiment, request: Observations, world: World) -> answers.Recorded:
    unlisted = Unlisted(experiment)
    new, duplicates = _checked(experiment, request.observations, unlisted, world.log)

    experiment.add_designs(unlisted.designs, world.log)
    if recorded := results.admit(experiment, new, world):
        stopping.review(experiment, world)
    if request.next is None:
        state = experiment.progress.state
        return answers.Recorded(recorded=recorded, duplicates=duplicates, state=state)
    leases = lease.take(experiment, request.next, world)
    return answers.Recorded(recorded=recorded, duplicates=duplicates, **vars(leases))


def foresee(experiment: Experiment, requests: Iterable[object]) -> Coming:
    """What these requests will bring and ask, if they are taken. It changes nothing."""
    unlisted, leases, finish = Unlisted(experiment), 0, False
    coming: list[Result] = []
    for request in requests:
        finish |= isinstance(request, Due)
        if isinstance(request, Observations):
            with suppress(Refusal):
                every = (_results(experiment, each, unlisted, "") for each in request.observations)
                found = list(itertools.chain.from_iterable(every))
                coming += (each for each in found if _is_awaited(experiment, each))
        wanted = request.next if isinstance(request, Observations) else request
        leases += wanted.count if isinstance(wanted, LeaseRequest) else 0
    # Results free their leases' places under max_pending.
    room = dispatch.room(experiment, leases) + len(coming) * bool(experiment.settings.max_pending)
    return Coming(coming, unlisted.designs, min(leases, room), finish)


def _is_awaited(experiment: Experiment, result: Result) -> bool:
    key = result.design, result.replication or 0
    return result.replication is None or experiment.ledger.get(key) is not None


def _checked(
    experiment: Experiment, observations: list[Observation], unlisted: Unlisted, log: Log
) -> tuple[list[Result], int]:
    """The new results, and the number of those that came before."""
    new: list[Result] = []
    first: dict[Key, Result] = {}
    duplicates = 0
    for index, given in enumerate(observations):
        field = f"observations[{index}]"
        for result in _results(experiment, given, unlisted, field):
            if result.replication is not None:
                key = result.design, result.replication
                if earlier := first.get(key) or _logged(experiment, key, log):
                    if earlier.attempt == result.attempt and earlier.outputs != result.outputs:
                        was = dumps(earlier.outputs)
                        raise Conflict(
                            f"this lease already reported {was}; a run has one result", field
                        )
                    duplicates += 1
                    continue
                first[key] = result
            new.append(result)
    results.check_names(experiment, (name for result in new for name in result.outputs))
    return new, duplicates


def _results(
    experiment: Experiment, given: Observation, unlisted: Unlisted, field: str
) -> Iterator[Result]:
    objective = experiment.outputs[0]
    values: list[Any] = given.values or [given.mean if given.value is None else given.value]
    each: list[Any] = [given.outputs] if given.outputs else [{objective: value} for value in values]
    results.check_outputs(experiment, each[0], f"{field}.outputs")
    if given.lease is not None:
        found = read_lease_id(experiment.identity.nonce, given.lease)
        if found is None:
            raise Invalid("this experiment gave out no such lease; check the id", f"{field}.lease")
        (design, replication), attempt = found
        if design >= len(experiment.designs) or replication > experiment.designs[design].issued:
            raise Invalid("is newer than this database; send design instead", f"{field}.lease")
        yield Result(design, each[0], replication, attempt)
        return
    design = unlisted.position(given, field)
    if given.count and given.count > 1:
        results.check_summary(experiment, field)
        yield Result(design, each[0], size=given.count, variance=given.variance)
    else:
        yield from (Result(design, outputs) for outputs in each)


def _logged(experiment: Experiment, key: Key, log: Log) -> Result | None:
    if experiment.ledger.get(key):
        return None
    design, replication = key
    entries = log.observations(design, replication - 1, replication)
    return entries[0].result(experiment.outputs[0]) if entries else None
