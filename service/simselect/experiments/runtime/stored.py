"""Loading an experiment from its rows, and saving what changed."""

import math
from collections.abc import Iterable
from copy import copy
from typing import Any, NamedTuple

from pydantic_core import from_json

from simselect.contract.encoding import dumps
from simselect.contract.settings import Settings
from simselect.core.moments import Moments
from simselect.experiments.model.design import Design, Outputs
from simselect.experiments.model.experiment import Experiment, Identity
from simselect.experiments.model.leases import Key, Lease
from simselect.experiments.model.log import World
from simselect.experiments.model.plan import Plan
from simselect.experiments.model.progress import Progress
from simselect.experiments.runtime import outbox
from simselect.experiments.runtime.stored_log import StoredLog
from simselect.store import queries
from simselect.store.transaction import Transaction


class Row(NamedTuple):
    """An experiment's row, and the database's time when it was read."""

    id: int
    name: str
    nonce: str
    fingerprint: str
    created_at: float
    version: int
    settings: str
    progress: str
    staging: str | None
    staged_until: float | None
    epoch: float
    now: float


def _moments(n: int, mean: float, variance: float, *shape: float | None) -> Moments:
    if not shape:  # Written by an earlier release that was still running during the upgrade.
        return Moments.of(mean, n, variance)
    return Moments(n, mean, variance, *(math.nan if each is None else each for each in shape))


def _outputs(text: str) -> Outputs:
    return {name: _moments(*moments) for name, moments in from_json(text).items()}


def design_of(row: Any) -> Design:
    _, name, params, _, issued, settled, statistics, ordered, *rest, early = row
    in_order, before = (None if each is None else _outputs(each) for each in (ordered, early))
    return Design(name, params, issued, settled, _outputs(statistics), in_order, *rest)._replace(
        search_statistics=before
    )


