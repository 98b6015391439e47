"""One experiment: its settings, designs, open leases and progress, and what follows from them."""

from collections.abc import Iterable, Mapping
from copy import copy
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from pydantic_core import from_json

from simselect.contract.errors import Invalid
from simselect.contract.names import tidy
from simselect.contract.settings import Settings
from simselect.core.moments import Moments
from simselect.core.procedures import build
from simselect.core.procedures.base import Procedure
from simselect.core.question import Question
from simselect.core.seeds import Seeds
from simselect.core.state import State
from simselect.experiments.model import stages
from simselect.experiments.model.advice import Advice
from simselect.experiments.model.arrays import Arrays
from simselect.experiments.model.atlas import SpaceAtlas, space_atlas
from simselect.experiments.model.design import Design, canonical
from simselect.experiments.model.leases import Key, Lease, Ledger
from simselect.experiments.model.log import Log
from simselect.experiments.model.progress import Progress
from simselect.experiments.model.question import outputs_of, question_of
from simselect.experiments.model.snapshot import Snapshot
from simselect.experiments.model.statements import Statements

_ONLY = np.zeros(1, dtype=np.intp)


class Identity(NamedTuple):
    name: str
    nonce: str  # Signs its leases, and tells it from an earlier namesake.
    fingerprint: str  # Of the request that created it.
    created_at: float


@dataclass
class Changes:
    """What was put since they were last taken. Changes to settings and progress show by value."""

    designs: set[int] = field(default_factory=set)
    leases: dict[Key, bool] = field(default_factory=dict)  # Whether each was open before.
    granted: int = 0


