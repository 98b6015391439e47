"""Bringing a database to this release's schema."""

import sqlite3
import time
from pathlib import Path

from alembic import command
from alembic.config import Config
from alembic.runtime.migration import MigrationContext
from alembic.script import ScriptDirectory
from sqlalchemy import Connection, exc

from simselect.store.database import Database
from simselect.store.errors import BUSY, DatabaseError, cause_of, words_of
from simselect.store.trouble import log

_PACKAGE = Path(__file__).resolve().parents[1]
_LOCK = 0x73696D73656C  # Any number that other programs on the same PostgreSQL will not use.


def _config() -> Config:
    checkout = _PACKAGE.parents[1] / "migrations"
    shipped = _PACKAGE / "migrations"
    config = Config()
    location = shipped if shipped.is_dir() else checkout
    config.set_main_option("script_location", str(location).replace("%", "%%"))
    return config


def _upgrade(database: Database, connection: Connection) -> tuple[str | None, str]:
    config = _config()
    script = ScriptDirectory.from_config(config)
    head = str(script.get_current_head())
    # One process migrates; the others wait here and then find nothing to do.
    locking = f"SET LOCAL lock_timeout = '5s'; SELECT pg_advisory_xact_lock({_LOCK})"
    connection.exec_driver_sql("BEGIN IMMEDIATE" if database.embedded else locking)
    options = {"version_table": "simselect_version"}
    current = MigrationContext.configure(connection, opts=options).get_current_revision()
    if current and current not in {each.revision for each in script.walk_revisions()}:
        raise DatabaseError(
            f"{database} has schema {current}, which is newer than this release's {head}."
            " Upgrade simselect, or restore a backup made before the newer release ran."
        )
    if current and current != head:
        log.warning("upgrading the schema from %s to %s; this reads every result", current, head)
    config.attributes["connection"] = connection
    command.upgrade(config, "head")
    connection.commit()
    return current, head


def upgrade(database: Database, patience: float = 10.0) -> tuple[str | None, str]:
    """Migrate in one transaction; returns the schema before and after."""
    started = time.monotonic()
    while True:
        try:
            with database.engine.connect() as connection:
                return _upgrade(database, connection)
        except (exc.DBAPIError, sqlite3.Error) as error:
            cause = cause_of(error)
            # What is busy is most likely another process's migration, which can be long.
            if not cause or time.monotonic() - started > patience + 3600 * (cause == BUSY):
                raise DatabaseError(f"cannot use {database}: {words_of(error)}") from None
            database.trouble.note(cause, f"{words_of(error)}; waiting")
        time.sleep(0.2)
