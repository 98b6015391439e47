"""Pages of experiments, logs, leases and workers."""

from collections.abc import Callable
from typing import Any

from pydantic_core import from_json

from simselect.experiments.clock import moment
from simselect.experiments.experiment import Experiment
from simselect.store import queries
from simselect.store.transaction import Transaction

Row = dict[str, Any]
_RECENT = 500


def _page(key: str, rows: list[Any], limit: int, shown: Callable[[Any], Row]) -> Row:
    """`rows` holds one more than asked if there are more; column 0 is the cursor."""
    cursor = str(rows[limit - 1][0]) if len(rows) > limit else None
    return {key: [shown(row) for row in rows[:limit]], "next_cursor": cursor}


def _slice(key: str, items: list[Any], start: int, limit: int, shown: Callable[[Any], Row]) -> Row:
    rows = list(enumerate(items[start : start + limit + 1], start + 1))
    return _page(key, rows, limit, lambda row: shown(row[1]))


def experiments(tx: Transaction, cursor: int, limit: int) -> Row:
    """Newest first, from their rows alone."""

    def shown(row: Any) -> Row:
        settings, progress = from_json(row[6]), from_json(row[7])
        return {
            "name": row[1],
            **{key: settings[key] for key in ("goal", "procedure", "budget")},
            **{
                key: progress[key] for key in ("state", "finish_reason", "observed", "design_count")
            },
            "ended_by": progress.get("ended_by") or progress["finish_reason"],
            "pending": row[8],
            "created_at": moment(row[4]),
        }

    (now,) = tx.row(queries.NOW)
    rows = tx.rows(queries.EXPERIMENTS, now=now, before=cursor or 2**62, limit=limit + 1)
    return _page("experiments", rows, limit, shown)


class Logs:
    """Reads an experiment's logs in a transaction of its own, with no lock held."""

    def __init__(self, experiment: Experiment) -> None:
        self.id = experiment.id
        self.objective = experiment.outputs[0]
        self.named = experiment.settings.objective is not None
        self.designs = experiment.designs.copy()
        self.live = list(experiment.ledger.live.values())
        progress = experiment.progress
        self.last = {
            "observations": progress.observations,
            "failures": progress.failures,
            "history": progress.checkpoints,
        }

    def rows(self, tx: Transaction, log: str, after: int, limit: int) -> list[Any]:
        limit = max(min(limit, self.last[log] - after), 0)  # Later rows may name later designs.
        return tx.rows(queries.PAGE[log], at_experiment=self.id, after=after, limit=limit)

    def page(self, tx: Transaction, log: str, cursor: int, limit: int) -> Row:
        shown = {
            "observations": self.observation,
            "failures": self._failure,
            "history": _checkpoint,
        }
        return _page(log, self.rows(tx, log, cursor, limit + 1), limit, shown[log])

    def outline(self, tx: Transaction, points: int) -> Row:
        """The last checkpoint in each of `points` equal stretches of the runs."""
        rows = self.rows(tx, "history", 0, self.last["history"])
        kept = {(row[1] - 1) * points // rows[-1][1]: row for row in rows}
        return {"history": list(map(_checkpoint, kept.values())), "next_cursor": None}

    def observation(self, row: Any) -> Row:
        _, design, replication, count, value, variance, outputs, _, seed, worker, at = row
        alone = {self.objective: value} if self.named else None
        return {
            "design": self.designs[design].name,
            "replication": replication,
            "count": count,
            "value": value,
            "variance": variance,
            "outputs": alone if outputs is None else from_json(outputs),
            "seed": seed,
            "worker": worker,
            "recorded_at": moment(at),
        }

    def _failure(self, row: Any) -> Row:
        fields = dict(zip(("replication", "seed", "worker", "reason"), row[2:6], strict=True))
        return {"design": self.designs[row[1]].name, **fields, "failed_at": moment(row[6])}

    def leases(self, cursor: int, limit: int) -> Row:
        def shown(lease: Any) -> Row:
            return {
                "design": self.designs[lease.design].name,
                **{key: getattr(lease, key) for key in ("replication", "seed", "worker")},
                "leased_at": moment(lease.leased_at),
                "expires_at": moment(lease.expires_at),
            }

        return _slice(
            "leases", sorted(self.live, key=lambda each: each.leased_at), cursor, limit, shown
        )

    def workers(self, tx: Transaction, cursor: int, limit: int) -> Row:
        recent = self.rows(tx, "observations", max(self.last["observations"] - _RECENT, 0), _RECENT)
        events = [(row[9], row[10], "recent_observations") for row in recent if row[7]]
        events += [(lease.worker, lease.leased_at, "pending") for lease in self.live]
        seen: dict[str | None, Row] = {}
        for worker, at, kind in sorted(events, key=lambda event: event[1]):
            entry = seen.setdefault(
                worker, {"worker": worker, "pending": 0, "recent_observations": 0}
            )
            entry[kind] += 1
            entry["last_seen"] = at
        found = sorted(seen.values(), key=lambda entry: entry["worker"] or "")
        return _slice(
            "workers",
            found,
            cursor,
            limit,
            lambda row: row | {"last_seen": moment(row["last_seen"])},
        )


def _checkpoint(row: Any) -> Row:
    _, observed, best, mean, measures, at = row
    return {
        "observed": observed,
        "best": best,
        "mean": mean,
        "measures": measures and from_json(measures),
        "recorded_at": moment(at),
    }
