"""The proved radius, against the wealth that the bets really reach on the results themselves."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import special

from simselect.core.stops import bounded


def log_wealth(values, mean):
    """Of the bets that the true mean is above `mean`, on results of at least 0."""
    growth = np.log1p(np.outer(bounded._BETS, np.array(values) / mean - 1)).sum(axis=1)
    return special.logsumexp(growth - bounded._COSTS)


@np.errstate(all="ignore")
def least_mean(values, level):
    count, mean, variance = (
        np.array([each]) for each in (len(values), np.mean(values), np.var(values, ddof=1))
    )
    return (mean - bounded.radius(count * 1.0, variance, mean, level)).item()


def test_the_bets_start_with_a_wealth_of_one():
    assert np.exp(-bounded._COSTS).sum() == pytest.approx(1)


@given(
    st.lists(st.sampled_from([0, 1]) | st.floats(0.001, 100), min_size=2, max_size=30),
    st.integers(1, 300),
    st.floats(0.1, 30),
)
def test_every_mean_ruled_out_has_lost_its_bet(values, repeats, level):
    if (least := least_mean(values * repeats, level)) > 1e-9:
        assert log_wealth(values * repeats, least) >= level * (1 - 1e-6)


@pytest.mark.parametrize(("zeros", "ones"), [(0, 50), (5, 45), (300, 700), (9900, 100)])
def test_on_two_values_little_is_given_away(zeros, ones):
    values = [0] * zeros + [1] * ones
    assert 5 <= log_wealth(values, least_mean(values, 5.0)) < 5.3


@pytest.mark.parametrize("chance", [0.01, 0.1, 0.5])
def test_a_rare_loss_seldom_escapes_the_radius_however_often_it_is_looked_at(chance):
    paths, alpha, count = 1000, 0.2, np.arange(1.0, 1001)
    mean = (np.random.default_rng(0).random((paths, len(count))) > chance).cumsum(axis=1) / count
    count, mean = np.broadcast_arrays(count[1:], mean[:, 1:])
    with np.errstate(all="ignore"):
        variance = mean * (1 - mean) * count / (count - 1)
        least = mean - bounded.radius(count, variance, mean, -math.log(alpha))
    escaped = (least > 1 - chance).any(axis=1).mean()
    assert alpha / 20 < escaped < alpha + 3 * math.sqrt(alpha * (1 - alpha) / paths)
