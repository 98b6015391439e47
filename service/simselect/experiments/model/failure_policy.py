"""Failed runs: is it chance, some designs, a shared seed, or the simulator?"""

import math

import numpy as np
from scipy import special

from simselect.core.arrays import Ints
from simselect.core.procedures.base import fewest
from simselect.experiments.model.experiment import Experiment
from simselect.experiments.model.leases import Lease
from simselect.experiments.model.log import FailureEntry, World
from simselect.experiments.model.results import settle

_ATTEMPTS = 3
# A lease that runs out may be a run that kills its worker, or only a node that was taken away. It
# is given up at this many lapses: where nodes lose 30% of their runs, that befalls 1 in 15,000.
_LAPSES = 8
# A lapse counts for less if others lapsed too and no result came since: the whole farm was lost.
_FARM_LOST = 0.25
# The simulator is at fault once this many designs, or all, have each given up a few replications.
_ENOUGH = 20
# Or, in a search, this many in a row. If nine tenths of a space crash, 1 search in 500 starts so.
_SEARCHED_IN_VAIN = 60
# A streak of replications given up is put down to chance unless so long a one would come in fewer
# than this share of experiments. Less wastes more runs on what is truly broken.
_BY_CHANCE = 1e-3
# For that purpose a working simulator gives up a share of its replications between these two.
_LEAST_SHARE, _MOST_SHARE = 0.3, 0.6


def lapses(experiment: Experiment, lease: Lease) -> float:
    """Those of a waiting replication, with the one that may have just happened."""
    if lease.expires_at is None:
        return lease.lapses
    quiet = experiment.progress.reported_at < lease.leased_at
    others = len(experiment.ledger.live) + len(experiment.ledger.waiting) > 1
    return lease.lapses + (_FARM_LOST if quiet and others else 1.0)


def is_suspect(lease: Lease) -> bool:
    """A worker holds one of these at a time, so that a fatal run takes no other down for good."""
    return lease.lapses >= _LAPSES / 2


def give_up_lapsed(experiment: Experiment, world: World) -> bool:
    """Whether any replication had run out too often."""
    waiting = experiment.ledger.waiting.values()
    over = sorted(each for each in waiting if lapses(experiment, each) >= _LAPSES)
    for lease in over:
        reason = (
            f"no result came from {lease.attempt} leases: the run may kill its worker, or outlast"
            " lease_seconds without being renewed"
        )
        note(experiment, lease._replace(failures=_ATTEMPTS), reason, world)
    return bool(over)


def note(experiment: Experiment, lease: Lease, reason: str, world: World) -> None:
    """Log a failed run. Its replication goes out again, or after its last attempt is given up."""
    progress, design = experiment.progress, experiment.designs[lease.design]
    progress.failures += 1
    world.log.append(
        FailureEntry(progress.failures, *lease.key, lease.seed, lease.worker, reason, world.now)
    )
    experiment.put_design(lease.design, design._replace(failures=design.failures + 1))
    if lease.failures + 1 < _ATTEMPTS:
        experiment.put_lease(lease._replace(failures=lease.failures + 1, expires_at=None))
    else:
        experiment.drop_lease(lease.key)
        settle(experiment, lease.design, [], world.log)
        _strike(experiment, lease.design, reason, world.now)


def _strike(experiment: Experiment, position: int, reason: str, now: float) -> None:
    """Only one strike counts between successes, so an outage retires nothing."""
    progress, design = experiment.progress, experiment.designs[position]
    if design.retired is not None:
        return
    if position not in progress.failing:
        design = design._replace(strikes=design.strikes + 1)
        spare = experiment.state.active.sum() > experiment.settings.select
        if spare and _is_worse_than_others(experiment, position, design.strikes):
            why = f"{design.failures} runs failed while other designs ran; last reason: {reason}"
            experiment.put_design(position, design._replace(retired=why))
            return
        experiment.put_design(position, design)
    if not progress.failing:
        progress.failing_since = now
    progress.failing = [*progress.failing, position]


def _is_worse_than_others(experiment: Experiment, position: int, streak: int) -> bool:
    """Whether a design's streak is too long for the share that working designs give up.

    The share is unknown, so the streak's chance is averaged over its Beta posterior.
    """
    state = experiment.state
    count = state.observed.count[0]
    # A design with many results is allowed a longer run of bad seeds.
    if streak < 2 + int(count[position]).bit_length():
        return False
    lost = np.array([each.issued - each.searched for each in experiment.designs]) - state.load[0]
    lost[position] = max(lost[position] - streak, 0)
    working = state.active[0] & (count > 0)
    a, b = lost[working].sum() + 1, count[working].sum() + 1
    chance = special.betaln(a + streak, b) - special.betaln(a, b)
    return bool(chance <= math.log(_BY_CHANCE / (a + b + len(count))))


def _rounds(experiment: Experiment, designs: int) -> int:
    """How many replications in a row each of that many designs must give up."""
    progress = experiment.progress
    earlier = max(progress.failures // _ATTEMPTS - len(progress.failing), 0)
    tried = earlier + progress.observed + 10
    share = min(max(earlier / tried, _LEAST_SHARE), _MOST_SHARE)
    seeds = math.log(_BY_CHANCE / tried) / math.log(share)
    return max(math.ceil(seeds / (1 if experiment.settings.common_random_numbers else designs)), 2)


def _given_up(experiment: Experiment) -> tuple[Ints, int, int]:
    """By each active design (-1 for a retired one), by enough designs, and what would be enough."""
    active = experiment.state.active[0]
    counts = np.where(active, np.bincount(experiment.progress.failing, minlength=len(active)), -1)
    enough = min(_ENOUGH, int(active.sum()))
    return counts, int(np.partition(counts, -enough)[-enough]), _rounds(experiment, enough)


def probes(experiment: Experiment, count: int) -> list[int]:
    """Designs to try, in no order: first others, then the same ones with new seeds."""
    counts, done, rounds = _given_up(experiment)
    untried = np.flatnonzero(counts == min(done, rounds - 1))
    if not len(untried):
        return []
    order = np.random.default_rng(experiment.progress.failures).permutation(untried)
    load = experiment.state.pending[:, order]
    return order[fewest(load, load + np.inf, count)[0]].tolist()


def is_total(experiment: Experiment) -> bool:
    if experiment.searching:
        done, rounds = len(experiment.progress.failing), _SEARCHED_IN_VAIN
    else:
        _, done, rounds = _given_up(experiment)
    # Bad designs may fail at once while good ones take hours: wait for runs that began earlier.
    return done >= rounds and all(
        lease.leased_at > experiment.progress.failing_since
        for lease in experiment.ledger.live.values()
    )
