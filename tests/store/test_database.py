"""Schemas, restarts, backups, and the rows of the field reports that concern the database."""

import random
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing
from datetime import UTC, datetime

import psycopg
import pytest
from alembic.autogenerate import compare_metadata
from alembic.runtime.migration import MigrationContext

from simselect.store import queries, schema, tables
from simselect.store.database import Database
from tests.support.api import Api, checked, result
from tests.support.postgres import Postgres
from tests.support.servers import Server, simselect


def test_the_migrations_make_the_declared_schema(database):
    with closing(Database(database)) as target:
        assert schema.upgrade(target)[0] is None
        with target.engine.connect() as connection:
            context = MigrationContext.configure(
                connection, opts={"version_table": "simselect_version"}
            )
            assert compare_metadata(context, tables.metadata) == []


def test_empty_current_and_newer_schemas(database):
    assert "it was empty" in simselect("db", "upgrade", "--database", database).stdout
    assert "already" in simselect("db", "upgrade", "--database", database).stdout
    with closing(Database(database)) as target, target.engine.begin() as connection:
        connection.exec_driver_sql("UPDATE simselect_version SET version_num = '9999'")
    refused = simselect("db", "upgrade", "--database", database, check=False).stderr
    assert "newer than this release" in refused and "Upgrade simselect" in refused


def test_replicas_start_and_migrate_at_once_and_keep_one_clock(database):
    with ExitStack() as stack:
        zones = ["XXX-14", "XXX+11", "UTC"]
        servers = [stack.enter_context(Server(database, TZ=each).launch()) for each in zones]
        name = Api.create(servers[0].wait(), lease_seconds=1000).name
        with ThreadPoolExecutor(32) as pool:
            apis = [Api(each.wait(), name) for each in servers] * 32
            leases = [each for batch in pool.map(lambda api: api.lease(2), apis) for each in batch]
    assert len({(each["design"], each["replication"]) for each in leases}) == 192
    for each in leases:
        left = datetime.fromisoformat(each["expires_at"]) - datetime.now(UTC)
        assert 700 < left.total_seconds() <= 1000


def test_a_restart_resumes_exactly(database):
    kinds = [{"procedure": "aeoc-b"}, {"procedure": "kn"}, {"common_random_numbers": True}, {}]
    shared = {"indifference": 0.1, "stop": {"confidence": 0.99}}

    def advance(api, rounds):
        for _ in range(rounds):
            _, *leases = api.lease(3)  # One stays out, so results are out of order.
            api.record(*(result(each, random.Random(each["seed"]).random()) for each in leases))
        return api.all("designs"), api.get()["measures"], api.get("/next")

    with Server(database) as server:
        expected = [advance(Api.create(server, **shared, **kind), 16) for kind in kinds]
        apis = [Api.create(server, **shared, **kind) for kind in kinds]
        for api in apis:
            advance(api, 8)
        server.kill()
        server.start()
        assert [advance(api, 8) for api in apis] == expected


def test_a_long_read_holds_up_no_writer(create, server):
    api = create()

    def read(tx):
        before = tx.row(queries.EXPERIMENT, at_name=api.name)[:-1]
        assert api.values(a=[1])["recorded"] == 1
        return before == tx.row(queries.EXPERIMENT, at_name=api.name)[:-1]

    with closing(Database(server.database)) as database:
        assert database.read(read)


def test_a_held_lock_is_waited_out(create, server):
    api = create()

    def hold(tx):
        tx.row(queries.LOCK_EXPERIMENT, at_name=api.name)
        sent = pool.submit(api.values, a=[1])
        with pytest.raises(TimeoutError):
            sent.result(0.5)
        return sent

    with closing(Database(server.database)) as database, ThreadPoolExecutor() as pool:
        assert database.write(hold).result()["recorded"] == 1


def test_a_deadlock_is_retried_in_the_server(postgresql_server):
    api = Api.create(postgresql_server)
    with psycopg.connect(postgresql_server.database) as other, ThreadPoolExecutor() as pool:
        other.execute("SET deadlock_timeout = '60s'")  # So that the server's side is the victim.
        other.execute("LOCK observations")
        sent = pool.submit(api.values, a=[1])
        while not other.execute("SELECT 1 FROM pg_locks WHERE NOT granted").fetchone():
            assert not sent.done()
        other.execute("SELECT 1 FROM experiments WHERE name = %s FOR UPDATE", [api.name])
        other.rollback()
        assert sent.result()["recorded"] == api.get()["observed"] == 1


def test_dead_connections_go_unnoticed_and_an_outage_is_a_503():
    with Postgres() as postgres, Server(postgres.new_database()) as server:
        api = Api.create(server)
        postgres.stop()
        answer = server.http.get("/readyz")
        assert checked(answer, 503) and answer.headers["retry-after"] == "1"
        checked(server.http.get("/healthz"), 200)
        postgres.start()
        api.values(a=[1])
        postgres.stop()
        postgres.start()
        assert api.values(a=[2])["recorded"] == 1 and api.get()["observed"] == 2
