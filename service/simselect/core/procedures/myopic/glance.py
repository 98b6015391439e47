"""One decision among few designs, when the winner is clear.

NumPy's overhead a call is then the whole cost, so this does without logarithms and special cases.
"""

import math

import numpy as np
from scipy import special

from simselect.core.arrays import Floats
from simselect.core.comparisons import welch
from simselect.core.procedures.myopic.terms import AHEAD, BEHIND, Term
from simselect.core.question import Question
from simselect.core.state import State

# A winner is clear by this share of the largest term, for each design: far above any rounding.
_CLEAR = 1e-8
# Below this, SciPy's tails may have underflowed.
_LEAST = 1e-200


def _terms(term: Term, d: Floats, nu: Floats) -> Floats:
    """For a loss, in standard errors."""
    tail = special.stdtr(nu, -d) if term.student else special.ndtr(-d)
    if term.kind != "loss":
        return tail if term.kind == "tail" else -np.log1p(-tail)
    if not term.student:
        return np.exp(-0.5 * d * d) / math.sqrt(2 * np.pi) - d * tail
    power = np.exp((0.5 - 0.5 * nu) * np.log1p(d * d / nu))
    return special.poch(0.5 * nu, 0.5) * np.sqrt(nu / np.pi) / (nu - 1) * power - d * tail


def glance(term: Term, state: State, question: Question) -> int | None:
    """Of one repetition. It leaves shortlists, limits, flat samples and ties to the others."""
    if question.select > 1 or question.limits:
        return None
    known, designs = state.observed, state.active[0].nonzero()[0]
    mean, variance, load = (
        known.mean[0, 0][designs],
        known.variance[0, 0][designs],
        state.load[0][designs],
    )
    if len(designs) < 2 or not variance.all():
        return None
    leader = mean.argmax()
    gap = mean[leader] - mean
    # Means this close may count as equal (`Statistics.rounding`).
    if np.count_nonzero(gap <= 2e-6 * math.sqrt(variance.max())) > 1:
        return None
    s, nu = welch(load[leader] + AHEAD, variance[leader], load + BEHIND, variance)
    error = np.sqrt(s)
    terms = _terms(term, (gap + question.indifference) / error, nu)
    terms[:, leader] = 0
    if not (largest := terms.max()) > _LEAST:
        return None
    if term.kind == "loss":
        terms *= error
        largest = max(terms.max(), _LEAST * error.max())
    falls = terms[0] - terms[1:]
    gains = falls[1]
    gains[leader] = falls[0].sum()
    best = gains.argmax()
    least = gains[best] - _CLEAR * largest * len(gains)
    return int(designs[best]) if least > 0 and np.count_nonzero(gains >= least) == 1 else None
