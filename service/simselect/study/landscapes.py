"""Problems for search: spaces of designs whose true means are known."""

import itertools
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from simselect.contract.settings import Settings
from simselect.core.arrays import Floats
from simselect.experiments.model.atlas import space_atlas
from simselect.study import exact, models
from simselect.study.models import Params

Simulate = Callable[[Sequence[Params], Sequence[int]], Floats]


@dataclass(frozen=True)
class Landscape:
    about: str
    settings: dict[str, Any]  # Its goal, space, where and indifference.
    mean: Callable[..., float]  # Of a design's params.
    simulate: Simulate
    start: Params  # A design from which the optimum is uphill.

    @cached_property
    def optimum(self) -> float:
        """By steps of one on one or two axes."""
        space = space_atlas(Settings(**self.settings)).space
        point = np.array([int(axis.place(self.start[axis.name])) for axis in space.axes])
        units = np.eye(len(point), dtype=np.intp)
        units = np.vstack([0 * units[:1], units, -units])
        steps = np.unique([a + b for a, b in itertools.product(units, repeat=2)], axis=0)
        best = -math.inf
        while True:
            points = point + steps
            points = points[((points >= 0) & (points < space.sizes)).all(axis=1)]
            points = points[space.holds(points)]
            params = (
                {a.name: a.value(at) for a, at in zip(space.axes, each, strict=True)}
                for each in points.tolist()
            )
            values = [self._sign * self.mean(**each) for each in params]
            if max(values) <= best:
                return self._sign * best
            best, point = max(values), points[np.argmax(values)]

    @property
    def _sign(self) -> int:
        return 1 if self.settings["goal"] == "maximize" else -1

    def loss(self, params: Params) -> float:
        return self._sign * (self.optimum - self.mean(**params))


def _whole(low: int, high: int, *names: str) -> dict[str, Any]:
    return {name: {"min": low, "max": high} for name in names}


def _noisy(mean: Callable[..., float], draw: Callable[[float, float], float]) -> Simulate:
    """`draw` makes a result from the true mean and a standard normal number."""

    def simulate(designs: Sequence[Params], seeds: Sequence[int]) -> Floats:
        luck = (np.random.default_rng(seed).standard_normal() for seed in seeds)
        return np.array([draw(mean(**each), z) for each, z in zip(designs, luck, strict=True)])

    return simulate


def _made(
    about: str,
    mean: Callable[..., float],
    start: Params,
    draw: Callable[[float, float], float] = lambda mean, z: mean + z,
    **settings: Any,
) -> Landscape:
    return Landscape(about, {"goal": "maximize"} | settings, mean, _noisy(mean, draw), start)


def flowline(total: int, indifference: float) -> Landscape:
    space = _whole(1, total - 2, "r1", "r2", "r3") | _whole(1, total - 1, "b2", "b3")
    where = [f"r1 + r2 + r3 == {total}", f"b2 + b3 == {total}"]
    third, half, size = total // 3, total // 2, math.comb(total - 1, 2) * (total - 1)
    return Landscape(
        f"the flow line with rates and buffers that each total {total}: {size:,} designs",
        {"goal": "maximize", "space": space, "where": where, "indifference": indifference},
        exact.flowline_throughput,
        models.flowline,
        {"r1": third, "r2": total - 2 * third, "r3": third, "b2": half, "b3": total - half},
    )


def _peaks(x: int, y: int) -> float:
    hills = (22, 71, 10, 9), (70, 30, 8.5, 16), (78, 80, 8, 12), (25, 22, 7, 12)
    return max(
        top * math.exp(-((x - a) ** 2 + (y - b) ** 2) / (2 * w * w)) for a, b, top, w in hills
    )


def _cliff(m1: float, m2: float, m3: float) -> float:
    """Three stations in a row: the cost of their rates, and of a wait that soars near overload."""
    waits = (1 / spare if (spare := rate - 4) > 0.02 else 50 - 60 * spare for rate in (m1, m2, m3))
    return 2 * m1 + 4 * m2 + 6 * m3 + 8 * sum(waits)


_RULES = {"fifo": (8, 30, 4), "spt": (9, 12, 8), "edd": (10, 40, 9), "slack": (7, 25, 6)}


def _rules(rule: str, lot: int, crew: int) -> float:
    top, best_lot, best_crew = _RULES[rule]
    return top - ((lot - best_lot) / 12) ** 2 - ((crew - best_crew) / 3) ** 2


def _ten(p2: int, p5: int, p9: int, **_: int) -> float:
    return 10 - ((p2 - 14) / 5) ** 2 - ((p5 - p2 + 9) / 6) ** 2 - abs(p9 - 6) / 3


_SHUFFLED = np.random.default_rng(1).permutation(np.linspace(0, 4, 64)).reshape(8, 8)
_TOP = dict(zip("xy", divmod(int(_SHUFFLED.argmax()), 8), strict=True))
_TEN = [f"p{each}" for each in range(10)]

LANDSCAPES = {
    "line-20": flowline(20, 0.1),
    "line-50": flowline(50, 0.1),
    "line-128": flowline(128, 0.41),
    "policies": Landscape(
        "(s, S) inventory policies: 7,910 designs",
        {
            "goal": "minimize",
            "space": _whole(0, 80, "s") | _whole(20, 140, "S"),
            "where": ["s < S"],
            "indifference": 1,
        },
        exact.inventory_cost,
        models.inventory,
        {"s": 20, "S": 53},
    ),
    "peaks": _made(
        "four peaks, of which the highest is the narrowest",
        _peaks,
        {"x": 22, "y": 71},
        space=_whole(0, 100, "x", "y"),
        indifference=0.5,
    ),
    "cliff": _made(
        "three queues, overloaded in most of the space; noise grows with the mean",
        _cliff,
        {"m1": 6, "m2": 5.4, "m3": 5.2},
        lambda mean, z: mean * math.exp(0.05 * z - 0.05**2 / 2),
        goal="minimize",
        space={name: {"min": 2, "max": 9, "step": 0.1} for name in ("m1", "m2", "m3")},
        indifference=1,
    ),
    "rules": _made(
        "four dispatching rules, each with a best lot size and crew of its own",
        _rules,
        {"rule": "edd", "lot": 40, "crew": 9},
        space={"rule": [*_RULES]} | _whole(1, 60, "lot") | _whole(1, 12, "crew"),
        indifference=0.5,
    ),
    "three-of-ten": _made(
        "ten parameters, of which three matter",
        _ten,
        dict.fromkeys(_TEN, 5) | {"p2": 14, "p9": 6},
        space=_whole(0, 20, *_TEN),
        indifference=0.5,
    ),
    "shuffled": _made(
        "64 designs whose parameters say nothing of their means",
        lambda x, y: float(_SHUFFLED[x, y]),
        _TOP,
        space=_whole(0, 7, "x", "y"),
        indifference=0.1,
    ),
}
