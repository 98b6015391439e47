"""Bounds on how every comparison's term falls, kept for as long as its inputs stand still."""

from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from simselect.core.arrays import Floats, Ints
from simselect.core.comparisons import Comparisons
from simselect.core.procedures.myopic import rough
from simselect.core.procedures.myopic.rough import Precision
from simselect.core.procedures.myopic.terms import Term

_CHUNK = 16_384  # Its arrays stay in the processor's cache.
_DRIFT = 20.0  # How far the logarithm of the largest term may move before all are worked out anew.
NODES = 5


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
    return np.linspace(1, 1 - stretch, NODES if stretch else 1)


def between(values: Any, place: Any) -> Any:
    """The polynomial through the values at the nodes; `place` goes from 0 to 1 over the stretch."""
    total, weight = 0.0, 1.0
    for order in range(NODES):
        total += weight * values[0]
        values = [after - before for before, after in pairwise(values)]
        weight *= (place * (NODES - 1) - order) / (order + 1)
    return total


def _stray(values: Floats, steepness: Floats, order: int) -> Floats:
    """The size of the differences of that order, or what the lower ones suggest it could be."""
    found = 0 * steepness
    for _ in range(order):
        values = values[1:] - values[:-1]
        found = found * steepness + np.abs(values).max(axis=0)
    return found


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
    steepness = (stretch + change) / 2
    behind = (value[:, 1] + error[:, 1]).max(axis=0) + _stray(value[:, 1], steepness, 2) + wild
    # Between its nodes, the polynomial may magnify their errors 2.2 times.
    bend = 1.3 * worst + _stray(ahead, steepness, NODES - 1) / 12 + wild * pair[-1]
    return Bounds(shift, ahead, worst, bend, behind)


def _rescale(found: Bounds, shift: float, counts: Floats, precision: Precision) -> None:
    """In place, but for its `shift`. `lost` is far more than can underflow."""
    factor, lost = float(np.exp(found.shift - shift)), precision.smallest**2
    for each in found[1:]:
        each *= factor
    found.error[:] += lost * counts * counts
    found.behind[:] += lost


def _cut(arrays: list[Floats], columns: Ints | slice) -> list[Floats]:
    return [each[columns] if len(each) > 1 else each for each in arrays]


def _in_chunks(term: Term, arrays: list[Floats], precision: Precision, stretch: float) -> Bounds:
    starts = range(0, len(arrays[0]), _CHUNK)
    chunks = [_cut(arrays, slice(start, start + _CHUNK)) for start in starts]
    parts = [bounds(term, chunk, precision, stretch) for chunk in chunks]
    shift = max(part.shift for part in parts)
    for part, chunk in zip(parts, chunks, strict=True):
        _rescale(part, shift, chunk[1], precision)
    return Bounds(shift, *(np.concatenate([part[at] for part in parts], -1) for at in range(1, 5)))


class _Kept(NamedTuple):
    stretch: float
    unit: float
    arrays: list[Floats]
    found: Bounds


class Estimator:
    """A rival's run changes one column, and only the leader's changes them all."""

    def __init__(self, term: Term) -> None:
        self.term = term
        self._kept: dict[Precision, _Kept] = {}

    def bounds(self, comparisons: Comparisons, precision: Precision, stretch: float) -> Bounds:
        """They hold until the next call."""
        (n1, v1), (n2, v2) = comparisons.ahead[1:3], comparisons.behind[1:3]
        sample = np.sort(v2[0, :: comparisons.gap.shape[1] // 64 + 1] + v1[0, 0])
        # A round unit, so that it seldom changes.
        unit = float(16 ** np.round(np.log2(sample[len(sample) // 2] or 1.0) / 4))
        gap = (comparisons.gap + comparisons.tolerance) / unit**0.5
        gap[~comparisons.live] = np.inf  # Else the leader's own column would dwarf all others.
        arrays = [each[0].astype(precision.dtype) for each in (gap, n1, v1 / unit, n2, v2 / unit)]
        kept = self._kept.pop(precision, None)
        found = kept and kept[:2] == (stretch, unit) and self._mended(kept, arrays, precision)
        found = found or _in_chunks(self.term, arrays, precision, stretch)
        self._kept[precision] = _Kept(stretch, unit, arrays, found)
        return found._replace(shift=found.shift + 0.5 * np.log(unit) * (self.term.kind == "loss"))

    def _mended(self, kept: _Kept, arrays: list[Floats], precision: Precision) -> Bounds | None:
        stale = np.zeros(len(arrays[0]), dtype=bool)
        for new, old in zip(arrays, kept.arrays, strict=True):
            if new.shape != old.shape or (len(new) == 1 and new != old):
                return None
            stale |= new != old
        columns, found = stale.nonzero()[0], kept.found
        if not len(columns):
            return found
        if 4 * len(columns) > len(stale):
            return None
        arrays = _cut(arrays, columns)
        fresh = _in_chunks(self.term, arrays, precision, kept.stretch)
        if fresh.shift > found.shift + _DRIFT:
            return None
        _rescale(fresh, found.shift, arrays[1], precision)
        for whole, part in zip(found[1:], fresh[1:], strict=True):
            whole[..., columns] = part
        # Once every term has fallen far below the unit, the bounds would say little.
        return found if np.fmax.reduce(found.ahead[0]) > np.exp(-_DRIFT) else None
