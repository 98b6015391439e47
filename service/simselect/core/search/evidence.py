"""The statistics of the designs that have been tried, and which of them a model takes in."""

from typing import NamedTuple

import numpy as np

from simselect.core.arrays import Floats, Ints, Mask


class Evidence(NamedTuple):
    """More is better in `mean`: row 0 is the objective, and the rest are margins inside limits."""

    points: Floats  # Between or beyond the axes' values, for a pilot run from outside the space.
    count: Floats  # type: ignore[assignment]
    mean: Floats
    variance: Floats
    given_up: Floats
    allowed: Mask  # Those that may be run and chosen.

    @property
    def feasible(self) -> Mask:
        """By the sample means."""
        return np.asarray((self.mean[1:] >= 0).all(axis=0))

    def take(self, rows: Ints) -> "Evidence":
        points, count, mean, variance, given_up, allowed = self
        outputs = mean[:, rows], variance[:, rows]
        return Evidence(points[rows], count[rows], *outputs, given_up[rows], allowed[rows])

    def joined(self, other: "Evidence") -> "Evidence":
        rest = (np.concatenate(pair, axis=-1) for pair in zip(self[1:], other[1:], strict=True))
        return Evidence._make([np.vstack([self.points, other.points]), *rest])


def most_telling(evidence: Evidence, x: Floats, most: int) -> Ints:
    """At most that many designs with results, so that a model's cost is bounded.

    Half have the most runs, a quarter lie nearest the best, and the rest look good or lie anywhere.
    """
    run = np.flatnonzero(evidence.count > 0)
    if len(run) <= most:
        return run
    count, mean = evidence.count[run], evidence.mean[0, run]
    standing = np.where(evidence.feasible[run], mean, -np.inf)
    best = np.where(count >= min(count.max(), 3), standing, -np.inf).argmax()
    distance = np.abs(x[run] - x[run[best]]).clip(max=1).sum(axis=1)
    orders = (
        (np.lexsort((distance, -count)), 0.5),
        (np.argsort(distance, kind="stable"), 0.7),
        (np.argsort(-standing, kind="stable"), 0.75),
        (np.argsort(run * 0.6180339887 % 1), 1.0),
    )
    taken = np.zeros(len(run), dtype=bool)
    for order, share in orders:
        taken[order[~taken[order]][: int(share * most) - taken.sum()]] = True
    return run[taken]
