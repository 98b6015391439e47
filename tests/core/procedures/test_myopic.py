"""The quick way to a myopic decision ends where the plain formula does."""

import json
from pathlib import Path

import numpy as np
import pytest

from simselect.core import samples
from simselect.core.procedures import build
from simselect.core.procedures.base import Procedure
from simselect.core.procedures.myopic import batch, procedures
from simselect.core.question import Limit, Question
from simselect.core.state import Statistics
from tests.support.states import state_of

pytestmark = pytest.mark.parametrize("name", ["apcs-b", "aeoc-b", "apcs-s"])


@pytest.fixture(params=["lookahead", "survey"])
def way(request, monkeypatch):
    """Small states go through the survey too, which then singles out very few."""
    if request.param == "survey":
        monkeypatch.setattr(samples, "FEW", 0)
        monkeypatch.setattr(batch, "FEW", 0)
        monkeypatch.setattr(batch, "_NARROWEST", 1)


@np.errstate(all="ignore")
def same(name, question, state, count):
    quick = build(name, question).choose(state, count)[0].tolist()
    assert quick == Procedure.choose(build(name, question), state, count)[0].tolist()
    return quick


def generated(random, designs):
    """From hopeless to hopelessly close, in any unit, with twins, constants and retired designs."""
    count = 1 + np.floor(
        10 ** (random.uniform(0, 3) + random.uniform(0, 1) * random.random(designs))
    )
    variance = 10 ** (random.uniform(0, 2) * random.normal(size=designs))
    mean = random.normal(size=designs) * 10 ** random.uniform(-2, 1.5)
    kind = random.integers(5)
    if kind == 0:  # Outputs of 0 or 1, where much ties exactly.
        count = np.full(designs, random.integers(2, 12))
        mean = random.binomial(count, random.random()) / count
        variance = mean * (1 - mean) * count / (count - 1)
    elif kind == 1:  # Twins, but for a hair on either side of what counts as a tie.
        twin = random.integers(3, size=designs) % designs
        count, mean = count[twin], mean[twin]
        variance = variance[twin] * (1 + 10 ** random.uniform(-13, -3) * random.random(designs))
        mean[-1] = mean.max() + random.exponential()
    elif kind == 2:
        variance[random.random(designs) < 0.3] = 0
    unit = random.choice([1, 1, 2.0**-300, 2.0**300])
    state = state_of(count, mean * unit, variance * unit**2, random.poisson(0.3, designs))
    state.active[0, 2:] = random.random(designs - 2) > 0.1
    return state, unit


def with_limits(state, random):
    known, shape = state.observed, (2, *state.active.shape)
    more = random.normal(size=shape), random.exponential(size=shape), *np.zeros((3, *shape))
    arrays = [np.vstack(both) for both in zip([*vars(known).values()][1:], more, strict=True)]
    known = Statistics(known.count, *arrays)
    return state.but(observed=known, settled=known)


def case(name, seed, designs):
    random = np.random.default_rng(seed)
    state, unit = generated(random, designs)
    limits = ()
    if name != "aeoc-b" and random.random() < 0.25:
        state, limits = with_limits(state, random), (Limit(1, random.normal(), 0.1), Limit(-1, 2))
    select = min(random.choice([1, 1, 3]), state.active.sum() - 1)
    indifference, student = random.choice([0, 0.1]) * unit, random.random() < 0.7
    return Question(2, indifference, None, student, int(select), limits), state


def test_on_the_reference_states(name, way):
    states = json.loads((Path(__file__).parents[2] / "data" / "reference_states.json").read_text())
    for each in states:
        names, count, mean, variance = (
            [design[key] for design in each["observations"]]
            for key in ("design", "count", "mean", "variance")
        )
        sign = 1 if each["goal"] == "maximize" else -1
        state = state_of(np.array(count), sign * np.array(mean), np.array(variance))
        for size in (1, 64):
            assert names[same(name, Question(2), state, size)[0]] == each["expected"]["next"][name]
    assert states


def test_on_generated_states(name, way):
    for seed in range(45):
        same(name, *case(name, seed, (2, 5, 40)[seed % 3]), 25)


def test_one_at_a_time(name, way):
    for seed in range(240):
        same(name, *case(name, seed, (2, 5, 40)[seed % 3]), 1)


