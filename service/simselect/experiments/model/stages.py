"""How a search shares its runs between the model and the finalists."""

import math

from simselect.contract.settings import Settings

# Finalists beyond those to be selected. More cover the model's doubt, and each costs runs.
_RUNNERS_UP = 9
# Where the finalists serve only to challenge a baseline, each one raises the bar for all.
_CHALLENGERS = 3
# The finalists' share of a budget or of the time, without and with a baseline.
_RESERVED, _CONTESTED = 0.3, 0.5


def procedure_picks(settings: Settings) -> bool:
    """A procedure, a confidence and the measures all need a fixed list of designs."""
    stop = settings.stop
    return settings.procedure != "auto" or bool(
        stop and (stop.confidence or stop.thresholds.keys() - {"pgs"})
    )


def wants_finalists(settings: Settings) -> bool:
    """So does a baseline, which only fresh runs may overturn."""
    return procedure_picks(settings) or settings.baseline is not None


def model_picks(settings: Settings, finalists: list[int] | None) -> bool:
    only_challengers = settings.baseline is not None and not procedure_picks(settings)
    return settings.search and (finalists is None or only_challengers)


def most_finalists(settings: Settings) -> int:
    only_challengers = settings.baseline and not procedure_picks(settings)
    return settings.select + (_CHALLENGERS if only_challengers else _RUNNERS_UP)


def reserved(settings: Settings) -> float:
    return _CONTESTED if settings.baseline else _RESERVED


def least_reserve(settings: Settings) -> int:
    """The first stage of the fewest finalists."""
    return (settings.select + 1) * (settings.initial_samples or 2)


def search_budget(settings: Settings) -> float:
    if settings.budget is None:
        return math.inf
    if not wants_finalists(settings):
        return settings.budget
    return settings.budget - max(int(reserved(settings) * settings.budget), least_reserve(settings))
