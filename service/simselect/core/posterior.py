"""The posterior PCS, PGS and EOC by quadrature, with each mean an independent Student variable."""

import numpy as np
from scipy import special

from simselect.core.arrays import Floats

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(8)
# Panels end at these quantiles of the selected mean and of the best rival.
_LEVELS = special.expit(
    np.array([-24, -16, -11, -7, -4.5, -2.7, -1.3, 0, 1.3, 2.7, 4.5, 7, 11, 16, 24])
)


class _Best:
    """The distribution of the largest of some posterior means."""

    def __init__(self, nu: Floats, mean: Floats, error: Floats) -> None:
        self.floor = mean[error == 0].max(initial=-np.inf)
        self.nu, self.mean, self.error = (each[error > 0] for each in (nu, mean, error))

    def log_cdf(self, x: Floats) -> Floats:
        logs = [np.log1p(-special.stdtr(self.nu, (self.mean - at) / self.error)).sum() for at in x]
        return np.where(x >= self.floor, logs, -np.inf)

    def edges(self) -> Floats:
        """Points that bracket where the distribution changes, on every scale it has."""
        if not len(self.nu):
            return np.array([self.floor])
        # The largest mean's quantile lies between the designs' highest at these two levels.
        levels = np.concatenate([_LEVELS, _LEVELS ** (1 / len(self.nu))])
        freedoms, kind = np.unique(self.nu, return_inverse=True)
        t = special.stdtrit(freedoms, levels[:, None])
        return np.array([self.floor, *((self.mean + self.error * each[kind]).max() for each in t)])


def _panels(edges: Floats) -> tuple[Floats, Floats]:
    edges = np.unique(edges[np.isfinite(edges)])
    half = np.diff(edges)[:, None] / 2
    return (edges[:-1, None] + half * (1 + _NODES)).ravel(), (half * _WEIGHTS).ravel()


@np.errstate(all="ignore")
def integrate(
    count: Floats, mean: Floats, variance: Floats, chosen: int, indifference: float
) -> tuple[float, float, float]:
    """P(chosen is best), P(chosen is within `indifference` of it), and E[best - chosen]."""
    if len(count) == 1:
        return 1.0, 1.0, 0.0
    nu, mean, error = count - 1, mean - mean[chosen], np.sqrt(variance / count)
    own_nu, own_error = nu[chosen], error[chosen]
    rivals = _Best(*(np.delete(each, chosen) for each in (nu, mean, error)))
    rival_edges = rivals.edges()
    own_edges = own_error * special.stdtrit(own_nu, _LEVELS)

    def own_cdf(x: Floats) -> Floats:
        return special.stdtr(own_nu, x / own_error) if own_error else np.heaviside(x, 1)

    def within(tolerance: float) -> float:
        if not own_error:
            return float(np.exp(rivals.log_cdf(np.array([tolerance]))[0]))
        # In the chosen design's own quantiles, its density is 1.
        level, weight = _panels(np.concatenate([[0, 1], _LEVELS, own_cdf(rival_edges - tolerance)]))
        x = own_error * special.stdtrit(own_nu, np.clip(level, 1e-16, 1 - 1e-16))
        return min(float(weight @ np.exp(rivals.log_cdf(x + tolerance))), 1.0)

    pcs = within(0.0)
    pgs = within(indifference) if indifference else pcs
    if ((nu == 1) & (error > 0)).any():
        return pcs, pgs, np.inf  # Two observations give a posterior with no mean.
    x, weight = _panels(np.concatenate([own_edges, rival_edges]))
    return pcs, pgs, float(weight @ (own_cdf(x) * -np.expm1(rivals.log_cdf(x))))
