"""Repeating a search. Each repetition is a whole experiment, run by the service's own actions."""

import time
from collections import deque
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from simselect.contract import answers
from simselect.contract.fields import parse
from simselect.contract.loop import Observations
from simselect.contract.settings import NewExperiment
from simselect.experiments.actions.record import record
from simselect.experiments.runtime.memory import Memory
from simselect.study.landscapes import Landscape
from simselect.study.runs import Report, estimate


class Farm(NamedTuple):
    workers: int = 8
    batch: int = 8  # The oldest runs report together.
    finalist_batch: int | None = None  # In place of both once there are finalists, for speed.


class Outcome(NamedTuple):
    status: answers.Status
    loss: float
    seconds: float  # Of CPU, without the simulator's.


def run(memory: Memory, landscape: Landscape, farm: Farm) -> float:
    """To its finish; returns the simulator's CPU seconds."""
    simulating, out = 0.0, deque[answers.Lease]()
    results: list[dict[str, Any]] = []
    while True:
        workers, batch = farm.workers, farm.batch
        if farm.finalist_batch and memory.experiment.progress.finalists:
            workers = batch = farm.finalist_batch
        wanted = {"count": max(workers - len(out), 1)}
        answer = memory.do(record, parse(Observations, {"observations": results, "next": wanted}))
        if answer.state == "finished":
            return simulating
        out += answer.leases
        if not (out or results):
            raise RuntimeError("the search gave no work, and did not finish")
        done, results = [out.popleft() for _ in range(min(batch, len(out)))], []
        if done:
            simulating -= time.process_time()
            values = landscape.simulate(
                [each.params for each in done], [each.seed for each in done]
            )
            simulating += time.process_time()
            results = [
                {"lease": a.id, "value": b} for a, b in zip(done, values.tolist(), strict=True)
            ]


def search(landscape: Landscape, seed: int, farm: Farm, **settings: Any) -> Outcome:
    began = time.process_time()
    memory = Memory(parse(NewExperiment, landscape.settings | settings | {"seed": seed}))
    simulating = run(memory, landscape, farm)
    status, seconds = memory.status(), time.process_time() - began - simulating
    assert status.best is not None
    return Outcome(status, landscape.loss(status.best.params), seconds)


def repeated(
    landscape: Landscape,
    repetitions: int,
    seed: int,
    farm: Farm,
    done: Callable[[], object] = lambda: None,
    **settings: Any,
) -> list[Outcome]:
    outcomes = []
    for each in np.random.SeedSequence(seed).generate_state(repetitions).tolist():
        outcomes.append(search(landscape, each, farm, **settings))
        done()
    return outcomes


def summary(outcomes: Sequence[Outcome]) -> Report:
    """`good` is the share that ended within the indifference of the optimum of the whole space."""
    first, loss = outcomes[0].status, np.array([each.loss for each in outcomes])
    beliefs = [(each.status.model and each.status.model.pgs) or 0.0 for each in outcomes]
    return {
        "procedure": first.procedure,
        "indifference": first.indifference,
        "good": estimate(1.0 * (loss <= first.indifference + 1e-12)),
        "believed": estimate(np.array(beliefs)),
        "loss": estimate(loss),
        "runs": estimate(np.array([each.status.observed for each in outcomes], dtype=float)),
        "designs": estimate(np.array([each.status.design_count for each in outcomes], dtype=float)),
    }
