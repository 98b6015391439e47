"""One decision among few designs, when it is clear, without NumPy's overhead a call."""

from math import inf, log, log1p, sqrt
from typing import NamedTuple

from simselect.core.arrays import Floats
from simselect.core.question import Question
from simselect.core.samples import SMALLEST, Samples
from simselect.core.state import State, Statistics
from simselect.core.stops import few
from simselect.core.stops.confidence import Rule

# How strongly a design with few runs is preferred. More finds a best design that began badly, and
# wastes runs on poor ones (`benchmark frugality`, on the problems marked as tuned).
EXPLORE = 1.5
# Well above what counts as a tie on the arrays, which take all closer decisions.
_CLEAR = 1e-5


class Glance(NamedTuple):
    """`strength` is that of the weakest comparison, and `design` the next, if that is clear."""

    leader: int
    strength: float
    design: int | None


class Glances:
    """A verdict and the next plan mostly see the same, so the last is kept."""

    def __init__(self, question: Question) -> None:
        self._question = question
        self._plain = not (
            question.select > 1 or question.limits or question.paired or question.statements
        )
        self._plain &= (
            question.confidence is None or SMALLEST < question.indifference < 1 / SMALLEST
        )
        self._rules: dict[int, Rule] = {}
        self._last: tuple[object, Glance | None] = None, None

    def at(self, state: State, known: Statistics, load: Floats) -> Glance | None:
        if not (samples := self._plain and Samples.of(known, state.active, load)):
            return None
        if (samples, load.size) != self._last[0]:
            self._last = (samples, load.size), self._glance(samples, load.size)
        return self._last[1]

    def _glance(self, samples: Samples, entrants: int) -> Glance | None:
        if (leader := samples.leader()) is None:
            return None
        if self._question.confidence is None:
            variances, strengths = _evidence(samples, leader, self._question.indifference)
        elif few.is_covered(samples):
            if entrants not in self._rules:
                self._rules = {entrants: Rule(self._question, entrants)}
            rule = self._rules[entrants]
            variances = few.variances_at_edge(samples, leader, rule)
            strengths = few.strengths(samples, variances, leader, rule)
        else:
            return None
        strengths[leader] = inf
        design, designs = _next(samples.load, variances, strengths, leader), samples.designs
        return Glance(designs[leader], min(strengths), None if design is None else designs[design])


def _evidence(samples: Samples, leader: int, tolerance: float) -> tuple[list[float], list[float]]:
    """The variances and the strengths, where there is no confidence stop."""
    both = zip(samples.count, samples.variance, strict=True)
    typical = (sum([sqrt(v) * (1 + 0.25 / (n - 1)) for n, v in both]) / len(samples.count)) ** 2
    variances, strengths = few.raised(samples, typical), []
    one, top = variances[leader] / samples.load[leader], samples.mean[leader]
    for mean, variance, n in zip(samples.mean, variances, samples.load, strict=True):
        gap = top - mean + tolerance
        score = (n - 1) * log1p(gap * gap / (one + variance / n) / (n - 1))
        strengths.append(score + EXPLORE * log(n / max(variance / typical, 1.25)))
    return variances, strengths


def _next(
    load: list[float], variances: list[float], strengths: list[float], leader: int
) -> int | None:
    weakest, second = sorted(strengths)[:2]
    if not (min(map(abs, strengths)) > _CLEAR and abs(weakest) < inf):
        return None
    every = zip(load, variances, strengths, strict=True)
    need = sum([n * n / v * (weakest / strength) ** 4 for n, v, strength in every])
    have = load[leader] ** 2 / variances[leader]
    if need > have * (1 + _CLEAR):
        return leader
    clear = need < have * (1 - _CLEAR) and second - weakest > _CLEAR * max(abs(weakest), 1)
    return strengths.index(weakest) if clear else None
