"""What is known so far."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from simselect.core.arrays import Floats, Ints, Mask
from simselect.core.moments import merge
from simselect.core.paths import SamplePaths
from simselect.core.question import Question


@dataclass
class Statistics:
    """`Moments` as arrays: `count` is (rows, designs), and the rest have outputs in front.

    The objective is signed so that more is better.
    """

    count: Floats
    mean: Floats
    variance: Floats
    skewness: Floats
    low: Floats
    high: Floats

    @classmethod
    def empty(cls, outputs: int, rows: int, designs: int) -> "Statistics":
        shape = (outputs, rows, designs)
        mean, variance, skewness = np.zeros((3, *shape))
        low, high = np.full(shape, np.inf), np.full(shape, -np.inf)
        return cls(np.zeros(shape[1:]), mean, variance, skewness, low, high)

    def add(self, rows: Ints, designs: Ints, values: Floats) -> None:
        """Take in one replication for each distinct (row, design); `values` is (outputs, n)."""
        at = (slice(None), rows, designs)
        before = self.count[rows, designs], self.mean[at], self.variance[at], self.skewness[at]
        self.count[rows, designs], self.mean[at], self.variance[at], self.skewness[at] = merge(
            before, (1, values, 0.0, 0.0)
        )
        self.low[at] = np.minimum(self.low[at], values)
        self.high[at] = np.maximum(self.high[at], values)

    def take(self, rows: Ints) -> "Statistics":
        rest = self.mean, self.variance, self.skewness, self.low, self.high
        return Statistics(self.count[rows], *(array[:, rows] for array in rest))

    def copy(self) -> "Statistics":
        return Statistics(*(array.copy() for array in vars(self).values()))

    def equals(self, other: "Statistics") -> bool:
        both = zip(vars(self).values(), vars(other).values(), strict=True)
        # As bits, so that a NaN equals itself.
        return self is other or all(
            np.array_equal(a.view(np.int64), b.view(np.int64)) for a, b in both
        )

    def rounding(self) -> Floats:
        """How far rounding may have moved each mean. Means closer than that are a tie.

        Counts often tie exactly, and in other units they must tie too. A flat sample's mean is
        exact, and the cap keeps real differences between very large outputs.
        """
        deviation = np.sqrt(self.variance)
        return np.minimum(2.0**-42 * (np.abs(self.mean) + deviation), 1e-6 * deviation)


@dataclass
class State:
    """`observed` holds every result, and `settled` those with no earlier one still out.

    Short runs report first, so `observed` may be a biased sample while `settled` is not.
    `paths` keeps the settled objective values one by one, for those who pair them.
    """

    observed: Statistics
    settled: Statistics
    pending: Floats
    active: Mask
    paths: SamplePaths | None = None

    @property
    def load(self) -> Floats:
        return self.observed.count + self.pending

    def staged(self, statistics: Statistics, question: Question) -> Mask:
        """Whether each row's first stage is in."""
        short = self.active & (statistics.count < question.initial_samples)
        return np.logical_not(short.any(axis=1))

    def but(self, **changes: Any) -> "State":
        return replace(self, **changes)

    def take(self, rows: Ints) -> "State":
        """A copy of some rows."""
        observed = self.observed.take(rows)
        settled = observed if self.settled is self.observed else self.settled.take(rows)
        paths = None if self.paths is None else self.paths.take(rows)
        return State(observed, settled, self.pending[rows], self.active[rows], paths)
