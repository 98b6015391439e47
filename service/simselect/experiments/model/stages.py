"""How a search shares its runs between the model and the finalists."""

import math

from simselect.contract.settings import Settings

# Finalists beyond those to be selected. More cover the model's doubt, and each costs runs.
_RUNNERS_UP = 9
# The finalists' share of a budget.
_RESERVED = 0.3


def wants_finalists(settings: Settings) -> bool:
    """A procedure, a confidence and the measures all need a fixed list of designs."""
    stop = settings.stop
    return settings.procedure != "auto" or bool(
        stop and (stop.confidence or stop.thresholds.keys() - {"pgs"})
    )


def most_finalists(settings: Settings) -> int:
    return settings.select + _RUNNERS_UP


def least_reserve(settings: Settings) -> int:
    """The first stage of the fewest finalists."""
    return (settings.select + 1) * (settings.initial_samples or 2)


def search_budget(settings: Settings) -> float:
    if settings.budget is None:
        return math.inf
    if not wants_finalists(settings):
        return settings.budget
    return settings.budget - max(int(_RESERVED * settings.budget), least_reserve(settings))
