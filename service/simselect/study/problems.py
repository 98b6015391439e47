"""The test problems, by name. Those that minimise are negated."""

from collections.abc import Sequence
from functools import cache
from typing import Any

import numpy as np

from simselect.core.arrays import Floats, Ints
from simselect.core.question import Limit
from simselect.study import exact, models
from simselect.study.held_out import HELD_OUT
from simselect.study.plant import PLANT
from simselect.study.problem import Problem, Random

_POOL = 400


def fixed(about: str, means: Any, deviations: Any, **options: Any) -> Problem:
    mean = np.atleast_2d(np.asarray(means, dtype=float))[:, None]
    deviation = np.broadcast_to(
        np.atleast_2d(np.asarray(deviations, dtype=float))[:, None], mean.shape
    )
    return Problem(about, lambda random, rows: (mean, deviation), **options)


def _slippage(designs: int) -> Floats:
    """The best is not first, where ties would favour it."""
    return 1.0 * (np.arange(designs) == designs // 2)


def _grid() -> Sequence[Floats]:
    return [axis.ravel() for axis in np.meshgrid(*[np.arange(-2.0, 3.0)] * 2, indexing="ij")]


def _rosenbrock(x: Floats, y: Floats) -> Floats:
    return (x - 1) ** 2 + 100 * (y - x**2) ** 2


def _goldstein_price(x: Floats, y: Floats) -> Floats:
    one = 1 + (x + y + 1) ** 2 * (19 - 14 * x + 3 * x**2 - 14 * y + 6 * x * y + 3 * y**2)
    two = 30 + (2 * x - 3 * y) ** 2 * (18 - 32 * x + 12 * x**2 + 48 * y - 36 * x * y + 27 * y**2)
    return one * two / 100


def _exponential(random: Random, mean: Floats, deviation: Floats, designs: Ints) -> Floats:
    return mean + deviation * (random.standard_exponential(mean.shape) - 1)


def _exponential_down(random: Random, mean: Floats, deviation: Floats, designs: Ints) -> Floats:
    return _exponential(random, mean, -deviation, designs)


def _bernoulli(random: Random, mean: Floats, deviation: Floats, designs: Ints) -> Floats:
    return (random.random(mean.shape) < mean).astype(float)


def _zero_one(about: str, chances: Floats, indifference: float) -> Problem:
    return fixed(
        about,
        chances,
        np.sqrt(chances * (1 - chances)),
        sampler=_bernoulli,
        indifference=indifference,
    )


def _random(designs: int) -> Problem:
    def truth(random: Random, rows: int) -> tuple[Floats, Floats]:
        shape = (1, rows, designs)
        return random.normal(0, 2, shape), 3 * np.exp(random.normal(0, 0.4, shape))

    return Problem(
        f"{designs} designs drawn anew: means N(0, 2^2), deviations lognormal about 3", truth, 0.5
    )


_POLICIES = np.array([list(each.values()) for each in models.inventory_designs()], dtype=float)


def _inventory_truth(random: Random, rows: int) -> tuple[Floats, Floats]:
    mean = -np.array([[[exact.inventory_cost(**each) for each in models.inventory_designs()]]])
    designs = np.repeat(np.arange(len(_POLICIES)), 2000)
    spread = (
        _inventory(np.random.default_rng(0), mean, mean, designs)
        .reshape(1, 1, -1, 2000)
        .std(axis=3)
    )
    return mean, spread


def _inventory(random: Random, mean: Floats, deviation: Floats, designs: Ints) -> Floats:
    low, high = _POLICIES[designs].T
    return -models.inventory_costs(low, high, models.inventory_demand(random, len(designs)))[None]


@cache
def _flowline_pool() -> Floats:
    """Simulating every run of a study would take days, so it resamples these."""
    designs = models.flowline_designs()
    size = len(designs)
    return np.array(
        [models.flowline(designs, range(size * at, size * (at + 1))) for at in range(_POOL)]
    )


def _flowline_truth(random: Random, rows: int) -> tuple[Floats, Floats]:
    pool = _flowline_pool()
    return pool.mean(axis=0)[None, None], pool.std(axis=0)[None, None]


def _flowline(random: Random, mean: Floats, deviation: Floats, designs: Ints) -> Floats:
    return _flowline_pool()[random.integers(_POOL, size=len(designs)), designs][None]


def _limited(about: str, means: Any, usage: Any, bound: float) -> Problem:
    return fixed(about, [means, usage], [[3], [2]], limits=(Limit(-1.0, bound, 0.5),))


_TEN, _THIRTY = np.arange(1.0, 11.0), np.arange(30.0)
_SHARED = float(np.sqrt(0.8))

PROBLEMS: dict[str, Problem] = {
    "increasing": fixed(
        "means 1..10, deviations drawn once from U(0, 6)",
        _TEN,
        np.random.default_rng(0).uniform(0, 6, 10),
    ),
    "rosenbrock": fixed("25 designs, deviation 10", -_rosenbrock(*_grid()), 10),
    "goldstein-price": fixed("25 designs, deviation 3", -_goldstein_price(*_grid()), 3),
    "inventory": Problem("5 (s, S) policies, simulated", _inventory_truth, sampler=_inventory),
    "flowline": Problem(
        f"3,249 designs, resampled from {_POOL} simulated runs each",
        _flowline_truth,
        0.1,
        _flowline,
    ),
    "ladder": fixed("means 1..10, deviation 3", _TEN, 3),
    "two": fixed("2 designs, gap 1, deviation 3", _slippage(2), 3),
    "slippage-10": fixed("10 designs, one ahead by 1, deviation 3", _slippage(10), 3),
    "slippage-50": fixed("50 designs, one ahead by 1, deviation 2", _slippage(50), 2),
    "slippage-200": fixed("200 designs, one ahead by 1, deviation 1", _slippage(200), 1),
    "noisy-best": fixed(
        "10 designs, one ahead by 1 with deviation 4, the rest 1",
        _slippage(10),
        1 + 3 * _slippage(10),
    ),
    "quiet-best": fixed(
        "10 designs, one ahead by 1 with deviation 1, the rest 3",
        _slippage(10),
        3 - 2 * _slippage(10),
    ),
    "skewed": fixed(
        "10 designs, one ahead by 1, exponential noise of deviation 2",
        _slippage(10),
        2,
        sampler=_exponential,
    ),
    "skewed-down": fixed(
        "as skewed, with the long tail below", _slippage(10), 2, sampler=_exponential_down
    ),
    "skewed-200": fixed(
        "as slippage-200, with exponential noise", _slippage(200), 1, sampler=_exponential
    ),
    "coins": _zero_one(
        "0/1 outputs: 5 designs at 0.4, one at 0.55", 0.4 + 0.15 * _slippage(6), 0.15
    ),
    "yields": _zero_one(
        "0/1 outputs: 4 designs at 0.95, one at 0.99", 0.95 + 0.04 * _slippage(5), 0.04
    ),
    "random-20": _random(20),
    "random-100": _random(100),
    "constrained": _limited(
        "30 designs; more output uses more, up to a limit", _THIRTY / 2, _THIRTY / 2, 9.75
    ),
    "just-over": _limited(
        "the best of 10 is over the limit by the tolerance",
        _slippage(10) * 3,
        9.5 + _slippage(10),
        10,
    ),
    "just-under": _limited(
        "only the worst of 10 is feasible, by the tolerance",
        1 - _slippage(10),
        10.5 - _slippage(10),
        10,
    ),
    "none-feasible": _limited("all 10 are over the limit by the tolerance", _TEN, [10.5] * 10, 10),
    "top-5": fixed("the best 5 of means 1..30, deviation 4", _THIRTY + 1, 4, select=5),
    "top-3-slippage": fixed(
        "the best 3 of 10, each ahead by 1, deviation 2", _TEN > 7, 2, select=3
    ),
    "top-3-tie": fixed(
        "the best 3 of 10, tied at rank 3, deviation 2", [0] * 6 + [1, 1, 2, 2], 2, select=3
    ),
    "correlated": fixed(
        "slippage-10 with correlation 0.8", _slippage(10), 3, loadings=(_SHARED,) * 10
    ),
    "correlated-ladder": fixed("ladder with correlation 0.8", _TEN, 3, loadings=(_SHARED,) * 10),
    "anticorrelated": fixed(
        "4 designs, one ahead by 1 and correlated -0.8 with the rest, deviation 2",
        _slippage(4),
        2,
        loadings=tuple(_SHARED * (1 - 2 * _slippage(4))),
    ),
    **PLANT,
    **HELD_OUT,
}
