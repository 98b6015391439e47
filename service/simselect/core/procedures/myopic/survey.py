"""Among many designs, finding the few that could be next, and bounding what the others add."""

from typing import NamedTuple

import numpy as np

from simselect.core.arrays import Floats, Ints, Mask
from simselect.core.comparisons import Comparisons
from simselect.core.procedures.myopic import rough
from simselect.core.procedures.myopic.rough import Precision
from simselect.core.procedures.myopic.terms import Term

_CHUNK = 4096  # Its arrays stay in the processor's cache.


class Bounds(NamedTuple):
    """For each comparison, in units of exp(shift), while the count ahead stays within its nodes.

    `ahead` is the fall by a run ahead, times n (n + 1), at each node. That is nearly constant in
    1 / n, and within `error` of the truth at the first node and `error + bend` between nodes.
    `behind` is the most that a run behind makes it fall.
    """

    shift: float
    ahead: Floats
    error: Floats
    bend: Floats
    behind: Floats


def nodes(stretch: float) -> Floats:
    """The count ahead is divided by these."""
    return np.linspace(1, 1 - stretch, 3 if stretch else 1)


def _bend(values: Floats, steepness: Floats) -> Floats:
    """Eight times what a parabola would stray from the chords, and more where it is no parabola."""
    first, second = values[1] - values[0], values[2] - values[1]
    return np.abs(second - first) + steepness * (np.abs(first) + np.abs(second))


def bounds(term: Term, arrays: list[Floats], precision: Precision, stretch: float) -> Bounds:
    """`arrays` are those of `rough.falls`. A stretch is at most a quarter, of 12 runs or more."""
    gap, n1, *rest = arrays
    if not stretch:
        shift, _, value, error = rough.falls(term, arrays, precision)
        pair = n1 * (n1 + 1)
        return Bounds(shift, value[:1] * pair, error[0] * pair, 0 * gap, value[1] + error[1])
    counts = n1 / nodes(stretch)[:, None].astype(n1.dtype)
    found = [rough.falls(term, [gap, each, *rest], precision) for each in counts]
    shift = max(each.shift for each in found)
    terms, value, error = (
        np.stack([each[at] * float(np.exp(each.shift - shift)) for each in found])
        for at in (1, 2, 3)
    )
    pair, most = counts * (counts + 1), terms.max(axis=0)
    change = 1 - terms.min(axis=0) / (most + np.finfo(n1.dtype).tiny)
    # Where a term halves within the stretch, all that can be said is that it stays about as small.
    wild = np.where(change > 0.5, 2 * (most + np.abs(value).max(axis=(0, 1))), 0)
    ahead, worst = value[:, 0] * pair, (error[:, 0] * pair).max(axis=0)
    behind = (value[:, 1] + error[:, 1]).max(axis=0) + _bend(value[:, 1], stretch + change) + wild
    return Bounds(shift, ahead, worst, _bend(ahead, stretch + change) + wild * pair[-1], behind)


def _all_bounds(
    term: Term, comparisons: Comparisons, precision: Precision, stretch: float
) -> Bounds:
    (n1, v1), (n2, v2) = comparisons.ahead[1:3], comparisons.behind[1:3]
    width, dtype = comparisons.gap.shape[1], precision.dtype
    sample = np.sort(v2[0, :: width // 64 + 1] + v1[0, 0])
    unit = float(sample[len(sample) // 2]) or 1.0
    gap = (comparisons.gap + comparisons.tolerance) / unit**0.5
    arrays = [each[0].astype(dtype) for each in (gap, n1, v1 / unit, n2, v2 / unit)]
    parts = []
    for start in range(0, width, _CHUNK):
        chunk = [each[start : start + _CHUNK] if len(each) > 1 else each for each in arrays]
        parts.append(bounds(term, chunk, precision, stretch))
    shift = max(part.shift for part in parts)
    for part in parts:
        for each in part[1:]:
            each *= float(np.exp(part.shift - shift))
    ahead, error, bend, behind = (
        np.concatenate([part[at] for part in parts], axis=-1) for at in range(1, 5)
    )
    lost = precision.smallest**2  # Far more than can underflow.
    shift += 0.5 * np.log(unit) * (term.kind == "loss")
    return Bounds(shift, ahead, error + lost * (n1[0] ** 2).astype(dtype), bend, behind + lost)


class Survey:
    """`designs` could be next, and are in `columns`. No other's gain is above `ceiling`.

    The other columns add to the gains of the `leaders`, whose counts may grow by 1 / (1 - stretch).
    """

    def __init__(
        self,
        term: Term,
        comparisons: Comparisons,
        load: Floats,
        precision: Precision,
        stretch: float,
        width: int,
    ) -> None:
        """`comparisons` count `load`. About `width` designs are singled out."""
        found = _all_bounds(term, comparisons, precision, stretch)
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

        def total(values: Floats) -> Floats:
            values = np.where(rest, values, 0)
            if ahead.design.size == 1:
                return values.sum(dtype=float)[None]
            return np.bincount(ahead.design[0], values, len(load))[self.leaders].astype(float)

        rest, self._first, self._stretch = live & ~inside, load[self.leaders], stretch
        self._sums = np.array([total(each) for each in found.ahead])
        self._error, self._bend = total(found.error), total(found.bend) if stretch else None

    def rest(self, leader: int, count: float) -> tuple[float, float] | None:
        """What the other columns add to the gain of `leaders[leader]`, and its error, if known."""
        share, error = self._first[leader] / count, self._error[leader]
        if share == 1:
            value = self._sums[0, leader]
        elif self._bend is not None and share >= 1 - self._stretch:
            value = np.interp(-share, -nodes(self._stretch), self._sums[:, leader])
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
