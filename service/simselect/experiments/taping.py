"""Keeping the core's tape level with the observation log."""

from collections.abc import Collection, Sequence

import numpy as np

from simselect.core.state import Floats, State
from simselect.core.tape import Tape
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
    """Read the values that have settled since the tape last saw each changed design."""
    if state.tape is None:
        state.tape = Tape(1, len(designs))
        for position, values in enumerate(_everything(tx, experiment, designs)):
            state.tape.append(_ROW, _ROW + position, sign * values[None])
        return
    for position in changed:
        after, upto = int(state.tape.length[0, position]), designs[position].settled
        if upto > after:
            values = np.full(upto - after, np.nan)
            at = {"at_experiment": experiment, "at_design": position}
            for row in tx.rows(queries.OBSERVATIONS_BETWEEN, **at, after=after, upto=upto):
                values[row[2] - after - 1] = row[4]
            state.tape.append(_ROW, _ROW + position, sign * values[None])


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
