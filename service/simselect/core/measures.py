"""APCS-B, APCS-S, AEOC-B and PGS (Chick, Branke and Schmidt 2010; Li, Gao and Shi)."""

from typing import NamedTuple

import numpy as np

from simselect.core import tails
from simselect.core.arrays import Floats
from simselect.core.comparisons import Comparisons, compare, standardise
from simselect.core.question import Question
from simselect.core.selection import Selection, margins
from simselect.core.state import State, Statistics


class Measures(NamedTuple):
    """One value a row. `log_error_bound` is log(1 - APCS-B), which outlasts the rounding to 1."""

    apcs_b: Floats
    apcs_s: Floats
    aeoc_b: Floats
    pgs: Floats
    log_error_bound: Floats


def _log_sum(terms: Floats) -> Floats:
    top = terms.max(axis=1, keepdims=True)
    top = np.where(np.isfinite(top), top, 0.0)
    return np.log(np.exp(terms - top).sum(axis=1)) + top[:, 0]


@np.errstate(all="ignore")
def evaluate(comparisons: Comparisons, question: Question) -> Measures:
    s, freedom = comparisons.welch()
    nu = freedom if question.student else None
    d = standardise(comparisons.gap, s)
    # A gap between constants is certain: its terms are 0, not merely small.
    doubtful = comparisons.live & ((s > 0) | (comparisons.gap <= 0))
    errors = np.where(doubtful, tails.log_tail(d, nu), -np.inf)
    apcs_s = pgs = np.exp(np.log1p(-np.exp(errors)).sum(axis=1))
    if comparisons.tolerance.any():
        misses = np.exp(tails.log_tail(standardise(comparisons.gap + comparisons.tolerance, s), nu))
        pgs = np.exp(np.log1p(-np.where(comparisons.live, misses, 0.0)).sum(axis=1))
    losses = np.where(comparisons.live & (s > 0), 0.5 * np.log(s) + tails.log_loss(d, nu), -np.inf)
    log_error = _log_sum(errors)
    aeoc_b = np.exp(_log_sum(losses[:, : comparisons.ranks]))
    return Measures(1 - np.exp(log_error), apcs_s, aeoc_b, pgs, log_error)


@np.errstate(all="ignore")
def measure(state: State, question: Question, selection: Selection | None = None) -> Measures:
    """The measures of a selection. Every active design needs two observations."""
    return evaluate(compare(state, state.observed, question, selection), question)


@np.errstate(all="ignore")
def probability_feasible(statistics: Statistics, question: Question) -> Floats:
    """Each design's posterior probability of meeting every limit, outputs taken as independent."""
    margin, s = margins(statistics, question), statistics.variance[1:] / statistics.count
    nu = np.broadcast_to(np.maximum(statistics.count - 1, 1), margin.shape)
    inside = np.where(s > 0, np.exp(tails.log_tail(-standardise(margin, s), nu)), margin >= 0)
    return inside.prod(axis=0)
