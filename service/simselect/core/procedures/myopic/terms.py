"""A comparison's part of each measure, exactly, and how a replication makes it fall."""

from typing import Literal, NamedTuple

import numpy as np

from simselect.core import tails
from simselect.core.arrays import Floats
from simselect.core.comparisons import standardise, welch

# A comparison as it is, with one more replication ahead, and with one more behind.
AHEAD = np.array([[0], [1], [0]], dtype=np.float32)
BEHIND = np.array([[0], [0], [1]], dtype=np.float32)


class Term(NamedTuple):
    kind: Literal["tail", "hazard", "loss"]
    student: bool

    def log(self, gap: Floats, n1: Floats, v1: Floats, n2: Floats, v2: Floats) -> Floats:
        s, freedom = welch(n1, v1, n2, v2)
        d, nu = standardise(gap, s), freedom if self.student else None
        if self.kind == "loss":
            return 0.5 * np.log(s) + tails.log_loss(d, nu)
        return tails.log_tail(d, nu) if self.kind == "tail" else tails.log_hazard(d, nu)


def fall(now: Floats, after: Floats) -> tuple[Floats, Floats]:
    """The sign and the logarithm of exp(now) - exp(after)."""
    change = np.where(now == after, 0.0, now - after)
    size = np.maximum(now, after) + np.log(-np.expm1(-np.abs(change)))
    return np.sign(change), np.where(change == 0, -np.inf, size)
