"""The one way to an experiment: read it, or run an action on it and commit."""

import logging
import secrets
import time
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import replace
from typing import Any, NamedTuple, TypeAlias, TypeVar

from simselect.contract.answers import Answer, Deliveries
from simselect.contract.errors import Forbidden, NotFound, Refusal
from simselect.experiments.actions.create import begin
from simselect.experiments.actions.record import foresee
from simselect.experiments.model import stopping
from simselect.experiments.model.advice import Advice
from simselect.experiments.model.advising import Coming, advise, is_due
from simselect.experiments.model.experiment import Experiment
from simselect.experiments.model.log import Numbered, World
from simselect.experiments.model.plan import Plan
from simselect.experiments.model.records import Records
from simselect.experiments.model.snapshot import Snapshot
from simselect.experiments.runtime import outbox, staging
from simselect.experiments.runtime.batches import Batches, Soon
from simselect.experiments.runtime.cache import Cache, Slot
from simselect.experiments.runtime.catalog import Catalog
from simselect.experiments.runtime.memory import MemoryLog
from simselect.experiments.runtime.replies import Reply, RequestKey, recall, remember
from simselect.experiments.runtime.stored import Row, Stored, delete
from simselect.experiments.runtime.stored_log import StoredLog
from simselect.store import queries
from simselect.store.database import Database
from simselect.store.errors import DUPLICATE, WouldWait
from simselect.store.transaction import Transaction

log = logging.getLogger("simselect")
T = TypeVar("T")
Action: TypeAlias = Callable[[Experiment, T, World], Answer]
_THREADS = 8
_IMPORT_SECONDS = 45.0  # How long other writes wait for an experiment's import.
_NEVER = 1e12  # Later than any experiment was created.


class _Job(NamedTuple):
    action: Action[Any]
    request: Any
    key: RequestKey | None
    brief: bool = False


