"""States for the core, from plain lists."""

import numpy as np

from simselect.core.state import State, Statistics


def state_of(count, mean, variance, pending=0):
    count, mean, variance, pending = (
        np.atleast_2d(each).astype(float)
        for each in np.broadcast_arrays(count, mean, variance, pending)
    )
    known = Statistics(count, mean[None], variance[None])
    return State(known, known, pending, count >= 0)
