"""Keeping the core's paths level with the observation log."""

from collections.abc import Collection, Sequence

import numpy as np

from simselect.core.arrays import Floats
from simselect.core.paths import SamplePaths
from simselect.core.state import State
from simselect.experiments.design import Design
from simselect.store import queries
from simselect.store.transaction import Transaction

_ROW = np.zeros(1, dtype=np.intp)


def catch_up(
    tx: Transaction,
    experiment: int,
    state: State,
    designs: Sequence[Design],
    changed: Collection[int],
    sign: float,
) -> None:
    """Read the values that have settled since the paths last saw each changed design."""
    if state.paths is None:
        state.paths = SamplePaths(1, len(designs))
        for position, values in enumerate(_everything(tx, experiment, designs)):
            state.paths.append(_ROW, _ROW + position, sign * values[None])
        return
    for position in changed:
        after, upto = int(state.paths.length[0, position]), designs[position].settled
        if upto > after:
            values = np.full(upto - after, np.nan)
            at = {"at_experiment": experiment, "at_design": position}
            for row in tx.rows(queries.OBSERVATIONS_BETWEEN, **at, after=after, upto=upto):
                values[row[2] - after - 1] = row[4]
            state.paths.append(_ROW, _ROW + position, sign * values[None])


def _everything(tx: Transaction, experiment: int, designs: Sequence[Design]) -> list[Floats]:
    settled = np.array([design.settled for design in designs])
    ends = settled.cumsum()
    values = np.full(ends[-1], np.nan)
    for part in tx.stream(queries.VALUES, at_experiment=experiment):
        table = np.array(part)
        design, replication = table[:, :2].T.astype(np.intp)
        inside = replication <= settled[design]
        values[((ends - settled)[design] + replication - 1)[inside]] = table[inside, 2]
    return np.split(values, ends[:-1])
