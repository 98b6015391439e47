"""The measured rule once more, in plain Python, which among few designs is several times quicker.

It covers one best design with varying, many-valued outputs. It may show that the stop is not
reached, but never that it is. tests/core/procedures/test_auto_few.py holds it to the arrays.
"""

from functools import lru_cache
from math import asinh, exp, expm1, hypot, isnan, log, sqrt
from operator import mul

from simselect.core.samples import Samples
from simselect.core.stops import boundary, measured
from simselect.core.stops.confidence import Rule
from simselect.core.variances import LOG_BIAS, PRIOR


def raised(samples: Samples, typical: float) -> list[float]:
    both = zip(samples.count, samples.variance, strict=True)
    return [v + (typical - v) * PRIOR / (n - 1 + PRIOR) if v < typical else v for n, v in both]


def is_covered(samples: Samples) -> bool:
    if min(samples.count) < 3 or isnan(sum(samples.skewness)):
        return False
    low, high, n = min(samples.low), max(samples.high), samples.count[0]
    share = (samples.mean[0] - low) / (high - low)
    m2 = samples.variance[0] * (1 - 1 / n) / (high - low) / (high - low)
    return abs(share * (1 - share) - m2) * n > 1e-4  # Else there may be only two values.


@lru_cache(maxsize=1024)
def _by_count(n: float) -> tuple[float, float, float, float]:
    """G1's factor and error, the doubt of a wild design, and the bias of a log variance."""
    error = sqrt(6 * n * (n - 1) / ((n - 2) * (n + 1) * (n + 3)))
    doubt = min(measured.OWN_DOUBT * error, measured.MOST_OWN_DOUBT)
    return sqrt(n * (n - 1)) / (n - 2), error, doubt, LOG_BIAS / (n - 1)


def variances_at_edge(samples: Samples, leader: int, rule: Rule) -> list[float]:
    """Downwards for the leader, and upwards for the others."""
    factors, errors, doubts, biases = zip(*map(_by_count, samples.count), strict=True)
    own, weights = [*map(mul, factors, samples.skewness)], [n - 2 for n in samples.count]
    typical = exp((sum(map(log, samples.variance)) + sum(biases)) / len(own))
    pooled = measured.UNDERSTATED * sum(map(mul, weights, own)) / sum(weights)
    pooled_error = hypot(*map(mul, weights, errors)) / sum(weights)
    doubt = min(measured.POOLED_DOUBT * pooled_error, measured.MOST_POOLED_DOUBT)
    alike, unlike, care = (
        max(doubt + pooled, 0.0),
        measured.UNLIKE * typical,
        measured.care(rule.question),
    )
    allowed = []
    for skewness, error, wild, variance in zip(own, errors, doubts, samples.variance, strict=True):
        if variance > unlike:
            wild += (1 - unlike / variance) * measured.MAGNIFIED * skewness
            wild = min(wild, measured.MOST_SKEWNESS)
        # Twice as quick as `max`.
        shown = skewness - error if skewness - error > alike else alike
        allowed.append(care * wild if care * wild > shown else shown)
    allowed[leader] = max(doubt - pooled, -own[leader] - errors[leader], 0.0)
    z, every = rule.z / 3, zip(raised(samples, typical), allowed, samples.load, strict=True)
    return [v * exp(2.0 * asinh(z * skewness / sqrt(n))) for v, skewness, n in every]


def strengths(samples: Samples, variances: list[float], leader: int, rule: Rule) -> list[float]:
    """The leader's own has no meaning."""
    tolerance = rule.question.indifference
    cells = boundary.cells(rule.lenient, rule.strict)
    n1, top, last = samples.load[leader], samples.mean[leader], len(cells) - 1.0
    one, found = variances[leader] / n1, []
    for mean, variance, n2 in zip(samples.mean, variances, samples.load, strict=True):
        s = one + variance / n2
        chosen, error = one / s, sqrt(s)
        y = chosen * chosen / (n1 - 1.0) + (1.0 - chosen) * (1.0 - chosen) / (n2 - 1.0)
        place = (log(tolerance / error) - boundary.FIRST) * boundary.DENSITY
        place = 0.0 if place < 0.0 else last if place > last else place
        lenient, rise, strict, climb = cells[int(place)]
        lenient += place % 1.0 * rise
        ratio = (lenient + chosen * (strict + place % 1.0 * climb - lenient)) * y
        found.append(
            (top - mean + tolerance) / error / sqrt(expm1(ratio if ratio < 200.0 else 200.0) / y)
        )
    return found
