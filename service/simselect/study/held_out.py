"""Problems of the kinds in plant.py, written after the confidence stop's rule was fixed."""

import numpy as np
from scipy import special

from simselect.core.arrays import Floats
from simselect.core.question import Limit
from simselect.study.plant import one_among, waits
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


def _weibull(z: Floats, scale: Floats) -> Floats:
    return scale * exponential(z, np.ones(1)) ** (1 / 0.7)


def _geometric(z: Floats, p: Floats) -> Floats:
    return np.floor(special.log_ndtr(-z) / np.log(p))


def _steady_below_one(z: Floats, mean: Floats) -> Floats:
    return np.where(mean > 1, exponential(z, mean), gamma(16)(z, mean))


def _windfall(z: Floats, p: Floats) -> Floats:
    return np.where(p > 0, 18, 20) + chance(160)(z, p)


def _pareto(z: Floats, scale: Floats) -> Floats:
    return scale * special.ndtr(-z) ** (-1 / 1.3)


def _uniform(z: Floats, mean: Floats) -> Floats:
    return mean + 2 * special.ndtr(z) - 1


HELD_OUT: dict[str, Problem] = {
    "lifetimes": shaped(
        "Weibull, shape 0.7; the greatest of one scale 1.6 and 14 of 1",
        "maximize",
        Output(_weibull, one_among(1.6, 1, 15)),
    ),
    "repairs-shared": shaped(
        "gamma, shape 1.5, correlation 0.6; the least of one mean 1 and 5 of 1.35",
        "minimize",
        Output(gamma(1.5), one_among(1, 1.35, 6)),
        correlation=0.6,
    ),
    "lead-times": shaped(
        "lognormal, sigma 0.9; the least of one mean 1 and 6 of 1.6",
        "minimize",
        Output(lognormal(0.9), one_among(1, 1.6, 7)),
    ),
    "erratic": shaped(
        "the greatest of one exponential mean 1.3, and 5 gamma of shape 16 and mean 1",
        "maximize",
        Output(_steady_below_one, one_among(1.3, 1, 6)),
    ),
    "queues": shaped(
        "mean wait of 35 customers of an M/M/1 queue; the least of one service 0.7 and 4 of 0.85",
        "minimize",
        Output(pooled(lambda: waits((0.85, 0.7), 35)), one_among(1, 0, 5)),
    ),
    "reworks": shaped(
        "geometric counts; the least of one chance 0.15 of another and 3 of 0.3",
        "minimize",
        Output(_geometric, one_among(0.15, 0.3, 4)),
    ),
    "penalty": shaped(
        "-40 or 2.5; the second in 3% of the runs of one design and 8% of 5",
        "minimize",
        Output(chance(2.5, -40), one_among(0.03, 0.08, 6)),
    ),
    "on-time-shared": shaped(
        "1 or 0, correlation 0.5 beneath: 3 designs at 92%, one at 97%",
        "maximize",
        Output(chance(), one_among(0.97, 0.92, 4)),
        correlation=0.5,
    ),
    "orders": shaped(
        "a million or nothing; won in 6% of the runs of one design and 2% of 4",
        "maximize",
        Output(chance(1e6), one_among(0.06, 0.02, 5)),
    ),
    "wait-limit": shaped(
        "the best 2 of 3 have lognormal waits of mean 1.3, the other 0.7; sigma 0.9; at most 1",
        "maximize",
        Output(normal(1), [3, 0, 3]),
        Output(lognormal(0.9), [1.3001, 0.6999, 1.3001]),
        indifference=1.0,
        limits=(Limit(-1.0, 1.0, 0.3),),
    ),
    "top-3-waits": shaped(
        "exponential; the least 3 of 3 means of 1 and 4 of 1.6",
        "minimize",
        Output(exponential, [1.6, 1, 1.6, 1, 1.6, 1, 1.6]),
        select=3,
    ),
    "windfall": shaped(
        "gain 20, against 18 with 160 more in 2.5% of runs; deviation 1",
        "maximize",
        Output(_windfall, [0, 0.025], noise=1, within=(10, 190)),
        indifference=1.5,
    ),
    "top-2-pareto": shaped(
        "Pareto, index 1.3, cut off at 30; the least 2 of scales 1, 1 and 3 of 1.6",
        "minimize",
        Output(_pareto, [1.6, 1, 1.6, 1, 1.6], within=(1, 30)),
        select=2,
    ),
    "spills-shared": shaped(
        "correlation 0.6; the best of 3 spills 80 in 3% of runs, the rest in none; at most 1.5",
        "maximize",
        Output(normal(1), [0, 3, 1], within=(-6, 9)),
        Output(chance(80), [0, 0.03, 0], within=(0, 80)),
        correlation=0.6,
        indifference=0.999,
        limits=(Limit(-1.0, 1.5, 0.8),),
    ),
    "uniform-250": shaped(
        "uniform, 2 wide; one of 250 designs is ahead by 0.9",
        "maximize",
        Output(_uniform, one_among(0.9, 0, 250), within=(-1, 1.9)),
    ),
}
