"""What a search takes from the earlier experiments of its series."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from simselect.core.moments import Moments
from simselect.core.search.evidence import Evidence
from simselect.core.search.past import Past, placed
from simselect.experiments.model.atlas import Atlas
from simselect.experiments.model.design import Design
from simselect.experiments.model.question import outputs_of
from simselect.experiments.model.snapshot import Snapshot

# A search remembers this many experiments, and of each the designs that changed last.
EXPERIMENTS, DESIGNS = 100, 120
_NOTHING = Moments()


class Earlier(NamedTuple):
    key: object  # It differs after any change.
    goal: str
    context: dict[str, Any]
    era: int | None
    kernels: list[list[float]]
    designs: list[Design]


def statistics_of(snapshot: Snapshot, designs: Sequence[Design]) -> tuple[Any, Any, Any]:
    """Count, mean and variance, as in `Evidence`."""
    outputs = outputs_of(snapshot.settings)
    overall = [each.overall for each in designs]
    table = np.array([[each.get(name, _NOTHING)[:3] for each in overall] for name in outputs])
    count, mean, variance = table.reshape(len(outputs), -1, 3).transpose(2, 0, 1)
    mean[0] *= 1 if snapshot.settings.goal == "maximize" else -1
    for output, limit in enumerate(snapshot.question.limits, 1):
        mean[output] = limit.sign * (mean[output] - limit.bound)
    return count[0], mean, variance


def _eras(earlier: Sequence[Earlier]) -> list[int]:
    """One that had no model is of the era before it."""
    eras = [next((each.era for each in reversed(earlier) if each.era is not None), 0)]
    for each in reversed(earlier):
        eras.append(eras[-1] if each.era is None else each.era)
    return [0, *eras[:0:-1]]


def past_of(snapshot: Snapshot, atlas: Atlas, earlier: Sequence[Earlier]) -> Past | None:
    """`earlier` goes back in time. Other goals, parameters or outputs are other questions."""
    outputs = set(outputs_of(snapshot.settings))
    used: list[Earlier] = []
    rows: list[tuple[int, Design, Any]] = []
    for each in (each for each in earlier if each.goal == snapshot.settings.goal):
        found = [
            (len(used) + 1, design, point)
            for design in each.designs
            if (outputs <= design.overall.keys() or (design.strikes and not design.overall))
            and (point := atlas.place(design.params)) is not None
        ]
        if any(design.overall for _, design, _ in found):
            used.append(each)
            rows += found
    if not used:
        return None
    ages, designs, points = zip(*rows, strict=True)
    count, mean, variance = statistics_of(snapshot, designs)
    evidence = Evidence(np.array(points), count, mean, variance, 1.0 * (count == 0), count < 0)
    contexts = placed([snapshot.settings.context, *(each.context for each in used)])
    kernels = next((each.kernels for each in used if each.kernels), [])
    return Past(evidence, np.array(ages), *contexts, np.array(_eras(used)), kernels)
