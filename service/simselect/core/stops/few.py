"""The measured rule once more, in plain Python, which among few designs is several times quicker.

It covers one best design with varying, many-valued outputs. It may show that the stop is not
reached, but never that it is. tests/core/procedures/test_auto_few.py holds it to the arrays.
"""

from math import exp, expm1, isnan, log, sqrt
from typing import NamedTuple

from simselect.core.stops import boundary, measured
from simselect.core.stops.confidence import Rule
from simselect.core.variances import PRIOR


class Samples(NamedTuple):
    """The active designs. `load` has the pending runs, where they count."""

    count: list[float]  # type: ignore[assignment]
    mean: list[float]
    variance: list[float]
    skewness: list[float]
    low: list[float]
    high: list[float]
    load: list[float]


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


def variances_at_edge(samples: Samples, leader: int, rule: Rule) -> list[float]:
    """Downwards for the leader, and upwards for the others."""
    own, errors = [], []
    logs = total = pooled = pooled_error = 0.0
    for n, v, skewness in zip(samples.count, samples.variance, samples.skewness, strict=True):
        weight, pairs = n - 2, n * (n - 1)
        weighted, squared = skewness * sqrt(pairs), 6 * pairs / ((n + 1) * (n + 3))
        own.append(weighted / weight)
        errors.append(sqrt(squared / weight))
        logs += log(v) + 1.27 / (n - 1)
        total += weight
        pooled += weighted
        pooled_error += weight * squared
    typical, care = exp(logs / len(own)), measured.care(rule.question)
    doubt = min(measured.POOLED_DOUBT * sqrt(pooled_error) / total, measured.MOST_POOLED_DOUBT)
    pooled *= measured.UNDERSTATED / total
    alike, unlike, z = max(doubt + pooled, 0.0), measured.UNLIKE * typical, rule.z / 3
    found: list[float] = []
    every = zip(own, errors, samples.variance, raised(samples, typical), samples.load, strict=True)
    for skewness, error, plain, variance, n in every:
        if len(found) == leader:
            allowed = max(doubt - pooled, -skewness - error, 0.0)
        else:
            wild = min(measured.OWN_DOUBT * error, measured.MOST_OWN_DOUBT)
            if plain > unlike:
                wild += (1 - unlike / plain) * measured.MAGNIFIED * skewness
                wild = min(wild, measured.MOST_SKEWNESS)
            allowed = max(alike, skewness - error, care * wild)
        k = allowed * z / sqrt(n)
        k += sqrt(k * k + 1)
        found.append(variance * k * k)
    return found


def strengths(samples: Samples, variances: list[float], leader: int, rule: Rule) -> list[float]:
    """The leader's own has no meaning."""
    squared, tolerance = (
        boundary.squared_of_one(rule.lenient, rule.strict),
        rule.question.indifference,
    )
    n1, top = samples.load[leader], samples.mean[leader]
    one, found = variances[leader] / n1, []
    for mean, variance, n2 in zip(samples.mean, variances, samples.load, strict=True):
        s = one + variance / n2
        chosen, error = one / s, sqrt(s)
        y = chosen * chosen / (n1 - 1) + (1 - chosen) * (1 - chosen) / (n2 - 1)
        both = squared(tolerance / error)
        ratio = (both.real + chosen * (both.imag - both.real)) * y
        found.append((top - mean + tolerance) / error / sqrt(expm1(min(ratio, 200.0)) / y))
    return found
