"""The myopic procedures' estimates stay well within the errors that they claim."""

import numpy as np
import pytest

from simselect.core.procedures.myopic import bounds, rough
from simselect.core.procedures.myopic.terms import Term, fall

SIZE = 20_000
terms = pytest.mark.parametrize(
    "term",
    [Term(kind, each) for kind in ("tail", "hazard", "loss") for each in (True, False)],
    ids=str,
)
precisions = pytest.mark.parametrize(
    "precision", [rough.ROUGH, rough.COARSE, rough.FINE], ids=["rough", "coarse", "fine"]
)


def comparisons(random, far, size=SIZE):
    """Counts from 2 to a million, variances a million apart, and gaps from 0 to `far` errors."""
    n1, n2 = 1 + np.floor(10 ** (6 * random.random((2, size)) ** 3))
    v1, v2 = 10 ** (3 * random.uniform(-1, 1, (2, size)) ** 3)
    v1[::50], v2[1::50] = 0, 0
    d = far * random.random(size) ** 3 * (np.arange(size) % 47 > 0)
    return [d * np.sqrt(v1 / n1 + v2 / n2), n1, v1, n2, v2]


def exact_falls(term, gap, n1, v1, n2, v2, shift):
    after = np.array([term.log(gap, n1 + 1, v1, n2, v2), term.log(gap, n1, v1, n2 + 1, v2)])
    sign, log = fall(term.log(gap, n1, v1, n2, v2), after)
    return sign * np.exp(log - shift)


@np.errstate(all="ignore")
def strain_of_falls(term, precision, arrays):
    """The errors over their bounds, where there are any."""
    found = rough.falls(term, [each.astype(precision.dtype) for each in arrays], precision)
    strain = np.abs(found.value - exact_falls(term, *arrays, found.shift)) / found.error
    return strain[np.isfinite(found.value + found.error)]


@np.errstate(all="ignore")
def strain_of_stretch(term, precision, arrays, stretch, random):
    gap, n1, *rest = arrays = [each[arrays[1] >= 12] for each in arrays]
    found = bounds.bounds(
        term, [each.astype(precision.dtype) for each in arrays], precision, stretch
    )
    place = random.uniform(0, 1, len(gap))
    count = n1 / (1 - stretch * place)
    ahead, behind = exact_falls(term, gap, count, *rest, found.shift)
    guess = bounds.between(found.ahead.astype(float), place)
    known = np.isfinite(guess + found.error + found.bend + found.behind)
    lost = precision.smallest**2
    strain = np.abs(ahead * count * (count + 1) - guess) / (found.error + found.bend + lost * n1**2)
    return strain[known], (behind - found.behind - lost)[known]


@terms
@precisions
@pytest.mark.parametrize("far", [6, 300])
def test_falls_are_within_half_their_bounds(term, precision, far):
    strain = strain_of_falls(term, precision, comparisons(np.random.default_rng(far), far))
    assert len(strain) > 1.9 * SIZE and strain.max() < 0.5


@terms
@precisions
@pytest.mark.parametrize("stretch", [0.02, 0.25])
def test_so_are_they_while_the_leader_runs_on(term, precision, stretch):
    random = np.random.default_rng(1)
    strain, above = strain_of_stretch(term, precision, comparisons(random, 40), stretch, random)
    assert len(strain) > 0.4 * SIZE and strain.max() < 0.5 and above.max() <= 0
