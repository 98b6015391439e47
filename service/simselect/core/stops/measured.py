"""The allowance for skewness and for outliers, on outputs of which nothing was stated.

A skewed sample that lacks its rare results has both its mean and its variance too low. So a claim
is tested with the variance that the sample would have if the claim were just false: the variance
grows along a slope as the mean moves, by the skewness times the deviation (as in every exponential
family). This is Wilson's interval for a proportion, made general. Its level is measured.
"""

import math

import numpy as np

from simselect.core import shape, variances
from simselect.core.arrays import Floats, pick
from simselect.core.comparisons import Comparisons, Side, Spread
from simselect.core.question import Question
from simselect.core.selection import margins
from simselect.core.state import State, Statistics

# Each constant buys level with runs. `benchmark plant levels` and `confidence costs` chose them, on
# the problems named.
# Small samples understate skewness, so the pooled estimate is raised by this factor (lognormal).
UNDERSTATED = 1.5
# This share of its standard error is allowed for in both directions, up to a limit (queue).
POOLED_DOUBT, MOST_POOLED_DOUBT = 0.15, 1.5
# One design may be wild among tame ones, and then only its own few results show it (wild-best,
# wild-12). So this many of its own standard errors are allowed for, up to a limit; half as
# many with common random numbers, whose comparisons are all tested strictly (wild-shared).
OWN_DOUBT, MOST_OWN_DOUBT = 2.5, 3.0
# And once its variance is this many times the typical one, its own skewness is magnified.
UNLIKE, MAGNIFIED, MOST_SKEWNESS = 2.0, 20.0, 12.0
# The skewness allowed for in a summary, which shows none.
_SUMMARY = 1.0
# A flat sample's outlier is at least this many tolerances (yield-percent, scrap).
_LEAST_OUTLIER = 10.0
# Where nothing has varied, it is at most this many times what would overturn the comparison, so
# that constants are settled by some dozens of runs each.
_MOST_OUTLIER = 20.0


def _alike(seen: shape.Skewness, sample: Floats, sign: float) -> Floats:
    """The skewness to allow for downwards (-1) or upwards (1), if designs are alike in shape."""
    doubt = np.minimum(POOLED_DOUBT * seen.pooled_error, MOST_POOLED_DOUBT)
    shown = np.maximum(doubt + sign * UNDERSTATED * seen.pooled, sign * seen.own - seen.own_error)
    return np.maximum(shown, np.where(np.isnan(sample), _SUMMARY, 0.0))


def care(question: Question) -> float:
    """A higher level needs rarer cases covered."""
    assert question.confidence is not None
    share = min(math.log(1 - question.confidence) / math.log(0.05), 2)
    return max(share, share**1.5)


def _wild(seen: shape.Skewness, signed_unlike: Floats, question: Question) -> Floats:
    """The same if this design is unlike the others."""
    doubt = np.minimum(OWN_DOUBT * seen.own_error, MOST_OWN_DOUBT) / (1 + question.paired)
    allowed = np.minimum(doubt + signed_unlike * MAGNIFIED * seen.own, MOST_SKEWNESS)
    return care(question) * allowed


def _skewnesses(
    state: State, statistics: Statistics, question: Question, typical: Floats
) -> tuple[Floats, Floats]:
    """Downwards and upwards. A wild design harms a ranking as the true best, by looking too low."""
    sample = statistics.skewness
    seen = shape.skewness(statistics.count, statistics.variance, sample, state.active)
    unlike = np.fmax(1 - UNLIKE * typical / statistics.variance, 0)
    down, up = _alike(seen, sample, -1), _alike(seen, sample, 1)
    up = np.maximum(up, _wild(seen, unlike, question))
    if question.limits:
        down[1:] = np.maximum(down, _wild(seen, -unlike, question))[1:]
    return down, up


