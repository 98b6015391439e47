"""Among many designs, finding the few that could be next, and bounding what the others add."""

import numpy as np

from simselect.core.arrays import Floats, Ints, Mask
from simselect.core.comparisons import Comparisons
from simselect.core.procedures.myopic.bounds import Bounds, between
from simselect.core.procedures.myopic.terms import AHEAD, Term, fall


class Survey:
    """`designs` could be next, and are in `columns`. No other's gain is above `ceiling`.

    The other columns add to the gains of the `leaders`, whose counts may grow by 1 / (1 - stretch).
    """

    def __init__(
        self, found: Bounds, comparisons: Comparisons, load: Floats, stretch: float, width: int
    ) -> None:
        """About `width` designs are singled out."""
        ahead, behind = comparisons.ahead, comparisons.behind
        live = comparisons.live[0] & (ahead.variance + behind.variance > 0)[0]
        usable = live & np.isfinite(
            found.ahead.sum(axis=0) + found.error + found.bend + found.behind
        )
        most = np.where(usable, found.behind, 0)
        if len(most) > len(load):
            most = np.bincount(behind.design[0], most, len(load))
        self.leaders: Ints = np.sort(comparisons.selection.designs[0])
        near = _near(most, width)
        near[self.leaders] = near[behind.design[0, live & ~usable]] = True
        inside = near[behind.design[0]] if len(live) > len(load) else near
        self.designs, self.columns = np.flatnonzero(near), np.flatnonzero(live & inside)
        self.shift, self.ceiling = found.shift, float(most.max(where=~near, initial=0))

        self._rest, self._owners = live & ~inside, ahead.design[0]
        self._first, self._stretch = load[self.leaders], stretch
        self._sums = np.array([self._total(each) for each in found.ahead])
        self._error, self._bend = self._total(found.error), self._total(found.bend)
        self._exact: dict[tuple[int, float], float] = {}

    def _total(self, values: Floats) -> Floats:
        """Over each leader's other columns."""
        values = np.where(self._rest, values, 0)
        if len(self._owners) == 1:
            return values.sum(dtype=float)[None]
        return np.bincount(self._owners, values, self.leaders[-1] + 1)[self.leaders].astype(float)

    def sharpen(self, term: Term, comparisons: Comparisons, load: Floats) -> None:
        """Work out exactly what the other columns add, at these counts of the leaders."""
        (n1, v1), (n2, v2) = comparisons.ahead[1:3], comparisons.behind[1:3]
        now, after = term.log(comparisons.gap + comparisons.tolerance, n1 + AHEAD[:2], v1, n2, v2)
        sign, log = fall(now, after)
        totals = self._total(sign * np.exp(log - self.shift))
        self._exact = dict(zip(enumerate(load[self.leaders]), totals, strict=True))

    def rest(self, leader: int, count: float) -> tuple[float, float] | None:
        """What the other columns add to the gain of `leaders[leader]`, and its error, if known."""
        if (leader, count) in self._exact:
            return self._exact[leader, count], 0.0
        share, error = self._first[leader] / count, self._error[leader]
        if share == 1:
            value = self._sums[0, leader]
        elif share >= 1 - self._stretch:
            value = between(self._sums[:, leader].tolist(), (1 - share) / self._stretch)
            error += self._bend[leader]
        else:
            return None
        return value / (count * (count + 1)), error / (count * (count + 1))


def _near(most: Floats, width: int) -> Mask:
    """The `width` largest, and however many are as good as tied for the top."""
    top = most.max()
    close = most[most > top / 16]
    pool = close if len(close) > width else most
    at = max(len(pool) - width - 1, 0)
    return (most > np.partition(pool, at)[at]) | (most >= 0.98 * top)