class Service:
    def __init__(
        self, database: Database, committed: Callable[[str, int], None] = lambda *_: None
    ) -> None:
        """`committed` hears how many observations, leases and failures each commit held."""
        self.database, self.catalog = database, Catalog(database)
        # Hears the name and series of what was created, deleted, or changed in state or deadline.
        self.rescheduled: Callable[[str, str | None], None] = lambda *_: None
        self._committed = committed
        self.readers = ThreadPoolExecutor(_THREADS, "reader")
        self.writers = ThreadPoolExecutor(_THREADS, "writer")
        # A search's writes wait for its model, and must not take other experiments' threads.
        self._searchers = ThreadPoolExecutor(_THREADS, "searcher")
        self._cache = Cache()
        self._batches: Batches[_Job, Reply] = Batches(
            lambda name: self._searchers if self._cache.searches(name) else self.writers,
            self._run,
            self._run_at_once,
        )

    def close(self) -> None:
        self.writers.shutdown()
        self._searchers.shutdown()
        self.readers.shutdown()
        self.database.close()

    def read(self, name: str, look: Callable[[Experiment], T]) -> T:
        """`look` runs under the experiment's cache lock, so it should only copy what it needs."""
        return self._read(name, lambda _, stored: look(stored.experiment))

    def snapshot(self, name: str, *, leases: int = 0) -> Snapshot:
        """A search's comes with advice on just that moment, and on that many runs."""
        snapshot = self.read(name, Experiment.snapshot)
        if not snapshot.settings.search:
            return snapshot
        return replace(snapshot, advice=self._advise(snapshot, Coming(leases=leases)))

    def _advise(self, snapshot: Snapshot, coming: Coming) -> Advice:
        """The model's fit, with no lock held."""
        advice = advise(snapshot, coming, self.catalog.earlier(snapshot))
        self._cache.slot(snapshot.name).advice = advice
        return advice

    def _first_advice(self, plan: Plan) -> Advice | None:
        """From the series alone, so that the answer to its creation has a leader."""
        if not (plan.settings.series and plan.settings.search) or self.database.read(
            lambda tx: tx.row(queries.EXPERIMENT, at_name=plan.name)
        ):
            return None
        try:
            return self._advise(plan.start(World(_NEVER, MemoryLog())).snapshot(), Coming())
        except Exception:
            log.exception("the model of %r failed, so it starts with no leader", plan.name)
            return None

    def _prepare(self, name: str, jobs: list[_Job]) -> Advice | None:
        """Load the experiment, and bring a search's advice up to date, before taking the lock."""

        def look(experiment: Experiment) -> Advice | tuple[Snapshot, Coming] | None:
            experiment.state  # noqa: B018 - It fills the arrays.
            if not experiment.needs_advice:
                return None
            coming = foresee(experiment, (job.request for job in jobs))
            return (
                (experiment.snapshot(), coming) if is_due(experiment, coming) else experiment.advice
            )

        slot = self._cache.slot(name)
        found = self.read(name, look) if slot.stored is None or slot.searches else None
        try:
            return self._advise(*found) if isinstance(found, tuple) else found
        except Exception:  # Results must be stored, whatever becomes of the model.
            log.exception("the model of %r failed, so it gives no work", name)
            return None

    def records(self, name: str, *, with_imports: bool = False) -> Records:
        def look(tx: Transaction, stored: Stored) -> Records:
            def pages(kind: type[Numbered], after: int, limit: int) -> list[Numbered]:
                return self.database.read(lambda tx: StoredLog(tx, at).page(kind, after, limit))

            at = stored.id
            imports = StoredLog(tx, at).imports() if with_imports else []
            return Records(stored.experiment, imports, pages)

        return self._read(name, look)

    def deliveries(self, name: str) -> Deliveries:
        return self.database.read(
            lambda tx: outbox.listed(tx, self._find(tx, name, locked=False)[0].id)
        )

    def write(
        self,
        name: str,
        action: Action[T],
        request: T,
        key: RequestKey | None = None,
        *,
        repeatable: bool = True,
        soon: Soon | None = None,
    ) -> Future[Reply]:
        """Queue an action; the future ends once its changes are durable.

        With `soon`, a brief action may run on the caller's event loop, which spares two hand-overs.
        """
        if key is None and not repeatable and not self.database.embedded:
            # A connection can drop after COMMIT took effect. The retry then finds this key.
            key = RequestKey(secrets.token_hex(16), "")
        brief = bool(soon) and self.database.embedded and self._cache.is_brief(name)
        return self._batches.submit(
            name, _Job(action, request, key, brief), soon if brief else None
        )

    def create(
        self, plan: Plan, confirm: Action[Plan], key: RequestKey | None, *, allowed: bool = True
    ) -> Reply:
        """Those not `allowed` to create may still confirm that the same experiment exists."""

        def work(tx: Transaction) -> Reply:
            if reply := recall(tx, 0, key):
                return reply
            taken = tx.row(queries.LOCK_EXPERIMENT, at_name=plan.name)
            if not (taken or allowed):
                raise Forbidden("only an admin token can create an experiment")
            created = None if taken else Stored.create(tx, plan)
            row, slot = self._find(tx, plan.name, locked=True)
            with slot.lock:
                stored, world = created or slot.take(tx, row, locked=True)
                if created:
                    stored.experiment.advice = advice
                    begin(stored.experiment, world)
                reply = Reply.of(confirm(stored.experiment, plan, world), 201 if created else 200)
                remember(tx, 0, key if created else None, reply, world.now)
                self._commit(tx, slot, stored, world)
            return reply

        advice = self._first_advice(plan) if allowed else None
        try:
            return self.database.write(work)
        except DUPLICATE:  # Another replica stored this key first.
            return self.database.write(work)

    def create_filled(
        self,
        plan: Plan,
        fill: Action[T],
        request: T,
        key: RequestKey | None,
        staged: staging.Staging | None = None,
    ) -> Reply | None:
        """Create an experiment and change it in one transaction; None if the name is taken."""

        def work(tx: Transaction) -> Reply | None:
            taken = tx.row(queries.EXPERIMENT, at_name=plan.name)
            if taken or not (
                created := Stored.create(tx, plan, staged.held(tx).id if staged else None)
            ):
                return recall(tx, self._find(tx, plan.name, locked=False)[0].id, key)
            stored, world = created
            reply = Reply.of(fill(stored.experiment, request, world), 201)
            remember(tx, stored.id, key, reply, world.now)
            stored.save(tx, world.now, announce=False)
            return reply

        return self.database.write(work)

    def reserve(
        self,
        staged: staging.Staging,
        look: Callable[[Experiment, World], T],
        key: RequestKey | None,
    ) -> T | Reply:
        """Hold an experiment as `look` sees it until `complete`, or repeat an earlier answer."""

        def work(tx: Transaction) -> T | Reply:
            row, slot = self._find(tx, staged.name, locked=True)
            if reply := recall(tx, row.id, key):
                return reply
            if row.staging != staged.token:
                staging.make_way(tx, row)
            with slot.lock:
                stored, world = slot.take(tx, row, locked=True)
                self._cache.put(slot, stored)
                found = look(stored.experiment, world)
            staged.hold(tx, row)
            return found

        return self._when_free(work)

    def complete(
        self, staged: staging.Staging, action: Action[T], request: T, key: RequestKey | None
    ) -> Reply:
        job = _Job(action, request, key or RequestKey(staged.token, ""))
        (outcome,) = self._run(staged.name, [job], staged)
        if isinstance(outcome, Refusal):
            raise outcome
        return outcome

    def _when_free(self, work: Callable[[Transaction], T]) -> T:
        end = time.monotonic() + _IMPORT_SECONDS
        while True:
            try:
                return self.database.write(work)
            except staging.Busy:
                if time.monotonic() > end:
                    raise
            time.sleep(0.1)

    def delete(self, name: str) -> None:
        self.database.write(lambda tx: delete(tx, self._find(tx, name, locked=True)[0].id))
        self._cache.drop(name)
        self.rescheduled(name, None)

    def _find(self, tx: Transaction, name: str, *, locked: bool) -> tuple[Row, Slot]:
        row = tx.row(queries.LOCK_EXPERIMENT if locked else queries.EXPERIMENT, at_name=name)
        if row is None:
            self._cache.drop(name)
            raise NotFound(f"there is no experiment {name!r}; create it, or check the name")
        return Row._make(row), self._cache.slot(name)

    def _read(self, name: str, look: Callable[[Transaction, Stored], T]) -> T:
        def work(tx: Transaction) -> T:
            row, slot = self._find(tx, name, locked=False)
            with slot.lock:
                stored, _ = slot.take(tx, row, locked=False)
                self._cache.put(slot, stored)
                return look(tx, stored)

        return self.database.read(work)

    def _run(
        self, name: str, jobs: list[_Job], staged: staging.Staging | None = None
    ) -> list[Reply | Refusal]:
        """Lock, load, act, save, commit."""

        def work(tx: Transaction) -> list[Reply | Refusal]:
            row, slot = self._find(tx, name, locked=True)
            if staged is None:
                staging.make_way(tx, row)
            elif reply := recall(tx, row.id, jobs[0].key):
                return [reply]
            else:
                staging.release(tx, staged.held(tx))
            with slot.lock:
                return self._change(tx, row, slot, jobs, advice)

        advice = self._prepare(name, jobs)
        return self._when_free(work)

    def _run_at_once(self, name: str, jobs: list[_Job]) -> list[Reply | Refusal]:
        """The same, if there is nothing to wait for and nothing to load."""

        def work(tx: Transaction) -> list[Reply | Refusal]:
            row, slot = self._find(tx, name, locked=True)
            if row.staging or not slot.lock.acquire(blocking=False):
                raise WouldWait
            try:
                if not (slot.holds(row) and self._cache.is_brief(name)):
                    raise WouldWait
                return self._change(tx, row, slot, jobs, None)
            finally:
                slot.lock.release()

        if not all(job.brief for job in jobs):
            raise WouldWait
        return self.database.write_at_once(work)

    def _change(
        self, tx: Transaction, row: Row, slot: Slot, jobs: list[_Job], advice: Advice | None
    ) -> list[Reply | Refusal]:
        began = time.perf_counter()
        stored, world = slot.take(tx, row, locked=True)
        if advice and advice.nonce == row.nonce:  # A reader's may have come in between.
            stored.experiment.advice = advice
        stopping.catch_up(stored.experiment, world)
        outcomes = [_act(tx, stored, job, world) for job in jobs]
        self._commit(tx, slot, stored, world)
        slot.seconds = time.perf_counter() - began
        return outcomes

    def _commit(self, tx: Transaction, slot: Slot, stored: Stored, world: World) -> None:
        added = stored.save(tx, world.now)
        tx.commit()
        self._cache.put(slot, stored)
        if stored.rescheduled:
            self.rescheduled(stored.experiment.identity.name, stored.experiment.settings.series)
        for event, count in added.items():
            if count:
                self._committed(event, count)


def _act(tx: Transaction, stored: Stored, job: _Job, world: World) -> Reply | Refusal:
    try:
        reply = recall(tx, stored.id, job.key)
        if reply is None:
            before = job.key and stored.experiment.revision()
            reply = Reply.of(job.action(stored.experiment, job.request, world))
            # What changed nothing is safe to do again, and idle workers ask all day.
            if before and stored.experiment.revision() != before:
                remember(tx, stored.id, job.key, reply, world.now)
    except Refusal as refusal:
        return refusal
    return reply
