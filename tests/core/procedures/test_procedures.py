"""The contract that every procedure keeps, and each one's own definition."""

from dataclasses import replace

import numpy as np
import pytest

from simselect.core.allocation import allocate
from simselect.core.procedures import PROCEDURES
from simselect.core.question import Question
from simselect.study.farm import Farm, Layout
from simselect.study.problems import fixed
from tests.support.states import state_of

every = pytest.mark.parametrize("name", PROCEDURES)
# kn samples its survivors in turn, and needs their single results.
greedy = pytest.mark.parametrize("name", [name for name in PROCEDURES if name != "kn"])
MYOPIC = ["apcs-b", "aeoc-b", "apcs-s"]


@np.errstate(all="ignore")
def spend(name, problem, budget, repetitions=20, scale=1.0, layout=None):
    question = Question(4, scale / 2, 0.95) if name == "kn" else Question(4)
    random = np.random.default_rng(3)
    farm = Farm(problem, PROCEDURES[name](question), layout or Layout(), repetitions, random)
    while farm.observed < budget:
        farm.step(budget)
    return farm


def choice(name, state, count=1, **question):
    return allocate(PROCEDURES[name](Question(2, **question)), state, count)[0].tolist()


@every
@pytest.mark.parametrize("layout", [Layout(), Layout(16), Layout(8, 8)])
def test_it_spends_the_budget_exactly_and_finds_the_best(name, layout):
    farm = spend(name, fixed("", [0, 3, 1, 0.5], 2), 150, layout=layout)
    count = farm.state.observed.count
    assert (count.sum(axis=1) == 150).all() and (count >= 4).all()
    assert (farm.procedure.selection(farm.state).designs == 1).mean() >= 0.9


@every
@pytest.mark.parametrize(
    ("shift", "scale"), [(-1000, 1), (2**20, 1), (0, 2.0**-300), (0, 2.0**300)]
)
def test_shifting_or_scaling_outputs_changes_no_decision(name, shift, scale):
    means = np.array([0, 1, 0.5, -2])
    plain = spend(name, fixed("", means, 2), 80)
    moved = spend(name, fixed("", shift + scale * means, 2 * scale), 80, scale=scale)
    assert (plain.state.observed.count == moved.state.observed.count).all()


@greedy
def test_a_constant_runner_up_is_revisited_but_does_not_eat_the_budget(name):
    count = spend(name, fixed("", [1, 0.5, 0.4], [1, 0, 1]), 400).state.observed.count.mean(axis=0)
    assert 4 < count[1] < 140
    assert count[2] > 15


@every
@pytest.mark.parametrize("means", [[1, 1], [1, 1, 1, 0]])
def test_constant_ties_do_not_hang(name, means):
    assert (spend(name, fixed("", means, 0), 60).state.observed.count.sum(axis=1) == 60).all()


@greedy
def test_retired_designs_are_never_chosen(name):
    state = state_of(5, [1, 0.99, 0, -1], 1)
    state.active[0, 1] = False
    assert 1 not in choice(name, state, 40)


@pytest.mark.parametrize("name", [*MYOPIC, "ocba", "aoap", "equal"])
@pytest.mark.parametrize("designs", [6, 3000])
def test_a_batch_equals_single_choices_with_the_earlier_ones_pending(name, designs):
    random = np.random.default_rng(5)
    mean = random.normal(size=designs) * np.log(designs)
    state = state_of(random.integers(3, 30, designs), mean, random.uniform(1, 5, designs))
    batch = choice(name, state, 25)
    for expected in batch:
        assert choice(name, state) == [expected]
        state.pending[0, expected] += 1
    assert len(set(batch)) > 1 or name == "ocba"  # Its leader is far below its share.


@pytest.mark.parametrize("name", MYOPIC)
def test_remembered_terms_equal_fresh_ones(name):
    farm = spend(name, fixed("", np.arange(8), 4), 120, layout=Layout(5))
    with np.errstate(all="ignore"):
        kept, anew = farm.procedure.gains(farm.state), farm.procedure.fork().gains(farm.state)
    np.testing.assert_array_equal(kept, anew)


@pytest.mark.parametrize("name", MYOPIC)
def test_exact_ties_go_to_the_first(name):
    assert choice(name, state_of([500, 5, 5], [1, 0, 0], 1), 2) == [1, 2]


def test_two_observations_against_a_constant_are_sampled_by_aeoc_b():
    assert choice("aeoc-b", state_of([50, 50, 2], [10, 9.9, -50], [0, 4, 0.1])) == [2]


def test_ocba_and_aoap_follow_their_formulas():
    random = np.random.default_rng(2)
    for _ in range(100):
        n, m, v = random.integers(2, 40, 5), np.sort(random.normal(size=5)), random.uniform(1, 5, 5)
        w = v[:-1] / (m[-1] - m[:-1]) ** 2
        w = np.append(w, np.sqrt(v[-1] * (w**2 / v[:-1]).sum()))
        assert choice("ocba", state_of(n, m, v)) == [(w / w.sum() * (n.sum() + 1) - n).argmax()]
        s = v / (n + np.eye(5))
        least = ((m[-1] - m[:-1]) ** 2 / (s[:, :-1] + s[:, -1:])).min(axis=1)
        assert choice("aoap", state_of(n, m, v)) == [least.argmax()]


def published_kn(values, n0, delta, alpha):
    alive = list(range(len(values)))
    h2 = (n0 - 1) * ((2 * alpha / (len(values) - 1)) ** (-2 / (n0 - 1)) - 1)
    s2 = np.var(values[:, None, :n0] - values[None, :, :n0], axis=2, ddof=1)
    runs = n0 * len(alive)
    for r in range(n0, values.shape[1]):
        m = values[:, :r].mean(axis=1)
        w = np.maximum(0, delta / (2 * r) * (h2 * s2 / delta**2 - r))
        alive = [i for i in alive if all(m[i] >= m[k] - w[i, k] for k in alive)]
        if len(alive) == 1:
            return alive[0], runs
        runs += len(alive)
    raise AssertionError("too few values")


@pytest.mark.parametrize("seed", range(8))
@np.errstate(all="ignore")
def test_kn_equals_the_published_procedure(seed):
    values = np.random.default_rng(seed).normal(np.arange(5)[:, None] / 2, 2, (5, 2000))
    streams = [iter(each) for each in values]
    problem = replace(
        fixed("", np.zeros(5), 1),
        sampler=lambda _, __, ___, designs: np.array([[next(streams[at]) for at in designs]]),
    )
    farm = Farm(problem, PROCEDURES["kn"](Question(10, 1.0, 0.95)), Layout(), 1, None)
    while not (verdict := farm.procedure.verdict(farm.state)).reached[0]:
        farm.step(10**6)
    assert (verdict.selection.designs[0, 0], farm.observed) == published_kn(values, 10, 1.0, 0.05)
