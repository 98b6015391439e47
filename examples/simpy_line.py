"""Size two buffers for the most throughput, with at most 6 jobs in progress on average.

Run `simselect serve`, then `python examples/simpy_line.py`. It needs `pip install simpy`.
"""

import random
from collections.abc import Iterator
from typing import Any

import simpy

from simselect import Client

RATES, WARM_UP, LENGTH = (1.0, 0.9, 1.1), 50, 400


def simulate(params: dict[str, Any], seed: int) -> dict[str, float]:
    """Three machines in a row. The first always has material; a full buffer blocks a machine."""
    world = simpy.Environment()
    buffers = [simpy.Store(world, params["first"]), simpy.Store(world, params["second"])]
    stays: list[float] = []

    def machine(at: int) -> Iterator[simpy.Event]:
        times = random.Random(f"{seed}/{at}")  # A stream each keeps designs in step.
        while True:
            started = (yield buffers[at - 1].get()) if at else world.now
            yield world.timeout(times.expovariate(RATES[at]))
            if at < len(buffers):
                yield buffers[at].put(started)
            elif world.now > WARM_UP:
                stays.append(world.now - started)

    for at in range(len(RATES)):
        world.process(machine(at))
    world.run(WARM_UP + LENGTH)
    return {"throughput": len(stays) / LENGTH, "wip": sum(stays) / LENGTH}  # Little's law.


if __name__ == "__main__":
    experiment = Client().create(
        name="simpy-line",
        goal="maximize",
        grid={"first": [1, 2, 3, 6], "second": [1, 2, 4, 8]},
        objective="throughput",
        constraints=[{"output": "wip", "max": 6, "tolerance": 0.25}],
        common_random_numbers=True,
        indifference=0.01,
        stop={"confidence": 0.95},
        seed=1,
    )
    result = experiment.run(simulate)
    print(result.message)
    print(f"{result.observed} runs;", {k: round(v.mean, 3) for k, v in result.best.outputs.items()})
