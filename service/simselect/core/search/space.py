"""The designs that may be run, without listing them: drawing some, and stepping between them.

Where conditions are tight, as when many parameters must add up to a total, a random point never
meets them. So points are repaired: one axis of a broken condition is moved to where the secant
says it holds, and so on. A step and its repair then walk within the space.
"""

import math
from collections.abc import Sequence
from functools import cached_property

import numpy as np
from scipy import spatial

from simselect.core.arrays import Floats, Ints, Mask
from simselect.core.search.axes import Axis
from simselect.core.search.conditions import Condition

Random = np.random.Generator
_COUNTED = 100_000  # A box of up to this many points is gone through, so that none is missed.
_POOL = 1024
# Array operations that one repair, or one walk, may take. Long conditions get fewer moves.
_WORK = 100_000


class Space:
    def __init__(self, axes: Sequence[Axis], conditions: Sequence[Condition] = ()) -> None:
        self.axes, self.conditions = axes, conditions
        self.sizes = np.array([axis.size for axis in axes])
        self.ordered = np.array([axis.ordered for axis in axes])
        self._affordable = max(_WORK // sum((each.cost for each in conditions), 1), 2)
        self._moves = min(len(conditions), 6)  # That mending one step usually takes.
        self.box = math.prod(axis.size for axis in axes)

    @property
    def complete(self) -> bool:
        """Whether `pool` holds every point."""
        return self.box <= _COUNTED

    @cached_property
    def extents(self) -> Ints:
        """How far points lie apart on each axis; conditions may leave little of its range."""
        return np.maximum(np.ptp(self.pool, axis=0) if self.conditions else self.sizes - 1, 1)

    def coordinates(self, points: Ints | Floats) -> Floats:
        """The space is about 1 wide on each ordered axis."""
        return points / np.where(self.ordered, self.extents, 1)

    def holds(self, points: Ints) -> Mask:
        met = np.ones(len(points), dtype=bool)
        for condition in self.conditions:
            met &= condition.residual(points) == 0
        return met

    @cached_property
    def pool(self) -> Ints:
        """Points from all over the space, the same in every process; none if none was found."""
        if self.complete:
            every, rest = np.empty((self.box, len(self.axes)), dtype=np.intp), np.arange(self.box)
            for at, size in enumerate(self.sizes):
                rest, every[:, at] = np.divmod(rest, size)
            return every[self.holds(every)]
        random = np.random.default_rng(0)
        points = random.integers(self.sizes, size=(32 * _POOL, len(self.axes)))
        if (met := self.holds(points)).sum() >= _POOL // 2:
            return np.unique(points[met][:_POOL], axis=0)
        found = np.vstack(
            [points[met], self._repaired(points[:_POOL], random, 100 + 8 * len(points.T))]
        )
        return np.unique(self._walked(found, random), axis=0) if len(found) else found

    def _walked(self, points: Ints, random: Random) -> Ints:
        """Repair leaves points at the edges. Averaging brings them in, and a walk spreads them."""
        points = points[random.integers(len(points), size=_POOL)]
        rows, width, moves = np.arange(_POOL), len(self.axes), self._moves
        for _ in range(width.bit_length()):
            others, share = random.permutation(points), random.random((_POOL, 1))
            between = np.rint(points + share * (others - points)).astype(np.intp)
            moved = np.where(self.ordered, between, points)
            met = self._repair(moved, random, 4 * moves, None) & (rows % 16 > 0)
            points[met] = moved[met]
        for _ in range(min(40 + 10 * width, self._affordable // moves)):
            moving = np.arange(width) == random.integers(width, size=(_POOL, 1))
            reach = 1 + 3 * points.std(axis=0) * random.random((_POOL, 1)) ** 2
            moved = self._stepped(points, moving, reach, random)
            inside = ((moved >= 0) & (moved < self.sizes)).all(axis=1)
            moved[~inside] = points[~inside]
            met = self._repair(moved, random, 2 * moves - 1, moving)
            points[met] = moved[met]
        return points

    def sample(self, count: int, random: Random) -> Ints:
        """About that many points from anywhere."""
        if not (self.conditions or self.complete):
            return random.integers(self.sizes, size=(count, len(self.axes)))
        points = self.pool[random.choice(len(self.pool), min(count, len(self.pool)), replace=False)]
        return (
            points if self.complete else np.vstack([points[::2], self.near(points[1::2], random)])
        )

    def near(self, points: Ints, random: Random) -> Ints:
        """A neighbour in the space, for most of the points."""
        return self.settled(self.stepped(points, random), random)

    def stepped(self, points: Ints, random: Random) -> Ints:
        """Some axes moved by anything from a step to a third, without regard to the conditions."""
        count, width = points.shape
        moving = random.random(points.shape) < random.random((count, 1)) ** 2
        moving[np.arange(count), random.integers(width, size=count)] = True
        least = max(0.5 / self.extents.max(), 1e-3)
        reach = least * max(0.33 / least, 1) ** random.random((count, 1))
        return self._stepped(points, moving, reach * self.extents, random).clip(0, self.sizes - 1)

    def settled(self, points: Ints, random: Random, fixed: Mask | None = None) -> Ints:
        """Those that a few moves bring into the space, with the `fixed` axes left alone."""
        return self._repaired(
            points, random, min(4 + 3 * self._moves, 1 + self._affordable // 20), fixed
        )

    def _stepped(self, points: Ints, moving: Mask, reach: Floats, random: Random) -> Ints:
        steps = random.standard_normal(points.shape) * reach
        steps = np.copysign(np.ceil(np.abs(steps)), steps).astype(np.intp)
        moved = points + steps
        if not self.ordered.all():
            moved = np.where(self.ordered, moved, random.integers(self.sizes, size=points.shape))
        return np.where(moving, moved, points)

    def _repaired(
        self, points: Ints, random: Random, moves: int, fixed: Mask | None = None
    ) -> Ints:
        points = points.copy()
        return points[self._repair(points, random, moves, fixed)]

    def _repair(self, points: Ints, random: Random, moves: int, fixed: Mask | None) -> Mask:
        """In place; returns which points now meet every condition."""
        open_rows = np.arange(len(points))
        for _ in range(min(moves, self._affordable)):
            touched = np.zeros(len(open_rows), dtype=bool)
            for condition in self.conditions:
                residual = condition.residual(points[open_rows])
                touched |= (broken := residual != 0)
                if broken.any() and len(condition.axes):
                    rows = open_rows[broken]
                    keep = None if fixed is None else fixed[rows]
                    points[rows] = self._mended(
                        points[rows], condition, residual[broken], random, keep
                    )
            if not len(open_rows := open_rows[touched]):
                break
        met = np.ones(len(points), dtype=bool)
        met[open_rows] = self.holds(points[open_rows])
        return met

    @np.errstate(all="ignore")
    def _mended(
        self,
        points: Ints,
        condition: Condition,
        residual: Floats,
        random: Random,
        fixed: Mask | None,
    ) -> Ints:
        rows, luck = np.arange(len(points)), random.random((len(points), len(condition.axes)))
        if fixed is not None:
            luck -= fixed[:, condition.axes]
        axis = condition.axes[luck.argmax(axis=1)]
        was, size = points[rows, axis], self.sizes[axis]
        probe = np.where(was + 1 < size, 1, np.where(was > 0, -1, 0))
        points[rows, axis] += probe
        after = condition.residual(points)
        steps = probe * residual / (residual - after)
        # Away from zero, since an inequality is met on the far side of its root.
        steps = np.copysign(np.ceil(np.abs(steps) - 1e-9).clip(min=1), steps)
        # A label, or a residual that is not finite, shows no way: try any value.
        lost = ~np.isfinite(residual) | ~self.ordered[axis]
        target = np.where(
            lost, random.integers(size), was + np.nan_to_num(steps, posinf=0, neginf=0)
        )
        points[rows, axis] = np.where(luck.max(axis=1) < 0, was, np.clip(target, 0, size - 1))
        return points


class Listed(Space):
    """Only the given points."""

    def __init__(self, axes: Sequence[Axis], points: Ints) -> None:
        super().__init__(axes)
        self.pool = points

    @property
    def complete(self) -> bool:
        return True

    @cached_property
    def _tree(self) -> spatial.KDTree:
        return spatial.KDTree(self.coordinates(self.pool), balanced_tree=False)

    def settled(self, points: Ints, random: Random, fixed: Mask | None = None) -> Ints:
        return self.pool[self._tree.query(self.coordinates(points), eps=1)[1]]
