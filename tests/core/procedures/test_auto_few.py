"""Among few designs `auto` decides in plain Python, and just as it does on arrays."""

import numpy as np
import pytest

from simselect.core.procedures import build
from simselect.core.question import Question
from simselect.core.samples import FEW
from simselect.core.state import State, Statistics
from simselect.core.stops.confidence import Rule

NOISES = {
    "normal": lambda random, size: random.normal(size=size),
    "lognormal": lambda random, size: random.lognormal(size=size),
    "skewed down": lambda random, size: -random.exponential(size=size),
    "counts": lambda random, size: 1.0 * random.poisson(2, size),
    "coins": lambda random, size: 1.0 * (random.random(size) < 0.4),
}


def on_arrays(question):
    procedure = build("auto", question)
    procedure._glances._plain = False
    return procedure


class Problem:
    def __init__(self, seed, noise, confident):
        random = self.random = np.random.default_rng(seed)
        designs, self.noise = random.choice([2, 3, 10, FEW]), NOISES[noise]
        whole, self.unit = noise in ("counts", "coins"), random.choice([1, 1, 1e-40, 1e40, 1e140])
        self.mean = random.normal(size=designs) * (not whole)
        self.deviation = 10 ** (random.normal(size=designs) * random.choice([0, 0.5]) * (not whole))
        level = float(random.choice([0.8, 0.95, 0.999])) if confident else None
        self.question = Question(3, float(self.unit * 10 ** random.uniform(-3, 0.5)), level)
        known = Statistics.empty(1, 1, designs)
        self.state = State(known, known, np.zeros((1, designs)), np.ones((1, designs), dtype=bool))
        for _ in range(random.choice([2, 3, 3, 30])):
            self.run(np.arange(designs))
        self.state.active[0, 2:] = random.random(designs - 2) > random.choice([0, 0.3])

    def run(self, designs):
        noise = self.deviation[designs] * self.noise(self.random, len(designs))
        self.state.observed.add(
            0 * designs, designs, self.unit * (self.mean[designs] + noise)[None]
        )


@pytest.mark.parametrize("noise", NOISES)
@pytest.mark.parametrize("confident", [False, True])
@np.errstate(all="ignore")
def test_along_whole_experiments(noise, confident):
    clear = 0
    for seed in range(25):
        problem = Problem(seed, noise, confident)
        state, quick, plain = (
            problem.state,
            build("auto", problem.question),
            on_arrays(problem.question),
        )
        for step in range(40):
            state.pending[:] = problem.random.poisson(step % 2, state.pending.shape)
            if confident:
                found, expected = quick.verdict(state), plain.verdict(state)
                assert found.reached == expected.reached
                assert found.selection.designs == expected.selection.designs
            picks = quick.choose(state, 1)
            assert picks == plain.choose(state, 1)
            if seen := quick._glances.at(state, state.observed, state.load):
                weakest = plain._strength(plain._compare(state)).min()
                assert seen.strength == pytest.approx(weakest, rel=1e-9, abs=1e-12)
                clear += seen.design is not None
            problem.run(picks[0])
    assert clear == 0 if confident and noise == "coins" else clear > 200


@np.errstate(all="ignore")
def test_on_both_sides_of_the_stop():
    crossed = 0
    for seed in range(20):
        problem = Problem(seed, "lognormal", True)
        state, level = problem.state, problem.question.confidence

        def reached(tolerance, state=state, level=level):
            question = Question(2, tolerance, level)
            rule = Rule(question, state.active.size)
            expected = rule.strength(rule.compare(state, state.settled)).min() >= 1
            assert build("auto", question).verdict(state).reached == expected
            return expected

        low, high = 1e-3 * problem.unit, 1e9 * problem.unit
        if not reached(low) and reached(high):
            crossed += 1
            for _ in range(40):
                middle = float(np.sqrt(low) * np.sqrt(high))
                low, high = (low, middle) if reached(middle) else (middle, high)
    assert crossed > 10
