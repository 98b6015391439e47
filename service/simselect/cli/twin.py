"""`simselect demo twin`: a plant that asks every shift, and workers that stand by."""

import os
import signal
from collections.abc import Iterator
from typing import Any

from simselect.cli.common import Failure
from simselect.client.client import Client
from simselect.contract.answers import Status

_SHIFTS, _FIRST_BUDGET, _BUDGET, _MARGIN, _DEADLINE = 8, 160, 48, 1.0, 60


def work(url: str, spool: str, worker: str) -> None:
    from simselect.study.twins import TWINS

    def simulate(params: dict[str, Any], seed: int, context: dict[str, Any]) -> float:
        return float(TWINS["stock"].landscape(False, **context).simulate([params], [seed])[0])

    os.environ["SIMSELECT_SPOOL"] = spool  # Nothing of a demo is worth keeping.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    Client(url).series("twin").run(simulate, parallel=4, worker=worker)


def shifts(client: Client, procedure: str, seed: int | None) -> Iterator[Status]:
    """Demand wanders, and the plant runs whatever was last recommended."""
    import numpy as np

    from simselect.study.landscapes import LANDSCAPES

    random, demand, running = np.random.default_rng(seed), 25, {"s": 20, "S": 53}
    for number in range(1, _SHIFTS + 1):
        status = client.create(
            name=f"shift-{number}",
            series="twin",
            context={"demand": demand, "supplier": "far" if number in (5, 6) else "near"},
            baseline={"params": running, "margin": _MARGIN},
            deadline=_DEADLINE,
            budget=_BUDGET if number > 1 else _FIRST_BUDGET,
            common_random_numbers=True,
            procedure=procedure,
            seed=int(random.integers(2**31)),
            **LANDSCAPES["policies"].settings,
        ).status(wait=2 * _DEADLINE)
        if not (status.observed and status.decision and status.decision.recommendation):
            raise Failure("the demo's workers ended early; their errors are above")
        running = status.decision.recommendation.params
        demand = int(np.clip(demand + random.integers(-5, 6), 15, 40))
        yield status