@np.errstate(all="ignore")
def test_what_is_kept_between_decisions_never_goes_stale(name, way):
    random = np.random.default_rng(2)
    for seed in range(6):
        question, state = case(name, seed, 60)
        kept, known = build(name, question), state.observed
        for _ in range(40):
            design, change = random.integers(2, 60), random.integers(5)
            state.active[0, design] ^= change == 0
            state.pending[0, design] += change == 1
            known.variance[0, 0, design] *= 100.0 ** random.normal() if change == 2 else 1
            if change == 3:
                known.mean[0, 0, design] = random.choice(known.mean[0, 0]) * random.normal(1, 0.1)
            count = random.choice([1, 3])
            assert kept.choose(state, count)[0].tolist() == same(name, question, state, count)


def test_on_many_designs(name):
    for seed in range(6):
        same(name, *case(name, seed, 1500), 40)


@np.errstate(all="ignore")
def test_on_both_sides_of_where_the_leader_ties_with_a_rival(name, way):
    random, found = np.random.default_rng(4), 0
    for _ in range(6):
        question = Question(2, student=random.random() < 0.7)
        mean, count = np.append(1, random.uniform(-1, 0.6, 60)), random.integers(20, 40, 61)

        def at(variance, mean=mean, count=count):
            return state_of(count, mean, np.append(variance, np.ones(60)))

        low, high = 1e-6, 10.0
        for _ in range(60):
            middle = (low + high) / 2
            led = Procedure.choose(build(name, question), at(middle), 1).item() == 0
            low, high = (low, middle) if led else (middle, high)
        for step in 10.0 ** np.arange(-12, 0):
            below, above = (same(name, question, at(low * (1 + by)), 1) for by in (-step, step))
            found += below != above == [0]
    assert found > 60


@pytest.mark.parametrize("designs", [12, 600])
@pytest.mark.parametrize("coins", [False, True])
def test_along_whole_experiments(name, designs, coins):
    random, question = np.random.default_rng(designs), Question(3)
    truth, row = random.uniform(0.2, 0.8, designs), np.zeros(designs, dtype=np.intp)
    state = state_of(np.zeros(designs), 0, 0)

    def run(some):
        values = (
            random.random(len(some)) < truth[some] if coins else random.normal(truth[some], 0.3)
        )
        state.observed.add(row[: len(some)], some, 1.0 * values[None])

    for _ in range(3):
        run(np.arange(designs))
    for step in range(160):
        for design in same(name, question, state, 1 if step % 20 else 64):
            run(np.array([design]))
    assert state.observed.count.sum() == 3 * designs + 152 + 8 * 64


def test_through_a_long_run_of_the_leader(name):
    random = np.random.default_rng(1)
    state = state_of(30, np.append(0.6, random.normal(0, 0.02, 700)), random.uniform(0.8, 1.2, 701))
    picks = same(name, Question(2), state, 700)
    assert 100 < picks.count(0) < 600


@np.errstate(all="ignore")
def test_a_batch_among_100_000_designs_is_whole(name):
    random = np.random.default_rng(0)
    state = state_of(10, random.normal(size=100_000), random.chisquare(9, 100_000) / 9)
    picks = build(name, Question(10)).choose(state, 1000)[0]
    assert (picks >= 0).all()
    for slot in (0, 40, 500, 999):
        earlier = state.but(pending=state.pending + np.bincount(picks[:slot], minlength=100_000))
        assert Procedure.choose(build(name, Question(10)), earlier, 1).item() == picks[slot]


def test_so_is_one_where_every_term_is_far_too_small_for_a_float(name, monkeypatch):
    monkeypatch.setattr(procedures, "affordable", lambda state: 3)
    random = np.random.default_rng(0)
    state = state_of(200, np.append(30, random.normal(size=999)), random.uniform(0.8, 1.2, 1000))
    same(name, Question(10), state, 30)


@np.errstate(all="ignore")
def test_a_batch_that_must_end_early_is_right_as_far_as_it_goes(name, monkeypatch):
    """With normal tails, each of these runs shrinks a term by a factor of 1e49."""
    monkeypatch.setattr(procedures, "affordable", lambda state: 3)
    random, question = np.random.default_rng(0), Question(10, student=False)
    state = state_of(200, np.append(30, random.normal(size=999)), random.uniform(0.8, 1.2, 1000))
    picks = build(name, question).choose(state, 30)[0]
    given = picks[picks >= 0].tolist()
    assert len(given) >= 3
    assert given == Procedure.choose(build(name, question), state, len(given))[0].tolist()