def _outlier(state: State, statistics: Statistics, question: Question) -> Floats:
    """The widest step that one design has shown; failing that, the span of the means."""
    widest = np.fmax(statistics.high - statistics.low, 2 * np.sqrt(statistics.variance))
    widest = widest.max(axis=2, keepdims=True, where=state.active, initial=0.0)
    span = variances.span(statistics, state.active)
    shown = np.where(widest > 0, widest, np.where(span > 0, span, np.inf))
    return np.maximum(shown, _LEAST_OUTLIER * question.tolerances)


def spread(state: State, statistics: Statistics, question: Question) -> Spread:
    """Each sample's variance and slopes. Both only ever delay the stop."""
    typical = variances.typical(statistics, state.active)
    variance = variances.raised(statistics, typical)
    deviation = np.sqrt(variance)
    down, up = (each * deviation for each in _skewnesses(state, statistics, question, typical))
    flat = variances.flat(state, statistics, question)
    if flat.any():
        outlier = np.broadcast_to(_outlier(state, statistics, question), flat.shape).copy()
        if question.limits:
            reach = np.abs(margins(statistics, question)) + question.tolerances[1:]
            outlier[1:] = np.where(typical[1:] > 0, outlier[1:], _capped(outlier[1:], reach))
        down, up = np.where(flat, outlier, down), np.where(flat, outlier, up)
    two = shape.two_values(statistics, state.active)
    if (shown := two.shown & (typical > 0)).any():
        slope = two.high + two.low - 2 * statistics.mean
        down, up = (
            np.where(shown, np.maximum(-slope, 0), down),
            np.where(shown, np.maximum(slope, 0), up),
        )
    return Spread(variance, (down, up))


def _capped(outlier: Floats, reach: Floats) -> Floats:
    return np.minimum(outlier, _MOST_OUTLIER * np.abs(reach))


def guard_ranks(
    ranks: Comparisons, state: State, statistics: Statistics, question: Question
) -> Comparisons:
    """Slopes that depend on the pair: of paired differences, and of an output that never varied."""
    ahead, behind, reach = ranks.ahead, ranks.behind, ranks.gap + ranks.tolerance
    if question.paired and state.paths is not None:
        pairs = state.paths.against("selected", ranks.selection.designs)
        sample = pairs.skewness.reshape(len(reach), -1)
        seen = shape.skewness(behind.count, behind.variance, sample, ranks.live)
        down = _alike(seen, sample, -1)
        own = np.maximum(
            ahead.slope / np.sqrt(pick(statistics.variance[0], ahead.design)),
            behind.slope / np.sqrt(pick(statistics.variance[0], behind.design)),
        )
        slope = np.fmax(down, np.where(np.isfinite(own), own, 0)) * np.sqrt(behind.variance)
        outlier = _capped(_outlier(state, statistics, question)[0], reach)
        slope = np.where(behind.variance > 0, slope, outlier)
        two = shape.two_values(statistics, state.active)
        slope = np.where(two.shown[0], (two.high - two.low)[0], slope)
        usable = pairs.count.reshape(len(reach), -1) >= 2
        ahead = ahead._replace(slope=np.where(usable, 0.0, ahead.slope))
        behind = behind._replace(slope=np.where(usable, slope, behind.slope))
    still = ~(state.active & (statistics.variance[0] > 0)).any(axis=1, keepdims=True)
    if still.any():
        ahead, behind = (
            side._replace(slope=np.where(still, _capped(side.slope, reach), side.slope))
            for side in (ahead, behind)
        )
    return ranks._replace(ahead=ahead, behind=behind)


def variance_at_edge(side: Side, z: float) -> Floats:
    """The variance v + (2/3) slope r, at the mean that is r = z standard errors from the sample's.

    Two thirds makes this agree with the likelihood ratio, to first order in the skewness.
    """
    k = side.slope * (z / 3) / np.sqrt(side.count)
    return np.square(k + np.sqrt(k * k + side.variance))
