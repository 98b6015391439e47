"""The rate-optimal allocation (Glynn and Juneja 2004)."""

import numpy as np
from scipy import optimize

from simselect.core.arrays import Floats


@np.errstate(all="ignore")
def optimal_shares(mean: Floats, variance: Floats) -> Floats:
    """Shares that make the error probability fall fastest; NaN if every design is constant."""
    best = int(mean.argmax())
    gap, rivals = mean[best] - np.delete(mean, best), np.delete(variance, best)
    if not len(gap):
        return np.ones(1)
    least = gap.min()
    # Designs that tie with the best take everything.
    squares = (gap / least) ** 2 if least > 0 else np.where(gap == 0, 1.0, np.inf)
    scale = variance.max()
    own, rivals = variance[best] / scale, rivals / scale

    # With y the best design's part of the closest comparison's variance, a rival's share is
    # v / (squares - y) and the best's is v / y; the balance condition then fixes y.
    def balance(y: float) -> float:
        return float((rivals * (y / (squares - y)) ** 2).sum() - own)

    low, high = 1e-15, 1 - 1e-15
    if not scale > 0:
        return np.full(len(mean), np.nan)
    y = (
        low
        if balance(low) >= 0
        else high
        if balance(high) <= 0
        else optimize.brentq(balance, low, high)
    )
    shares = np.insert(rivals / (squares - y), best, own / y)
    return shares / shares.sum()
