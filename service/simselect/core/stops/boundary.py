"""How large a statistic must be to count, however often it is looked at.

Both boundaries are where an average of likelihood ratios reaches 1 / alpha, which by Ville's
inequality it ever does with probability at most alpha. docs/stopping.md has the argument.
"""

from collections.abc import Callable
from functools import lru_cache

import numpy as np

from simselect.core.arrays import Floats

# Any weights keep a boundary valid. Weight on one size of effect settles that size sooner and all
# others later (`benchmark confidence costs`, `benchmark plant quiet`).
# One mean: the share of alpha for effects of each size in deviations, from slight to hopeless.
_EFFECTS = np.array([[0.3], [1.5], [10.0], [300.0]])
_EFFECT_WEIGHTS = np.array([[0.3], [0.5], [0.15], [0.05]])
_EXACT = 1024
_COUNTS = np.concatenate([np.arange(2.0, _EXACT), np.geomspace(_EXACT, 1e13, 200)])

# Two means: leads of 2^(k/2) tolerances over the wrong hypothesis. Most weight is on 2, a true gap
# of one tolerance. The tails serve a tolerance that is tiny beside the gaps, or wide beside noise.
_STEPS = np.arange(-20.0, 60.0)[:, None]
_LEADS = 2 ** (_STEPS / 2)
_LEAD_WEIGHTS = 1 / (1 + (_STEPS - 2) ** 2)
_LOG_PRECISIONS = np.linspace(-20, 5, 1001)
FIRST, DENSITY = -20.0, 40.0  # The first of those, and how many there are to a unit.


def _crossing(evidence: Callable[[Floats], Floats], alpha: float, size: int) -> Floats:
    """The least statistic whose evidence is 1 / alpha, rounded up; infinite if there is none."""
    low, high = np.full(size, -5.0), np.full(size, 40.0)
    for _ in range(26):
        middle = (low + high) / 2
        with np.errstate(over="ignore"):
            enough = evidence(np.exp(middle)) >= 1 / alpha
        low, high = np.where(enough, low, middle), np.where(enough, middle, high)
    return np.where(high < 40, np.exp(high), np.inf)


@lru_cache(maxsize=256)
def _one_mean(alpha: float) -> Floats:
    """For normal data and u = t^2 / (n - 1), this is a martingale (Wang and Ramdas 2023):

        M = (1 + g)^(-1/2) ((1 + u) / (1 + u / (1 + g)))^(n / 2),   g = n effect^2

    Its one-sided form is at least 2 M - 1 when t > 0.
    """
    width = 1 + _COUNTS * _EFFECTS**2

    def evidence(t: Floats) -> Floats:
        u = t * t / (_COUNTS - 1)
        ratio = np.exp(_COUNTS / 2 * (np.log1p(u) - np.log1p(u / width))) / np.sqrt(width)
        return 2 * (_EFFECT_WEIGHTS * ratio).sum(axis=0) - 1

    return np.concatenate([[np.inf, np.inf], _crossing(evidence, alpha, len(_COUNTS))])


def radius(count: Floats, variance: Floats, alpha: float, most: float = np.inf) -> Floats:
    """A mean is ever more than this above (or else below) its estimate with chance `alpha`.

    It is infinite for the smallest samples. `most` caps it in standard errors, for planning only.
    """
    table = _one_mean(alpha)
    t = table.take(count.astype(np.intp), mode="clip")
    if (beyond := count > _EXACT).any():
        after = np.minimum(np.searchsorted(_COUNTS, count[beyond]) + 2, len(table) - 1)
        t[beyond] = np.maximum(table[after - 1], table[after])
    return np.where(variance > 0, np.minimum(t, most) * np.sqrt(variance / count), 0.0)


@lru_cache(maxsize=256)
def _two_means(alpha: float) -> Floats:
    """The squared boundary for z, by the logarithm of the tolerance in standard errors."""
    drift, weights = _LEADS * np.exp(_LOG_PRECISIONS), _LEAD_WEIGHTS / _LEAD_WEIGHTS.sum()

    def evidence(z: Floats) -> Floats:
        return (weights * np.exp(drift * (z - drift / 2))).sum(axis=0)

    return _crossing(evidence, alpha, len(_LOG_PRECISIONS)) ** 2


@lru_cache(maxsize=256)
def _columns(alpha: float, other: float) -> list[Floats]:
    """For each of two levels, its table and each entry's rise to the next."""
    tables = _two_means(alpha), _two_means(other)
    return [column for each in tables for column in (each, np.diff(each, append=each[-1]))]


def squared(s: Floats, tolerance: Floats, alpha: float, other: float) -> tuple[Floats, Floats]:
    """The z^2 that gap + tolerance must reach at two levels, for a gap of known variance `s`."""
    # The table's steps are even, so this needs none of the searching that `np.interp` does.
    place = (np.log(tolerance / np.sqrt(s)) - FIRST) * DENSITY
    place = np.minimum(np.maximum(place, 0), len(_LOG_PRECISIONS) - 1)
    cell = np.fmax(place, 0).astype(np.intp)
    one, rise, two, climb = (each.take(cell) for each in _columns(alpha, other))
    place -= cell
    return one + place * rise, two + place * climb


@lru_cache(maxsize=32)
def cells(alpha: float, other: float) -> list[list[float]]:
    """The same table for plain Python, a row for each entry."""
    return np.transpose(_columns(alpha, other)).tolist()


def least_squared(alpha: float) -> float:
    """The least that `squared` is for any gap."""
    return float(_two_means(alpha).min())


def widened(z2: Floats, s: Floats, nu: Floats) -> Floats:
    """The margin for `s` estimated with `nu` degrees: the t with the likelihood ratio of this z."""
    return np.sqrt(s * nu * np.expm1(np.minimum(z2 / nu, 200)))
