"""Storing very many observations in short transactions, and still all or none.

They lie beyond the end of the experiment's log, where nobody reads, until one last transaction
moves that end. Meanwhile the experiment's other writes wait, and those of other experiments do not.
"""

import secrets
import time
from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import Any

from pydantic_core import from_json

from simselect.contract.errors import Unavailable
from simselect.experiments.runtime.stored import Row, delete
from simselect.store import queries, tables
from simselect.store.database import Database
from simselect.store.transaction import Transaction

_SILENCE = 15.0  # An import that stores nothing for this long has died.


class Busy(Unavailable):
    pass


def _undo(tx: Transaction, row: Row) -> None:
    tx.may_be_slow = True
    if not row.nonce:
        return delete(tx, row.id)
    tx.changed(queries.UNSTAGE, at_experiment=row.id, after=from_json(row.progress)["observations"])
    return release(tx, row)


def release(tx: Transaction, row: Row) -> None:
    tx.changed(queries.STAGE, at_id=row.id, staging=None, staged_until=None)


def make_way(tx: Transaction, row: Row) -> None:
    """Before any other write to a locked row."""
    if row.staging is not None:
        if row.now < (row.staged_until or 0):
            raise Busy("a large import is being stored in this experiment; try again shortly")
        _undo(tx, row)


class Staging:
    def __init__(self, database: Database, name: str | None) -> None:
        """Without a name, it is for an experiment that is yet to be created."""
        self._database, self.token = database, secrets.token_hex(16)
        self.name = name or f"/{self.token}"
        self.began = 0.0

    def _row(self, tx: Transaction) -> Row | None:
        found = tx.row(queries.LOCK_EXPERIMENT, at_name=self.name)
        return found and Row._make(found)

    def hold(self, tx: Transaction, row: Row) -> None:
        self.began = self.began or row.now
        tx.changed(queries.STAGE, at_id=row.id, staging=self.token, staged_until=row.now + _SILENCE)

    def begin_new(self, tx: Transaction) -> None:
        (now,) = tx.row(queries.NOW)
        for (abandoned,) in tx.rows(queries.ABANDONED, now=now):
            delete(tx, abandoned)
        blank = {"nonce": "", "fingerprint": "", "settings": "{}", "progress": "{}", "version": 0}
        tx.changed(queries.CREATE_EXPERIMENT, name=self.name, created_at=now, **blank)
        self.hold(tx, Row._make(tx.row(queries.EXPERIMENT, at_name=self.name)))

    def held(self, tx: Transaction) -> Row:
        if (row := self._row(tx)) is None or row.staging != self.token:
            raise Unavailable(
                "the import was interrupted, and nothing of it is kept; send it again"
            )
        return row

    def store(self, parts: Iterable[dict[str, Sequence[Any]]]) -> None:
        """Each part has the columns in which single results differ."""
        for part in parts:

            def work(tx: Transaction, part: dict[str, Sequence[Any]] = part) -> None:
                row = self.held(tx)
                # In case this is a second try, after a commit whose answer was lost.
                tx.changed(queries.UNSTAGE, at_experiment=row.id, after=part["sequence"][0] - 1)
                same = {"experiment": row.id, "count": 1, "recorded_at": self.began}
                tx.insert_many(tables.observations, same, part)
                self.hold(tx, row)

            self._database.write(work)
            time.sleep(0.002)  # The lock is not fair.

    def close(self) -> None:
        """Undoes it, unless it was completed."""
        with suppress(Unavailable):
            self._database.write(lambda tx: _undo(tx, self.held(tx)))
