"""The kernel over a series, against its formula and SciPy's density."""

import numpy as np
import pytest
from scipy import optimize, stats
from sklearn.gaussian_process.kernels import Matern

from simselect.core.search import drift

RANDOM = np.random.default_rng(1)
AGES = RANDOM.integers(5, size=30)
X = np.column_stack([RANDOM.random((30, 3)), AGES, AGES > 2])
Y, NOISE, ORDERED = RANDOM.normal(size=30), RANDOM.uniform(0.1, 0.3, 30), np.ones(3, dtype=bool)
LOGS = np.log([1.3, 0.02, 0.5, 0.8, 2, 0.3, 0.2, 0.1])


def formula(one, two):
    matern = Matern([0.5, 0.8, 2], nu=2.5)(one[:, :3], two[:, :3])
    apart = abs(one[:, 3, None] - two[:, 3])
    kept = np.exp(-0.1 * apart) * np.where(one[:, 4, None] == two[:, 4], 1, 0.5)
    return (1 + 1.3 * matern) * kept + (0.3 + 0.2 * matern) * (apart == 0)


def test_the_kernel_is_its_formula_and_a_design_alone_is_of_the_present():
    kernel, now = drift.Drifting.of(LOGS, ORDERED), X * [1, 1, 0, 0, 0]
    assert kernel.between(X, X) == pytest.approx(formula(X, X), abs=1e-6)
    assert kernel.between(X, X[:, :2]) == pytest.approx(formula(X, now), abs=1e-6)
    assert kernel.variance == pytest.approx(formula(X, X)[0, 0] + 0.02)


def test_the_cost_is_the_likelihood_and_has_that_gradient():
    value, gradient = drift.cost(LOGS, X, Y, NOISE, ORDERED)
    density = stats.multivariate_normal.logpdf(Y, cov=formula(X, X) + np.diag(NOISE + 0.02))
    assert value + 15 * np.log(2 * np.pi) == pytest.approx(-density)
    slope = optimize.approx_fprime(
        LOGS, lambda logs: drift.cost(logs, X, Y, NOISE, ORDERED)[0], 1e-6
    )
    assert gradient == pytest.approx(slope, abs=1e-4)
