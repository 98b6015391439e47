"""Two simulation models from the literature, each run from one seed a replication."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from simselect.core.arrays import Floats

Params = dict[str, Any]
_PERIODS, _WARM_UP, _COUNTED = 30, 2000, 50


def inventory_designs() -> list[Params]:
    return [{"s": s, "S": S} for s, S in ((20, 40), (20, 80), (40, 60), (40, 100), (60, 100))]


def inventory_costs(low: Floats, high: Floats, demand: Floats, setup: float = 32) -> Floats:
    """Koenig and Law's (s, S) policy: the cost a period, for `demand` of (periods, runs)."""
    stock, cost = high.astype(float), np.zeros(len(high))
    for taken in demand:
        ordering = stock < low
        cost += ordering * (setup + 3 * (high - stock))
        stock = np.where(ordering, high, stock) - taken
        cost += np.maximum(stock, -5 * stock)
    return cost / len(demand)


def inventory_demand(random: np.random.Generator, runs: int, rate: float = 25) -> Floats:
    return random.poisson(rate, (_PERIODS, runs)).astype(float)


def inventory(
    designs: Sequence[Params], seeds: Sequence[int], rate: float = 25, setup: float = 32
) -> Floats:
    low, high = np.array([(each["s"], each["S"]) for each in designs], dtype=float).T
    demand = np.hstack([inventory_demand(np.random.default_rng(seed), 1, rate) for seed in seeds])
    return inventory_costs(low, high, demand, setup)


def flowline_designs(total: int = 20) -> list[Params]:
    """Rates that sum to `total`, and buffers that do: 3,249 designs at 20, 57,624 at 50."""
    return [
        {"r1": r1, "r2": r2, "r3": total - r1 - r2, "b2": b2, "b3": total - b2}
        for r1 in range(1, total - 1)
        for r2 in range(1, total - r1)
        for b2 in range(1, total)
    ]


def flowline(designs: Sequence[Params], seeds: Sequence[int]) -> Floats:
    """Buzacott and Shanthikumar's three stations: the throughput of 50 jobs after 2,000."""
    jobs, runs = _WARM_UP + _COUNTED, len(designs)
    table = np.array([[each[key] for key in ("r1", "r2", "r3", "b2", "b3")] for each in designs])
    service = np.empty((runs, jobs, 3))
    for run, seed in enumerate(seeds):
        np.random.default_rng(seed).standard_exponential(out=service[run])
    service /= table[:, None, :3]
    # Departure times by job, behind enough zeros to look back a whole buffer.
    buffers = table[:, 3:].astype(np.intp)
    lead = int(buffers.max())
    second, third = np.zeros((2, (lead + jobs) * runs))
    back2, back3 = np.arange(runs) + (lead - buffers.T) * runs
    one = two = three = np.zeros(runs)
    for job, (s1, s2, s3) in enumerate(service.transpose(1, 2, 0).copy()):
        at = job * runs
        one = np.maximum(one + s1, second[at:].take(back2))
        two = np.maximum(np.maximum(one, two) + s2, third[at:].take(back3))
        three = np.maximum(two, three) + s3
        second[at + lead * runs : at + (lead + 1) * runs] = two
        third[at + lead * runs : at + (lead + 1) * runs] = three
    return _COUNTED / (three - third.reshape(-1, runs)[lead + _WARM_UP - 1])
