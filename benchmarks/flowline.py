"""The flow line with 57,624 designs, solved through a real server by two worker processes."""

import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

from benchmarks import report
from simselect import Client
from simselect.study import exact, models
from tests.support.servers import Server

_WORKERS, _BATCH = 2, 1000


def _work(url: str) -> tuple[float, float]:
    """Seconds spent on requests, and on simulating."""
    experiment, results, asking, simulating = Client(url).experiment("line"), [], 0.0, 0.0
    while True:
        began = time.monotonic()
        answer = experiment.record(results, next=_BATCH)
        asking += (answered := time.monotonic()) - began
        if answer.state == "finished":
            return asking, simulating
        leases, results = answer.leases, []
        if not leases:
            time.sleep(0.05)
            continue
        values = models.flowline([each.params for each in leases], [each.seed for each in leases])
        results = [{"lease": a.id, "value": b} for a, b in zip(leases, values, strict=True)]
        simulating += time.monotonic() - answered


def main() -> None:
    designs = models.flowline_designs(50)
    with tempfile.TemporaryDirectory() as folder, Server(f"{folder}/simselect.db") as server:
        began = time.monotonic()
        experiment = Client(server.url).create(
            name="line",
            goal="maximize",
            designs=[{"name": str(at), "params": each} for at, each in enumerate(designs)],
            indifference=0.1,
            stop={"confidence": 0.95},
            seed=2026,
        )
        with ProcessPoolExecutor(_WORKERS, get_context("spawn")) as pool:
            asking, simulating = map(
                sum, zip(*pool.map(_work, [server.url] * _WORKERS), strict=True)
            )
        seconds, status, memory = time.monotonic() - began, experiment.status(), server.megabytes()
    assert status.finish_reason == "confidence"
    chosen = exact.flowline_throughput(**status.best.params)
    # A line is no faster than its slowest station, so the others need no solving.
    rivals = (each for each in designs if min(each["r1"], each["r2"], each["r3"]) > chosen)
    best = max(exact.flowline_throughput(**each) for each in rivals)
    names = ("selected", "its exact throughput", "the optimum", "runs", "seconds")
    report.head("Confidence 0.95, indifference 0.1", *names, "in requests", "server MB")
    report.row(
        *(tuple(status.best.params.values()), f"{chosen:.3f}", f"{best:.3f}"),
        *(f"{status.observed:,}", f"{seconds:.0f}"),
        *(f"{asking / (asking + simulating):.0%}", f"{memory:.0f}"),
    )


if __name__ == "__main__":
    main()
