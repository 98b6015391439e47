"""Variances for choosing runs and for stopping, where a small sample's own would mislead.

A flat sample is given the variance it would have if one of its n results had been an outlier,
outlier^2 / n. It is revisited, and fades quickly if it is constant. Reported measures use none
of these variances.
"""

import numpy as np

from simselect.core.arrays import Floats, Mask
from simselect.core.comparisons import Comparisons, Spread, compare
from simselect.core.question import Question
from simselect.core.state import State, Statistics

# An outlier is at least this many tolerances, and a tie of flat samples counts as a gap this much
# smaller than one. More would catch rarer outcomes and waste more on constants; with 25, some
# dozens of equal results settle the matter (`benchmark frugality`, on coins and yields).
_OUTLIER_PER_TOLERANCE = 25.0
# The typical variance counts as this many degrees of freedom. More guards better against a sample
# that is quiet by chance, and costs runs on one that truly is (`benchmark confidence`, noisy-best).
PRIOR = 4.0
# A sample variance's logarithm is low by about this much, over its degrees of freedom.
LOG_BIAS = 1.27


def flat(state: State, statistics: Statistics, question: Question) -> Mask:
    """The flat samples that are not known to be exact: (outputs, rows, designs)."""
    return (statistics.variance == 0) & state.active & ~question.exact


def squared_outlier(statistics: Statistics, active: Mask, question: Question) -> Floats:
    """Two pooled deviations; while nothing varies, the spread of the means or many tolerances."""
    known = active & (statistics.count > 1) & (statistics.variance > 0).any(axis=0)
    share = known / np.maximum(known.sum(axis=1, keepdims=True), 1)
    varying = 4 * (statistics.variance * share).sum(axis=2, keepdims=True)
    blind = np.maximum(span(statistics, active), _OUTLIER_PER_TOLERANCE * question.tolerances)
    for output, limit in enumerate(question.limits, 1):
        away = np.abs(statistics.mean[output] - limit.bound)
        away = away.max(axis=1, keepdims=True, initial=0, where=active & (statistics.count > 0))
        blind[output] = np.where(blind[output] > 0, blind[output], away)
    # With no scale at all every gap is 0, and any number serves.
    return np.where(varying > 0, varying, np.where(blind > 0, blind * blind, 1.0))


def span(statistics: Statistics, active: Mask) -> Floats:
    """From the least mean to the greatest: (outputs, rows, 1)."""
    seen = active & (statistics.count > 0)
    high = np.where(seen, statistics.mean, -np.inf).max(axis=2, keepdims=True)
    return high - np.where(seen, statistics.mean, np.inf).min(axis=2, keepdims=True)


def guarded(
    state: State, statistics: Statistics, question: Question, variance: Floats | None = None
) -> Comparisons:
    """The comparisons, with no flat sample or flat paired difference taken for constant."""
    variance = statistics.variance if variance is None else variance
    unproved = flat(state, statistics, question)
    if not (unproved.any() or question.paired):
        return compare(state, statistics, question, spread=Spread(variance))
    squared = squared_outlier(statistics, state.active, question)
    variance = np.where(unproved, squared / statistics.count, variance)
    comparisons = compare(state, statistics, question, spread=Spread(variance))
    behind = comparisons.behind
    if question.paired:
        constant = behind.variance == 0
        constant[:, comparisons.ranks :] = False
        behind = behind._replace(
            variance=np.where(constant, squared[0] / behind.count, behind.variance)
        )
    # At a gap of 0 between flat samples, no number of runs would change anything.
    raw = compare(state, statistics, question, comparisons.selection)
    tied = comparisons.gap + comparisons.tolerance == 0
    tied &= raw.ahead.variance + raw.behind.variance == 0
    nudge = np.sqrt(behind.variance * behind.count) / _OUTLIER_PER_TOLERANCE
    return comparisons._replace(gap=np.where(tied, nudge, comparisons.gap), behind=behind)


def typical(statistics: Statistics, active: Mask) -> Floats:
    """A geometric mean of the variances, which one wild design hardly moves: (outputs, rows, 1)."""
    varying = active & (statistics.variance > 0)
    bias = LOG_BIAS / np.maximum(statistics.count - 1, 1)
    logs = np.log(statistics.variance, where=varying, out=np.zeros(varying.shape)) + bias
    count = varying.sum(axis=2, keepdims=True)
    return np.where(count > 0, np.exp(logs.sum(axis=2, keepdims=True, where=varying) / count), 0.0)


def raised(statistics: Statistics, towards: Floats) -> Floats:
    """Variances below the typical one, pulled up while their samples are small."""
    weight = PRIOR / (statistics.count - 1 + PRIOR)
    return statistics.variance + np.maximum(towards - statistics.variance, 0) * weight
