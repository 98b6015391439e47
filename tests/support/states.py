"""States for the core, from plain lists."""

import numpy as np

from simselect.core.state import State, Statistics


def state_of(count, mean, variance, pending=0):
    count, mean, variance, pending = (
        np.atleast_2d(each).astype(float)
        for each in np.broadcast_arrays(count, mean, variance, pending)
    )
    spread = 2 * np.sqrt(variance)
    known = Statistics(
        count, *np.array([mean, variance, 0 * mean, mean - spread, mean + spread])[:, None]
    )
    return State(known, known, pending, count >= 0)
