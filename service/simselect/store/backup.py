"""A consistent copy of a database that is in use."""

import os
import shutil
import sqlite3
import subprocess
import tempfile
from contextlib import closing
from pathlib import Path

from psycopg.conninfo import make_conninfo

from simselect.store.database import Database
from simselect.store.errors import DatabaseError
from simselect.store.postgresql import Postgresql
from simselect.store.sqlite import Sqlite


def backup(database: Database, target: Path) -> None:
    """A SQLite file, or a `pg_dump` archive. `target` appears only once it is whole."""
    if target.exists():
        raise DatabaseError(f"{target} exists already; name a new file")
    with tempfile.TemporaryDirectory(dir=target.parent) as folder:
        partial = Path(folder) / "backup"
        if isinstance(database.backend, Sqlite):
            _copy(database.backend.path, partial)
        else:
            run_tool("pg_dump", database.backend, "--format=custom", f"--file={partial}")
        with partial.open("rb+") as file:
            os.fsync(file.fileno())
        partial.rename(target)


def _copy(source: Path, target: Path) -> None:
    if not source.is_file():
        raise DatabaseError(f"there is no database at {source}")
    try:
        with closing(sqlite3.connect(source, timeout=30)) as connection:
            connection.execute("VACUUM INTO ?", (str(target),))
    except sqlite3.Error as error:
        raise DatabaseError(f"cannot copy {source}: {error}") from None


def run_tool(tool: str, server: Postgresql | None, *arguments: str) -> str:
    """Run one of PostgreSQL's own programs; returns what it printed."""
    if not shutil.which(tool):
        raise DatabaseError(
            f"{tool} is not on PATH; install the client tools of the server's PostgreSQL version,"
            " or under Docker Compose run it in the database's container"
        )
    command, environment = [tool, *arguments], dict(os.environ)
    if server:
        parameters = {"connect_timeout": "5"} | server.parameters
        # The password goes by the environment, where other users cannot list it.
        if password := parameters.pop("password", None):
            environment["PGPASSWORD"] = password
        command.insert(1, f"--dbname={make_conninfo(**parameters)}")
    done = subprocess.run(command, env=environment, capture_output=True, text=True)
    if done.returncode:
        raise DatabaseError(f"{tool} failed: {done.stderr.strip()}")
    return done.stdout
