"""An experiment's log, in its tables."""

from collections.abc import Iterator, Sequence

from simselect.experiments.model.log import (
    CheckpointEntry,
    Entry,
    FailureEntry,
    ImportEntry,
    Numbered,
    ObservationEntry,
)
from simselect.store import queries
from simselect.store.transaction import Transaction

_TABLES: dict[type, str] = {
    ObservationEntry: "observations",
    FailureEntry: "failures",
    CheckpointEntry: "history",
    ImportEntry: "imports",
}


class StoredLog:
    def __init__(self, tx: Transaction, experiment: int) -> None:
        self._tx, self._experiment = tx, experiment

    def append(self, entry: Entry) -> None:
        row = dict(zip(entry._fields, entry, strict=True), experiment=self._experiment)
        self._tx.queue(queries.INSERT[_TABLES[type(entry)]], row)

    def observations(self, design: int, after: int, upto: int) -> list[ObservationEntry]:
        at = {"at_experiment": self._experiment, "at_design": design}
        rows = self._tx.rows(queries.OBSERVATIONS_BETWEEN, **at, after=after, upto=upto)
        return list(map(ObservationEntry._make, rows))

    def values(self) -> Iterator[Sequence[tuple[int, int, float]]]:
        return self._tx.stream(queries.VALUES, at_experiment=self._experiment)

    def imports(self) -> list[ImportEntry]:
        rows = self._tx.rows(queries.IMPORTS, at_experiment=self._experiment)
        return list(map(ImportEntry._make, rows))

    def page(self, kind: type[Numbered], after: int, limit: int) -> list[Numbered]:
        query = queries.PAGE[_TABLES[kind]]
        rows = self._tx.rows(query, at_experiment=self._experiment, after=after, limit=limit)
        return list(map(kind._make, rows))
