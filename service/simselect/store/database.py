"""Connections, locks and retries for SQLite and PostgreSQL."""

import random
import sqlite3
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from pathlib import Path
from typing import Any, TypeVar

import psycopg
from sqlalchemy import URL, create_engine, event, exc, make_url

from simselect.contract.errors import Unavailable
from simselect.store.transaction import Transaction

T = TypeVar("T")
PATIENCE = 10.0
CONNECTIONS = 16
DUPLICATE = (sqlite3.IntegrityError, psycopg.errors.UniqueViolation)


class DatabaseError(Exception):
    """The database cannot be used as it is; the message says what to do."""


def _url(text: str) -> URL:
    if "://" not in text:
        return URL.create("sqlite", database=text)
    try:
        url = make_url(text)
    except (exc.ArgumentError, ValueError):
        raise DatabaseError("the database URL cannot be read; try sqlite:///simselect.db") from None
    backend = url.get_backend_name()
    if backend not in ("sqlite", "postgresql", "postgres"):
        raise DatabaseError(f"{backend} is not supported; use a sqlite:// or postgresql:// URL")
    return url.set(drivername="sqlite" if backend == "sqlite" else "postgresql+psycopg")


def _prepare_sqlite(connection: sqlite3.Connection, _: Any) -> None:
    connection.isolation_level = None  # We say BEGIN ourselves.
    connection.execute("PRAGMA journal_mode=WAL")
    connection.execute("PRAGMA synchronous=FULL")
    connection.execute("PRAGMA fullfsync=ON")  # macOS does not reach the disk without it.
    connection.execute(f"PRAGMA journal_size_limit={64 * 2**20}")


def _prepare_postgresql(connection: Any, _: Any) -> None:
    # A replica that freezes mid-transaction must not keep an experiment's lock for ever.
    connection.execute("SET idle_in_transaction_session_timeout = '120s'")
    connection.execute("SET lock_timeout = '5s'")
    if connection.execute("SHOW synchronous_commit").fetchone()[0] == "off":
        connection.execute("SET synchronous_commit = on")
    connection.commit()


def passing(error: BaseException) -> bool:
    """Whether trying again may help: busy, deadlocked, disconnected, out of space."""
    error = getattr(error, "orig", None) or error
    if isinstance(error, sqlite3.OperationalError):
        codes = (sqlite3.SQLITE_BUSY, sqlite3.SQLITE_LOCKED, sqlite3.SQLITE_FULL)
        return error.sqlite_errorcode & 0xFF in (
            *codes,
            sqlite3.SQLITE_IOERR,
            sqlite3.SQLITE_PROTOCOL,
        )
    return isinstance(
        error,
        psycopg.OperationalError
        | psycopg.errors.ReadOnlySqlTransaction
        | psycopg.errors.IdleInTransactionSessionTimeout
        | exc.TimeoutError,
    )


class Database:
    def __init__(self, url: str) -> None:
        self.url = _url(url)
        self.embedded = self.url.drivername == "sqlite"
        # Counts lost connections. After one, the server may be a standby that lacks commits.
        self.epoch = 0
        pool = {"pool_size": CONNECTIONS, "max_overflow": 4, "pool_use_lifo": True}
        self._writer: AbstractContextManager[Any] = nullcontext()
        self._kept: Any = None
        if self.embedded:
            if self.url.database in (None, "", ":memory:"):
                raise DatabaseError("a database in memory would lose results; name a file")
            folder = Path(self.url.database or "").parent
            if not folder.is_dir():
                raise DatabaseError(f"the folder {folder} does not exist; create it first")
            options = {"timeout": 5, "check_same_thread": False}
            self.engine = create_engine(self.url, connect_args=options, paramstyle="named", **pool)
            event.listen(self.engine, "connect", _prepare_sqlite)
            # SQLite's own waiting is by sleeping and is unfair, so threads queue here.
            self._writer = threading.Lock()
        else:
            options = {"connect_timeout": 5, "keepalives_idle": 60, "tcp_user_timeout": 30_000}
            options = {key: value for key, value in options.items() if key not in self.url.query}
            self.engine = create_engine(self.url, connect_args=options, **pool)
            event.listen(self.engine, "connect", _prepare_postgresql)

    def __str__(self) -> str:
        return self.url.set(query={}).render_as_string(hide_password=True)

    def close(self) -> None:
        if self._kept is not None:
            self._kept.close()
        self.engine.dispose()

    @contextmanager
    def _transaction(self, *, write: bool) -> Iterator[Transaction]:
        # SQLite's one writer keeps its connection, which spares each cycle the pool's work.
        keep = write and self.embedded
        pooled = (keep and self._kept) or self.engine.raw_connection()
        connection: Any = pooled.driver_connection
        try:
            if self.embedded:
                connection.execute("BEGIN IMMEDIATE" if write else "BEGIN")
            else:
                levels = psycopg.IsolationLevel
                connection.isolation_level = (
                    levels.READ_COMMITTED if write else levels.REPEATABLE_READ
                )
            transaction = Transaction(connection, self.engine.dialect)
            yield transaction
            transaction.commit()
        except psycopg.Error:
            if connection.closed:
                self.epoch += 1
                pooled.invalidate()
                self.engine.dispose()  # Its idle siblings are as dead.
            raise
        finally:
            if keep:
                self._kept = pooled
                connection.rollback()
            else:
                pooled.close()  # Rolls back whatever was not committed.

    def _run(self, work: Callable[[Transaction], T], write: bool, patience: float) -> T:
        deadline, pause = time.monotonic() + patience, 0.01
        while True:
            try:
                with self._writer if write else nullcontext(), self._transaction(write=write) as tx:
                    return work(tx)
            except (sqlite3.Error, psycopg.Error, exc.SQLAlchemyError) as error:
                if not passing(error):
                    raise
                if time.monotonic() > deadline:
                    raise Unavailable("the database is busy or away; try again shortly") from error
            time.sleep(random.uniform(0, pause))
            pause = min(2 * pause, 0.5)

    def read(self, work: Callable[[Transaction], T], patience: float | None = None) -> T:
        """Run `work` on one snapshot, which takes no lock. It may be run more than once."""
        return self._run(work, False, PATIENCE if patience is None else patience)

    def write(self, work: Callable[[Transaction], T]) -> T:
        """Run `work` and commit durably. It may be run more than once."""
        return self._run(work, True, PATIENCE)
