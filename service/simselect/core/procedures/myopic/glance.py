"""One decision among few designs, when the winner is clear.

NumPy's overhead a call is then the whole cost, so this makes few, and takes no logarithms.
"""

from math import isfinite, sqrt
from operator import mul, sub

import numpy as np
from scipy import special

from simselect.core.arrays import Floats
from simselect.core.procedures.myopic.terms import Term
from simselect.core.question import Question
from simselect.core.samples import SMALLEST, Samples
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
        return np.exp(-0.5 * d * d) / sqrt(2 * np.pi) - d * tail
    power = np.exp((0.5 - 0.5 * nu) * np.log1p(d * d / nu))
    return special.poch(0.5 * nu, 0.5) * np.sqrt(nu / np.pi) / (nu - 1) * power - d * tail


def _standardised(samples: Samples, leader: int, tolerance: float) -> list[list[float]]:
    """Each rival's d, nu and error: as it is, with one more run ahead, and with one more behind."""
    n1, top = samples.load[leader], samples.mean[leader]
    one, more = samples.variance[leader] / n1, samples.variance[leader] / (n1 + 1)
    doubt, less = one * one / (n1 - 1), more * more / n1
    d: list[float] = []
    nu: list[float] = []
    errors: list[float] = []
    for mean, variance, n2 in zip(samples.mean, samples.variance, samples.load, strict=True):
        if mean < top:
            gap, two, after = top - mean + tolerance, variance / n2, variance / (n2 + 1.0)
            own, a, b, c = two * two / (n2 - 1.0), one + two, more + two, one + after
            nu += a * a / (doubt + own), b * b / (less + own), c * c / (doubt + after * after / n2)
            errors += (a := sqrt(a)), (b := sqrt(b)), (c := sqrt(c))
            d += gap / a, gap / b, gap / c
    return [d, nu, errors]


def glance(term: Term, state: State, question: Question) -> int | None:
    """Of one repetition. It leaves shortlists, limits, flat samples and ties to the others."""
    if question.select > 1 or question.limits or question.indifference > 1 / SMALLEST:
        return None
    samples = Samples.of(state.observed, state.active, state.load)
    if not samples or (leader := samples.leader()) is None:
        return None
    d, nu, errors = _standardised(samples, leader, question.indifference)
    terms = _terms(term, np.array(d), np.array(nu)).tolist()
    least = _LEAST
    if term.kind == "loss":
        terms, least = [*map(mul, terms, errors)], _LEAST * max(errors)
    if not (isfinite(sum(terms)) and (largest := max(terms)) > least):
        return None
    now = terms[::3]
    gains = [*map(sub, now, terms[2::3])]
    gains.insert(leader, sum(map(sub, now, terms[1::3])))
    second, best = sorted(gains)[-2:]
    clear = best - max(second, 0) > _CLEAR * largest * len(gains)
    return samples.designs[gains.index(best)] if clear else None
