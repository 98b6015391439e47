"""Kriging over a series: a surface that drifts, and in which each experiment has a part of its own.

    k = (level + signal M) T + (offset + own M) [same experiment] + nugget [same row]
    T = exp(-fade |age - age'|) (1 in one era, else 0.5)

M is the Matérn kernel over parameters and context. A row is (parameters, context, age, era), and
the present is at 0 in the last three, so a design alone stands for itself now.
"""

from typing import NamedTuple

import numpy as np

from simselect.core.arrays import Floats, Mask
from simselect.core.search import kriging
from simselect.core.search.kriging import JITTER, LEVEL, Kernel

_ACROSS_ERAS = 0.5
# As in `kriging.prior`, for the offset, an experiment's own surface, and the fade.
_PRIOR = np.array([[-4.0, 2.0, -14.0, 3.0], [-5.0, 2.0, -14.0, 3.0], [-7.0, 2.0, -12.0, 1.0]])


class Drifting(NamedTuple):
    matern: Kernel
    offset: float
    own: float
    fade: float

    @classmethod
    def of(cls, logs: Floats, ordered: Mask) -> "Drifting":
        return cls(Kernel.of(logs[:-3], ordered), *np.exp(logs[-3:]).tolist())

    @property
    def nugget(self) -> float:
        return self.matern.nugget

    @property
    def variance(self) -> float:
        return self.matern.variance + self.offset + self.own

    def kept(self, one: Floats, two: Floats) -> tuple[Floats, Floats]:
        """The ages' difference, and T."""
        apart = np.abs(one[:, -2, None] - two[:, -2])
        kept = np.exp(-self.fade * apart)
        if one[:, -1].any() or two[:, -1].any():
            kept[one[:, -1, None] != two[:, -1]] *= _ACROSS_ERAS
        return apart, kept

    def between(self, one: Floats, two: Floats) -> Floats:
        width = len(self.matern.ordered) + 2
        one, two = (np.pad(each, ((0, 0), (0, width - each.shape[1]))) for each in (one, two))
        shared = self.matern.between(one[:, :-2], two[:, :-2])
        # Most calls are about the present alone, where one column serves for all.
        apart, kept = self.kept(one, two if two[:, -2:].any() else two[:1])
        share = self.own / self.matern.signal
        shared *= kept + share * (apart == 0)
        shared += (self.offset - share * LEVEL) * (apart == 0)
        return shared


def prior(width: int) -> Floats:
    return np.vstack([kriging.prior(width), _PRIOR])


def cost(logs: Floats, x: Floats, y: Floats, noise: Floats, ordered: Mask) -> tuple[float, Floats]:
    """The negative log likelihood, but for a constant, and its gradient."""
    kernel = Drifting.of(logs, ordered)
    signal, (apart, kept) = kernel.matern.signal, kernel.kept(x, x)
    r, same = kernel.matern.distances(x[:, :-2], x[:, :-2]), apart == 0
    decay = np.exp(-r)
    slope = decay * (1 + r)
    matern = slope + decay * r * r / 3
    lasting, own = (LEVEL + signal * matern) * kept, kernel.own * matern * same
    covariance = lasting + own + kernel.offset * same
    covariance[np.diag_indices(len(x))] += noise + kernel.nugget + JITTER * kernel.variance
    value, weights = kriging.likelihood(covariance, y)
    gradient = [
        signal * np.vdot(weights, matern * kept),
        kernel.nugget * weights.trace(),
        *kernel.matern.length_gradient(
            x[:, :-2], slope * weights * (signal * kept + kernel.own * same)
        ),
        kernel.offset * weights[same].sum(),
        np.vdot(weights, own),
        -kernel.fade * np.vdot(weights, lasting * apart),
    ]
    return value, np.array(gradient) / 2
