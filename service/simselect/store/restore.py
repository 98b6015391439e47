"""Putting a backup in a database's place, whole or not at all."""

import sqlite3
import time
from contextlib import closing
from pathlib import Path

from sqlalchemy import Connection, exc, inspect

from simselect.store.backup import run_tool
from simselect.store.database import Database
from simselect.store.errors import BUSY, DatabaseError, cause_of, words_of
from simselect.store.postgresql import Postgresql
from simselect.store.sqlite import Sqlite

_IN_USE = "is in use; stop every server on it, and any pooler in front of it"
_HAS_DATA = "has data; back it up, and pass --force to replace it"
_HOLDING = ("experiments", "tokens")
_OTHERS = (
    "SELECT count(*) FROM pg_stat_activity WHERE datname = current_database()"
    # Other users' sessions show no type, and autovacuum's have no user.
    " AND pid <> pg_backend_pid() AND usesysid IS NOT NULL"
)


def restore(database: Database, file: Path, *, force: bool) -> None:
    with file.open("rb") as opened:
        start = opened.read(16)
    embedded = start == b"SQLite format 3\0"
    if not (embedded or start.startswith(b"PGDMP")):
        raise DatabaseError(f"{file} is not a backup; an export goes in with `simselect import`")
    if embedded != database.embedded:
        raise DatabaseError(
            f"{file} is a backup of the other kind of database; move experiments between the"
            " kinds with `simselect export` and `simselect import`"
        )
    if isinstance(database.backend, Sqlite):
        _sqlite(database.backend.path, file, force)
    else:
        _postgresql(database.backend, file, force)


def _sqlite(target: Path, file: Path, force: bool) -> None:
    if target.exists() and target.samefile(file):
        raise DatabaseError(f"{file} is the database itself; name another with --database")
    with closing(sqlite3.connect(f"{file.resolve().as_uri()}?mode=ro", uri=True)) as source:
        try:
            source.execute("SELECT * FROM simselect_version")
            (verdict,) = source.execute("PRAGMA integrity_check(1)").fetchone()
        except sqlite3.Error as error:
            verdict = str(error)
        if verdict != "ok":
            raise DatabaseError(f"{file} is damaged, or no backup of simselect: {verdict}")
        try:
            _overwrite(source, target, force)
        except sqlite3.Error as error:
            damaged = error.sqlite_errorcode in (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB)
            if not (damaged and force):
                why = f"cannot be restored to: {error}" + "; --force replaces it" * damaged
                raise DatabaseError(
                    f"{target} {_IN_USE if cause_of(error) == BUSY else why}"
                ) from None
            for suffix in ("-wal", "-shm", "-journal", ""):
                Path(f"{target}{suffix}").unlink(missing_ok=True)
            _overwrite(source, target, force)


def _overwrite(source: sqlite3.Connection, target: Path, force: bool) -> None:
    """Through SQLite itself, which alone knows what to do with a `-wal` file left by a crash."""
    with closing(sqlite3.connect(target, timeout=1, isolation_level=None)) as connection:
        # This fails while any other connection is open, and keeps new ones out until we close.
        connection.executescript("PRAGMA locking_mode=EXCLUSIVE; BEGIN EXCLUSIVE; COMMIT")
        names = {name for (name,) in connection.execute("SELECT name FROM sqlite_master")}
        foreign = names and "simselect_version" not in names
        rows = (f"SELECT 1 FROM {table} LIMIT 1" for table in _HOLDING if table in names)
        if not force and (foreign or any(connection.execute(each).fetchone() for each in rows)):
            raise DatabaseError(f"{target} {_HAS_DATA}")
        source.backup(connection)


def _postgresql(server: Postgresql, file: Path, force: bool) -> None:
    if " simselect_version " not in run_tool("pg_restore", None, "--list", str(file.resolve())):
        raise DatabaseError(f"{file} is no backup of simselect")
    try:
        with server.engine.connect() as connection:
            if _in_use(connection):
                raise DatabaseError(f"{server} {_IN_USE}")
            present = filter(inspect(connection).has_table, _HOLDING)
            rows = (f"SELECT 1 FROM {table} LIMIT 1" for table in present)
            if not force and any(connection.exec_driver_sql(each).first() for each in rows):
                raise DatabaseError(f"{server} {_HAS_DATA}")
    except exc.DBAPIError as error:
        raise DatabaseError(f"cannot use {server}: {words_of(error)}") from None
    options = "--clean", "--if-exists", "--single-transaction", "--no-owner", "--no-privileges"
    run_tool("pg_restore", server, *options, str(file.resolve()))


def _in_use(connection: Connection) -> bool:
    """The sessions of a server that was just stopped take a moment to go."""
    for _ in range(10):
        if not connection.exec_driver_sql(_OTHERS).scalar():
            return False
        connection.rollback()  # The statistics stand still within a transaction.
        time.sleep(0.1)
    return True
