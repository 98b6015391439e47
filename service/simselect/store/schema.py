"""Bringing a database to this release's schema."""

import sqlite3
import time
from pathlib import Path

from alembic import command
from alembic.config import Config
from alembic.runtime.migration import MigrationContext
from alembic.script import ScriptDirectory
from sqlalchemy import Connection, exc

from simselect.store.database import Database, DatabaseError, passing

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
    connection.exec_driver_sql(
        "BEGIN IMMEDIATE" if database.embedded else f"SELECT pg_advisory_xact_lock({_LOCK})"
    )
    options = {"version_table": "simselect_version"}
    current = MigrationContext.configure(connection, opts=options).get_current_revision()
    if current and current not in {each.revision for each in script.walk_revisions()}:
        raise DatabaseError(
            f"{database} has schema {current}, which is newer than this release's {head}."
            " Upgrade simselect, or restore a backup made before the newer release ran."
        )
    config.attributes["connection"] = connection
    command.upgrade(config, "head")
    connection.commit()
    return current, head


def upgrade(database: Database, patience: float = 10.0) -> tuple[str | None, str]:
    """Migrate in one transaction; returns the schema before and after."""
    deadline = time.monotonic() + patience
    while True:
        connected = False
        try:
            with database.engine.connect() as connection:
                connected = True
                return _upgrade(database, connection)
        except (exc.DBAPIError, sqlite3.Error) as error:
            # Once connected, we are waiting for another process's migration, however long.
            if not passing(error) or time.monotonic() > deadline + 3600 * connected:
                cause = str(getattr(error, "orig", error)).splitlines()[0]
                raise DatabaseError(f"cannot use {database}: {cause}") from None
        time.sleep(0.2)
