"""Which replications go out next, and how many may."""

import numpy as np

from simselect.core.allocation import allocate
from simselect.experiments.model import failure_policy, search, stopping
from simselect.experiments.model.experiment import Experiment
from simselect.experiments.model.leases import Lease
from simselect.experiments.model.log import World

# A worker gets no new replications while this many that it failed wait for others to redo.
_PILE = 16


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
        return failure_policy.probes(experiment, count)
    state, first = experiment.state, for_baseline(experiment, count)
    if len(first) == count:
        return first
    if first:
        state = state.but(pending=state.pending + np.bincount(first, minlength=state.active.size))
    picks = allocate(experiment.procedure, state, count - len(first))[0]
    return first + [each for each in picks.tolist() if each >= 0]


def for_baseline(experiment: Experiment, count: int) -> list[int]:
    """While it is open whether to switch, the baseline and its challenger run level.

    They get half of the runs under `auto`, and all once the stop is met. Until then a named
    procedure is left as published.
    """
    baseline, state, question = experiment.progress.baseline, experiment.state, experiment.question
    if baseline is None or question.deterministic:
        return []
    met = stopping.is_met(experiment)
    if not (met or experiment.settings.procedure == "auto"):
        return []
    load = np.where(state.active, state.load, np.nan)[0]
    found = np.nanmin(load) >= question.initial_samples and experiment.snapshot().contest
    if not found or found.decided or found.challenger is None:
        return []
    loads = {each: float(load[each]) for each in (baseline, found.challenger)}
    others = np.nansum(load - question.initial_samples) - sum(loads.values())
    picks: list[int] = []
    while len(picks) < count:
        behind = loads[baseline] < loads[found.challenger]
        if not (met or behind or sum(loads.values()) < others + count - len(picks)):
            break
        picks.append(min(loads, key=loads.__getitem__))
        loads[picks[-1]] += 1
    return picks


def grant(experiment: Experiment, count: int, worker: str | None, world: World) -> list[Lease]:
    """Up to `count` leases: first on replications that came back, then on new ones."""
    lapsed = room(experiment, count) and failure_policy.give_up_lapsed(experiment, world)
    if lapsed or experiment.searching:  # A search's advice may be newer than its last review.
        stopping.review(experiment, world)
    if not (count := room(experiment, count)):
        return []
    ledger, designs = experiment.ledger, experiment.designs
    again = sorted(
        each._replace(lapses=failure_policy.lapses(experiment, each))
        for each in ledger.waiting.values()
        if designs[each.design].retired is None
    )
    suited = _suited(experiment, again, worker)
    chosen = _apart(experiment, suited, worker)[:count]
    fresh = 0 if len(again) - len(suited) >= _PILE else count - len(chosen)
    if (budget := experiment.settings.budget) is not None:
        fresh = min(fresh, budget - experiment.progress.observed - len(ledger.live) - len(again))
    if fresh > 0 and experiment.searching:
        chosen += _new(experiment, search.choose(experiment, fresh, world.log))
    elif fresh > 0 and not stopping.awaits_stragglers(experiment):
        chosen += _new(experiment, choose(experiment, fresh))
    now = world.now
    until = now + experiment.settings.lease_seconds
    granted = [
        Lease(*each[:3], each.attempt + 1, each.failures, worker, now, until, each.lapses)
        for each in chosen
    ]
    for each in granted:
        experiment.put_lease(each)
    experiment.changes.granted += len(granted)
    return granted


def _suited(experiment: Experiment, again: list[Lease], worker: str | None) -> list[Lease]:
    """One broken node must not use up a replication's attempts while others could try."""
    untried = [each for each in again if not (each.failures and each.worker == worker)]
    others = (each.worker != worker for each in experiment.ledger.live.values())
    return untried if len(untried) < len(again) and any(others) else again


def _apart(experiment: Experiment, again: list[Lease], worker: str | None) -> list[Lease]:
    if not (suspects := list(filter(failure_policy.is_suspect, again))):
        return again
    held = (each for each in experiment.ledger.live.values() if each.worker == worker)
    allowed = [] if any(map(failure_policy.is_suspect, held)) else suspects[:1]
    return allowed + [each for each in again if not failure_policy.is_suspect(each)]


def _new(experiment: Experiment, positions: list[int]) -> list[Lease]:
    issued = {position: experiment.designs[position].issued for position in positions}
    leases = []
    for position in positions:
        issued[position] = replication = issued[position] + 1
        seed = experiment.seed_of(position, replication)
        if seed is None:
            seed = experiment.seeds.spare(experiment.progress.spare_seeds)
            experiment.progress.spare_seeds += 1
        leases.append(Lease(position, replication, seed, 0, 0, None, 0.0, None))
    for position, last in issued.items():
        experiment.put_design(position, experiment.designs[position]._replace(issued=last))
    return leases
