"""A bounded cache of experiments. The database stays the only truth."""

import threading
from collections import OrderedDict

from simselect.experiments.model.advice import Advice
from simselect.experiments.model.log import World
from simselect.experiments.runtime.stored import Row, Stored
from simselect.experiments.runtime.stored_log import StoredLog
from simselect.store.transaction import Transaction

# In designs, each about a kilobyte. An experiment's fixed cost is that of a hundred.
_CAPACITY = 300_000
_OVERHEAD = 100
_SMALL, _BRIEF_SECONDS = 1000, 0.005
_MODEL = 6000  # A search's model of one output.


class Slot:
    """Hold `lock` to use it. It is empty during a change, so a rollback leaves no trace."""

    def __init__(self) -> None:
        self.lock = threading.Lock()
        self.stored: Stored | None = None
        self.weight = 0
        self.searches = False
        self.seconds = 0.0  # What its last change took, with the commit.
        self.advice: Advice | None = None  # It is replaced whole, and needs no lock.

    def holds(self, row: Row) -> bool:
        """Whether it has just that version of that experiment."""
        stored = self.stored
        held = stored and (stored.id, stored.experiment.identity.nonce, stored.version)
        return held == (row.id, row.nonce, row.version)

    def take(self, tx: Transaction, row: Row, *, locked: bool) -> tuple[Stored, World]:
        """The experiment as of `row`; a reader with an older snapshot may get a later one."""
        stored, self.stored = self.stored, None
        if (
            not stored
            or stored.epoch != row.epoch
            or (stored.id, stored.experiment.identity.nonce) != (row.id, row.nonce)
            or (locked and stored.version > row.version)
        ):
            stored = Stored.load(tx, row)
        else:
            stored.refresh(tx, row)
        stored.experiment.expire(row.now)
        advice = self.advice
        stored.experiment.advice = advice if advice and advice.nonce == row.nonce else None
        return stored, World(row.now, StoredLog(tx, row.id))


class Cache:
    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._slots: OrderedDict[str, Slot] = OrderedDict()
        self._weight = 0

    def slot(self, name: str) -> Slot:
        with self._lock:
            if name not in self._slots:
                self._slots[name] = Slot()
            self._slots.move_to_end(name)
            return self._slots[name]

    def searches(self, name: str) -> bool:
        return (slot := self._slots.get(name)) is not None and slot.searches

    def is_brief(self, name: str) -> bool:
        """Whether it is at hand and small, and its last change was over quickly."""
        slot = self._slots.get(name)
        return bool(
            slot and slot.stored and slot.weight <= _SMALL and slot.seconds < _BRIEF_SECONDS
        )

    def put(self, slot: Slot, stored: Stored) -> None:
        """Fill the slot, and evict the least recently used others."""
        slot.stored, experiment = stored, stored.experiment
        paths = experiment.arrays.paths
        weight = _OVERHEAD + len(experiment.designs) + len(experiment.ledger.live) // 2
        weight += 0 if paths is None else paths.size // 128
        slot.searches = experiment.needs_advice
        weight += _MODEL * len(experiment.outputs) * experiment.settings.search
        with self._lock:
            if self._slots.get(experiment.identity.name) is slot:
                self._weight += weight - slot.weight
                slot.weight = weight
            while self._weight > _CAPACITY and len(self._slots) > 1:
                self._weight -= self._slots.popitem(last=False)[1].weight

    def drop(self, name: str) -> None:
        with self._lock:
            if slot := self._slots.pop(name, None):
                self._weight -= slot.weight
