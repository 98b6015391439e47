"""An experiment with no database, no server and no clock."""

import random

from simselect.contract.loop import LeaseRequest, Observations
from simselect.contract.settings import NewExperiment
from simselect.experiments.actions import lease
from simselect.experiments.actions.fail import FailedRun, fail
from simselect.experiments.actions.record import record
from simselect.experiments.runtime.memory import Memory


class InMemory(Memory):
    def __init__(self, earlier=(), **settings):
        given = {"goal": "maximize", "seed": 1} | settings
        if not given.keys() & {"grid", "space"}:
            given.setdefault("designs", ["a", "b", "c"])
        super().__init__(NewExperiment(**given), earlier)

    def logged(self, kind):
        return [each for each in self.log.entries if isinstance(each, kind)]

    def wait(self, seconds):
        self.world = self.world._replace(now=self.world.now + seconds)
        self.experiment.expire(self.world.now)

    def lease(self, count=1, worker=None):
        return self.do(lease.take, LeaseRequest(count=count, worker=worker)).leases

    def record(self, *observations):
        return self.do(record, Observations(observations=list(observations)))

    def report(self, held, value):
        return self.record(
            {"lease": held.id, "outputs" if isinstance(value, dict) else "value": value}
        )

    def fail(self, held):
        return self.do(fail, FailedRun(held.id, "it crashed"))

    def run(self, simulate, batch=4):
        """`simulate(lease)` gives a value, or None for a crash."""
        for _ in range(10_000):
            if self.experiment.progress.state == "finished":
                return self.status()
            for each in self.lease(batch):
                value = simulate(each)
                self.fail(each) if value is None else self.report(each, value)
        raise AssertionError("the experiment never finished")


def crashing(seed, designs, by, *, shared=False, broken=None):
    """The end of 30 runs a design, where a quarter crash: by `run`, or by `seed` at every try."""
    names, noise = [f"d{each}" for each in range(designs)], random.Random(seed)

    def simulate(held):
        luck = noise if by == "run" else random.Random(held.seed)
        return None if luck.random() < 0.25 or held.design == broken else noise.gauss(0, 1)

    given = {"procedure": "equal", "initial_samples": 3, "common_random_numbers": shared}
    return InMemory(designs=names, seed=seed, budget=30 * designs, **given).run(simulate)
