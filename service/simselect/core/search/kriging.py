"""Stochastic kriging (Ankenman, Nelson and Staum 2010): a Gaussian process on the designs' means.

    k(x, y) = level + signal Matérn(r) + nugget [x is y],   r² = Σ ((x - y) / length)²

The Matérn kernel has smoothness 5/2, and two labels are 0 or 1 apart. The nugget is the part of a
design's true mean that its neighbours do not share; each sample mean has its own noise on top.
Values are expected to have mean 0 and variance 1, roughly.
"""

import math
from collections.abc import Callable
from typing import NamedTuple, Protocol

import numpy as np
from scipy import optimize
from scipy.linalg import lapack

from simselect.core.arrays import Floats, Ints, Mask

LEVEL = 1.0
JITTER = 1e-8
# Each logarithm's prior mean and deviation, and its bounds: the signal, the nugget, a length.
_PRIOR = np.array([[0.0, 1.5], [-7.0, 3.0], [0.0, 1.5]])
_BOUNDS = np.array([[-9.0, 7.0], [-14.0, 2.0], [-4.0, 5.0]])
_ITERATIONS = 15


class Covariance(Protocol):
    @property
    def nugget(self) -> float: ...

    @property
    def variance(self) -> float: ...

    def between(self, one: Floats, two: Floats) -> Floats: ...


class Kernel(NamedTuple):
    signal: float
    nugget: float
    lengths: Floats
    ordered: Mask

    @classmethod
    def of(cls, logs: Floats, ordered: Mask) -> "Kernel":
        return cls(math.exp(logs[0]), math.exp(logs[1]), np.exp(logs[2:]), ordered)

    @property
    def variance(self) -> float:
        return LEVEL + self.signal + self.nugget

    def distances(self, one: Floats, two: Floats) -> Floats:
        """The root of 5 r²."""
        scale = math.sqrt(5) / self.lengths
        a, b = ((each * scale)[:, self.ordered] for each in (one, two))
        squared = (-2 * a) @ b.T
        squared += (a * a).sum(axis=1)[:, None]
        squared += (b * b).sum(axis=1)
        for axis in np.flatnonzero(~self.ordered):
            squared += (one[:, axis, None] != two[:, axis]) * scale[axis] ** 2
        return np.sqrt(np.maximum(squared, 0, out=squared), out=squared)

    def between(self, one: Floats, two: Floats) -> Floats:
        """Without the nugget."""
        r = self.distances(one, two)
        values = np.exp(-r)
        values *= self.signal + r * (self.signal + r * (self.signal / 3))
        values += LEVEL
        return values

    def length_gradient(self, x: Floats, slope: Floats) -> Floats:
        """Twice the cost's, where `slope` is its weights times the signal times (1 + r) / e^r."""
        spread = 2 * (slope.sum(axis=0) @ (x * x) - np.einsum("ij,ij->j", x, slope @ x))
        for axis in np.flatnonzero(~self.ordered):
            spread[axis] = slope[x[:, axis, None] != x[:, axis]].sum()
        return spread * 5 / 3 / self.lengths**2


def _whitening(covariance: Floats) -> Floats:
    """The inverse of the Cholesky factor."""
    return lapack.dtrtri(np.linalg.cholesky(covariance), lower=1)[0]


