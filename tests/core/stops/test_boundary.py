"""The boundaries are crossed no more often than alpha, and not absurdly less."""

import math

import numpy as np
import pytest

from simselect.core.stops import boundary

PATHS, LENGTH, ALPHA = 3000, 1500, 0.1
ERROR = math.sqrt(ALPHA * (1 - ALPHA) / PATHS)


@pytest.fixture(scope="module")
def walks():
    values = np.random.default_rng(0).standard_normal((PATHS, LENGTH))
    count = np.broadcast_to(np.arange(1.0, LENGTH + 1), values.shape)
    mean = values.cumsum(axis=1) / count
    squares = (values**2).cumsum(axis=1) - count * mean**2
    return count[:, 1:], mean[:, 1:], squares[:, 1:] / (count[:, 1:] - 1)


def test_a_mean_seldom_leaves_its_radius_however_often_it_is_looked_at(walks):
    count, mean, variance = walks
    crossed = (mean > boundary.radius(count, variance, ALPHA)).any(axis=1).mean()
    assert ALPHA / 5 < crossed < ALPHA + 3 * ERROR


@pytest.mark.parametrize("tolerance", [0.05, 0.3])
def test_a_gap_of_known_variance_seldom_passes_its_margin(walks, tolerance):
    count, mean, _ = walks
    s = 1 / count[0]
    z2, _ = boundary.squared(s, np.array(tolerance), ALPHA, ALPHA / 9)
    margin = boundary.widened(z2, s, np.array(1e12))
    assert ALPHA / 5 < (mean >= margin).any(axis=1).mean() < ALPHA + 3 * ERROR


@np.errstate(all="ignore")
def test_the_table_is_read_as_numpy_interpolates_it():
    s = np.append(np.geomspace(1e-8, 1e22, 5000), [0, np.inf, np.nan])
    for alpha, found in zip((0.04, 1e-9), boundary.squared(s, 1.0, 0.04, 1e-9), strict=True):
        table = boundary._LOG_PRECISIONS, boundary._two_means(alpha)
        assert found == pytest.approx(np.interp(-0.5 * np.log(s), *table), rel=1e-11, nan_ok=True)
