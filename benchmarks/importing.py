"""A large import, beside that of the revision AGAINST; and how often layouts are read right."""

import random
import tempfile
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from typing import Any

from benchmarks import report
from benchmarks.load import Loop
from benchmarks.revisions import checked_out
from tests.support.api import ROOT
from tests.support.layouts import LAYOUTS, outcome
from tests.support.postgres import Postgres
from tests.support.servers import Server


def _table(rows: int) -> bytes:
    noise = random.Random(0)
    lines = (f"d{at % 100},{at // 100 + 1},{noise.gauss(50, 5):.4f}\n" for at in range(rows))
    return "".join(["design,replication,value\n", *lines]).encode()


def _import(database: str, rows: int, **options: Any) -> tuple[float, list[str]]:
    """Another experiment is kept busy meanwhile, ten times a second."""
    with Server(database, **options) as server, ThreadPoolExecutor(1) as pool:
        other, data, waits = Loop(server), _table(rows), [0.0]
        idle, began = server.megabytes(), time.monotonic()

        def send() -> tuple[Any, float]:
            answer = server.http.post(f"{ROOT}/x/import?goal=maximize", content=data, timeout=900)
            return answer, time.monotonic() - began

        sent = pool.submit(send)
        while not sent.done():
            asked = time.monotonic()
            other.cycle()
            waits.append(time.monotonic() - asked)
            time.sleep(0.1)
        answer, seconds = sent.result()
        assert answer.json()["recorded"] == rows
        return seconds, [f"{seconds:.1f}", f"{server.megabytes() - idle:.0f}", f"{max(waits):.2f}"]


def large() -> None:
    columns = "seconds", "MB added", "longest wait of another experiment", "ratio"
    report.head("1,000,000 rows of 100 designs", "database", "code", *columns)
    with tempfile.TemporaryDirectory() as folder, Postgres() as postgres, checked_out() as old:
        for name in ("SQLite", "PostgreSQL"):
            urls = [
                f"{folder}/{at}.db" if name == "SQLite" else postgres.new_database() for at in "12"
            ]
            before, cells = _import(urls[0], 10**6, PYTHONPATH=str(old))
            report.row(name, "that revision", *cells, "")
            seconds, cells = _import(urls[1], 10**6)
            report.row(name, "this tree", *cells, f"{seconds / before:.2f}")


def layouts() -> None:
    """On other seeds than the tests'."""
    kinds = "right", "refused", "stuck", "wrong"
    found = Counter(outcome(each, seed) for each in LAYOUTS for seed in range(1000, 1200))
    report.head(f"One data set in {len(LAYOUTS)} layouts", *kinds)
    report.row(*(f"{found[each]:,}" for each in kinds))


if __name__ == "__main__":
    report.run({"large": large, "layouts": layouts})
