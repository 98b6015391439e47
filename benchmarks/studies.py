"""How the statistical benchmarks set up a study."""

from functools import cache
from typing import Any

from simselect.study import runs
from simselect.study.farm import Layout
from simselect.study.problems import PROBLEMS

# TUNED and LARGE had a say in how auto spends a budget; the rest were held out. All of them had a
# say in the confidence stop, whose held-out problems are in plant.py.
TUNED = ("two", "slippage-10", "ladder", "skewed", "noisy-best", "random-20", "increasing")
LARGE = ("slippage-200", "skewed-200", "random-100")
HELD_OUT = (
    *("rosenbrock", "goldstein-price", "inventory", "slippage-50"),
    *("quiet-best", "skewed-down", "coins", "yields"),
)
SEED = 2026
# Repetitions, and runs leased at once, where 2,000 and 1 would take hours.
_COSTLY = {
    "slippage-200": (2000, 16),
    "skewed-200": (2000, 16),
    "random-100": (1000, 16),
    "slippage-50": (2000, 4),
    "flowline": (100, 512),
    "lognormal-100": (2000, 64),
    "quiet-ties": (2000, 16),
    "uniform-250": (200, 128),
    **dict.fromkeys(("yield-percent", "heavy-tail", "downtime", "orders"), (2000, 8)),
    **dict.fromkeys(("scrap", "scrap-percent", "newsvendor", "lifetimes"), (2000, 4)),
}


def setup(problem: str, procedure: str, **options: Any) -> runs.Study:
    repetitions, batch = _COSTLY.get(problem, (2000, 1))
    batch = max(batch, 32) if options.get("told") else batch
    given = {"repetitions": repetitions, "seed": SEED, "layout": Layout(batch, batch)} | options
    return runs.Study(PROBLEMS[problem], procedure, **given)


@cache
def stopped(problem: str, procedure: str, level: float, **options: Any) -> runs.Report:
    return runs.to_stop(setup(problem, procedure, **options), {"confidence": level})


def to_pcs(problem: str, procedure: str, **options: Any) -> runs.Report:
    """Runs to PCS 0.9, with their standard error."""
    found = runs.to_budget(setup(problem, procedure, **options), 100_000, until_pcs=0.925)
    return found["budget_for_pcs"]["0.9"]


def label(problem: str) -> str:
    return problem + " (t)" * (problem in TUNED + LARGE)
