"""What the core is told: the question asked, and what is known so far."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from simselect.core.moments import merge

if TYPE_CHECKING:
    from simselect.core.tape import Tape

Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.intp]
Mask: TypeAlias = NDArray[np.bool_]


@dataclass(frozen=True)
class Limit:
    """A constraint: `sign * mean >= sign * bound`, give or take `tolerance`."""

    sign: float
    bound: float
    tolerance: float = 0.0


@dataclass(frozen=True)
class Question:
    initial_samples: int = 10
    indifference: float = 0.0
    confidence: float | None = None
    student: bool = True
    select: int = 1
    limits: tuple[Limit, ...] = ()
    paired: bool = False


@dataclass
class Statistics:
    """`count` is (repetitions, designs); `mean` and `variance` have outputs in front.

    Output 0 is the objective, signed so that more is better; output k belongs to limit k - 1.
    """

    count: Floats
    mean: Floats
    variance: Floats

    @classmethod
    def empty(cls, outputs: int, repetitions: int, designs: int) -> "Statistics":
        shape = (outputs, repetitions, designs)
        return cls(np.zeros(shape[1:]), np.zeros(shape), np.zeros(shape))

    def add(self, rows: Ints, designs: Ints, values: Floats) -> None:
        """Take in one replication for each distinct (row, design); `values` is (outputs, n)."""
        at = (slice(None), rows, designs)
        self.count[rows, designs], self.mean[at], self.variance[at] = merge(
            self.count[rows, designs], self.mean[at], self.variance[at], 1, values, 0.0
        )

    def take(self, rows: Ints) -> "Statistics":
        return Statistics(self.count[rows], self.mean[:, rows], self.variance[:, rows])


@dataclass
class State:
    """`observed` holds every result; `settled` only those with no earlier one still out.

    Short runs report first, so `observed` may be a biased sample while `settled` is not.
    `tape` keeps the settled objective values one by one, for those who pair them.
    """

    observed: Statistics
    settled: Statistics
    pending: Floats
    active: Mask
    tape: "Tape | None" = None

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
        """A copy of some repetitions."""
        observed = self.observed.take(rows)
        settled = observed if self.settled is self.observed else self.settled.take(rows)
        tape = None if self.tape is None else self.tape.take(rows)
        return State(observed, settled, self.pending[rows], self.active[rows], tape)


def pick(values: NDArray[Any], columns: Ints) -> NDArray[Any]:
    """values[r, columns[r, k]]; several times quicker than take_along_axis on small arrays."""
    if len(values) == 1:
        return values[0].take(columns)
    return values[np.arange(len(values))[:, None], columns]


def smallest(values: Floats, count: int) -> Ints:
    """The columns of each row's `count` smallest values, in order; the first wins a tie."""
    if count == 1:
        return values.argmin(axis=1)[:, None]
    if values.shape[1] <= max(4 * count, 64):
        return np.argsort(values, axis=1, kind="stable")[:, :count]
    edge = np.partition(values, count - 1, axis=1)[:, count - 1 : count]
    below, level = values < edge, values == edge
    room = count - below.sum(axis=1, keepdims=True)
    columns = np.nonzero(below | (level & (level.cumsum(axis=1) <= room)))[1].reshape(-1, count)
    return pick(columns, np.argsort(pick(values, columns), axis=1, kind="stable"))