class Stored:
    """An experiment, and what the database holds of it."""

    def __init__(self, row: Row, experiment: Experiment) -> None:
        self.id, self.epoch, self.experiment = row.id, row.epoch, experiment
        self._saved(row.version, row.settings)
        self.rescheduled = False  # Whether the last save changed its state or its deadline.

    def _saved(self, version: int, settings_text: str) -> None:
        self.version, self._settings_text = version, settings_text
        self._settings, self._progress = self.experiment.settings, copy(self.experiment.progress)

    @classmethod
    def create(
        cls, tx: Transaction, plan: Plan, staged: int | None = None
    ) -> "tuple[Stored, World] | None":
        """None if the name is taken. It takes over the row of a `staged` import."""
        (now,) = tx.row(queries.NOW)
        columns: dict[str, Any] = plan.identity(now)._asdict()
        columns.update(
            version=0, settings=plan.settings.model_dump_json(), progress=dumps(Progress(0))
        )
        if staged is None:
            if not tx.changed(queries.CREATE_EXPERIMENT, **columns):
                return None
        elif tx.row(queries.EXPERIMENT, at_name=plan.name):
            return None
        else:
            tx.changed(
                queries.NAME_STAGED, at_id=staged, staging=None, staged_until=None, **columns
            )
        row = Row._make(tx.row(queries.EXPERIMENT, at_name=plan.name))
        world = World(now, StoredLog(tx, row.id))
        stored = cls(row, plan.start(world))
        stored._progress.design_count = 0  # None of them has a row yet.
        return stored, world

    @classmethod
    def load(cls, tx: Transaction, row: Row) -> "Stored":
        parts = tx.stream(queries.DESIGNS, at_experiment=row.id)
        experiment = Experiment(
            Identity(row.name, row.nonce, row.fingerprint, row.created_at),
            Settings.model_validate_json(row.settings),
            Progress(**from_json(row.progress)),
            [design_of(each) for part in parts for each in part],
            map(Lease._make, tx.rows(queries.LEASES, at_experiment=row.id)),
            StoredLog(tx, row.id),
        )
        return cls(row, experiment)

    def refresh(self, tx: Transaction, row: Row) -> None:
        """Read only the designs that other servers changed since our version."""
        if row.version <= self.version:
            return
        same = row.settings == self._settings_text
        since = {"at_experiment": self.id, "of": self.id, "since": self.version}
        self.experiment.catch_up(
            self._settings if same else Settings.model_validate_json(row.settings),
            Progress(**from_json(row.progress)),
            {each[0]: design_of(each) for each in tx.rows(queries.CHANGED_DESIGNS, **since)},
            map(Lease._make, tx.rows(queries.CHANGED_LEASES, **since)),
            StoredLog(tx, self.id),
        )
        self._saved(row.version, row.settings)

    def save(self, tx: Transaction, now: float, *, announce: bool = True) -> dict[str, int]:
        """Returns how many observations, leases and failures that adds."""
        experiment, before = self.experiment, self._progress
        changes, progress = experiment.take_changes(), experiment.progress
        same = experiment.settings is self._settings
        self.rescheduled = (
            not self.version
            or (progress.state, progress.decision) != (before.state, before.decision)
            or experiment.settings.deadline != self._settings.deadline
        )
        if same and not (changes.designs or self.rescheduled) and progress == before:
            return {}
        if self.rescheduled:
            self._schedule(tx, now)
        if announce and progress.decision not in (None, before.decision):
            outbox.announce(tx, self.id, experiment, now)
        text = self._settings_text if same else experiment.settings.model_dump_json()
        self._saved(self.version + 1, text)
        self._save_designs(tx, sorted(changes.designs), before.design_count)
        self._save_leases(tx, changes.leases)
        columns = {"version": self.version, "settings": text, "progress": dumps(progress)}
        tx.queue(queries.UPDATE_EXPERIMENT, {"at_id": self.id, **columns})
        return {
            "observations": progress.observed - before.observed,
            "leases": changes.granted,
            "failures": progress.failures - before.failures,
        }

    def _schedule(self, tx: Transaction, now: float) -> None:
        experiment, state = self.experiment, self.experiment.progress.state
        row = {
            "experiment": self.id,
            "name": experiment.identity.name,
            "series": experiment.settings.series,
            "state": state,
            "due_at": None if state == "finished" else experiment.deadline_at,
            "created_at": experiment.identity.created_at,
            "changed_at": now,
        }
        tx.queue(queries.SCHEDULE, row)

    def _save_designs(self, tx: Transaction, positions: Iterable[int], stored: int) -> None:
        for position in positions:
            design = self.experiment.designs[position]
            ordered, early = design.settled_statistics, design.search_statistics
            row = {
                "version": self.version,
                "issued": design.issued,
                "settled": design.settled,
                "statistics": dumps(design.statistics),
                "settled_statistics": None if ordered is None else dumps(ordered),
                "failures": design.failures,
                "strikes": design.strikes,
                "retired": design.retired,
                "searched": design.searched,
                "search_statistics": None if early is None else dumps(early),
            }
            if position < stored:
                row.update(at_experiment=self.id, at_design=position)
                tx.queue(queries.UPDATE_DESIGN, row)
            else:
                row.update(
                    experiment=self.id, design=position, name=design.name, params=design.params
                )
                tx.queue(queries.INSERT["designs"], row)

    def _save_leases(self, tx: Transaction, leases: dict[Key, bool]) -> None:
        for key, stored in leases.items():
            at = {"at_experiment": self.id, "at_design": key[0], "at_replication": key[1]}
            lease = self.experiment.ledger.get(key)
            if lease and stored:
                tx.queue(queries.UPDATE_LEASE, at | lease._asdict())
            elif lease:
                tx.queue(queries.INSERT["leases"], {"experiment": self.id} | lease._asdict())
            elif stored:
                tx.queue(queries.DELETE_LEASE, at)


def delete(tx: Transaction, experiment: int) -> None:
    tx.may_be_slow = True
    for statement in queries.DELETE_OWNED:
        tx.queue(statement, {"at_experiment": experiment})
    tx.queue(queries.DELETE_EXPERIMENT, {"at_id": experiment})
