"""Running work in a transaction, with retries, and never waiting silently or for ever."""

import random
import secrets
import socket
import sqlite3
import threading
import time
from collections.abc import Callable
from contextlib import nullcontext, suppress
from functools import partial
from typing import TypeVar

import psycopg

from simselect.contract.errors import Unavailable
from simselect.store import postgresql, queries
from simselect.store.errors import (
    AWAY,
    READ_ONLY,
    DatabaseError,
    NoConnection,
    WouldWait,
    cause_of,
    words_of,
)
from simselect.store.pool import Pool
from simselect.store.sqlite import Sqlite
from simselect.store.transaction import Transaction
from simselect.store.trouble import Trouble

T = TypeVar("T")
PATIENCE = 10.0
POOL_SIZE = 10  # Two servers fit PgBouncer's default pool.
SILENT = "does not answer"
_SILENT_SECONDS, _CUT_SECONDS = 6.0, 60.0
_PING_SECONDS = 10.0


def _backend(url: str) -> Sqlite | postgresql.Postgresql:
    if postgresql.is_address(url):
        return postgresql.Postgresql(url)
    if "://" in url and (scheme := url.partition("://")[0].partition("+")[0]) != "sqlite":
        raise DatabaseError(f"{scheme} is not supported; use a sqlite:// or postgresql:// URL")
    return Sqlite(url)


class Database:
    def __init__(self, url: str, pool_size: int = POOL_SIZE) -> None:
        self.backend = _backend(url)
        self.engine, self.embedded = self.backend.engine, isinstance(self.backend, Sqlite)
        self.trouble = Trouble()
        self._pool = Pool(self.backend.connect, 32 if self.embedded else pool_size)
        # SQLite's own waiting is by sleeping and is unfair, so its writers queue here.
        self._writer = threading.Lock()
        self._impatient = (
            Pool(partial(self.backend.connect, 0), 1) if isinstance(self.backend, Sqlite) else None
        )
        self._open: set[Transaction] = set()
        self._closed = threading.Event()
        if not self.embedded:
            self._every(0.5, self._look_after)

    def __str__(self) -> str:
        return str(self.backend)

    def close(self) -> None:
        self._closed.set()
        self._pool.close_idle()
        if self._impatient:
            self._impatient.close_idle()

    def read(self, work: Callable[[Transaction], T], patience: float = PATIENCE) -> T:
        """Run `work` on one snapshot, which takes no lock. It may be run more than once."""
        return self._run(work, False, patience)

    def write(self, work: Callable[[Transaction], T], patience: float = PATIENCE) -> T:
        """Run `work` and commit durably. It may be run more than once."""
        return self._run(work, True, patience)

    def write_at_once(self, work: Callable[[Transaction], T]) -> T:
        """`write`, but it waits for no other writer and no network, and is tried once."""
        if not self._impatient or self.trouble.cause or not self._writer.acquire(blocking=False):
            raise WouldWait
        try:
            return self._once(work, True, self._impatient)
        except sqlite3.Error as error:
            if cause_of(error) is None:
                raise
            raise WouldWait from error
        finally:
            self._writer.release()

    def check(self) -> None:
        """Raises `Unavailable` unless results could be stored now."""
        if self._silent(_SILENT_SECONDS):
            raise Unavailable(f"the database {SILENT}; the server's log has more")
        # This finds no row, but a standby refuses it.
        self.read(lambda tx: tx.row(queries.LOCK_EXPERIMENT, at_name=""), 0.5)
        if self.trouble.unwritable:  # Only a write can show that this has passed.
            key = {"experiment": 0, "key": secrets.token_hex(16)}
            row = {"fingerprint": "", "status": 0, "answer": secrets.token_bytes(2**16)}
            row |= key | {"created_at": 0.0}
            self.write(lambda tx: tx.queue(queries.INSERT["idempotency_keys"], row), 0)
            self.write(lambda tx: tx.queue(queries.FORGET_KEYS, {"before": 1.0}), 0)

    def watch(self) -> None:
        """For a server: notice trouble with no request, and show `db restore` that we are here."""

        def ping() -> None:
            with suppress(Unavailable):  # It is logged.
                self.check()

        ping()
        self._every(_PING_SECONDS, ping)

    def _run(self, work: Callable[[Transaction], T], write: bool, patience: float) -> T:
        started, pause = time.monotonic(), 0.01
        while True:
            try:
                with self._writer if write and self.embedded else nullcontext():
                    return self._once(work, write, self._pool)
            except (sqlite3.Error, psycopg.Error, NoConnection) as error:
                if (cause := cause_of(error)) is None:
                    raise
                waited = time.monotonic() - started
                if waited > min(0.25, patience):  # One dead connection or deadlock is no news.
                    self.trouble.note(cause, words_of(error))
                if waited > patience:
                    raise Unavailable(f"the database {cause}; the server's log has more") from error
            time.sleep(random.uniform(0, pause))
            pause = min(2 * pause, 0.5)

    def _once(self, work: Callable[[Transaction], T], write: bool, pool: Pool) -> T:
        tx, sound = Transaction(pool.take(), self.engine.dialect), True
        self._open.add(tx)
        try:
            self.backend.begin(tx, write=write)
            found = work(tx)
            tx.commit()
        except BaseException as error:
            # A connection to a standby stays one, so the next try must look for the primary.
            sound = cause_of(error) not in (AWAY, READ_ONLY) and tx.rolled_back()
            raise
        finally:
            self._open.remove(tx)
            pool.give_back(tx.connection, sound=sound)
        if self.trouble.cause and not self._silent(_SILENT_SECONDS):
            self.trouble.succeeded(wrote=tx.wrote)
        return found

    def _every(self, seconds: float, job: Callable[[], None]) -> None:
        def repeat() -> None:
            while not self._closed.wait(seconds):
                job()

        threading.Thread(target=repeat, name="database", daemon=True).start()

    def _silent(self, seconds: float) -> list[Transaction]:
        before = time.monotonic() - seconds
        return [tx for tx in self._open.copy() if tx.asked_at < before and not tx.may_be_slow]

    def _look_after(self) -> None:
        self._pool.close_idle(self.backend.idle_seconds)
        if self._silent(_SILENT_SECONDS):
            self.trouble.note(
                SILENT,
                "it may be frozen, its synchronous standby may be away, or a pooler may have no"
                " connection left (see --pool-size)",
            )
        # A frozen server still acknowledges packets, so no TCP timeout would end this wait.
        for tx in self._silent(_CUT_SECONDS):
            with (
                suppress(OSError, psycopg.Error),
                socket.socket(fileno=socket.dup(tx.connection.fileno())) as line,
            ):
                line.shutdown(socket.SHUT_RDWR)
