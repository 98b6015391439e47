"""A throwaway PostgreSQL on 127.0.0.1, with its standby and its pooler."""

import itertools
import os
import pwd
import shutil
import subprocess
import tempfile
from contextlib import contextmanager
from pathlib import Path

import psycopg

from tests.support.servers import free_port, listening, program, until


def _programs():
    debian = sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb"))
    return (debian[-1] if debian else Path(program("initdb")).resolve()).parent


def _unprivileged(folder):
    """PostgreSQL and PgBouncer refuse root, so root runs them as nobody."""
    if os.geteuid():
        return {}
    nobody = pwd.getpwnam("nobody")
    os.chown(folder, nobody.pw_uid, nobody.pw_gid)
    return {"user": nobody.pw_uid, "group": nobody.pw_gid, "extra_groups": []}


class Postgres:
    def __init__(self, standby_of=None):
        self.bin, self._primary = _programs(), standby_of
        self._folder = Path(tempfile.mkdtemp(prefix="simselect-postgres-"))
        self.port, self._names = free_port(), itertools.count()
        self._as = _unprivileged(self._folder)

    def _run(self, name, *arguments, check=True):
        command = [self.bin / name, "-D", self._folder / "data", *arguments]
        done = subprocess.run(command, cwd=self._folder, capture_output=True, **self._as)
        assert done.returncode == 0 or not check, done.stdout + done.stderr

    def start(self):
        options = f"-p {self.port} -h 127.0.0.1 -k '' -c max_connections=200"
        self._run("pg_ctl", "-w", "-l", self._folder / "log", "-o", options, "start")

    def stop(self):
        """As a crash would: the next start recovers from the log."""
        self._run("pg_ctl", "-w", "-m", "immediate", "stop", check=False)  # It may have stopped.

    def refuse_new_connections(self):
        self._run("pg_ctl", "-W", "-m", "smart", "stop")

    def fail_over_to(self, standby):
        self.stop()
        standby._run("pg_ctl", "-w", "promote")

    def wait_for_standby(self):
        """From now on, a commit is not acknowledged until the standby has it."""
        self.sql("ALTER SYSTEM SET synchronous_standby_names = '*'")
        self.sql("SELECT pg_reload_conf()")
        until(lambda: self.sql("SELECT 1 FROM pg_stat_replication WHERE sync_state = 'sync'"))

    def url(self, name="postgres"):
        return f"postgresql://postgres@127.0.0.1:{self.port}/{name}"

    def sql(self, statement, url=None):
        with psycopg.connect(url or self.url(), autocommit=True) as connection:
            cursor = connection.execute(statement)
            return cursor.fetchall() if cursor.description else None

    def new_database(self, options=""):
        self.sql(f"CREATE DATABASE {(name := f'test{next(self._names)}')} {options}")
        return self.url(name)

    def with_standby(self, url, standby):
        """The URL with both hosts, the standby first."""
        return url.replace("@", f"@127.0.0.1:{standby.port},")

    def __enter__(self):
        if self._primary:
            self._run("pg_basebackup", "-d", self._primary.url(), "-R", "-N", "-c", "fast")
        else:
            self._run("initdb", "-U", "postgres", "-A", "trust", "-E", "UTF8", "--no-locale", "-N")
        self.start()
        return self

    def __exit__(self, *_):
        self.stop()
        shutil.rmtree(self._folder)


@contextmanager
def pgbouncer(postgres, mode, size):
    """The URL of a new database, through a pool of that many connections."""
    url, port, binary = postgres.new_database(), free_port(), program("pgbouncer")
    with tempfile.TemporaryDirectory() as folder:
        (config := Path(folder) / "pgbouncer.ini").write_text(
            f"[databases]\n* = host=127.0.0.1 port={postgres.port} user=postgres\n"
            f"[pgbouncer]\nlisten_addr = 127.0.0.1\nlisten_port = {port}\nunix_socket_dir =\n"
            f"auth_type = any\npool_mode = {mode}\ndefault_pool_size = {size}\n"
        )
        with subprocess.Popen([binary, "-q", config], **_unprivileged(folder)) as process:
            try:
                until(lambda: listening(port))
                yield url.replace(str(postgres.port), str(port))
            finally:
                process.kill()
