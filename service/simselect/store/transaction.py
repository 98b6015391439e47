"""One transaction on the driver's own connection.

Statements are SQLAlchemy's, compiled once for each database. Going round SQLAlchemy's execution
layer saves about a tenth of a millisecond a statement, which is most of a statement's cost.
"""

import math
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import nullcontext
from functools import cache
from itertools import chain, islice
from typing import Any

from sqlalchemy import ClauseElement, Dialect, Table

_VARIABLES = 990  # Old SQLite allows 999 in a statement.


@cache
def _compile(statement: ClauseElement, dialect: Dialect) -> tuple[str, dict[str, Any]]:
    compiled: Any = statement.compile(dialect=dialect)
    fixed = {name: bind.value for bind, name in compiled.bind_names.items() if not bind.required}
    return str(compiled), fixed


class Transaction:
    """Writes queue up until a read or the commit needs them, and go out in batches."""

    def __init__(self, connection: Any, dialect: Dialect) -> None:
        self.connection = connection
        self.asked_at = math.inf  # Since when it has been waiting for the database.
        self.may_be_slow = self.wrote = False
        self._cursor = connection.cursor()
        self._dialect = dialect
        self._queue: dict[ClauseElement, list[dict[str, Any]]] = {}

    def _ask(self, call: Callable[..., Any], *arguments: Any) -> Any:
        self.asked_at = time.monotonic()
        try:
            return call(*arguments)
        finally:
            self.asked_at = math.inf

    def script(self, sql: str) -> Any:
        return self._ask(self._cursor.execute, sql)

    def _execute(self, cursor: Any, statement: ClauseElement, values: dict[str, Any]) -> Any:
        self.flush()
        sql, fixed = _compile(statement, self._dialect)
        return self._ask(cursor.execute, sql, fixed | values)

    def rows(self, statement: ClauseElement, **values: Any) -> list[Any]:
        return self._execute(self._cursor, statement, values).fetchall()

    def row(self, statement: ClauseElement, **values: Any) -> Any:
        found = self.rows(statement, **values)
        return found[0] if found else None

    def changed(self, statement: ClauseElement, **values: Any) -> int:
        """Run it now, and count the rows that it changed."""
        return self._execute(self._cursor, statement, values).rowcount

    def stream(self, statement: ClauseElement, **values: Any) -> Iterator[Sequence[Any]]:
        """Rows in parts, for results too large to hold at once."""
        named = self._dialect.name == "postgresql"
        cursor = self.connection.cursor("stream") if named else self.connection.cursor()
        try:
            self._execute(cursor, statement, values)
            while part := self._ask(cursor.fetchmany, 10_000):
                yield part
        finally:
            cursor.close()

    def queue(self, statement: ClauseElement, row: dict[str, Any]) -> None:
        """Order is kept among rows of one statement, and among statements by first use."""
        rows = self._queue.setdefault(statement, [])
        rows.append(row)
        if len(rows) >= 10_000:
            self.flush()

    def insert_many(
        self, table: Table, same: dict[str, Any], columns: dict[str, Sequence[Any]]
    ) -> None:
        """Rows that share the values in `same`, in the driver's quickest way."""
        self.flush()
        self.wrote, names = True, ", ".join(f'"{each}"' for each in (*same, *columns))
        rows, shared = zip(*columns.values(), strict=True), (*same.values(),)

        def copy() -> None:
            with self._cursor.copy(f"COPY {table.name} ({names}) FROM STDIN") as stream:
                for row in rows:
                    stream.write_row(shared + row)

        if self._dialect.name == "postgresql":
            return self._ask(copy)
        # OR FAIL spares each statement a journal of its own; a failure rolls all back anyway.
        insert = f"INSERT OR FAIL INTO {table.name} ({names})"
        marks = ", ".join("?" * len(same))
        values = ", ".join(f"column{at + 1}" for at in range(len(columns)))
        while part := [*islice(rows, _VARIABLES // len(columns))]:
            many = ", ".join([f"({', '.join('?' * len(columns))})"] * len(part))
            sql = f"{insert} SELECT {marks}, {values} FROM (VALUES {many})"
            self._ask(self._cursor.execute, sql, (*shared, *chain.from_iterable(part)))
        return None

    def flush(self) -> None:
        if self._queue:
            queue, self._queue, self.wrote = self._queue, {}, True
            self._ask(self._send, queue)

    def _send(self, queue: dict[ClauseElement, list[dict[str, Any]]]) -> None:
        piped = self._dialect.name == "postgresql"
        with self.connection.pipeline() if piped else nullcontext():
            for statement, rows in queue.items():
                sql, fixed = _compile(statement, self._dialect)
                if len(rows) == 1:
                    self._cursor.execute(sql, fixed | rows[0])
                else:
                    self._cursor.executemany(sql, [fixed | row for row in rows] if fixed else rows)

    def commit(self) -> None:
        self.flush()
        self._ask(self.connection.commit)

    def rolled_back(self) -> bool:
        """False if the connection is past that."""
        try:
            self._ask(self.connection.rollback)
        except Exception:  # Either driver's.
            return False
        return True
