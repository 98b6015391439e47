"""What the drivers' errors mean."""

import sqlite3

import psycopg

DUPLICATE = (sqlite3.IntegrityError, psycopg.errors.UniqueViolation)
# Causes that may pass, in words for any caller. The driver's own words go to the log.
BUSY = "is busy"
AWAY = "cannot be reached"
READ_ONLY = "is read-only"
FULL = "is full, or its disk is failing"
_SQLITE = {
    **dict.fromkeys((sqlite3.SQLITE_BUSY, sqlite3.SQLITE_LOCKED, sqlite3.SQLITE_PROTOCOL), BUSY),
    **dict.fromkeys((sqlite3.SQLITE_FULL, sqlite3.SQLITE_IOERR), FULL),
    sqlite3.SQLITE_READONLY: READ_ONLY,
}
# By SQLSTATE, or else by its class.
_POSTGRESQL = {"25006": READ_ONLY, "53100": FULL, "58": FULL, "25P03": AWAY, "40": BUSY, "55": BUSY}


class DatabaseError(Exception):
    """The database cannot be used as it is; the message says what to do."""


class WouldWait(Exception):
    """It cannot be done at once, and nothing has changed."""


class NoConnection(Exception):
    """Every connection of the pool stayed in use."""


def cause_of(error: BaseException) -> str | None:
    """None unless trying again may help."""
    error = getattr(error, "orig", None) or error
    if isinstance(error, sqlite3.Error):
        return _SQLITE.get(getattr(error, "sqlite_errorcode", 0) & 0xFF)
    if isinstance(error, psycopg.Error):
        state = error.sqlstate or ""
        other = AWAY if isinstance(error, psycopg.OperationalError) else None
        return _POSTGRESQL.get(state) or _POSTGRESQL.get(state[:2], other)
    return BUSY if isinstance(error, NoConnection) else None


def words_of(error: BaseException) -> str:
    return " ".join(str(getattr(error, "orig", None) or error).split())[:1000]
