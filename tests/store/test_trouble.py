"""Databases that are old, full, read-only, pooled or failed over."""

import os
import resource
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path

import pytest

from simselect.store import database as module
from simselect.store import queries
from simselect.store.database import Database
from simselect.store.errors import DatabaseError
from tests.support.api import Api, checked, result
from tests.support.postgres import Postgres, pgbouncer
from tests.support.servers import Server, environment, free_port, until

OLD_SQLITE = Path(__file__).parents[2] / ".venv-old-sqlite" / "lib" / "libsqlite3.so.0"


def unready(server):
    answer = server.http.get("/readyz")
    return answer.status_code == 503 and checked(answer, 503)["detail"]


@pytest.mark.skipif(not OLD_SQLITE.exists(), reason="`.ci/run` installs it, given micromamba")
def test_on_sqlite_3_34(tmp_path):
    # Python also links to a few newer functions, never called here. The system's library has them.
    old = {"LD_PRELOAD": f"{OLD_SQLITE} libsqlite3.so.0.8.6"}
    show = [sys.executable, "-c", "import sqlite3; print(sqlite3.sqlite_version)"]
    assert subprocess.check_output(show, env=environment(**old)).startswith(b"3.34")
    here = Path(__file__).parents[1]
    chosen = "api/test_leases.py", "project/test_formats.py", "store/test_restore.py"
    only = "sqlite and (key or expired or opens or crash or imports)"
    command = [sys.executable, "-m", "pytest", "-q", "-k", only, f"--basetemp={tmp_path}/inner"]
    subprocess.run(
        [*command, *(here / each for each in chosen)], env=environment(**old), check=True
    )


def test_a_full_sqlite_disk_is_named_once_and_passes(tmp_path):
    with Server(f"{tmp_path}/own.db", SIMSELECT_LOG_LEVEL="warning") as server:
        api, unlimited = Api.create(server), resource.RLIM_INFINITY
        size = (tmp_path / "own.db-wal").stat().st_size
        resource.prlimit(server.process.pid, resource.RLIMIT_FSIZE, (size, unlimited))
        with ThreadPoolExecutor() as pool:
            sent = pool.submit(api.values, a=[1, 2])
            assert "is full" in until(lambda: unready(server), 5)
            assert api.get()["observed"] == 0 and unready(server)
            resource.prlimit(server.process.pid, resource.RLIMIT_FSIZE, (unlimited, unlimited))
            until(lambda: not unready(server))
            assert sent.result()["recorded"] == api.get()["observed"] == 2
        assert server.log.count("is full") == server.log.count("works again") == 1


def test_a_read_only_postgresql_is_named_once_and_passes(postgres):
    url = postgres.new_database()
    name = url.rpartition("/")[2]
    with Server(url) as server:
        api = Api.create(server)
        postgres.sql(f"ALTER DATABASE {name} SET default_transaction_read_only = on")
        postgres.sql(
            f"SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE datname = '{name}'"
        )
        assert "read-only" in unready(server) and unready(server) and api.get()
        postgres.sql(f"ALTER DATABASE {name} RESET default_transaction_read_only")
        assert not unready(server) and api.values(a=[1])["recorded"] == 1
        assert server.log.count("the database is read-only") == 1


def test_a_failover_loses_nothing_and_a_missing_standby_is_named():
    with Postgres() as primary, Postgres(primary) as standby:
        primary.wait_for_standby()
        # The second server is let onto the standby, as through a name that moves at failover.
        url = primary.with_standby(primary.new_database(), standby)
        with Server(url) as one, Server(f"{url}?target_session_attrs=any") as two:
            api = Api.create(one)
            assert "read-only" in unready(two)
            standby.stop()
            with ThreadPoolExecutor() as pool:
                sent = pool.submit(api.values, a=[1, 2])
                until(lambda: "synchronous standby" in one.log, 15)
                assert "does not answer" in unready(one) and not sent.done()
                standby.start()
                assert sent.result()["recorded"] == 2
            primary.fail_over_to(standby)
            for server in (one, two):
                Api(server, api.name).values(b=[3])
                assert not unready(server)
            assert api.get()["observed"] == 4


def test_a_server_that_was_on_a_standby_finds_the_primary():
    with Postgres() as primary, Postgres(primary) as standby:
        url = primary.new_database()
        with Server(url) as first:
            name = Api.create(first).name
        written = primary.sql("SELECT pg_current_wal_lsn()")[0][0]
        until(lambda: standby.sql(f"SELECT pg_last_wal_replay_lsn() >= '{written}'")[0][0])
        with Server(primary.with_standby(url, standby) + "?target_session_attrs=any") as server:
            assert Api(server, name).get()["observed"] == 0
            # Its connections stay open, but new ones now end at the primary.
            standby.refuse_new_connections()
            assert Api(server, name).values(a=[1])["recorded"] == 1


def test_a_frozen_connection_is_cut_and_the_work_done_on_another(postgres, monkeypatch):
    monkeypatch.setattr(module, "_CUT_SECONDS", 1)
    with closing(Database(postgres.url())) as database:
        process = database.read(lambda tx: tx.connection.info.backend_pid)
        os.kill(process, signal.SIGSTOP)
        try:
            assert database.read(lambda tx: tx.row(queries.NOW))
        finally:
            os.kill(process, signal.SIGCONT)


@pytest.mark.parametrize("mode", ["session", "transaction"])
def test_two_replicas_behind_a_small_pgbouncer(postgres, mode):
    with pgbouncer(postgres, mode, 2) as url, Server(url) as one, Server(url) as two:
        name = Api.create(one, common_random_numbers=True).name
        for server in (one, two, one):
            api = Api(server, name)

            def cycle(_, api=api):
                return api.record(result(api.lease()[0], 1)), api.all("observations")

            with ThreadPoolExecutor(8) as pool:
                list(pool.map(cycle, range(24)))
        assert Api(two, name).get()["observed"] == 72


def test_the_pool_size_is_kept(postgres):
    url = postgres.new_database()
    sessions = f"SELECT count(*) FROM pg_stat_activity WHERE datname = '{url.rpartition('/')[2]}'"
    with Server(url, "--pool-size=2") as server, ThreadPoolExecutor(16) as pool:
        list(pool.map(lambda _: Api.create(server).values(a=[1]), range(48)))
        assert 1 <= postgres.sql(sessions)[0][0] <= 2


@pytest.mark.parametrize(
    "form",
    [
        "postgresql://postgres@127.0.0.1:{dead},127.0.0.1:{port}/postgres?{options}",
        "postgres://postgres:p%40ss@127.0.0.1:{port}/postgres?{options}",
        "postgresql+psycopg://postgres:50%/x?@127.0.0.1:{port}/postgres?{options}",
        "postgresql:///postgres?user=postgres&host=127.0.0.1:{dead}&host=127.0.0.1:{port}&{options}",
        "host=127.0.0.1 port={port} user=postgres password='p@ss' options='-c work_mem=7MB'",
    ],
)
def test_what_libpq_takes_works(postgres, form):
    url = form.format(dead=free_port(), port=postgres.port, options="options=-c%20work_mem%3D7MB")
    with closing(Database(url)) as database:
        assert database.read(lambda tx: tx.script("SHOW work_mem").fetchone()) == ("7MB",)
        assert "ss" not in str(database) and "50%" not in str(database)


def test_a_url_that_cannot_be_read_does_not_show_its_password():
    with pytest.raises(DatabaseError, match="cannot be read") as caught:
        Database("postgresql://me:secret@127.0.0.1/x?no_such_option=1")
    assert "secret" not in str(caught.value)
