"""Test problems with outputs as plants have them: skewed, two-valued, rare, or very quiet."""

from functools import cache

import numpy as np
from scipy import special

from simselect.core.arrays import Floats
from simselect.core.question import Limit
from simselect.study.problem import Problem
from simselect.study.shapes import (
    Output,
    chance,
    exponential,
    gamma,
    lognormal,
    normal,
    pooled,
    shaped,
)


def one_among(best: float, rest: float, designs: int) -> list[float]:
    """The best is not first, where ties would favour it."""
    return [best if at == designs // 2 else rest for at in range(designs)]


@cache
def waits(service: tuple[float, ...], customers: int) -> Floats:
    """Mean waits in 20,000 runs of an M/M/1 queue, with arrivals at rate 1 shared by designs."""
    random = np.random.default_rng(0)
    wait, total = np.zeros((2, len(service), 20_000))
    for _ in range(customers - 1):
        work = random.exponential(np.array(service)[:, None], wait.shape)
        wait = np.maximum(wait + work - random.exponential(1, wait.shape[1]), 0)
        total += wait
    return total / customers


def _scrap(unit: float) -> Problem:
    return shaped(
        f"the better of 2 scraps 0.0301 of runs, the other 0.005; at most 0.02; times {unit:g}",
        "maximize",
        Output(normal(1), [0, 3], within=(-8, 11)),
        Output(chance(unit), [0.005, 0.0301], within=(0, unit)),
        indifference=1.0,
        limits=(Limit(-1.0, 0.02 * unit, 0.01 * unit),),
    )


def _breakdown(z: Floats, p: Floats) -> Floats:
    return np.where(p > 0, 100, 102) + chance(250)(z, p)


def _downtime(z: Floats, p: Floats) -> Floats:
    return 100 * np.maximum(np.log(p) - special.log_ndtr(-z), 0)


def _newsvendor(z: Floats, order: Floats) -> Floats:
    return order + 50 * np.maximum(np.minimum(100 * np.exp(0.3 * z), 250) - order, 0)


def _wild_above_one(z: Floats, mean: Floats) -> Floats:
    return np.where(mean > 1, lognormal(1)(z, mean), lognormal(0.2)(z, mean))


def _wild_best(rivals: int, correlation: float = 0.0) -> Problem:
    return shaped(
        f"lognormal; the greatest of one mean 1.4 with sigma 1, and {rivals} of 1 with sigma 0.2"
        + f"; correlation {correlation} before the exponential" * bool(correlation),
        "maximize",
        Output(_wild_above_one, one_among(1.4, 1, rivals + 1)),
        correlation=correlation,
    )


PLANT: dict[str, Problem] = {
    "waits": shaped("exponential, means 1.5 and 1", "minimize", Output(exponential, [1.5, 1])),
    "lognormal": shaped("sigma 1, means 1.5 and 1", "minimize", Output(lognormal(1), [1.5, 1])),
    "lognormal-100": shaped(
        "sigma 1; the greatest of one mean 1.5 and 99 of 1",
        "maximize",
        Output(lognormal(1), one_among(1.5, 1, 100)),
    ),
    "lognormal-10": shaped(
        "the same with 9 of 1", "maximize", Output(lognormal(1), one_among(1.5, 1, 10))
    ),
    "lognormal-shared": shaped(
        "sigma 1, means 1.3 and 1, correlation 0.8 before the exponential",
        "minimize",
        Output(lognormal(1), [1.3, 1]),
        correlation=0.8,
    ),
    "wild-best": _wild_best(3),
    "wild-12": _wild_best(11),
    "wild-shared": _wild_best(3, 0.7),
    "wild-rivals": shaped(
        "lognormal; the least of one mean 1 with sigma 0.2, and 3 of 1.4 with sigma 1",
        "minimize",
        Output(_wild_above_one, one_among(1, 1.4, 4)),
    ),
    "gamma": shaped(
        "shape 0.5; the least of one mean 1 and 4 of 1.5",
        "minimize",
        Output(gamma(0.5), one_among(1, 1.5, 5)),
    ),
    "queue": shaped(
        "mean wait of 20 customers of an M/M/1 queue, service 0.8 and 0.65, shared arrivals",
        "minimize",
        Output(pooled(lambda: waits((0.8, 0.65), 20)), [0, 1]),
        correlation=1.0,
    ),
    "yield-percent": shaped(
        "0 or 100: 4 designs at 98%, one at 99%",
        "maximize",
        Output(chance(100), one_among(0.99, 0.98, 5), within=(0, 100)),
    ),
    "scrap": _scrap(1),
    "scrap-percent": _scrap(100),
    "heavy-tail": shaped(
        "lognormal, sigma 1.5, cut off at 50; the greatest of one mean 1.5 and 9 of 1",
        "maximize",
        Output(lognormal(1.5), one_among(1.5, 1, 10), within=(0, 50)),
    ),
    "breakdown": shaped(
        "cost 100 with 250 more once in 50 runs, against 102; deviation 2",
        "minimize",
        Output(_breakdown, [0.02, 0], noise=2, within=(80, 400)),
        indifference=1.0,
    ),
    "downtime": shaped(
        "exponential with mean 100, cut off at 500, in 3% of the runs of 4 designs and 1% of one",
        "minimize",
        Output(_downtime, one_among(0.01, 0.03, 5), within=(0, 500)),
    ),
    "newsvendor": shaped(
        "orders of 140, 160 and 180; 50 a unit short of a shared lognormal demand of at most 250",
        "minimize",
        Output(_newsvendor, [140, 160, 180], noise=2, within=(120, 5660)),
        correlation=1.0,
        indifference=10.0,
    ),
    "quiet": shaped(
        "means 0 to 0.4, deviation 0.1, indifference 1",
        "maximize",
        Output(normal(0.1), [0, 0.1, 0.2, 0.3, 0.4]),
        indifference=1.0,
    ),
    "quiet-ties": shaped(
        "99 equal designs, deviation 0.1, indifference 1",
        "maximize",
        Output(normal(0.1), [0] * 99),
        indifference=1.0,
    ),
    "quiet-shared": shaped(
        "means 0 to 0.4, deviation 3, correlation 0.998, indifference 1",
        "maximize",
        Output(normal(3), [0, 0.1, 0.2, 0.3, 0.4]),
        correlation=0.998,
        indifference=1.0,
    ),
    "quiet-limit": shaped(
        "means 0 to 8, deviation 1; all use 0.7, deviation 0.003, of at most 0.9",
        "maximize",
        Output(normal(1), [0, 2, 4, 6, 8]),
        Output(normal(0.003), [0.7] * 5),
        indifference=1.0,
        limits=(Limit(-1.0, 0.9, 0.02),),
    ),
}
