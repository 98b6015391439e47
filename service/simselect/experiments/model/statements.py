"""What a user stated of the outputs, held against the results."""

import math
from collections.abc import Mapping

from simselect.contract.settings import OutputStatement
from simselect.core.moments import Moments
from simselect.core.question import Statement
from simselect.experiments.model.design import Outputs

# A summary's figures may have been rounded, which proves no range false.
_ROUNDED = 1.02


def _needed_range(moments: Moments, low: float, high: float) -> tuple[float, float]:
    """The stated range, widened until it could have given these statistics."""
    low, high = min(low, moments.low), max(high, moments.high)
    m2 = moments.variance * (1 - 1 / moments.n)
    most = (high - moments.mean) * (moments.mean - low)
    if math.isnan(moments.skewness) and m2 > _ROUNDED * most:
        centre = (high + low) / 2
        half = math.sqrt(m2 + (moments.mean - centre) ** 2)
        return centre - half, centre + half
    return low, high


class Statements:
    """It follows from the statistics alone, so every replica comes to the same."""

    def __init__(self, stated: Mapping[str, OutputStatement]) -> None:
        self._stated = stated
        # By output: the range that each design outside needs, and the designs that varied.
        self.outside: dict[str, dict[int, tuple[float, float]]] = {name: {} for name in stated}
        self.varied: dict[str, set[int]] = {name: set() for name in stated}

    def check(self, position: int, statistics: Outputs) -> bool:
        """Take note of a design's results; returns whether that changes what still holds."""
        changed = False
        for name, stated in self._stated.items():
            if (moments := statistics.get(name)) is None:
                continue
            if stated.exact and (moments.variance or moments.high > moments.low):
                changed |= not self.varied[name]
                self.varied[name].add(position)
            if stated.range:
                given = stated.range[0], stated.range[1]
                needed = _needed_range(moments, *given)
                changed |= self.outside[name].pop(position, given) != needed
                if needed != given:
                    self.outside[name][position] = needed
        return changed

    def is_false(self, name: str) -> bool:
        return bool(self.outside.get(name) or self.varied.get(name))

    def of(self, name: str) -> Statement:
        """What can still be said of an output."""
        if (stated := self._stated.get(name)) is None:
            return Statement()
        exact = bool(stated.exact) and not self.varied[name]
        if not stated.range:
            return Statement(exact=exact)
        lows, highs = zip(stated.range, *self.outside[name].values(), strict=True)
        return Statement(min(lows), max(highs), exact)

    def copy(self) -> "Statements":
        twin = Statements(self._stated)
        twin.outside = {name: each.copy() for name, each in self.outside.items()}
        twin.varied = {name: each.copy() for name, each in self.varied.items()}
        return twin
