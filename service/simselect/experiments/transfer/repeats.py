"""Recognising the results in a file that an experiment has already."""

import hashlib
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import special

from simselect.contract.errors import Conflict
from simselect.experiments.model.log import ObservationEntry
from simselect.experiments.model.records import Records
from simselect.files.runs import Ints, Mask, grouped, ranks
from simselect.files.table import Table

# Results are the same ones if independent runs would agree that well this seldom.
_BY_CHANCE = 1e-3
_IMPORTS = 20  # The latest, of those whose order is compared.
_PART = 20_000


def digests(table: Table, owners: NDArray[np.intp]) -> NDArray[np.uint64]:
    """For each n, a digest of the first n entries that is blind to their order."""
    mixed = np.array(
        [int.from_bytes(hashlib.sha256(str(at).encode()).digest()[:8]) for at in owners], np.uint64
    )
    mixed = mixed[table.owner]
    for column in (table.size, *table.values.T):
        # Spreadsheets keep 15 digits, so a file saved again differs beyond them.
        fraction, exponent = np.frexp(column)
        for part in (np.round(fraction * 2**28), exponent):
            mixed = (mixed ^ part.astype(np.int64).view(np.uint64)) * np.uint64(0x9E3779B97F4A7C15)
            mixed ^= mixed >> np.uint64(29)
    return mixed.cumsum()


def seen(earlier: set[str], digests: NDArray[np.uint64]) -> int:
    """How many entries were imported before: all, or those a file had before it grew."""
    counts = (int(each.partition(":")[0]) for each in earlier)
    return max(
        (n for n in counts if 0 < n <= len(digests) and f"{n}:{digests[n - 1]:x}" in earlier),
        default=0,
    )


class Stored(NamedTuple):
    """An experiment's results, in their order, and the times of its imports."""

    design: Ints
    key: Ints
    time: NDArray[np.float64]
    imports: list[float]


def _keys(values: Any) -> Ints:
    """Blind to the digits that a spreadsheet drops."""
    fraction, exponent = np.frexp(values)
    return np.round(fraction * 2**40).astype(np.int64) * 4096 + exponent


def stored(records: Records) -> Stored:
    parts = [np.zeros((0, 3))]
    for after in range(0, records.progress.observations, _PART):
        entries = records.entries(ObservationEntry, after, _PART)
        parts.append(
            np.array([(each.design, each.value, each.recorded_at) for each in entries]).reshape(
                -1, 3
            )
        )
    design, value, time = np.concatenate(parts).T
    times = sorted({each.imported_at for each in records.imports})[-_IMPORTS:]
    return Stored(design.astype(np.intp), _keys(value), time, times)


def _pairs(groups: Ints) -> float:
    sizes = np.bincount(groups).astype(float)
    return float((sizes * (sizes - 1)).sum() / 2)


def _shared(design: Ints, key: Ints, split: int, in_order: bool) -> tuple[Mask, Mask, float]:
    """The rows on each side of `split` that the other has, and the chance of so many."""
    side = 1 * (np.arange(len(design)) >= split)
    value = grouped(design, key)
    both = grouped(value, ranks(grouped(side, design if in_order else value)))
    matched = np.bincount(both)[both] > 1
    old, new = (
        np.bincount(design[each], minlength=design.max() + 1) for each in (side == 0, side == 1)
    )
    # How often two different runs of a design agree; with no such pair, as the rest allow.
    equal, pairs = _pairs(grouped(side, value)), _pairs(grouped(side, design))
    chance = max(equal / max(pairs, 1), 0.5 / max(_pairs(side), 1))
    chance = min(chance * (1 if in_order else max(old.max(), new.max())), 1)
    compared, found = int(np.minimum(old, new).sum()), int(matched[split:].sum())
    tail = special.bdtrc(found - 1, compared, chance) if 0 < compared <= 2 * found else 1.0
    return matched[:split], matched[split:], float(tail)


def known(table: Table, owners: Ints, before: Stored, *, refuse: bool) -> Mask:
    """The file's results that are stored. With `refuse`, one that was edited since is an error.

    Results with many digits are recognised in any order, and those that often tie only in theirs.
    """
    order = np.argsort(table.replication, kind="stable")
    design, key = owners[table.owner[order]], _keys(table.values[order, 0])
    found, best = np.zeros(len(order), dtype=bool), None
    for since, in_order in ((0.0, False), *((each, True) for each in (0.0, *before.imports))):
        rows = np.flatnonzero((before.time >= since) & np.isin(before.design, owners))
        if len(rows):
            keys = np.unique(np.append(before.key[rows], key), return_inverse=True)[1]
            old, new, chance = _shared(
                np.append(before.design[rows], design), keys, len(rows), in_order
            )
            if chance < _BY_CHANCE:
                best = rows, old, new
                break
    if best is None:
        return found
    rows, old, new = best
    related = np.isin(before.time[rows], before.time[rows[old]])
    edited = ~new & np.isin(design, before.design[rows[related & ~old]])
    if refuse and edited.any():
        raise Conflict(
            f"{new.sum():,} of its results are stored already, but line"
            f" {table.line[order[edited]].min()} differs from what was stored, and stored results"
            " never change. Import a corrected file into a new experiment; or give --repeats skip"
            " to add only what differs, or --repeats add if all are new runs",
            table.file,
        )
    found[order] = new
    return found
