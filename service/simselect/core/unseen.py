"""Equal results do not prove a design constant: allow for a jump that has not been seen yet.

A design with sample variance 0 is given the variance it would have if one of its n results had
been off by a plausible jump, jump^2 / n. It is revisited, and fades quickly if it is constant.
Reported measures never use these variances; choosing and stopping do.
"""

import numpy as np

from simselect.core.comparisons import Comparisons, compare
from simselect.core.state import Floats, Mask, Question, State, Statistics

# A jump is at least this many times the slack; a tie of constants counts as a gap this much
# smaller than a jump. Either way, some dozens of equal results settle the matter.
JUMP_PER_SLACK = 25.0
# The typical variance counts as this many degrees of freedom.
_PRIOR = 4.0


def pooled(statistics: Statistics, active: Mask) -> Floats:
    """The mean variance of the designs: (outputs, rows, 1)."""
    known = active & (statistics.count > 1)
    share = known / np.maximum(known.sum(axis=1, keepdims=True), 1)
    return (statistics.variance * share).sum(axis=2, keepdims=True)


def slacks(question: Question) -> Floats:
    tolerances = (limit.tolerance for limit in question.limits)
    return np.array([question.indifference, *tolerances])[:, None, None]


def squared_jump(statistics: Statistics, active: Mask, question: Question) -> Floats:
    """Two pooled deviations; while nothing varies, the spread of the means or many slacks."""
    seen = active & (statistics.count > 0)
    high = np.where(seen, statistics.mean, -np.inf).max(axis=2, keepdims=True)
    low = np.where(seen, statistics.mean, np.inf).min(axis=2, keepdims=True)
    blind = np.maximum(high - low, JUMP_PER_SLACK * slacks(question)) ** 2
    varying = 4 * pooled(statistics, active & (statistics.variance > 0).any(axis=0))
    return np.where(varying > 0, varying, np.where(blind > 0, blind, 1.0))


def guarded(state: State, statistics: Statistics, question: Question) -> Comparisons:
    """The comparisons, with no sample taken for constant."""
    flat = (statistics.variance == 0) & state.active
    if not flat.any():
        return compare(state, statistics, question)
    jump = squared_jump(statistics, state.active, question)
    variance = np.where(flat, jump / statistics.count, statistics.variance)
    found = compare(state, Statistics(statistics.count, statistics.mean, variance), question)
    return break_ties(found, compare(state, statistics, question, found.selection))


def break_ties(found: Comparisons, raw: Comparisons) -> Comparisons:
    """Give tied constants a small gap: at gap 0, no number of runs would change anything."""
    tied = (found.gap + found.slack == 0) & (raw.ahead.variance + raw.behind.variance == 0)
    jump = np.sqrt(found.behind.variance * found.behind.count)
    return found._replace(gap=np.where(tied, jump / JUMP_PER_SLACK, found.gap))


def typical(statistics: Statistics, active: Mask) -> Floats:
    """A geometric mean of the variances, which one wild design hardly moves: (outputs, rows, 1)."""
    varying = active & (statistics.variance > 0)
    # A sample variance's logarithm is low by about this much.
    bias = 1.27 / np.maximum(statistics.count - 1, 1)
    logs = np.log(statistics.variance, where=varying, out=np.zeros(varying.shape)) + bias
    count = varying.sum(axis=2, keepdims=True)
    return np.where(count > 0, np.exp(logs.sum(axis=2, keepdims=True, where=varying) / count), 0.0)


def raised(statistics: Statistics, towards: Floats) -> Floats:
    """Variances below the typical one, pulled up while their samples are small."""
    weight = _PRIOR / (statistics.count - 1 + _PRIOR)
    return statistics.variance + np.maximum(towards - statistics.variance, 0) * weight


def binary(statistics: Statistics) -> Mask:
    """Whether an output's statistics are those of zeros and ones: (outputs, rows, 1)."""
    share, count = np.abs(statistics.mean), statistics.count
    if (share[:, :, 0] > 1).all():
        return np.zeros((*share.shape[:2], 1), dtype=bool)
    excess = statistics.variance * (count - 1) - share * (1 - share) * count
    return (np.abs(excess) <= 1e-9 * count * share).all(axis=2, keepdims=True)


def unlikely_jump(statistics: Statistics, active: Mask, question: Question) -> tuple[Floats, Mask]:
    """The larger squared jump that a stop allows for, and whether the output looks 0/1."""
    zero_one = binary(statistics)
    jump = np.maximum(
        squared_jump(statistics, active, question), (JUMP_PER_SLACK * slacks(question)) ** 2
    )
    return np.where(zero_one, 1.0, jump), zero_one


def guard_pairs(found: Comparisons, squared: Floats, always: Mask | bool = False) -> Comparisons:
    """Paired differences can be constant so far though neither design is."""
    behind = found.behind
    flat = (behind.variance == 0) | always
    flat[:, found.ranks :] = False
    variance = np.where(flat, behind.variance + squared / behind.count, behind.variance)
    return found._replace(behind=behind._replace(variance=variance))
