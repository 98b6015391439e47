"""Array types, and picking from each row."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.intp]
Mask: TypeAlias = NDArray[np.bool_]


def pick(values: NDArray[Any], columns: Ints) -> NDArray[Any]:
    """values[r, columns[r, k]]; several times quicker than take_along_axis on small arrays."""
    if len(values) == 1:
        return values[0].take(columns)
    return values[np.arange(len(values))[:, None], columns]


def smallest(values: Floats, count: int, rounding: Floats | None = None) -> Ints:
    """The columns of each row's `count` smallest values, in order; the first wins a tie.

    Two values also tie if their `rounding` errors, one for each value, could close the distance.
    """
    columns = _smallest(values, count)
    if rounding is None:
        return columns
    last = columns[:, -1:]
    edge, reach = pick(values, last), rounding + pick(rounding, last)
    if count == 1:
        return (values <= edge + reach).argmax(axis=1)[:, None]
    values = np.where((values <= edge + reach) & (values >= edge - reach), edge, values)
    columns = _smallest(values, count)
    chosen, errors = pick(values, columns), pick(rounding, columns)
    apart = chosen[:, 1:] > chosen[:, :-1] + errors[:, 1:] + errors[:, :-1]
    ties = np.hstack([np.zeros_like(last), apart.cumsum(axis=1)])
    return pick(columns, np.lexsort((columns, ties)))


def _smallest(values: Floats, count: int) -> Ints:
    if count == 1:
        return values.argmin(axis=1)[:, None]
    if values.shape[1] <= max(4 * count, 64):
        return np.argsort(values, axis=1, kind="stable")[:, :count]
    edge = np.partition(values, count - 1, axis=1)[:, count - 1 : count]
    below, level = values < edge, values == edge
    room = count - below.sum(axis=1, keepdims=True)
    columns = np.nonzero(below | (level & (level.cumsum(axis=1) <= room)))[1].reshape(-1, count)
    return pick(columns, np.argsort(pick(values, columns), axis=1, kind="stable"))
