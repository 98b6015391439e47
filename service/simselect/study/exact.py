"""The models' exact values, from their Markov chains."""

import numpy as np
from scipy import sparse, stats
from scipy.sparse import linalg


def inventory_cost(s: int, S: int, rate: float = 25, setup: float = 32) -> float:
    stock = np.arange(-150, S + 1)
    start = np.where(stock < s, S, stock)
    step = stats.poisson.pmf(start[:, None] - stock, rate)
    cost = (stock < s) * (setup + 3 * (S - stock)) + step @ np.maximum(stock, -5 * stock)
    chance, total = 1.0 * (stock == S), 0.0
    for _ in range(30):
        total += chance @ cost
        chance = chance @ step
    return float(total / 30)


def flowline_throughput(r1: float, r2: float, r3: float, b2: int, b3: int) -> float:
    """Long-run throughput. A state counts the jobs done by one station and not by the next."""
    i, j = (
        axis.ravel() for axis in np.meshgrid(np.arange(b2 + 2), np.arange(b3 + 2), indexing="ij")
    )
    width, size = b3 + 2, len(i)
    # A job blocked at station 2 still takes one of that station's places.
    moves = [(r1, i + (j > b3) <= b2, width), (r2, (i > 0) & (j <= b3), 1 - width), (r3, j > 0, -1)]
    rates = sparse.csr_array((size, size))
    for rate, possible, shift in moves:
        source = np.flatnonzero(possible)
        rates += sparse.csr_array(
            (np.full(len(source), rate), (source + shift, source)), (size, size)
        )
    flows = (rates - sparse.diags_array(rates.sum(axis=0))).tocsr()
    balance = sparse.vstack([np.ones((1, size)), flows[1:]], format="csc")
    chance = linalg.spsolve(balance, 1.0 * (np.arange(size) == 0))
    return float(r3 * chance[j > 0].sum())
