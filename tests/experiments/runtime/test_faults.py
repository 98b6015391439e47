"""Nothing is lost or counted twice. benchmarks/faults.py is the long form."""

from tests.support.faults import bad_day
from tests.support.postgres import Postgres
from tests.support.servers import Server

FAULTS = {"connection errors", "dropped answers", "doubled requests", "lost leases", "kills"}


def test_on_sqlite(tmp_path):
    with Server(f"sqlite:///{tmp_path}/own.db") as server:
        assert set(+bad_day([server], workers=32, budget=1200, kills=3)) == FAULTS


def test_on_two_replicas_whose_postgresql_crashes():
    with Postgres() as postgres:
        url = postgres.new_database()
        with Server(url).launch() as one, Server(url).launch() as two:
            servers = [one.wait(), two.wait()]
            events = bad_day(servers, workers=32, budget=2000, kills=3, postgres=postgres)
    assert set(+events) == FAULTS | {"PostgreSQL crashes"}
