"""The predicted response along one parameter, with the others at their best for each value.

Holding the others still would leave the space wherever parameters must add up to a total.
"""

from typing import NamedTuple

import numpy as np

from simselect.core.arrays import Ints, Mask
from simselect.core.search.belief import Belief
from simselect.core.search.model import Forecast

_VALUES, _TRIES = 25, 8


class Profile(NamedTuple):
    indices: Ints
    best: Forecast
    found: Mask  # Whether a design with that value was found that looks usable.
    runs: Ints


@np.errstate(all="ignore")
def profile(belief: Belief, axis: int) -> Profile:
    model, random = belief.model, np.random.default_rng(axis)
    space, evidence, starts = model.space, model.evidence, belief.candidates.points
    size, ordered = space.sizes[axis], space.ordered[axis]
    spread = np.linspace(0, size - 1, min(size, _VALUES)).round().astype(np.intp)
    indices = np.union1d(spread, starts[: len(belief.leaders), axis])
    points = np.vstack([starts[:1], space.sample(_TRIES, random)])[:_TRIES]
    points = np.resize(points, (_TRIES, len(space.axes)))
    points[: _TRIES // 2] = points[0]
    points = np.tile(points, (len(indices), 1))
    points[:, axis] = indices.repeat(_TRIES)
    held = np.arange(len(space.axes)) == axis
    found = np.vstack([starts, space.pool[:1]])
    for _ in range(3):
        settled = space.settled(points, random, np.broadcast_to(held, points.shape))
        found = np.vstack([found, settled])
        forecast = model.forecast(found, np.full(len(found), -1))
        usable = model.feasibility(forecast.mean, forecast.variance) * forecast.works > 0.25
        score = np.where(usable & (found[:, axis] == indices[:, None]), forecast.mean[0], -np.inf)
        best = forecast.take(score.argmax(axis=1))
        found = best.points
        points = space.stepped(found.repeat(_TRIES, axis=0), random)
        points[:, axis] = indices.repeat(_TRIES)
    distance = np.abs(evidence.points[:, axis, None] - indices)
    counted = evidence.count * (ordered | (distance.min(axis=1) == 0))
    runs = np.bincount(distance.argmin(axis=1), counted, len(indices)).astype(np.intp)
    return Profile(indices, best, np.isfinite(score.max(axis=1)), runs)
