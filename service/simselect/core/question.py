"""What the core is asked."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from simselect.core.arrays import Floats, Mask


@dataclass(frozen=True)
class Limit:
    """A constraint: `sign * mean >= sign * bound`, give or take `tolerance`."""

    sign: float
    bound: float
    tolerance: float = 0.0


@dataclass(frozen=True)
class Statement:
    """What is known of an output beforehand: a range for every result, or that it is exact."""

    low: float = -math.inf
    high: float = math.inf
    exact: bool = False

    @property
    def proves(self) -> bool:
        return self.exact or math.isfinite(self.high - self.low)


@dataclass(frozen=True)
class Question:
    """`statements` has one entry an output, or none. Output 0 is the objective, k is limit k - 1.

    `paired` is for common random numbers, and `student` for Student tails in the measures.
    `entrants` is how many designs were ever in the running, where that is not all of them.
    """

    initial_samples: int = 10
    indifference: float = 0.0
    confidence: float | None = None
    student: bool = True
    select: int = 1
    limits: tuple[Limit, ...] = ()
    paired: bool = False
    statements: tuple[Statement, ...] = ()
    entrants: int | None = None

    @property
    def proved(self) -> bool:
        """Whether the confidence stop needs no assumption about distributions."""
        return bool(self.statements) and all(each.proves for each in self.statements)

    @property
    def deterministic(self) -> bool:
        """Whether one run of each design answers the question."""
        return bool(self.statements) and all(each.exact for each in self.statements)

    @cached_property
    def tolerances(self) -> Floats:
        """(outputs, 1, 1), as are the masks below."""
        each = (limit.tolerance for limit in self.limits)
        return np.array([self.indifference, *each])[:, None, None]

    @cached_property
    def exact(self) -> Mask:
        return np.array([each.exact for each in self.stated])[:, None, None]

    @cached_property
    def bounded(self) -> Mask:
        return np.array([each.proves for each in self.stated])[:, None, None]

    @property
    def stated(self) -> tuple[Statement, ...]:
        return self.statements or (Statement(),) * (1 + len(self.limits))
