"""A problem: true means, and a way to draw results around them."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from simselect.core.arrays import Floats, Ints, Mask, pick
from simselect.core.question import Limit, Statement
from simselect.core.selection import Selection

Random = np.random.Generator
# From the true means and deviations of the designs being run, each (outputs, n), and the designs.
Sampler = Callable[[Random, Floats, Floats, Ints], Floats]


def normal(random: Random, mean: Floats, deviation: Floats, designs: Ints) -> Floats:
    return mean + deviation * random.standard_normal(mean.shape)


@dataclass(frozen=True)
class Problem:
    """Always maximised. `truth` gives means and deviations: (outputs, rows or 1, designs)."""

    about: str
    truth: Callable[[Random, int], tuple[Floats, Floats]]
    indifference: float | None = 1.0  # None is a hair under the gap behind the selection.
    sampler: Sampler = normal
    select: int = 1
    limits: tuple[Limit, ...] = ()
    # Each design's weight on a noise term shared by all designs in a replication.
    loadings: tuple[float, ...] = ()
    # In place of those two: results from a replication's shared normal number, and the designs.
    scenario: Callable[[Random, Floats, Ints], Floats] | None = None
    # What a user could truly state of each output.
    statements: tuple[Statement, ...] = ()

    def least_difference(self) -> float:
        if self.indifference is not None:
            return self.indifference
        ranked = np.sort(self.truth(np.random.default_rng(0), 1)[0][0, 0])
        return 0.999 * float(ranked[-self.select] - ranked[-self.select - 1])


def judge(
    problem: Problem, mean: Floats, chosen: Selection, indifference: float
) -> tuple[Mask, Mask, Floats]:
    """Whether each selection is correct, whether it keeps the stop's promise, and its loss."""
    objective = mean[0]
    picked = np.zeros(objective.shape, dtype=bool)
    picked[np.nonzero(chosen.filled)[0], chosen.designs[chosen.filled]] = True
    worst = np.where(chosen.filled, pick(objective, chosen.designs), -np.inf).min(
        axis=1, keepdims=True
    )
    tiny = 1e-9 * max(indifference, float(np.ptp(objective)) * 1e-3)

    def holds(leeway: float, slack: float) -> Mask:
        allowed, clear = np.ones((2, *objective.shape), dtype=bool)
        for limit, output in zip(problem.limits, mean[1:], strict=True):
            margin = limit.sign * (output - limit.bound)
            # Exactly at the tolerance counts against us, like exactly the indifference.
            allowed &= margin > -leeway * limit.tolerance + 1e-12 if leeway else margin >= 0
            clear &= margin >= leeway * limit.tolerance - 1e-12
        return ~((picked & ~allowed) | (~picked & clear & (objective - worst > slack))).any(axis=1)

    best = np.sort(objective, axis=1)[:, -problem.select :].sum(axis=1)
    loss = np.full(len(best), np.nan) if problem.limits else best - (objective * picked).sum(axis=1)
    return holds(0, tiny), holds(1, max(indifference - tiny, tiny)), loss
