"""The fault test's long form: 256 workers and 100,000 observations."""

import logging
import tempfile

from benchmarks import report
from tests.support.faults import bad_day
from tests.support.postgres import Postgres
from tests.support.servers import Server

_COUNTED = ("kills", "PostgreSQL crashes", "lost leases", "dropped answers", "doubled requests")


def _run(title: str, servers: list[Server], postgres: Postgres | None = None) -> None:
    sizes = {"workers": 256, "budget": 100_000, "kills": 10, "lease_seconds": 10, "seconds": 2400}
    events = bad_day(servers, postgres=postgres, **sizes)
    report.head("Faults survived, with nothing lost or doubled", "setting", *_COUNTED)
    report.row(title, *(f"{events[each]:,}" for each in _COUNTED))


def sqlite() -> None:
    with tempfile.TemporaryDirectory() as folder, Server(f"{folder}/simselect.db") as server:
        _run("SQLite", [server])


def postgresql() -> None:
    with Postgres() as postgres:
        url = postgres.new_database()
        with Server(url) as one, Server(url) as two:
            _run("two replicas on PostgreSQL", [one, two], postgres)


if __name__ == "__main__":
    logging.getLogger("simselect").setLevel(logging.ERROR)  # Workers warn of every outage.
    report.run({each.__name__: each for each in (sqlite, postgresql)})
