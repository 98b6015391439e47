"""Student and normal tails in log space, accurate however far out. `nu=None` is the normal."""

from typing import Any

import numpy as np
from scipy import special

from simselect.core.arrays import Floats

# Past this point the series below is exact to rounding; before it SciPy cannot underflow.
_FAR = 20.0
_ODD = 2.0 * np.arange(11) + 1
_LOG_ROOT_2PI = 0.5 * np.log(2 * np.pi)


def _log_envelope(d: Floats, nu: Floats | None) -> Floats:
    """log of t(d) (1 + d^2/nu), the factor that the tail and the loss share."""
    if nu is None:
        return -0.5 * d * d - _LOG_ROOT_2PI
    # poch keeps its digits at large nu, where a difference of log-gammas does not.
    constant = np.log(special.poch(nu / 2, 0.5) / np.sqrt(nu / 2)) - _LOG_ROOT_2PI
    return constant - (nu - 1) / 2 * np.log1p(d * d / nu)


def _shortfall(d: Floats, nu: Floats | None) -> Floats:
    """1 - F in T(-d) = envelope F / d, where F = 2F1(1/2, 1; nu/2 + 1; -nu/d^2)."""
    ratios = -_ODD / (d * d)[:, None]
    if nu is not None:
        ratios /= 1 + (_ODD + 1) / nu[:, None]
    return -np.cumprod(ratios, axis=1).sum(axis=1)


def shortfall(d: Floats, nu: Floats) -> Floats:
    """The same for any d from 0 up. The loss is envelope (1 / (nu - 1) + shortfall)."""
    near = -np.expm1(np.log(d) + log_tail(d, nu) - _log_envelope(d, nu))
    return np.where(d > _FAR, _shortfall(d.ravel(), nu.ravel()).reshape(d.shape), near)


def _tail(d: Floats, nu: Floats | None) -> Floats:
    return special.ndtr(-d) if nu is None else special.stdtr(nu, -d)


def _part(nu: Floats | None, where: np.ndarray) -> Floats | None:
    return None if nu is None else nu[where]


def log_tail(d: Floats, nu: Floats | None) -> Floats:
    """log T(-d)."""
    far = d > _FAR
    if not far.any():
        return np.log(_tail(d, nu))
    result, near = np.empty(d.shape), ~far
    result[near] = np.log(_tail(d[near], _part(nu, near)))
    d, nu = d[far], _part(nu, far)
    result[far] = _log_envelope(d, nu) - np.log(d) + np.log1p(-_shortfall(d, nu))
    return result


def log_hazard(d: Floats, nu: Floats | None) -> Floats:
    """log(-log T(d)): APCS-S is exp(-sum of these terms)."""
    tail = log_tail(np.abs(d), nu)
    # Below exp(-40), -log(1 - p) equals p to rounding.
    ahead = np.where(tail < -40, tail, np.log(-np.log1p(-np.exp(np.maximum(tail, -40)))))
    return np.where(d < 0, np.log(-tail), ahead)


def log_loss(d: Floats, nu: Floats | None) -> Floats:
    """log E[(X - d)+] for a standard X; infinite at nu = 1."""
    with np.errstate(divide="ignore"):
        excess = np.zeros(d.shape) if nu is None else 1 / np.maximum(nu - 1, 0)
    envelope = _log_envelope(d, nu)
    far = d > _FAR
    near: Any = ~far if far.any() else ...
    result = np.empty(d.shape)
    result[near] = np.log(
        np.exp(envelope[near]) * (1 + excess[near]) - d[near] * _tail(d[near], _part(nu, near))
    )
    if near is not ...:
        result[far] = envelope[far] + np.log(excess[far] + _shortfall(d[far], _part(nu, far)))
    return result
