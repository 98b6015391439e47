"""The evidence of a series' earlier experiments, and which of it a model takes in."""

import json
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from simselect.core.arrays import Floats, Ints, Mask
from simselect.core.search.axes import is_number
from simselect.core.search.evidence import Evidence

_KEYS = 20
# This share of what is taken in lies anywhere, so that poor designs stay known as poor.
_SCATTERED = 0.2
# An experiment this many back counts as much as one whose context is a whole range away.
_OLD = 100.0


class Past(NamedTuple):
    """Tables by experiment start with the present one, of age 0, and go back."""

    evidence: Evidence
    ages: Ints  # Of each row of the evidence.
    contexts: Floats  # (experiments, keys); about 1 wide, with the present at 0.
    ordered: Mask  # Which keys are numbers.
    eras: Ints  # The present's is not known yet.
    kernels: Sequence[Sequence[float]]  # The latest tuning.

    def most_relevant(self, most: int) -> Ints:
        """At most that many rows with results: those with many runs, recent, and in like states."""
        run = np.flatnonzero(self.evidence.count > 0)
        if len(run) <= most:
            return run
        apart = np.where(self.ordered, self.contexts**2, self.contexts != 0).sum(axis=1)
        apart = apart + np.arange(len(apart)) / _OLD
        apart[1:3] = 0  # The last two tell best whether the plant has changed.
        cost = (0.1 + apart[self.ages[run]]) / np.minimum(self.evidence.count[run], 4) ** 0.5
        cost[np.argsort(run * 0.6180339887 % 1)[: int(_SCATTERED * most)]] = 0
        return np.sort(run[np.argsort(cost, kind="stable")[:most]])


def _column(values: list[Any]) -> tuple[Floats, bool]:
    if is_number(next(each for each in values if each is not None)):
        numbers = np.array([each if is_number(each) else np.nan for each in values], dtype=float)
        numbers = np.nan_to_num(numbers, nan=np.nanmean(numbers))
        return (numbers - numbers[0]) / (np.ptp(numbers) or 1.0), True
    codes: dict[str, int] = {}
    column = np.array([codes.setdefault(json.dumps(each), len(codes)) for each in values], float)
    # A label that never repeats, such as a shift's name, says nothing of likeness.
    return column * (len(codes) < len(values)), False


def placed(contexts: Sequence[Mapping[str, Any]]) -> tuple[Floats, Mask]:
    """Their numbers and labels as columns. A missing number is taken to be the average.

    Of too many keys, those that vary are kept, and of those the first by name.
    """
    scalars = (key for each in contexts for key in each if isinstance(each[key], str | int | float))
    keys = sorted([*dict.fromkeys(scalars)][: 10 * _KEYS])
    columns = [_column([each.get(key) for each in contexts]) for key in keys]
    columns = sorted(columns, key=lambda each: not each[0].any()) if len(keys) > _KEYS else columns
    table = np.vstack([np.zeros((0, len(contexts))), *(each for each, _ in columns[:_KEYS])])
    return table.T, np.array([ordered for _, ordered in columns[:_KEYS]], dtype=bool)
