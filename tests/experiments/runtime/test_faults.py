"""Nothing is lost or counted twice. benchmarks/faults.py is the long form."""

from tests.support.faults import bad_day
from tests.support.killed_workers import worse_day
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


def test_workers_killed_with_results_in_hand_across_a_failover(tmp_path):
    with Postgres() as primary, Postgres(primary) as standby:
        primary.wait_for_standby()
        with Server(primary.with_standby(primary.new_database(), standby)) as server:
            sizes = {"observations": 3000, "rounds": 2, "batch": 50}
            events = worse_day(
                [server], tmp_path, fail_over=lambda: primary.fail_over_to(standby), **sizes
            )
    assert events["results in hand"] and events["failovers"] and events["simulator crashes"]
