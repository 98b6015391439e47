"""A consistent copy of a database that is in use."""

import os
import shutil
import sqlite3
import subprocess
import tempfile
from contextlib import closing
from pathlib import Path

from sqlalchemy import URL

from simselect.store.database import Database, DatabaseError


def backup(database: Database, target: Path) -> None:
    """A SQLite file, or a `pg_dump` archive. `target` appears only once it is whole."""
    if target.exists():
        raise DatabaseError(f"{target} exists already; name a new file")
    with tempfile.TemporaryDirectory(dir=target.parent) as folder:
        partial = Path(folder) / "backup"
        (_copy if database.embedded else _dump)(database.url, partial)
        with partial.open("rb+") as file:
            os.fsync(file.fileno())
        partial.rename(target)


def _copy(url: URL, target: Path) -> None:
    source = Path(url.database or "")
    if not source.is_file():
        raise DatabaseError(f"there is no database at {source}")
    try:
        with closing(sqlite3.connect(source, timeout=30)) as connection:
            connection.execute("VACUUM INTO ?", (str(target),))
    except sqlite3.Error as error:
        raise DatabaseError(f"cannot copy {source}: {error}") from None


def _dump(url: URL, target: Path) -> None:
    if not shutil.which("pg_dump"):
        raise DatabaseError("pg_dump is not on PATH; install the PostgreSQL client tools")
    # The password goes by the environment, where other users cannot list it.
    password = url.password or url.query.get("password")
    secret = {"PGPASSWORD": str(password)} if password else {}
    address = URL.create(
        "postgresql", url.username, None, url.host, url.port, url.database, url.query
    )
    address = address.difference_update_query(["password"])
    command = ["pg_dump", "--format=custom", f"--file={target}", f"--dbname={address}"]
    done = subprocess.run(command, env=os.environ | secret, capture_output=True, text=True)
    if done.returncode:
        raise DatabaseError(f"pg_dump failed: {done.stderr.strip()}")
