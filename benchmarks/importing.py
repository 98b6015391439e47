"""Time and memory of an import as the file grows, and the refusal past the limit."""

import random
import tempfile
import time

from benchmarks import report
from tests.support.api import ROOT
from tests.support.postgres import Postgres
from tests.support.servers import Server


def _table(rows: int) -> bytes:
    noise = random.Random(0)
    lines = (f"d{at % 100},{at // 100 + 1},{noise.gauss(50, 5):.4f}\n" for at in range(rows))
    return "".join(["design,replication,value\n", *lines]).encode()


def _import(title: str, database: str, rows: int) -> None:
    with Server(database) as server:
        data, idle, began = _table(rows), server.megabytes(), time.monotonic()
        answer = server.http.post(f"{ROOT}/x/import?goal=maximize", content=data, timeout=900)
        seconds = time.monotonic() - began
        assert answer.status_code == 413 or answer.json()["recorded"] == rows
        grown = server.megabytes() - idle
        report.row(title, f"{rows:,}", answer.status_code, f"{seconds:.1f}", f"{grown:.0f}")


def main() -> None:
    report.head("A long CSV of 100 designs", "database", "rows", "status", "seconds", "MB added")
    with tempfile.TemporaryDirectory() as folder, Postgres() as postgres:
        for rows in (100_000, 300_000, 1_000_000, 2_100_000):
            _import("SQLite", f"{folder}/{rows}.db", rows)
        for rows in (100_000, 1_000_000):
            _import("PostgreSQL", postgres.new_database(), rows)


if __name__ == "__main__":
    main()
