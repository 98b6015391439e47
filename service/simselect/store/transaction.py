"""One transaction on the driver's own connection.

Statements are SQLAlchemy's, compiled once for each database. Going round SQLAlchemy's execution
layer saves about a tenth of a millisecond a statement, which is most of a statement's cost.
"""

from collections.abc import Iterator, Sequence
from contextlib import nullcontext
from functools import cache
from typing import Any

from sqlalchemy import ClauseElement, Dialect


@cache
def _compile(statement: ClauseElement, dialect: Dialect) -> tuple[str, dict[str, Any]]:
    compiled: Any = statement.compile(dialect=dialect)
    fixed = {name: bind.value for bind, name in compiled.bind_names.items() if not bind.required}
    return str(compiled), fixed


class Transaction:
    """Writes queue up until a read or the commit needs them, and go out in batches."""

    def __init__(self, connection: Any, dialect: Dialect) -> None:
        self._connection = connection
        self._cursor = connection.cursor()
        self._dialect = dialect
        self._queue: dict[ClauseElement, list[dict[str, Any]]] = {}

    def _execute(self, cursor: Any, statement: ClauseElement, values: dict[str, Any]) -> Any:
        self.flush()
        sql, fixed = _compile(statement, self._dialect)
        return cursor.execute(sql, fixed | values)

    def rows(self, statement: ClauseElement, **values: Any) -> list[Any]:
        return self._execute(self._cursor, statement, values).fetchall()

    def row(self, statement: ClauseElement, **values: Any) -> Any:
        found = self.rows(statement, **values)
        return found[0] if found else None

    def stream(self, statement: ClauseElement, **values: Any) -> Iterator[Sequence[Any]]:
        """Rows in parts, for results too large to hold at once."""
        named = self._dialect.name == "postgresql"
        cursor = self._connection.cursor("stream") if named else self._connection.cursor()
        try:
            self._execute(cursor, statement, values)
            while part := cursor.fetchmany(10_000):
                yield part
        finally:
            cursor.close()

    def queue(self, statement: ClauseElement, row: dict[str, Any]) -> None:
        """Order is kept among rows of one statement, and among statements by first use."""
        rows = self._queue.setdefault(statement, [])
        rows.append(row)
        if len(rows) >= 10_000:
            self.flush()

    def flush(self) -> None:
        if not self._queue:
            return
        queue, self._queue = self._queue, {}
        piped = self._dialect.name == "postgresql"
        with self._connection.pipeline() if piped else nullcontext():
            for statement, rows in queue.items():
                sql, fixed = _compile(statement, self._dialect)
                if len(rows) == 1:
                    self._cursor.execute(sql, fixed | rows[0])
                else:
                    self._cursor.executemany(sql, [fixed | row for row in rows] if fixed else rows)

    def commit(self) -> None:
        self.flush()
        self._connection.commit()
