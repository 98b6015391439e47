"""Sample paths: each design's settled objective values in order, and their paired differences."""

from dataclasses import dataclass, fields

import numpy as np

from simselect.core.arrays import Floats, Ints, pick
from simselect.core.moments import merge


def _ranges(lengths: Ints) -> tuple[Ints, Ints]:
    """For lengths (2, 3): owners (0, 0, 1, 1, 1) and offsets (0, 1, 0, 1, 2)."""
    owner = np.repeat(np.arange(len(lengths)), lengths)
    return owner, np.arange(len(owner)) - (np.cumsum(lengths) - lengths)[owner]


@dataclass
class Pairs:
    """Moments of rival minus design over the replications both have: (rows, rivals, designs)."""

    rivals: Ints
    read: Ints
    count: Floats
    mean: Floats
    variance: Floats
    skewness: Floats


class SamplePaths:
    """Ragged rows in one pool. NaN stands for a replication that was given up."""

    def __init__(self, repetitions: int, designs: int) -> None:
        self.length = np.zeros((repetitions, designs), dtype=np.intp)
        self._start = self.length.copy()
        self._room = self.length.copy()
        self._pool = np.empty(0)
        self._used = 0
        self._pairs: dict[str, Pairs] = {}

    @property
    def size(self) -> int:
        return len(self._pool)

    def append(self, rows: Ints, designs: Ints, values: Floats) -> None:
        """Add values[k], a run of equal length, to each distinct (rows[k], designs[k])."""
        more = values.shape[1]
        length = self.length[rows, designs]
        full = length + more > self._room[rows, designs]
        if full.any():
            self._move(rows[full], designs[full], 2 * (length[full] + more) + 6)
        self._pool[(self._start[rows, designs] + length)[:, None] + np.arange(more)] = values
        self.length[rows, designs] += more

    def _move(self, rows: Ints, designs: Ints, room: Ints) -> None:
        start = self._used + np.cumsum(room) - room
        self._used += int(room.sum())
        if self._used > len(self._pool):
            self._pool = np.concatenate([self._pool, np.empty(self._used)])
        owner, offset = _ranges(self.length[rows, designs])
        self._pool[start[owner] + offset] = self.at(rows[owner], designs[owner], offset)
        self._start[rows, designs] = start
        self._room[rows, designs] = room

    def at(self, rows: Ints | int, designs: Ints, positions: Ints | int) -> Floats:
        return self._pool[self._start[rows, designs] + positions]

    def against(self, purpose: str, rivals: Ints) -> Pairs:
        """Paired moments; while a purpose keeps its rivals, only new values are read."""
        pairs = self._pairs.get(purpose)
        if pairs is None or pairs.rivals.shape != rivals.shape:
            shape = (*rivals.shape, self.length.shape[1])
            pairs = Pairs(rivals, np.zeros(shape, np.intp), *np.zeros((4, *shape)))
            self._pairs[purpose] = pairs
        changed = pairs.rivals != rivals
        if changed.any():
            pairs.rivals = rivals
            for array in (pairs.read, pairs.count, pairs.mean, pairs.variance, pairs.skewness):
                array[changed] = 0
        common = np.minimum(pick(self.length, rivals)[:, :, None], self.length[:, None, :])
        if (common > pairs.read).any():
            self._catch_up(pairs, common)
        return pairs

    def _catch_up(self, pairs: Pairs, common: Ints) -> None:
        at = rows, slots, designs = np.nonzero(common > pairs.read)
        owner, offset = _ranges(common[at] - pairs.read[at])
        position = pairs.read[at][owner] + offset
        difference = self.at(rows[owner], pairs.rivals[rows, slots][owner], position)
        difference -= self.at(rows[owner], designs[owner], position)
        pairs.read = common
        whole = ~np.isnan(difference)
        difference = difference[whole]
        owners, first, owner, count = np.unique(
            owner[whole], return_index=True, return_inverse=True, return_counts=True
        )
        # Centred on the first value, so that a constant difference has variance exactly 0.
        centred = difference - difference[first][owner]
        shift = np.bincount(owner, centred) / count
        centred -= shift[owner]
        m2 = np.bincount(owner, centred**2 / count[owner])
        standard = centred / np.sqrt(m2 + (m2 == 0))[owner]
        skewness = np.bincount(owner, standard * standard * standard) / count
        new = count, difference[first] + shift, m2 * (count / np.maximum(count - 1, 1)), skewness
        at = rows[owners], slots[owners], designs[owners]
        arrays = pairs.count, pairs.mean, pairs.variance, pairs.skewness
        for array, merged in zip(arrays, merge(tuple(a[at] for a in arrays), new), strict=True):
            array[at] = merged

    def take(self, rows: Ints) -> "SamplePaths":
        """Some repetitions. The pool is shared, so only one of the two may go on appending."""
        paths = SamplePaths(len(rows), self.length.shape[1])
        paths.length, paths._start, paths._room = (
            self.length[rows],
            self._start[rows],
            self._room[rows],
        )
        paths._pool, paths._used = self._pool, self._used
        for purpose, pairs in self._pairs.items():
            paths._pairs[purpose] = Pairs(*(getattr(pairs, f.name)[rows] for f in fields(Pairs)))
        return paths
