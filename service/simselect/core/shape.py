"""What the results show of an output's distribution: its skewness, and whether it has two values.

Designs of one simulator are alike in shape, so each sample borrows from the others.
"""

from typing import NamedTuple

import numpy as np

from simselect.core.arrays import Floats, Mask
from simselect.core.state import Statistics


class Skewness(NamedTuple):
    """Estimates, and the standard errors they would have on normal data."""

    own: Floats
    own_error: Floats
    pooled: Floats
    pooled_error: Floats


def skewness(count: Floats, variance: Floats, sample: Floats, active: Mask) -> Skewness:
    """G1 (Joanes and Gill 1998) of each sample, and its mean along the last axis, by size."""
    known = active & (variance > 0) & (count > 2) & ~np.isnan(sample)
    weight = np.where(known, count - 2, 0.0)
    own = np.where(known, sample * np.sqrt(count * (count - 1)) / weight, 0.0)
    squared_error = 6 * count * (count - 1) / (weight * (count + 1) * (count + 3))
    total = weight.sum(axis=-1, keepdims=True)
    share = weight / np.maximum(total, 1)
    pooled_error = np.sqrt((share * share * squared_error).sum(-1, keepdims=True, where=known))
    return Skewness(
        own,
        np.where(known, np.sqrt(squared_error), np.inf),
        (share * own).sum(axis=-1, keepdims=True),
        np.where(total > 0, pooled_error, np.inf),
    )


class TwoValues(NamedTuple):
    """Where `shown`, every result so far is `low` or `high`, and both came: (outputs, rows, 1)."""

    shown: Mask
    low: Floats
    high: Floats


def two_values(statistics: Statistics, active: Mask) -> TwoValues:
    """Only results at the two ends have the greatest variance that those ends allow.

    That is (high - mean)(mean - low) (Bhatia and Davis 2000).
    """
    seen, count, mean = active & (statistics.count > 0), statistics.count, statistics.mean
    low = statistics.low.min(axis=2, keepdims=True, where=seen, initial=np.inf)
    high = statistics.high.max(axis=2, keepdims=True, where=seen, initial=-np.inf)
    m2 = statistics.variance * (1 - 1 / count)
    summarised = np.isnan(statistics.skewness).any(axis=2, keepdims=True)
    if summarised.any():
        ends = _implied_ends(mean, m2, seen)
        low, high = np.where(summarised, ends[0], low), np.where(summarised, ends[1], high)
    share = (mean - low) / (high - low)
    misfit = np.abs(share * (1 - share) - m2 / (high - low) ** 2) * count
    if summarised.any():  # Any two summaries imply two ends, but seldom whole numbers at each.
        misfit += np.abs(share * count - np.rint(share * count))
    shown = (misfit <= 1e-5).all(axis=2, keepdims=True, where=seen) & (high > low)
    return TwoValues(shown, low, high)


def _implied_ends(mean: Floats, m2: Floats, seen: Mask) -> tuple[Floats, Floats]:
    """The two values that would give the least and the greatest mean their variances."""
    first = np.where(seen, mean, np.inf).argmin(axis=2)[..., None]
    last = np.where(seen, mean, -np.inf).argmax(axis=2)[..., None]
    a, b, va, vb = (np.take_along_axis(x, at, axis=2) for x in (mean, m2) for at in (first, last))
    centre = ((vb - va) / (b - a) + (b - a)) / 2
    half = np.sqrt(centre * centre + va)
    return a + centre - half, a + centre + half
