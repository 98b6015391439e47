"""Plants whose state changes every shift, with the true means of each; and a series of shifts."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from simselect.contract import answers
from simselect.contract.fields import parse
from simselect.contract.settings import NewExperiment
from simselect.core.arrays import Floats
from simselect.experiments.model.series import Earlier
from simselect.experiments.runtime.memory import Memory
from simselect.study import exact, models
from simselect.study.landscapes import LANDSCAPES, Landscape
from simselect.study.models import Params
from simselect.study.searches import Farm, run

FIRST_BUDGET, BUDGET = 96, 16


class Twin(NamedTuple):
    state: Callable[[np.random.Generator], Params]  # Draws a shift's context.
    landscape: Callable[..., Landscape]  # Of a context, and whether the hidden change has come.
    nominal: Params  # A fixed design that is best for the nominal plant, or on average.


def _line_state(random: np.random.Generator) -> Params:
    return {key: round(random.uniform(0.6, 1), 3) for key in ("e1", "e2", "e3")}


@cache
def _line(changed: bool, e1: float, e2: float, e3: float) -> Landscape:
    """The three stations work at these efficiencies. Unseen, the first comes to lose half."""

    def real(design: Params) -> Params:
        rates = design["r1"] * e1 * (0.5 if changed else 1), design["r2"] * e2, design["r3"] * e3
        return design | dict(zip(("r1", "r2", "r3"), rates, strict=True))

    return replace(
        LANDSCAPES["line-20"],
        mean=cache(lambda **design: exact.flowline_throughput(**real(design))),
        simulate=lambda designs, seeds: models.flowline([*map(real, designs)], seeds),
    )


def _stock_state(random: np.random.Generator) -> Params:
    supplier = ("near", "far")[random.integers(2)]
    return {"demand": int(random.integers(15, 41)), "supplier": supplier}


@cache
def _stock(changed: bool, demand: int, supplier: str) -> Landscape:
    """An order from afar costs more. Unseen, the true demand comes to be 60% above the forecast."""
    rate, setup = demand * (1.6 if changed else 1), 32 if supplier == "near" else 96

    def simulate(designs: Sequence[Params], seeds: Sequence[int]) -> Floats:
        return models.inventory(designs, seeds, rate, setup)

    mean = cache(lambda s, S: exact.inventory_cost(s, S, rate, setup))
    # Ordering every period and every other one are two valleys, so the climb needs the right one.
    coarse = ((int(0.7 * rate), min(high, 140)) for high in range(int(rate) + 5, 145, 5))
    low, high = min(coarse, key=lambda each: mean(*each))
    start = {"s": low, "S": high}
    return replace(LANDSCAPES["policies"], mean=mean, simulate=simulate, start=start)


TWINS = {
    "line": Twin(_line_state, _line, {"r1": 6, "r2": 7, "r3": 7, "b2": 12, "b3": 8}),
    "stock": Twin(_stock_state, _stock, {"s": 16, "S": 72}),
}


class Shift(NamedTuple):
    landscape: Landscape
    before: answers.Status  # Before any run.
    after: answers.Status
    era: int | None


def shifts(
    twin: Twin,
    count: int,
    seed: int,
    *,
    memory: bool = True,
    change_at: float = math.inf,
    **settings: Any,
) -> Iterator[Shift]:
    """The states depend on the seed alone. Without memory, each shift is a new search."""
    random, earlier = np.random.default_rng(seed), list[Earlier]()
    for number in range(count):
        context, budget = twin.state(random), BUDGET if number else FIRST_BUDGET
        landscape = twin.landscape(number >= change_at, **context)
        given = {"series": "twin", "context": context, "budget": budget}
        given["seed"] = int(random.integers(2**31))
        shift = Memory(parse(NewExperiment, landscape.settings | given | settings), earlier)
        before = shift.status()
        run(shift, landscape, Farm())
        earlier = [shift.remembered(), *earlier] * memory
        yield Shift(landscape, before, shift.status(), shift.experiment.progress.era)
