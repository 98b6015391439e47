"""One experiment in memory: a copy of its rows, and the core's arrays that follow from them."""

from collections import Counter
from typing import Any

import numpy as np
from pydantic_core import from_json

from simselect.contract.errors import Invalid
from simselect.contract.settings import Settings
from simselect.core.moments import Moments
from simselect.core.procedures import build
from simselect.core.procedures.base import Procedure
from simselect.core.question import Question
from simselect.core.seeds import Seeds
from simselect.core.state import State, Statistics
from simselect.experiments import paths
from simselect.experiments.design import Design, dumps
from simselect.experiments.ledger import Key, Lease, Ledger
from simselect.experiments.progress import Progress
from simselect.experiments.question import needs_paths, outputs_of, question_of
from simselect.experiments.statements import Statements
from simselect.store import queries
from simselect.store.transaction import Transaction

_NOTHING = Moments()


class Experiment:
    """Use cases change it through the `put_` methods, and `save` writes what they touched."""

    def __init__(self, tx: Transaction, row: Any) -> None:
        self.id, self.name, self.nonce, self.fingerprint, self.created_at = row[:5]
        self.version = -1
        self.designs: list[Design] = []
        self.positions: dict[str, int] = {}
        self.ledger = Ledger()
        self.view: Any = None  # What readers last saw, while it is current.
        self.events: Counter[str] = Counter()  # For metrics.
        self._settings_text = ""
        self._state: State | None = None
        self._procedure: Procedure | None = None
        self._stale: set[int] = set()
        self._unsaved: set[int] = set()
        self._stored_leases: dict[Key, bool] = {}
        self._changed = False
        self.refresh(tx, row)
        self.seeds = Seeds(
            self.settings.seed or 0,
            self.progress.initial_designs,
            common=self.settings.common_random_numbers,
        )

    def refresh(self, tx: Transaction, row: Any) -> None:
        """Join a transaction, reading only the designs that changed since our version."""
        self.tx = tx
        version, settings, progress, self.now = row[5:]
        if version > self.version:
            self.progress = Progress(**from_json(progress))
            if settings != self._settings_text:
                self._adopt(Settings.model_validate_json(settings), settings)
            self._read_changes()
            self.version, self.view = version, None
        if self.ledger.expire(self.now):
            self.view = None

    def _read_changes(self) -> None:
        whole = self.version < 0
        since = {"at_experiment": self.id, "of": self.id, "since": self.version}
        for part in (
            self.tx.stream(queries.DESIGNS, **since)
            if whole
            else [sorted(self.tx.rows(queries.CHANGED_DESIGNS, **since))]
        ):
            for row in part:
                self._place(row[0], Design.of(row))
                self.ledger.forget(row[0])
        for row in self.tx.rows(queries.LEASES if whole else queries.CHANGED_LEASES, **since):
            self.ledger.put(Lease(*row))
        self._stored_designs = len(self.designs)

    def _adopt(self, settings: Settings, text: str) -> None:
        self.settings, self._settings_text = settings, text
        self.outputs = outputs_of(settings)
        self.statements = Statements(settings.outputs)
        for position, design in enumerate(self.designs if settings.outputs else ()):
            self.statements.check(position, design.statistics)
        self._state = self._procedure = None

    @property
    def procedure(self) -> Procedure:
        if self._procedure is None:
            question = question_of(self.settings, self.statements)
            self._procedure = build(self.settings.procedure, question)
        return self._procedure

    @property
    def question(self) -> Question:
        return self.procedure.question

    def _place(self, position: int, design: Design) -> None:
        if self.statements.check(position, design.statistics):
            self._procedure = None
        if position == len(self.designs):
            self.designs.append(design)
            self.positions[design.name] = position
            self._state = self._procedure = None
        else:
            self.designs[position] = design
            self._stale.add(position)

    def position(self, name: str, field: str) -> int:
        if name not in self.positions:
            raise Invalid(f"there is no design {name!r}; add it first, or check the name", field)
        return self.positions[name]

    @property
    def state(self) -> State:
        """The core's arrays, brought up to date. Signs are flipped here and nowhere else."""
        if self._state is None:
            shape = len(self.outputs), 1, len(self.designs)
            idle = np.zeros(shape[1:])
            self._state = State(Statistics.empty(*shape), Statistics.empty(*shape), idle, idle > 0)
            self._stale = set(range(len(self.designs)))
        if self._stale:
            self._mirror(self._state)
            if needs_paths(self.settings):
                paths.catch_up(self.tx, self.id, self._state, self.designs, self._stale, self.sign)
            self._stale = set()
        return self._state

    @property
    def sign(self) -> float:
        return 1.0 if self.settings.goal == "maximize" else -1.0

    def _mirror(self, state: State) -> None:
        sign = self.sign
        for position in self._stale:
            design = self.designs[position]
            in_order = design.settled_statistics
            for arrays, outputs in (
                (state.observed, design.statistics),
                (state.settled, design.statistics if in_order is None else in_order),
            ):
                for index, name in enumerate(self.outputs):
                    count, mean, variance, skewness, low, high = outputs.get(name, _NOTHING)
                    if sign < 0 and not index:
                        mean, skewness, low, high = -mean, -skewness, -high, -low
                    at = index, 0, position
                    arrays.mean[at], arrays.variance[at] = mean, variance
                    arrays.skewness[at], arrays.low[at], arrays.high[at] = skewness, low, high
                arrays.count[0, position] = count
            # Replications waiting to go out again count too: they are first in line.
            state.pending[0, position] = len(self.ledger.by_design.get(position, ()))
            state.active[0, position] = design.retired is None

    def touch(self) -> None:
        """Note a change to `progress`."""
        self._changed, self.view = True, None

    def put_settings(self, settings: Settings) -> None:
        self._adopt(settings, settings.model_dump_json())
        self.touch()

    def put_design(self, position: int, design: Design) -> None:
        self._place(position, design)
        self._unsaved.add(position)
        self.touch()

    def _note_lease(self, key: Key) -> None:
        self._stored_leases.setdefault(key, self.ledger.get(key) is not None)
        self.put_design(key[0], self.designs[key[0]])

    def put_lease(self, lease: Lease) -> None:
        self._note_lease((lease.design, lease.replication))
        self.ledger.put(lease)

    def drop_lease(self, key: Key) -> None:
        self._note_lease(key)
        self.ledger.remove(key)

    def log(self, table: str, row: dict[str, Any]) -> None:
        row["experiment"] = self.id
        self.tx.queue(queries.INSERT[table], row)
        self.touch()

    def save(self) -> None:
        if not self._changed:
            return
        self.version += 1
        self.progress.design_count = len(self.designs)
        self._save_designs()
        self._save_leases()
        columns = {"settings": self._settings_text, "progress": dumps(self.progress)}
        self.tx.queue(
            queries.UPDATE_EXPERIMENT, {"at_id": self.id, "version": self.version, **columns}
        )
        self._changed = False

    def _save_designs(self) -> None:
        for position in sorted(self._unsaved):
            design = self.designs[position]
            row = design.changing_columns()
            row["version"] = self.version
            if position < self._stored_designs:
                row.update(at_experiment=self.id, at_design=position)
                self.tx.queue(queries.UPDATE_DESIGN, row)
            else:
                row.update(
                    experiment=self.id, design=position, name=design.name, params=design.params
                )
                self.tx.queue(queries.INSERT["designs"], row)
        self._unsaved, self._stored_designs = set(), len(self.designs)

    def _save_leases(self) -> None:
        for key, stored in self._stored_leases.items():
            at = {"at_experiment": self.id, "at_design": key[0], "at_replication": key[1]}
            lease = self.ledger.get(key)
            if lease and stored:
                self.tx.queue(queries.UPDATE_LEASE, at | lease._asdict())
            elif lease:
                self.tx.queue(queries.INSERT["leases"], {"experiment": self.id} | lease._asdict())
            elif stored:
                self.tx.queue(queries.DELETE_LEASE, at)
        self._stored_leases = {}
