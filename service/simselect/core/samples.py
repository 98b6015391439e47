"""A few designs of one repetition as lists, where plain Python is quicker than NumPy."""

from math import sqrt
from typing import NamedTuple

from simselect.core.arrays import Floats, Mask
from simselect.core.state import Statistics

FEW = 64
SMALLEST = 1e-100  # Between this and its inverse, no step leaves the range of a float.


class Samples(NamedTuple):
    """One output of the active designs. `load` has the pending runs, where they count."""

    designs: list[int]
    count: list[float]  # type: ignore[assignment]
    mean: list[float]
    variance: list[float]
    skewness: list[float]
    low: list[float]
    high: list[float]
    load: list[float]

    @classmethod
    def of(cls, known: Statistics, active: Mask, load: Floats) -> "Samples | None":
        if len(load) > 1 or load.size > FEW:
            return None
        designs = [at for at, each in enumerate(active.tolist()[0]) if each]
        every = [each.ravel().tolist() for each in (*vars(known).values(), load)]
        if len(designs) < load.size:
            every = [[each[at] for at in designs] for each in every]
        return cls(designs, *every)

    def leader(self) -> int | None:
        """Its place, unless it is tied, a sample is flat, or the numbers are extreme."""
        if len(self.designs) < 2 or min(self.count) < 2 or min(self.variance) < SMALLEST:
            return None
        means, widest = sorted(self.mean), max(self.variance)
        # Means this close may count as equal (`Statistics.rounding`).
        if means[-1] - means[-2] <= 2e-6 * sqrt(widest):
            return None
        return (
            self.mean.index(means[-1]) if max(widest, means[-1] - means[0]) < 1 / SMALLEST else None
        )