class Kriging:
    """The posterior, given sample means `y` at `x` whose errors have the variances `noise`."""

    def __init__(self, kernel: Covariance, x: Floats, y: Floats, noise: Floats) -> None:
        self.kernel, self.x = kernel, x
        covariance = kernel.between(x, x)
        covariance[np.diag_indices(len(x))] += noise + kernel.nugget + JITTER * kernel.variance
        self._whitening = _whitening(covariance)
        self._white = self._whitening @ y
        self._weights = self._whitening.T @ self._white
        self._y = y

    @property
    def log_likelihood(self) -> float:
        """But for a constant."""
        return float(np.log(self._whitening.diagonal()).sum() - self._white @ self._white / 2)

    def _cross(self, x: Floats, rows: Ints | None) -> Floats:
        cross = self.kernel.between(self.x, x)
        if rows is not None:
            columns = np.flatnonzero(rows >= 0)
            cross[rows[columns], columns] += self.kernel.nugget
        return cross

    def at(self, x: Floats, rows: Ints | None = None) -> tuple[Floats, Floats]:
        """Means, and a matrix F: the covariance is the prior's less F'F.

        `rows` says which row of the data each point is, or -1.
        """
        cross = self._cross(x, rows)
        return self._weights @ cross, self._whitening @ cross

    def variances(self, explained: Floats) -> Floats:
        left = self.kernel.variance - np.einsum("ij,ij->j", explained, explained)
        return np.maximum(left, JITTER)

    def covariance(self, x: Floats, explained: Floats) -> Floats:
        """Of distinct points."""
        covariance = self.kernel.between(x, x) - explained.T @ explained
        covariance[np.diag_indices(len(x))] += self.kernel.nugget + JITTER * self.kernel.variance
        return covariance

    def left_out(self) -> tuple[Floats, Floats]:
        """Each sample mean as the others predict it, and that prediction's variance.

        Rasmussen and Williams (2006), equation 5.12.
        """
        precision = np.einsum("ij,ij->j", self._whitening, self._whitening)
        return self._y - self._weights / precision, 1 / precision


def likelihood(covariance: Floats, y: Floats) -> tuple[float, Floats]:
    """The negative log likelihood, but for a constant, and twice its gradient in the covariance."""
    whitening = _whitening(covariance)
    inverse = whitening.T @ whitening
    weights = inverse @ y
    inverse -= np.outer(weights, weights)
    return float(y @ weights / 2 - np.log(whitening.diagonal()).sum()), inverse


def cost(logs: Floats, x: Floats, y: Floats, noise: Floats, ordered: Mask) -> tuple[float, Floats]:
    """The same, with its gradient in the kernel's logarithms."""
    kernel = Kernel.of(logs, ordered)
    r = kernel.distances(x, x)
    decay = kernel.signal * np.exp(-r)
    slope = decay * (1 + r)
    shared = slope + decay * r * r / 3
    covariance = shared + LEVEL
    covariance[np.diag_indices(len(x))] += noise + kernel.nugget + JITTER * kernel.variance
    value, weights = likelihood(covariance, y)
    own = np.vdot(weights, shared), kernel.nugget * weights.trace()
    return value, np.concatenate([own, kernel.length_gradient(x, slope * weights)]) / 2


def prior(width: int) -> Floats:
    """Each logarithm's mean, deviation and bounds, as columns.

    More axes need longer lengths to keep points within reach (Hvarfner et al. 2024).
    """
    table = np.repeat(np.hstack([_PRIOR, _BOUNDS]), [1, 1, width], axis=0)
    table[2:, 0] += math.log(0.35 * math.sqrt(width))
    return table


def untuned(width: int) -> Floats:
    return prior(width)[:, 0]


def most_probable(
    cost_of: Callable[[Floats], tuple[float, Floats]], starts: list[Floats], table: Floats
) -> Floats:
    """Under the prior in `table`, by a bounded number of steps from each start."""
    centre, deviation, bounds = table[:, 0], table[:, 1], table[:, 2:]

    def penalised(logs: Floats) -> tuple[float, Floats]:
        value, gradient = cost_of(logs)
        away = (logs - centre) / deviation
        return value + float(away @ away) / 2, gradient + away / deviation

    options = {"maxfun": _ITERATIONS, "ftol": 1e-4}
    found = (
        optimize.minimize(penalised, each, jac=True, bounds=bounds, options=options)
        for each in starts
    )
    return min(found, key=lambda each: each.fun).x


def tune(starts: list[Floats], x: Floats, y: Floats, noise: Floats, ordered: Mask) -> Floats:
    return most_probable(lambda logs: cost(logs, x, y, noise, ordered), starts, prior(len(ordered)))
