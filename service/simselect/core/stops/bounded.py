"""The proved radius: how far the mean of a bounded output can lie from its sample's.

To rule out a mean m below the sample's, bet a share λ of one's wealth on each result x:

    W = prod(1 + λ (x - m) / (m - low))

If m is the true mean, W is a martingale that is never negative, so it ever reaches 1 / alpha with
probability at most alpha (Ville 1939; Waudby-Smith and Ramdas 2024). Of all samples with one count,
mean and variance, the one with two values, one of them `low`, has the least W, so those three
numbers are enough. The other direction is the mirror image. docs/stopping.md has the whole proof.
"""

import numpy as np

from simselect.core.arrays import Floats
from simselect.core.comparisons import Comparisons, Spread
from simselect.core.question import Question
from simselect.core.state import State, Statistics

# The bets have odds λ / (1 - λ) = 2^k, and W is averaged over them with these weights. Any weights
# keep the proof. These favour the bets that suit samples of some hundreds, the last bet serves all
# quiet samples, and the slow tail serves up to 10^12 results (`benchmark plant proved`).
_POWERS = np.arange(-24.0, 6.0)
_WEIGHTS = 1 / (1 + ((_POWERS + 1) / 2) ** 2) + 0.5 * (_POWERS == 5)
_COSTS = np.log(_WEIGHTS.sum() / _WEIGHTS)
_BETS = 1 / (1 + 2**-_POWERS)
_LOG_KEPT = np.log1p(-_BETS)
# Leaving bets out only widens the radius, so just those around the best are worked out.
_WINDOW = np.arange(6)


def radius(count: Floats, variance: Floats, room: Floats, level: Floats | float) -> Floats:
    """With probability 1 - exp(-level), the true mean is never further off towards one end.

    `room` is the distance from the sample's mean to that end of the range.
    """
    ratio = variance * (1 - 1 / count) / (room * room)
    t = np.sqrt(2 * (level + _COSTS.min()) / (count * ratio))
    place = np.log2(t + t * t / 2) - _POWERS[0] - 2
    first = np.fmin(np.fmax(place, 0), len(_POWERS) - len(_WINDOW)).astype(np.intp)
    at = np.add.outer(_WINDOW, first)
    # In the worst sample `away` results are not at the end, and each wins `stretch` times the bet.
    bet, away = _BETS[at], count / (1 + ratio)
    needed = level + _COSTS[at] - away * ratio * _LOG_KEPT[at]
    stretch = np.fmin((np.expm1(needed / away) / bet).min(axis=0), 1e100)
    # That is enough for one bet alone. The average's logarithm is convex in log(1 + stretch), so
    # a step of Newton's method comes closer to the least stretch, and never passes it.
    wealth = np.exp(away * np.log1p(bet * stretch) - needed)
    slope = away * (wealth * bet / (1 + bet * stretch)).sum(axis=0) * (1 + stretch)
    total = wealth.sum(axis=0)
    log_stretch = np.log1p(stretch) - np.fmax(np.log(total) * total / slope, 0.0)
    return np.where(room > 0, room * -np.expm1(np.log1p(ratio) - log_stretch), 0.0)


def told(spread: Spread, statistics: Statistics, question: Question) -> Spread:
    """With the room that the statements leave each mean, and those outputs' variances untouched."""
    low, high = np.array([(each.low, each.high) for each in question.stated]).T[..., None, None]
    down, up = (
        np.where(question.exact, 0.0, np.where(question.bounded, np.maximum(room, 0.0), np.nan))
        for room in (statistics.mean - low, high - statistics.mean)
    )
    variance = np.where(question.bounded, statistics.variance, spread.variance)
    return Spread(variance, spread.slopes, (down, up))


def guard_pairs(ranks: Comparisons, state: State, question: Question) -> Comparisons:
    """A paired difference is bounded by the range's width, and only differences are tested."""
    assert state.paths is not None
    shared = state.paths.against("selected", ranks.selection.designs).count
    width = question.stated[0].high - question.stated[0].low
    room = np.where(shared.reshape(len(shared), -1) >= 2, ranks.gap + width, np.inf)
    return ranks._replace(
        ahead=ranks.ahead._replace(room=np.zeros((1, 1))), behind=ranks.behind._replace(room=room)
    )