class Experiment:
    """`progress` is changed in place, and all else through the methods, which note it."""

    def __init__(
        self,
        identity: Identity,
        settings: Settings,
        progress: Progress,
        designs: Iterable[Design],
        leases: Iterable[Lease],
        log: Log,
    ) -> None:
        self.identity, self.settings, self.progress = identity, settings, progress
        self.designs = list(designs)
        self.positions = {design.name: position for position, design in enumerate(self.designs)}
        self.ledger = Ledger(leases)
        self.seeds = Seeds(
            settings.seed or 0, progress.initial_designs, common=settings.common_random_numbers
        )
        self.changes, self._puts = Changes(), 0
        self.advice: Advice | None = None  # Under search, the runtime hands it in.
        self._by_params: dict[str, list[int]] = {}
        self._indexed = self._tidied = 0
        self._untidy: dict[str, int] = {}
        self.rebuild(log)

    def rebuild(self, log: Log) -> None:
        """Work out afresh all that follows from the settings and the list of designs."""
        self.outputs = outputs_of(self.settings)
        self.statements = Statements(self.settings.outputs)
        for position, design in enumerate(self.designs if self.settings.outputs else ()):
            self.statements.check(position, design.overall)
        self.arrays = Arrays(self.settings, self.designs, self.progress.finalists, log)
        self._procedure: Procedure | None = None
        self._snapshot: Snapshot | None = None

    @property
    def searching(self) -> bool:
        """Whether a model chooses the runs: under search, until there are finalists."""
        return self.settings.search and self.progress.finalists is None

    @property
    def needs_advice(self) -> bool:
        """Whether changes depend on the model: while it picks, and under a stop on `pgs`."""
        stop = self.settings.stop
        return self.model_picks or (self.settings.search and bool(stop and stop.pgs))

    @property
    def model_picks(self) -> bool:
        return stages.model_picks(self.settings, self.progress.finalists)

    @property
    def deadline_at(self) -> float | None:
        return self.settings.deadline_at(self.identity.created_at)

    def is_overdue(self, now: float) -> bool:
        due = self.deadline_at
        return due is not None and now >= due and self.progress.state != "finished"

    @cached_property
    def atlas(self) -> SpaceAtlas | None:
        return space_atlas(self.settings) if self.settings.space else None

    @property
    def procedure(self) -> Procedure:
        if self._procedure is None:
            question = question_of(self.settings, self.statements)
            if self.searching:
                question = replace(question, paired=False)
            elif finalists := self.progress.finalists:
                question = replace(question, entrants=max(len(finalists), question.select + 1))
            self._procedure = build(self.settings.procedure, question)
        return self._procedure

    @property
    def question(self) -> Question:
        return self.procedure.question

    @property
    def state(self) -> State:
        return self.arrays.state(self.designs, self.ledger)

    def snapshot(self) -> Snapshot:
        """Readers share one, and what it has worked out, until something changes."""
        kept = self._snapshot
        if kept is None or kept.progress != self.progress or kept.advice is not self.advice:
            kept = self._snapshot = Snapshot(
                name=self.identity.name,
                nonce=self.identity.nonce,
                created_at=self.identity.created_at,
                settings=self.settings,
                objective=self.outputs[0],
                progress=copy(self.progress),
                designs=self.designs.copy(),
                statements=self.statements.copy(),
                pending=self.ledger.pending(),
                open={at: len(each) for at, each in self.ledger.by_design.items()},
                procedure=self.procedure.fork(),
                state=self.state.take(_ONLY),
                advice=self.advice,
            )
        return kept

    def revision(self) -> object:
        """A value that differs after any change."""
        return self._puts, self.settings, tuple(vars(self.progress).values())

    def position(self, name: str, field: str) -> int:
        if (position := self.find(name)) is None:
            raise Invalid(f"there is no design {name!r}; add it first, or check the name", field)
        return position

    def find(self, name: str) -> int | None:
        """By its name, or by one that differs only in a number's last digits."""
        if (position := self.positions.get(name)) is not None:
            return position
        for at, design in enumerate(self.designs[self._tidied :], self._tidied):
            if (short := tidy(design.name)) != design.name:
                self._untidy.setdefault(short, at)
        self._tidied = len(self.designs)
        return self.positions.get(tidy(name), self._untidy.get(tidy(name)))

    def with_params(self, params: Mapping[str, Any]) -> list[int]:
        """The designs that have these params."""
        for position, design in enumerate(self.designs[self._indexed :], self._indexed):
            self._by_params.setdefault(canonical(from_json(design.params)), []).append(position)
        self._indexed = len(self.designs)
        return self._by_params.get(canonical(params), [])

    def seed_of(self, position: int, replication: int) -> int | None:
        """None where it takes a spare seed. A search does, or its model would learn one's luck."""
        fresh = replication - self.designs[position].searched
        if self.settings.search and (fresh < 1 or position not in (self.progress.finalists or ())):
            return None
        return self.seeds.of(position, fresh)

    def expire(self, now: float) -> None:
        if self.ledger.expire(now):
            self._snapshot = None

    def put_settings(self, settings: Settings, log: Log) -> None:
        self.settings = settings
        self.rebuild(log)

    def add_designs(self, designs: list[Design], log: Log) -> None:
        if designs:
            for design in designs:
                self.changes.designs.add(len(self.designs))
                self._append(design)
            self.progress.design_count = len(self.designs)
            self._puts += 1
            self._widen(log)

    def put_design(self, position: int, design: Design) -> None:
        self._replace(position, design)
        self.changes.designs.add(position)
        self._puts += 1

    def put_lease(self, lease: Lease) -> None:
        self._note_lease(lease.key)
        self.ledger.put(lease)

    def drop_lease(self, key: Key) -> None:
        self._note_lease(key)
        self.ledger.remove(key)

    def take_changes(self) -> Changes:
        changes, self.changes = self.changes, Changes()
        return changes

    def catch_up(
        self,
        settings: Settings,
        progress: Progress,
        designs: Mapping[int, Design],
        leases: Iterable[Lease],
        log: Log,
    ) -> None:
        """Take over what another copy changed: some designs, and all of their open leases."""
        reshaped = settings is not self.settings or progress.finalists != self.progress.finalists
        widened = progress.design_count > len(self.designs)
        self.settings, self.progress, self._snapshot = settings, progress, None
        for position, design in sorted(designs.items()):
            self.ledger.forget(position)
            if position == len(self.designs):
                self._append(design)
                continue
            was = self.designs[position]
            self._replace(position, design)
            if self.arrays.has_path(position) and not reshaped:
                reshaped = not self._follow_path(position, was, log)
        for lease in leases:
            self.ledger.put(lease)
        if reshaped:
            self.rebuild(log)
        elif widened:
            self._widen(log)

    def _widen(self, log: Log) -> None:
        """A search lists new designs all the time, and has no paths or procedure to redo."""
        if not self.searching:
            return self.rebuild(log)
        self._snapshot = None
        return self.arrays.grow(len(self.designs))

    def _follow_path(self, position: int, was: Design, log: Log) -> bool:
        """False if a late result has filled a gap in the path, which must then be read again."""
        design, objective, entries = self.designs[position], self.outputs[0], []
        if design.settled > was.settled:
            entries = log.observations(position, was.settled, design.settled)
            results = (each.result(objective) for each in entries)
            self.arrays.extend_path(position, design.settled, results)
        before, after = (each.in_order.get(objective, Moments()).n for each in (was, design))
        return after == before + len(entries)

    def _append(self, design: Design) -> None:
        self.positions[design.name] = len(self.designs)
        if self.statements.check(len(self.designs), design.overall):
            self._procedure = None
        self.designs.append(design)

    def _replace(self, position: int, design: Design) -> None:
        if self.settings.outputs and self.statements.check(position, design.overall):
            self._procedure = None
        self.designs[position] = design
        self.arrays.stale.add(position)
        self._snapshot = None

    def _note_lease(self, key: Key) -> None:
        self.changes.leases.setdefault(key, self.ledger.get(key) is not None)
        self.changes.designs.add(key[0])  # Other copies find changed leases by their design.
        self.arrays.stale.add(key[0])
        self._puts += 1
        self._snapshot = None
