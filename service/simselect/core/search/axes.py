"""A parameter, and the values it can take."""

import json
import math
from collections.abc import Iterable, Sequence
from decimal import Decimal
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from simselect.core.arrays import Ints

_DEFAULT_STEPS = 1000


def is_number(value: Any) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool)


def _key(value: Any) -> Any:
    """2 is 2.0, but 1 is not true."""
    return value if is_number(value) else json.dumps(value, sort_keys=True)


class Axis:
    name: str
    size: int
    ordered: bool  # Whether neighbouring indices are alike; so it is for numbers.

    def value(self, index: int) -> Any:
        raise NotImplementedError

    def column(self, indices: Ints) -> NDArray[Any]:
        """Many values at once, for arithmetic."""
        raise NotImplementedError

    def place(self, value: Any) -> float:
        """A value's index. It is a fraction between two numbers, and NaN where it has no place."""
        raise NotImplementedError


class Steps(Axis):
    """From `low` to at most `high`. The sums are decimal, so 0.1 + 0.2 is 0.3."""

    def __init__(self, name: str, low: float, high: float, step: float | None = None) -> None:
        self.name, self.ordered = name, True
        self._low, span = Decimal(repr(low)), Decimal(repr(high)) - Decimal(repr(low))
        if step is None and isinstance(low, int) and isinstance(high, int):
            step = 1
        self._whole = isinstance(low, int) and isinstance(step, int)
        self._step = Decimal(repr(step)) if step else (span / _DEFAULT_STEPS or Decimal(1))
        self.size = int(span / self._step) + 1
        self.fineness = (
            max(abs(low), abs(high)) / float(self._step) if float(self._step) else math.inf
        )

    def value(self, index: int) -> float:
        exact = self._low + index * self._step
        return int(exact) if self._whole else float(exact)

    def column(self, indices: Ints) -> NDArray[Any]:
        # Counted from zero where that is a step, so that it comes out as exactly zero.
        return float(self._step) * (float(self._low / self._step) + indices)

    def place(self, value: Any) -> float:
        if not is_number(value):
            return math.nan
        place = float((Decimal(repr(value)) - self._low) / self._step)
        if not abs(place) < 1e15:
            return math.nan
        return round(place) if abs(place - round(place)) < 1e-6 else place


class Choices(Axis):
    def __init__(self, name: str, values: Iterable[Any]) -> None:
        distinct = list({_key(each): each for each in values}.values())
        self.name, self.size = name, len(distinct)
        self.ordered = all(map(is_number, distinct))
        self.values: Sequence[Any] = sorted(distinct) if self.ordered else distinct
        self._indices = {_key(each): at for at, each in enumerate(self.values)}

    @cached_property
    def _column(self) -> NDArray[Any]:
        return np.fromiter(self.values, float if self.ordered else object, self.size)

    def value(self, index: int) -> Any:
        return self.values[index]

    def column(self, indices: Ints) -> NDArray[Any]:
        return self._column[indices]

    def place(self, value: Any) -> float:
        if (index := self._indices.get(_key(value))) is not None:
            return index
        if not (self.ordered and is_number(value)):
            return math.nan
        if (close := np.isclose(self._column, value, rtol=1e-13, atol=0)).any():
            return int(close.argmax())  # A name leaves out the last digits.
        return float(np.interp(value, self._column, range(self.size), math.nan, math.nan))
