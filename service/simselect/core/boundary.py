"""How large a t statistic must be to count, however often it is looked at.

For normal data, averaging the likelihood ratio of the t statistic over standardised effects
N(0, g / n) gives a martingale (Lai 1976), with u = t^2 / nu:

    M = (1 + g)^(-1/2) ((1 + u) / (1 + u / (1 + g)))^((nu + 1) / 2)

Its one-sided form is at least 2 M - 1 when t > 0, and by Ville's inequality ever reaches
1 / alpha with probability at most alpha. docs/stopping.md has the argument in full.
"""

from functools import lru_cache

import numpy as np

from simselect.core.state import Floats

# The share of alpha for effects of each size in deviations, from slight to hopeless.
_WEIGHTS = np.array([0.6, 0.2, 0.1, 0.1])
_EFFECTS = np.array([0.5, 3.0, 30.0, 1000.0])
_TABLE = 4096


def critical(nu: Floats, alpha: float, first: Floats | None = None) -> Floats:
    """The boundary for t; infinite where `nu` is too small. `first` replaces g for slight effects."""
    shape = (-1,) + (1,) * nu.ndim
    g = (nu + 1) * (_EFFECTS**2).reshape(shape)
    if first is not None:
        g[0] = first
    level = np.log((1 / (alpha * _WEIGHTS) + 1) / 2).reshape(shape)
    width = np.log1p(g)
    rise = (2 * level + width) / (nu + 1)
    room = np.maximum(-np.expm1(rise - width), 0.0)
    return np.sqrt(nu * (np.expm1(rise) / room).min(axis=0))


@lru_cache(maxsize=64)
def _table(alpha: float) -> Floats:
    return np.concatenate([[np.inf, np.inf], critical(np.arange(1.0, _TABLE - 1), alpha)])


def radius(count: Floats, variance: Floats, alpha: float) -> Floats:
    """A mean is ever more than this above (or else below) its estimate with chance `alpha`."""
    t = _table(alpha).take(count.astype(np.intp), mode="clip")
    if (beyond := count >= _TABLE).any():
        t[beyond] = critical(count[beyond] - 1, alpha)
    return np.where(variance > 0, t * np.sqrt(variance / count), 0.0)
