"""Tails, moments, shares, seeds and the quadrature, against mpmath and closed forms."""

import math
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from mpmath import mp, mpf
from scipy import integrate, stats

from simselect.core import posterior, tails
from simselect.core.arrays import smallest
from simselect.core.moments import Moments
from simselect.core.paths import SamplePaths
from simselect.core.seeds import Seeds
from simselect.core.shares import optimal_shares
from simselect.study.problems import PROBLEMS
from tests.support import oracle


@pytest.mark.parametrize("nu", [None, 1.001, 1.7, 4.0, 35.5, 900.0, 3e4])
def test_tails_are_right_however_far_out(nu):
    ds = np.array([-3, 0, 0.3, 2, 9, 19.99, 20.01, 60, 1e3, 1e6])
    freedom = nu and np.full(len(ds), nu)
    found = [each(ds, freedom) for each in (tails.log_tail, tails.log_loss, tails.log_hazard)]
    with mp.workdps(450):
        for d, *values in zip(ds, *found, strict=True):
            d, exact_nu = mpf(d), nu and mpf(nu)
            tail = oracle.tail(d, exact_nu)
            exact = [tail, oracle.loss(d, exact_nu), -mp.log1p(-tail)]
            assert values == pytest.approx([float(mp.log(x)) for x in exact], rel=1e-11, abs=1e-10)


def test_the_loss_is_infinite_at_one_degree_of_freedom():
    assert np.isposinf(tails.log_loss(np.array([0.0, 2, 50]), np.ones(3))).all()


@given(
    st.lists(st.lists(st.integers(-999, 999), min_size=1), min_size=2), st.sampled_from([0, 1e9])
)
def test_merged_moments_equal_exact_ones(parts, offset):
    total = Moments()
    for part in parts:
        own = Moments()
        for value in part:
            own = own.merged(Moments.of(offset + value))
        total = total.merged(own)
    values = [Fraction(value) for part in parts for value in part]
    mean = sum(values) / len(values)
    variance = sum((each - mean) ** 2 for each in values) / (len(values) - 1)
    assert total[:3] == pytest.approx((len(values), offset + mean, variance), rel=1e-6, abs=1e-9)
    m2, m3 = (sum((each - mean) ** power for each in values) / len(values) for power in (2, 3))
    assert total.skewness == pytest.approx(m2 and m3 / m2**1.5, abs=1e-5)
    assert (total.low, total.high) == (offset + min(values), offset + max(values))


def test_optimal_shares_meet_both_conditions():
    random = np.random.default_rng(1)
    mean, variance = np.sort(random.normal(size=12)), random.uniform(0.1, 9, 12)
    share = optimal_shares(mean, variance)
    rates = (mean[-1] - mean[:-1]) ** 2 / (variance[:-1] / share[:-1] + variance[-1] / share[-1])
    assert rates == pytest.approx(rates[0])
    assert share[-1] ** 2 / variance[-1] == pytest.approx((share**2 / variance)[:-1].sum())
    mean, deviation = PROBLEMS["goldstein-price"].truth(random, 1)
    found = optimal_shares(mean[0, 0], deviation[0, 0] ** 2)
    assert found.max() == pytest.approx(0.449, abs=1e-3)


def test_seeds_never_repeat_unless_common():
    seeds = Seeds(7, 50, common=False)
    found = [seeds.of(design, number) for design in range(60) for number in range(1, 400)]
    found += [seeds.spare(used) for used in range(1000)]
    assert len(set(found)) == len(found)
    assert 1 <= min(found) < max(found) < 2**31
    assert seeds.of(0, 10**7) is None
    common = Seeds(7, 50, common=True)
    assert common.of(0, 5) == common.of(49, 5) != common.of(0, 6)


def test_the_posterior_equals_adaptive_quadrature():
    count, mean, variance = np.array([[5, 12, 30, 4], [1, 0.7, 0.9, -1], [2, 3, 1, 6.0]])
    each = stats.t(count - 1, mean, np.sqrt(variance / count))

    def over_all(function):
        return integrate.quad(function, -np.inf, np.inf)[0]

    expected = [
        over_all(lambda x: each.pdf(x)[0] * each.cdf(x)[1:].prod()),
        over_all(lambda x: each.pdf(x)[0] * each.cdf(x + 0.5)[1:].prod()),
        over_all(lambda x: each.cdf(x)[0] * (1 - each.cdf(x)[1:].prod())),
    ]
    assert posterior.integrate(count, mean, variance, 0, 0.5) == pytest.approx(expected, rel=1e-5)


def test_the_posterior_of_many_equal_designs_is_one_in_their_number():
    same = np.ones(3000)
    assert posterior.integrate(10 * same, same, same, 0, 0)[0] == pytest.approx(1 / 3000, rel=1e-4)


def test_smallest_equals_a_stable_sort():
    values = np.random.default_rng(0).integers(30, size=(5, 300)).astype(float)
    for count in (1, 7, 200):
        assert (smallest(values, count) == np.argsort(values, kind="stable")[:, :count]).all()


def test_sample_paths_pair_what_both_designs_have():
    random, paths, row = np.random.default_rng(0), SamplePaths(1, 3), np.zeros(1, dtype=np.intp)
    values = [[], [], []]
    for _ in range(200):
        design, value = random.integers(3), math.nan if random.random() < 0.1 else random.normal()
        values[design].append(value)
        paths.append(row, row + design, np.array([[value]]))
        pairs = paths.against("test", np.array([[len(values[0]) // 25 % 2]]))
    rival = values[pairs.rivals[0, 0]]
    differences = [a - b for a, b in zip(rival, values[2], strict=False) if not math.isnan(a - b)]
    assert (pairs.count[0, 0, 2], pairs.mean[0, 0, 2], pairs.variance[0, 0, 2]) == pytest.approx(
        (len(differences), np.mean(differences), np.var(differences, ddof=1))
    )
