"""While runs are being given up: is it some designs, one shared seed, or the simulator?"""

import numpy as np

from simselect.core.procedures.base import fewest
from simselect.core.state import Ints
from simselect.experiments.experiment import Experiment

# The simulator is at fault once this many designs, or all, have each given up two replications.
_ENOUGH = 20


def _given_up(experiment: Experiment) -> tuple[Ints, int]:
    """Replications given up by each active design (-1 for a retired one), and `_ENOUGH` here."""
    active = experiment.state.active[0]
    counts = np.bincount(experiment.progress.failing, minlength=len(active))
    return np.where(active, counts, -1), min(_ENOUGH, int(active.sum()))


def probes(experiment: Experiment, count: int) -> list[int]:
    """Designs to try, in no order: first others, then the same ones with new seeds."""
    counts, enough = _given_up(experiment)
    untried = np.flatnonzero(counts == int((counts > 0).sum() >= enough))
    if not len(untried):
        return []
    order = np.random.default_rng(experiment.progress.failures).permutation(untried)
    load = experiment.state.pending[:, order]
    return order[fewest(load, load + np.inf, count)[0]].tolist()


def is_total(experiment: Experiment) -> bool:
    counts, enough = _given_up(experiment)
    # Bad designs may fail at once while good ones take hours: wait for runs that began earlier.
    return bool((counts > 1).sum() >= enough) and all(
        lease.leased_at > experiment.progress.failing_since
        for lease in experiment.ledger.live.values()
    )
