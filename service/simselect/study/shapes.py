"""Outputs of any distribution, each a function of one standard normal number.

Designs that share part of that number have common random numbers, and the true means come from
integrating over it.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
from scipy import special, stats

from simselect.core.arrays import Floats, Ints
from simselect.core.question import Statement
from simselect.study.problem import Problem, Random

_GRID = np.linspace(-8.5, 8.5, 340_001)


@dataclass(frozen=True)
class Output:
    """`of(z, parameter)` plus normal `noise`, cut off at `within`; one parameter a design."""

    of: Callable[[Floats, Floats], Floats]
    parameters: Sequence[float]
    noise: float = 0.0
    within: tuple[float, float] = (-np.inf, np.inf)

    def draw(self, random: Random, z: Floats, designs: Ints) -> Floats:
        values = self.of(z, np.asarray(self.parameters, dtype=float)[designs])
        if self.noise:
            values = values + self.noise * random.standard_normal(len(z))
        return np.clip(values, *self.within)

    def truth(self) -> tuple[Floats, Floats]:
        """Means and deviations. The noise is taken never to reach the cut."""
        weight = stats.norm.pdf(_GRID) / stats.norm.pdf(_GRID).sum()
        kinds, kind = np.unique(self.parameters, return_inverse=True)
        values = [np.clip(self.of(_GRID, np.full(len(_GRID), k)), *self.within) for k in kinds]
        mean = np.array(values) @ weight
        variance = np.square(values - mean[:, None]) @ weight + self.noise**2
        return mean[kind], np.sqrt(variance)[kind]


def exponential(z: Floats, mean: Floats) -> Floats:
    return -mean * special.log_ndtr(-z)


def lognormal(sigma: float) -> Callable[[Floats, Floats], Floats]:
    return lambda z, mean: mean * np.exp(sigma * z - sigma**2 / 2)


def gamma(shape: float) -> Callable[[Floats, Floats], Floats]:
    return lambda z, mean: mean / shape * special.gammainccinv(shape, special.ndtr(-z))


def chance(hit: float = 1.0, miss: float = 0.0) -> Callable[[Floats, Floats], Floats]:
    return lambda z, p: np.where(special.ndtr(-z) < p, hit, miss)


def normal(deviation: float) -> Callable[[Floats, Floats], Floats]:
    return lambda z, mean: mean + deviation * z


def pooled(pool: Callable[[], Floats]) -> Callable[[Floats, Floats], Floats]:
    """Resampled from simulated runs, (designs, runs). The parameter is the design's row."""

    def of(z: Floats, row: Floats) -> Floats:
        runs = pool().shape[1]
        return pool()[row.astype(np.intp), (special.ndtr(z) * runs).astype(np.intp) % runs]

    return of


def shaped(
    about: str, goal: str, *outputs: Output, correlation: float = 0.0, **options: Any
) -> Problem:
    """The objective comes first. Without an `indifference`, it is a hair under the least gap."""
    sign = np.array([1.0 if goal == "maximize" else -1.0] + [1.0] * (len(outputs) - 1))[:, None]

    @cache
    def truth() -> tuple[Floats, Floats]:
        mean, deviation = np.array([each.truth() for each in outputs]).swapaxes(0, 1)
        return (sign * mean)[:, None], deviation[:, None]

    def scenario(random: Random, shared: Floats, designs: Ints) -> Floats:
        z = random.standard_normal((len(outputs), len(designs)))
        z[0] = np.sqrt(correlation) * shared + np.sqrt(1 - correlation) * z[0]
        return sign * [each.draw(random, z[at], designs) for at, each in enumerate(outputs)]

    statements = tuple(Statement(*ends) for ends in np.sort(sign * [e.within for e in outputs]))
    options = {"indifference": None, "statements": statements} | options
    return Problem(about, lambda random, rows: truth(), scenario=scenario, **options)
