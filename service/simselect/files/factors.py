"""Whether a column that varies among a design's rows is a parameter, judged by the data."""

import math
from enum import Enum

import numpy as np
from scipy import special

from simselect.files.numbers import is_number, is_whole, whole
from simselect.files.runs import Floats, Ints, Runs, count_of, grouped

# A pattern that noise would make this seldom is taken for a sweep's.
_BY_CHANCE = 0.02
_DIFFERENT = 1e-3


class Verdict(Enum):
    DESCRIBES = "is the same in all rows of a design"
    SPLITS = "splits a design's rows into repeated groups"
    UNCLEAR = "may"
    OTHER = "varies as a result or a label would"


def collisions(groups: Ints, number: Floats) -> int:
    return len(groups) - count_of(grouped(groups, number))


def differ(groups: Ints, parts: Ints, values: Floats, level: float = _DIFFERENT) -> bool:
    """Whether the parts of groups have different means, by an F test."""
    known = np.isfinite(values)
    if not known.any():
        return False
    groups, parts = grouped(groups[known]), grouped(parts[known])
    values = values[known] / (np.abs(values[known]).max() or 1)
    whole_, within = (
        np.square(values - (np.bincount(each, values) / np.bincount(each))[each]).sum()
        for each in (groups, parts)
    )
    between, left = count_of(parts) - count_of(groups), len(values) - count_of(parts)
    if min(between, left) < 1 or whole_ - within < 1e-20:
        return False
    ratio = (whole_ - within) / between / max(within / left, 1e-30)
    return bool(special.fdtrc(between, left, ratio) < level)


def _is_looped(groups: Ints, parts: Ints, sizes: Ints) -> bool:
    """Whether parts come in blocks or take turns within groups, as they hardly would by chance."""
    ordered = parts[np.argsort(groups, kind="stable")]
    starts = np.flatnonzero(np.diff(ordered, prepend=-1))
    lengths = np.diff(starts, append=len(ordered))
    owner = np.zeros(len(sizes), np.intp)
    owner[parts] = groups
    split = np.bincount(owner)[owner] > 1
    in_turns = np.ptp(lengths[split[ordered[starts]]]) == 0 and np.ptp(sizes[split]) == 0
    orders = special.gammaln(np.bincount(owner) + 1).sum() + special.gammaln(sizes + 1).sum()
    chance = orders - special.gammaln(np.bincount(groups) + 1).sum()
    if in_turns and lengths.max() == 1 and len(starts) > len(sizes):
        # No two neighbours alike is common among many values, so the turns must keep their order.
        in_turns = count_of(grouped(ordered[:-1], ordered[1:])) <= len(sizes) + count_of(groups)
    return bool((len(starts) == len(sizes) or in_turns) and chance < math.log(_BY_CHANCE))


def _is_like_counts(levels: list[str]) -> bool:
    """Truths, or whole numbers that lie close together, as results often are."""
    if all(each.lower() in ("true", "false", "yes", "no", "") for each in levels):
        return True
    numbers = [whole(each) for each in levels if is_whole(each)]
    return len(numbers) == len([*filter(None, levels)]) and np.ptp(numbers) < 2 * len(numbers)


def judge(runs: Runs, at: int, groups: Ints, numbered: bool, values: Floats) -> Verdict:
    """`numbered` says that the runs have replication numbers."""
    codes, levels = runs.labels[at].codes, runs.levels(at)
    parts = grouped(groups, codes)
    if count_of(parts) == count_of(groups):
        return Verdict.DESCRIBES
    sizes, counts = np.bincount(parts), np.bincount(grouped(codes))
    repeated = sizes[sizes > 1].sum() >= 0.8 * len(parts)
    if repeated and _is_looped(groups, parts, sizes):
        return Verdict.SPLITS
    even = sizes.min() >= 0.6 * sizes.max() and counts.min() > 1
    if (
        numbered
        and repeated
        and even
        and collisions(parts, runs.number) < collisions(groups, runs.number)
    ):
        return Verdict.SPLITS
    crossed = len(sizes) >= 0.85 * len(counts) * max((np.bincount(groups) > 1).sum(), 2)
    if crossed and np.bincount(sizes).max() >= 0.85 * len(sizes):
        # Each value equally often under each design. Long numbers, once each, are shared seeds.
        seeds = not repeated and all(is_whole(each) and len(each) > 3 for each in levels)
        return Verdict.OTHER if seeds else Verdict.UNCLEAR
    if not repeated or counts.min() < 2 or len(levels) > len(parts) / 4:
        return Verdict.OTHER
    if _is_like_counts(levels):
        flat = counts.min() >= counts.max() / 2
        return Verdict.UNCLEAR if flat and differ(groups, parts, values) else Verdict.OTHER
    plain = not any(map(is_number, levels)) or counts.min() >= counts.max() / 3
    return Verdict.UNCLEAR if plain or differ(groups, parts, values) else Verdict.OTHER
