"""Pages of experiments, log entries, leases and workers."""

from collections import Counter
from typing import TypeVar

from pydantic_core import from_json

from simselect.contract import answers
from simselect.contract.encoding import moment
from simselect.contract.errors import NotFound
from simselect.experiments.model.log import (
    CheckpointEntry,
    FailureEntry,
    Numbered,
    ObservationEntry,
)
from simselect.experiments.model.records import Overview, Records

T = TypeVar("T")
_RECENT = 500


def _entries(
    records: Records, kind: type[Numbered], start: int, limit: int
) -> tuple[list[Numbered], str | None]:
    """A page, and the cursor of the next."""
    found = records.entries(kind, start, limit + 1)
    return found[:limit], str(found[limit - 1].sequence) if len(found) > limit else None


def _slice(items: list[T], start: int, limit: int) -> tuple[list[T], str | None]:
    return items[start : start + limit], str(start + limit) if start + limit < len(items) else None


def summary(each: Overview) -> answers.Summary:
    settings, progress = each.settings, each.progress
    due = settings.deadline_at(each.created_at)
    return answers.Summary(
        name=each.name,
        goal=settings.goal,
        procedure=settings.procedure,
        budget=settings.budget,
        state=progress.state,
        finish_reason=progress.finish_reason,
        observed=progress.observed,
        design_count=progress.design_count,
        ended_by=progress.ended_by or progress.finish_reason,
        pending=each.pending,
        created_at=moment(each.created_at),
        series=settings.series,
        context=settings.context,
        baseline=settings.baseline and settings.baseline.model_dump(exclude_none=True),
        deadline_at=None if due is None else moment(due),
        decision=answers.Decision(**progress.decision) if progress.decision else None,
        best=progress.decision["design"] if progress.decision else each.leader,
    )


def series(name: str, decided: Overview | None, running: list[Overview]) -> answers.Series:
    if not (decided or running):
        raise NotFound(f"no experiment is of the series {name!r}; create one with that `series`")
    last = decided and summary(decided)
    return answers.Series(
        name=name,
        decision=last and last.decision,
        decided_by=last,
        running=list(map(summary, running)),
    )


def experiments(found: list[Overview], limit: int) -> answers.ExperimentPage:
    """`found` holds more than `limit` if there is another page."""
    page = list(map(summary, found[:limit]))
    cursor = str(found[limit - 1].id) if len(found) > limit else None
    return answers.ExperimentPage(experiments=page, next_cursor=cursor)


def observation(records: Records, entry: ObservationEntry) -> answers.StoredObservation:
    named = entry.outputs is not None or records.settings.objective is not None
    return answers.StoredObservation(
        design=records.designs[entry.design].name,
        replication=entry.replication,
        count=entry.count,
        value=entry.value,
        variance=entry.variance,
        outputs=entry.result(records.objective).outputs if named else None,
        seed=entry.seed,
        worker=entry.worker,
        recorded_at=moment(entry.recorded_at),
    )


def observations(records: Records, start: int, limit: int) -> answers.ObservationPage:
    entries, cursor = _entries(records, ObservationEntry, start, limit)
    page = [observation(records, each) for each in entries]
    return answers.ObservationPage(observations=page, next_cursor=cursor)


def failures(records: Records, start: int, limit: int) -> answers.FailurePage:
    entries, cursor = _entries(records, FailureEntry, start, limit)
    page = [
        answers.StoredFailure(
            design=records.designs[each.design].name,
            replication=each.replication,
            seed=each.seed,
            worker=each.worker,
            reason=each.reason,
            failed_at=moment(each.failed_at),
        )
        for each in entries
    ]
    return answers.FailurePage(failures=page, next_cursor=cursor)


def _checkpoint(entry: CheckpointEntry) -> answers.Checkpoint:
    measures = from_json(entry.measures or "{}")
    return answers.Checkpoint(
        observed=entry.observed,
        best=entry.best,
        mean=entry.mean,
        measures=measures or None,
        progress=measures.get("progress"),
        contender_count=measures.get("contender_count"),
        recorded_at=moment(entry.recorded_at),
    )


def history(records: Records, start: int, limit: int) -> answers.HistoryPage:
    entries, cursor = _entries(records, CheckpointEntry, start, limit)
    return answers.HistoryPage(history=list(map(_checkpoint, entries)), next_cursor=cursor)


def outline(records: Records, points: int) -> answers.HistoryPage:
    """The last checkpoint in each of `points` equal stretches of the runs."""
    entries = records.entries(CheckpointEntry, 0, records.progress.checkpoints)
    kept = {(each.observed - 1) * points // entries[-1].observed: each for each in entries}
    return answers.HistoryPage(history=list(map(_checkpoint, kept.values())), next_cursor=None)


def leases(records: Records, start: int, limit: int) -> answers.LeasePage:
    found, cursor = _slice(sorted(records.live, key=lambda each: each.leased_at), start, limit)
    page = [
        answers.OpenLease(
            design=records.designs[each.design].name,
            replication=each.replication,
            seed=each.seed,
            worker=each.worker,
            leased_at=moment(each.leased_at),
            expires_at=moment(each.expires_at or 0),
        )
        for each in found
    ]
    return answers.LeasePage(leases=page, next_cursor=cursor)


def workers(records: Records, start: int, limit: int) -> answers.WorkerPage:
    after = max(records.progress.observations - _RECENT, 0)
    recent = [each for each in records.entries(ObservationEntry, after, _RECENT) if each.attempt]
    reported = [(each.worker, each.recorded_at) for each in recent]
    holding = [(each.worker, each.leased_at) for each in records.live]
    last_seen = dict(sorted(reported + holding, key=lambda event: event[1]))
    results, pending = (Counter(worker for worker, _ in each) for each in (reported, holding))
    names, cursor = _slice(sorted(last_seen, key=lambda name: name or ""), start, limit)
    page = [
        answers.Worker(
            worker=name,
            pending=pending[name],
            recent_observations=results[name],
            last_seen=moment(last_seen[name]),
        )
        for name in names
    ]
    return answers.WorkerPage(workers=page, next_cursor=cursor)
