"""The fault tests' long forms, and what being safe costs."""

import http.client
import json
import logging
import os
import secrets
import statistics
import tempfile
import time
from collections import Counter
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from pathlib import Path
from unittest import mock

from benchmarks import report
from simselect import Client
from simselect.client import account
from simselect.client.spool import Spool
from tests.support.api import Api
from tests.support.faults import bad_day
from tests.support.killed_workers import worse_day
from tests.support.postgres import Postgres
from tests.support.servers import Server

_REPLICAS = "two replicas on PostgreSQL"
# An idle worker asks every 0.75 s on average.
_POLLS_AN_HOUR = 4800


def _row(setting: str, events: Counter[str], counted: tuple[str, ...]) -> None:
    report.row(setting, *(f"{events[each]:,}" for each in counted))


def network() -> None:
    counted = ("kills", "PostgreSQL crashes", "lost leases", "dropped answers", "doubled requests")
    sizes = {"workers": 256, "budget": 100_000, "kills": 10, "lease_seconds": 10, "seconds": 2400}
    report.head("A bad network", "setting", *counted)
    with tempfile.TemporaryDirectory() as folder, Server(f"{folder}/simselect.db") as server:
        _row("SQLite", bad_day([server], **sizes), counted)
    with Postgres() as postgres:
        url = postgres.new_database()
        with Server(url) as one, Server(url) as two:
            _row(_REPLICAS, bad_day([one, two], postgres=postgres, **sizes), counted)


def workers() -> None:
    counted = ("stored", "workers killed", "results in hand", "simulator crashes", "freezes")
    counted += ("servers killed", "failovers")
    sizes = {"observations": 1_000_000, "rounds": 10, "batch": 500, "seconds": 2400}
    report.head("Killed workers", "setting", *counted)
    with tempfile.TemporaryDirectory() as folder, Server(f"{folder}/simselect.db") as server:
        _row("SQLite", worse_day([server], Path(folder), **sizes), counted)
    with tempfile.TemporaryDirectory() as folder, Postgres() as main, Postgres(main) as standby:
        main.wait_for_standby()
        url = main.with_standby(main.new_database(), standby)
        with Server(url) as one, Server(url) as two:
            fail_over = lambda: main.fail_over_to(standby)  # noqa: E731
            _row(
                _REPLICAS,
                worse_day([one, two], Path(folder), fail_over=fail_over, **sizes),
                counted,
            )


def _poll(server: Server, api: Api, name: str) -> None:
    """As a worker does, but with no pause."""
    connection = http.client.HTTPConnection("127.0.0.1", server.port, timeout=120)
    body = json.dumps({"observations": [], "next": {"count": 1, "worker": name}}).encode()
    for _ in range(_POLLS_AN_HOUR):
        key = {"Idempotency-Key": secrets.token_hex(16)}
        connection.request("POST", f"{api.path}/observations", body, key)
        assert json.loads(connection.getresponse().read())["leases"] == []


def _idle(database: str, url: str, size: Callable[[], int]) -> None:
    with Server(url, SIMSELECT_LOG_LEVEL="warning") as server, ThreadPoolExecutor(100) as pool:
        paused, full = Api.create(server), Api.create(server, max_pending=1, lease_seconds=86400)
        paused.patch(pause=True)
        full.lease()
        before = size()
        list(pool.map(lambda at: _poll(server, (paused, full)[at % 2], f"w{at}"), range(100)))
        report.row(database, f"{100 * _POLLS_AN_HOUR:,}", f"{before:,}", f"{size():,}")


def idle() -> None:
    report.head("An hour's idle polls of 100 workers", "database", "polls", "bytes before", "after")
    with tempfile.TemporaryDirectory() as folder:
        files = Path(folder).iterdir
        _idle("SQLite", f"{folder}/simselect.db", lambda: sum(f.stat().st_size for f in files()))
    with Postgres() as postgres:
        url = postgres.new_database()
        tables = "SELECT sum(pg_total_relation_size(relid)) FROM pg_stat_user_tables"
        _idle("PostgreSQL", url, lambda: int(postgres.sql(tables, url)[0][0]))


class _NoSpool(Spool):
    def keep(self, observation: object) -> None:
        pass


def _millisecond(params: object, seed: int) -> float:
    time.sleep(0.001)
    return seed % 997


def _worker_rate(client: Client, kind: type[Spool], parallel: int) -> float:
    runs = 150 * parallel
    experiment = client.create(goal="maximize", grid={"x": range(25)}, budget=runs)
    with mock.patch.object(account, "Spool", kind):
        began = time.perf_counter()
        experiment.run(_millisecond, parallel=parallel)
        return runs / (time.perf_counter() - began)


def spool() -> None:
    report.head(
        "Runs of 1 ms a second: medians of 30 turns", "at once", "no spool", "spool", "cost"
    )
    with ExitStack() as stack:
        folder = stack.enter_context(tempfile.TemporaryDirectory())
        stack.enter_context(mock.patch.dict(os.environ, SIMSELECT_SPOOL=f"{folder}/spool"))
        client = Client(stack.enter_context(Server(f"{folder}/simselect.db")).url)
        for parallel in (1, 8):
            turns = [
                [_worker_rate(client, kind, parallel) for kind in (_NoSpool, Spool)]
                for _ in range(30)
            ]
            rates = (f"{statistics.median(each):,.0f}" for each in zip(*turns, strict=True))
            cost = 1 - statistics.median(kept / bare for bare, kept in turns)
            report.row(parallel, *rates, f"{cost:.1%}")


if __name__ == "__main__":
    logging.getLogger("simselect").setLevel(logging.ERROR)  # Workers warn of every outage.
    report.run({each.__name__: each for each in (network, workers, idle, spool)})
