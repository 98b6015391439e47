"""Running use cases: one lock, one cached experiment and one commit for all who are waiting."""

import secrets
import threading
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any, NamedTuple, TypeVar

from simselect.contract.errors import Forbidden, NotFound, Refusal, Unavailable
from simselect.experiments import lifecycle, reports
from simselect.experiments.cache import Cache
from simselect.experiments.experiment import Experiment
from simselect.experiments.replies import Reply, RequestKey, recall, remember
from simselect.experiments.view import View
from simselect.store import queries
from simselect.store.database import CONNECTIONS, DUPLICATE, Database
from simselect.store.transaction import Transaction

T = TypeVar("T")
_GROUP = 64
_BACKLOG = 5000


class _Job(NamedTuple):
    use_case: Callable[[Experiment], Any]
    key: RequestKey | None
    future: Future[Reply]


class Service:
    def __init__(
        self, database: Database, committed: Callable[[str, int], None] | None = None
    ) -> None:
        """`committed` hears how many observations, leases and failures each commit held."""
        self.database = database
        self._committed = committed
        self.readers = ThreadPoolExecutor(CONNECTIONS // 2, "reader")
        self.writers = ThreadPoolExecutor(CONNECTIONS // 2, "writer")
        self._cache = Cache()
        self._lock = threading.Lock()
        self._queues: dict[str, list[_Job]] = {}

    def close(self) -> None:
        self.writers.shutdown()
        self.readers.shutdown()
        self.database.close()

    def _row(self, tx: Transaction, statement: Any, name: str) -> Any:
        row = tx.row(statement, at_name=name)
        if row is None:
            self._cache.drop(name)
            raise NotFound(f"there is no experiment {name!r}; create it, or check the name")
        return row

    def read(self, name: str, look: Callable[[Experiment], T]) -> T:
        """`look` runs under the experiment's cache lock, so it should only copy what it needs."""

        def work(tx: Transaction) -> T:
            row, slot = self._row(tx, queries.EXPERIMENT, name), self._cache.slot(name)
            with slot.lock:
                experiment = slot.take(tx, row, self.database.epoch, locked=False)
                self._cache.put(slot, experiment)
                return look(experiment)

        return self.database.read(work)

    def view(self, name: str) -> View:
        return self.read(name, View.of)

    def write(
        self,
        name: str,
        use_case: Callable[[Experiment], Any],
        key: RequestKey | None = None,
        *,
        repeatable: bool = True,
    ) -> Future[Reply]:
        """Queue a change; the future ends once it is durable."""
        if key is None and not repeatable and not self.database.embedded:
            # A connection can drop after COMMIT took effect. The retry then finds this key.
            key = RequestKey(secrets.token_hex(16), "")
        job = _Job(use_case, key, Future())
        job.future.set_running_or_notify_cancel()  # A result is stored even if its sender leaves.
        with self._lock:
            idle = name not in self._queues
            queue = self._queues.setdefault(name, [])
            if len(queue) >= _BACKLOG:
                raise Unavailable("too many requests are waiting; try again shortly")
            queue.append(job)
        if idle:
            self.writers.submit(self._drain, name)
        return job.future

    def _drain(self, name: str) -> None:
        with self._lock:
            jobs = self._queues[name][:_GROUP]
            del self._queues[name][:_GROUP]
        outcomes = self._outcomes(name, jobs)
        with self._lock:
            if not (more := bool(self._queues[name])):
                del self._queues[name]
        for job, outcome in zip(jobs, outcomes, strict=True):
            if isinstance(outcome, Reply):
                job.future.set_result(outcome)
            else:
                job.future.set_exception(outcome)
        if more:
            self.writers.submit(self._drain, name)  # To the back: other experiments get a turn.

    def _outcomes(self, name: str, jobs: list[_Job]) -> list[Reply | Exception]:
        try:
            if self._cache.slot(name).experiment is None:
                self.read(name, lambda _: None)  # Load it before taking the database's lock.
            return self.database.write(lambda tx: self._commit(tx, name, jobs))
        except Exception as error:  # Each sender must be told something, whatever went wrong.
            if len(jobs) == 1 or isinstance(error, Refusal):
                return [error] * len(jobs)
        return [self._outcomes(name, [job])[0] for job in jobs]  # One bad job spoils no others.

    def _commit(self, tx: Transaction, name: str, jobs: list[_Job]) -> list[Reply | Exception]:
        row, slot = self._row(tx, queries.LOCK_EXPERIMENT, name), self._cache.slot(name)
        with slot.lock:
            experiment = slot.take(tx, row, self.database.epoch, locked=True)
            outcomes: list[Reply | Exception] = []
            for job in jobs:
                try:
                    reply = recall(tx, experiment.id, job.key)
                    if reply is None:
                        reply = Reply.of(job.use_case(experiment))
                        remember(tx, experiment.id, job.key, reply, experiment.now)
                    outcomes.append(reply)
                except Refusal as refusal:
                    outcomes.append(refusal)
            experiment.state  # noqa: B018 - level the paths while the transaction is open.
            experiment.save()
            tx.commit()
            self._cache.put(slot, experiment)
            while experiment.events and self._committed:
                self._committed(*experiment.events.popitem())
        return outcomes

    def create(
        self, plan: lifecycle.Plan, key: RequestKey | None, *, allowed: bool = True
    ) -> Reply:
        """Those not `allowed` to create may still confirm that the same experiment exists."""

        def work(tx: Transaction) -> Reply:
            if reply := recall(tx, 0, key):
                return reply
            row = tx.row(queries.LOCK_EXPERIMENT, at_name=plan.name)
            if row is None and not allowed:
                raise Forbidden("only an admin token can create an experiment")
            created = None if row else lifecycle.create(tx, plan)
            slot = self._cache.slot(plan.name)
            row = row or self._row(tx, queries.LOCK_EXPERIMENT, plan.name)
            with slot.lock:
                experiment = created or slot.take(tx, row, self.database.epoch, locked=True)
                lifecycle.confirm(experiment, plan)
                reply = Reply.of(reports.status(View.of(experiment)), 201 if created else 200)
                remember(tx, 0, key, reply, experiment.now)
                tx.commit()
                slot.epoch = self.database.epoch
                self._cache.put(slot, experiment)
            return reply

        try:
            return self.database.write(work)
        except DUPLICATE:  # Another replica stored this key first.
            return self.database.write(work)

    def create_filled(
        self, plan: lifecycle.Plan, key: RequestKey | None, fill: Callable[[Experiment], Any]
    ) -> Reply | None:
        """Create an experiment and change it in one transaction; None if the name is taken."""

        def work(tx: Transaction) -> Reply | None:
            if (experiment := lifecycle.create(tx, plan)) is None:
                return recall(tx, self._row(tx, queries.EXPERIMENT, plan.name)[0], key)
            reply = Reply.of(fill(experiment), 201)
            remember(tx, experiment.id, key, reply, experiment.now)
            experiment.save()
            return reply

        return self.database.write(work)

    def delete(self, name: str) -> None:
        self.database.write(
            lambda tx: lifecycle.delete(tx, self._row(tx, queries.LOCK_EXPERIMENT, name)[0])
        )
        self._cache.drop(name)
