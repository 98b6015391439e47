"""The posterior and the likelihood, against scikit-learn's."""

import math

import numpy as np
import pytest
from sklearn.gaussian_process import GaussianProcessRegressor
from sklearn.gaussian_process.kernels import ConstantKernel, Matern, WhiteKernel

from simselect.core.search import kriging
from simselect.core.search.kriging import Kernel, Kriging

RANDOM = np.random.default_rng(3)
ORDERED = np.array([True, True, False])
X = np.column_stack([RANDOM.random((40, 2)), RANDOM.integers(3, size=40)])
Y = np.sin(5 * X[:, 0]) + X[:, 2] / 2 + RANDOM.normal(0, 0.2, 40)
NOISE = RANDOM.uniform(0.01, 0.3, 40)
LOGS = np.log([1.7, 0.05, 0.3, 0.9, 1.4])


def one_hot(x):
    return np.column_stack([x[:, :2], (x[:, 2:] == [0, 1, 2]) / math.sqrt(2)])


def theirs(rows=slice(None)):
    signal, nugget, *lengths = np.exp(LOGS)
    smooth = ConstantKernel(signal) * Matern([*lengths, lengths[2], lengths[2]], nu=2.5)
    kernel = ConstantKernel(kriging.LEVEL, "fixed") + smooth + WhiteKernel(nugget)
    model = GaussianProcessRegressor(kernel, alpha=NOISE[rows], optimizer=None)
    return model.fit(one_hot(X[rows]), Y[rows])


def test_the_posterior_at_new_designs():
    ours, new = Kriging(Kernel.of(LOGS, ORDERED), X, Y, NOISE), X[:9] + np.array([0.05, -0.1, 0])
    mean, explained = ours.at(new)
    expected, covariance = theirs().predict(one_hot(new), return_cov=True)
    assert mean == pytest.approx(expected, abs=1e-6)
    assert ours.covariance(new, explained) == pytest.approx(covariance, abs=1e-6)
    assert ours.variances(explained) == pytest.approx(covariance.diagonal(), abs=1e-6)


def test_a_design_with_many_runs_is_known_whatever_its_neighbours_say():
    ours = Kriging(Kernel.of(LOGS, ORDERED), X, Y, np.append(1e-7, NOISE[1:]))
    mean, explained = ours.at(X[:1], np.array([0]))
    assert mean[0] == pytest.approx(Y[0], abs=1e-5) and ours.variances(explained)[0] < 1e-6


def test_left_out_designs_are_predicted_as_by_a_fit_without_them():
    mean, variance = Kriging(Kernel.of(LOGS, ORDERED), X, Y, NOISE).left_out()
    for row in (0, 17):
        model = theirs(np.arange(40) != row)
        expected, deviation = model.predict(one_hot(X[row, None]), return_std=True)
        assert mean[row] == pytest.approx(expected[0], abs=1e-6)
        assert variance[row] == pytest.approx(deviation[0] ** 2 + NOISE[row], abs=1e-6)


def test_the_likelihood_and_its_gradient():
    model = theirs()
    value, slopes = model.log_marginal_likelihood(model.kernel_.theta, eval_gradient=True)
    cost, gradient = kriging.cost(LOGS, X, Y, NOISE, ORDERED)
    assert -cost - 20 * math.log(2 * math.pi) == pytest.approx(value, abs=1e-5)
    expected = [slopes[0], slopes[6], slopes[1], slopes[2], slopes[3:6].sum()]
    assert -gradient == pytest.approx(expected, abs=1e-4)


def test_tuning_finds_the_parameter_that_does_not_matter():
    logs = kriging.tune([kriging.untuned(3)], X, Y, np.full(40, 0.04), ORDERED)
    assert logs[3] > logs[2] + 1
