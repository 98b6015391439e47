"""SQLite's connections and transactions."""

import math
import sqlite3
from pathlib import Path

from sqlalchemy import URL, NullPool, create_engine, exc, make_url

from simselect.store.errors import DatabaseError
from simselect.store.transaction import Transaction

_OLDEST = (3, 27)  # For VACUUM INTO.


class Sqlite:
    idle_seconds = math.inf  # An open connection is also how `db restore` sees a server.

    def __init__(self, text: str) -> None:
        try:
            url = make_url(text) if "://" in text else URL.create("sqlite", database=text)
        except (exc.ArgumentError, ValueError):
            raise DatabaseError("the URL cannot be read; try sqlite:///simselect.db") from None
        if url.database in (None, "", ":memory:"):
            raise DatabaseError("a database in memory would lose results; name a file")
        self._url, self.path = url.set(drivername="sqlite"), Path(url.database or "")
        if not self.path.parent.is_dir():
            raise DatabaseError(f"the folder {self.path.parent} does not exist; create it first")
        if sqlite3.sqlite_version_info < _OLDEST:
            raise DatabaseError(
                f"this Python has SQLite {sqlite3.sqlite_version}, and 3.27 is needed;"
                " use a newer Python, or PostgreSQL"
            )
        self.engine = create_engine(
            self._url, creator=self.connect, poolclass=NullPool, paramstyle="named"
        )

    def __str__(self) -> str:
        return str(self._url.set(query={}))

    def connect(self, timeout: float = 5) -> sqlite3.Connection:
        (location,), options = self.engine.dialect.create_connect_args(self._url)
        # We say BEGIN ourselves.
        options = dict(options) | {
            "timeout": timeout,
            "check_same_thread": False,
            "isolation_level": None,
        }
        connection = sqlite3.connect(location, **options)
        connection.execute("PRAGMA journal_mode=WAL")
        connection.execute("PRAGMA synchronous=FULL")
        connection.execute("PRAGMA fullfsync=ON")  # macOS does not reach the disk without it.
        connection.execute(f"PRAGMA journal_size_limit={64 * 2**20}")
        return connection

    def begin(self, tx: Transaction, *, write: bool) -> None:
        tx.script("BEGIN IMMEDIATE" if write else "BEGIN")
