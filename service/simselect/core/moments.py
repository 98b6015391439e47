"""The statistics of a sample, merged without cancellation or overflow."""

import math
from typing import Any, NamedTuple


def merge(one: tuple[Any, ...], two: tuple[Any, ...]) -> tuple[Any, Any, Any, Any]:
    """Join two (count, mean, unbiased variance, skewness), of floats or arrays.

    These are the updates of Chan, Golub and LeVeque (1979) and Pébay (2008). They carry the
    variance and the skewness m3 / m2^1.5, since sums of squares or cubes would overflow.
    The second sample is not empty; an empty or flat one has skewness 0, an empty one mean 0.
    """
    (count, mean, variance, skewness), (more, more_mean, more_variance, more_skewness) = one, two
    total = count + more
    freedom = total - 1 + (total == 1)
    step = more_mean - mean
    first = variance * ((count - (count > 0)) / freedom)
    second = more_variance * ((more - 1) / freedom)
    joined = first + second + step * step * (count * more / total / freedom)

    a, b, scale = count / total, more / total, joined + (joined == 0)
    # Each sample's m2, and the step, in units of the joined sample's.
    r1, r2 = first / scale / (a + (count == 0)), second / scale / b
    d = step * (count > 0) / (scale * (freedom / total)) ** 0.5
    within = a * skewness * r1**1.5 + b * more_skewness * r2**1.5
    between = a * b * d * ((a - b) * d * d + 3 * (r2 - r1))
    return total, mean + step * b, joined, within + between


class Moments(NamedTuple):
    """One output of one design. `low` and `high` are its least and greatest result.

    A summary gives no single results: its skewness is NaN, and its mean stands in for both ends.
    """

    n: int = 0
    mean: float = 0.0
    variance: float = 0.0
    skewness: float = 0.0
    low: float = math.inf
    high: float = -math.inf

    @classmethod
    def of(cls, mean: float, n: int = 1, variance: float = 0.0) -> "Moments":
        """One result, or a summary of `n`."""
        return cls(n, mean, variance, math.nan if variance else 0.0, mean, mean)

    def merged(self, other: "Moments") -> "Moments":
        ends = min(self.low, other.low), max(self.high, other.high)
        return Moments(*merge(self[:4], other[:4]), *ends)
