"""How each term falls, without Student's distribution, and with a bound on the error.

With y = 1 / nu and u = 1 / (1 + d / 1.5), a tail is (1 + d^2 y)^((y - 1) / 2y) u M(u, y). M is
smooth on the unit square, which holds every d and nu, so a polynomial stands in for it. A loss is
alike. The polynomial's error is smooth too, and so mostly cancels in the difference of two terms.
"""

from functools import cache
from typing import Any, NamedTuple

import numpy as np
from numpy.polynomial import chebyshev, polynomial
from scipy import special

from simselect.core import tails
from simselect.core.arrays import Floats
from simselect.core.procedures.myopic.terms import AHEAD, BEHIND, Term

_KNEE = 1.5


class Precision(NamedTuple):
    """`misfit` bounds the polynomial's relative error and its slopes, and `rounding` the rest.

    Both are over twice the most that tests/core/procedures/test_bounds.py finds.
    """

    dtype: Any
    degrees: tuple[int, int]
    misfit: float
    rounding: float
    smallest: float  # Beyond this and its inverse, a square could leave the type's range.


ROUGH = Precision(np.float32, (5, 3), 2.5e-2, 2e-6, 1e-12)
COARSE = Precision(np.float32, (12, 7), 2e-3, 2e-6, 1e-12)
FINE = Precision(np.float64, (24, 14), 4e-6, 1e-13, 1e-100)


class Falls(NamedTuple):
    """In units of exp(shift). `value` and `error` are (ahead or behind, comparisons).

    Where nothing can be said, one of them is not finite.
    """

    shift: float
    term: Floats
    value: Floats
    error: Floats


@cache
def _fit(loss: bool, precision: Precision) -> tuple[Floats, Floats]:
    """M's coefficients (of y, of u) and those of the density at 0, for variables from -1 to 1."""
    across, along = (chebyshev.chebpts1(degree + 1) for degree in precision.degrees)
    u, nu = np.meshgrid((across + 1) / 2, 2 / (along + 1))
    d = _KNEE * (1 / u - 1)
    peak = special.poch(nu / 2, 0.5) / np.sqrt(np.pi * nu)
    if loss:
        ratio = peak * tails.shortfall(d, nu) / u**2
    else:
        ratio = np.exp(tails.log_tail(d, nu) + (nu - 1) / 2 * np.log1p(d * d / nu)) / u
    by_u, by_y = (polynomial.polyvander(each, len(each) - 1) for each in (across, along))
    found = (
        np.linalg.solve(by_y, np.linalg.solve(by_u, ratio.T).T),
        np.linalg.solve(by_y, peak[:, 0]),
    )
    return found[0].astype(precision.dtype), found[1].astype(precision.dtype)


def _horner(coefficients: Floats, x: Floats) -> Floats:
    total = coefficients[-1] * x
    for each in coefficients[-2:0:-1]:
        total += each
        total *= x
    total += coefficients[0]
    return total


def _factor(loss: bool, d2: Floats, y: Floats, precision: Precision) -> Floats:
    """What the tail or the loss has beside the power of 1 + d^2 y."""
    surface, peak = _fit(loss, precision)
    u = _KNEE / (_KNEE + np.sqrt(d2))
    powers = np.empty((surface.shape[1], u.size), u.dtype)
    powers[0] = 1
    np.subtract(2 * u.ravel(), 1, out=powers[1])
    for degree in range(2, len(powers)):
        np.multiply(powers[degree - 1], powers[1], out=powers[degree])
    along = 2 * y - 1
    found = u * _horner((surface @ powers).reshape(-1, *u.shape), along)
    return u * found + _horner(peak, along) * y / (1 - y) if loss else found


def _hazards(tails: Floats, shift: float, precision: Precision) -> Floats:
    """-log(1 - p) is 2 artanh(p / (2 - p)), and p is at most a half."""
    p = tails * float(np.exp(shift))
    inverse = 1 / (2 - p)
    series = (2 / np.arange(1, precision.degrees[0] + 1, 2)).astype(precision.dtype)
    return tails * inverse * _horner(series, np.square(p * inverse))


def falls(term: Term, arrays: list[Floats], precision: Precision) -> Falls:
    """The arrays are of the precision's type, in a unit that keeps the variances near 1."""
    gap, n1, v1, n2, v2 = arrays
    n1, n2 = n1 + AHEAD, n2 + BEHIND
    one, two = v1 / n1, v2 / n2
    s = one + two
    d2 = gap * gap / s
    if term.student:
        y = (one * one / (n1 - 1) + two * two / (n2 - 1)) / (s * s)
        # log(1 + x) is several times quicker than log1p, and its error grows with nu.
        power = 0.5 - 0.5 / y
        log, slack = power * np.log(1 + d2 * y), power[0]
    else:
        y, log, slack = np.zeros_like(d2), -0.5 * d2, np.zeros_like(d2[0])
    known = (gap >= 0) & (s[0] > precision.smallest) & (s[0] + d2[0] < 1 / precision.smallest)
    everywhere = known.all()
    shift = float((log[0] if everywhere else log[0, known]).max(initial=-1 / precision.smallest))
    rounding = precision.rounding * (4 - slack - log[0])
    log -= shift
    if not log.min() >= (floor := float(np.log(precision.smallest)) * 2):
        rounding += 4 * (log.min(axis=0) < floor)
        log = np.maximum(log, floor)
    terms = np.exp(log) * _factor(term.kind == "loss", d2, y, precision)
    if term.kind == "loss":
        terms *= np.sqrt(s)
        # The exact formula's own rounding counts too, and it takes a difference of near equals.
        rounding += precision.rounding / np.abs(1 - y.max(axis=0))
        rounding += 1e-10 * np.minimum(d2[0], 400)
    elif term.kind == "hazard":
        terms = _hazards(terms, shift, precision)
    value, size = terms[0] - terms[1:], np.maximum(terms[0], terms[1:])
    moved = 1 - s[1:] / s[0] + np.abs(y[1:] - y[0])
    error = precision.misfit * (np.abs(value) + size * moved) + size * rounding
    if not everywhere:
        error[:, ~known] = np.inf
    return Falls(shift, terms[0], value, error)
