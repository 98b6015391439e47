"""An experiment, its designs or its observations, as a stream of bytes.

Logs are append-only, so each part is read in a short transaction of its own, and the whole is
still the experiment as it stood at the start.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import asdict
from typing import Any

from pydantic_core import from_json, to_json

from simselect.contract import answers
from simselect.contract.errors import NotFound
from simselect.experiments.model.log import (
    CheckpointEntry,
    FailureEntry,
    Numbered,
    ObservationEntry,
)
from simselect.experiments.model.records import Records
from simselect.experiments.model.snapshot import Snapshot
from simselect.experiments.reports import listings, ranking
from simselect.files.writing import as_csv, as_json

FORMAT, VERSION = "simselect-experiment", 1
_PART = 2000


def _log(records: Records, kind: type[Numbered]) -> Iterator[list[Numbered]]:
    for after in range(0, records.last[kind], _PART):
        if not (entries := records.entries(kind, after, _PART)):
            raise NotFound("the experiment was deleted during the export")
        yield entries


def designs(snapshot: Snapshot, form: str) -> Iterator[bytes]:
    parts = (
        ranking.ranked(snapshot, start, _PART).designs
        for start in range(0, len(snapshot.designs), _PART)
    )
    return as_json("designs", parts) if form == "json" else _designs_csv(snapshot, parts)


def _designs_csv(
    snapshot: Snapshot, parts: Iterator[list[answers.RankedDesign]]
) -> Iterator[bytes]:
    keys = list(dict.fromkeys(key for each in snapshot.designs for key in from_json(each.params)))
    keys = keys if len(keys) <= 1000 else []
    outputs = [name for name in snapshot.progress.outputs if name != snapshot.objective]
    before = ["name", "rank", "selected", "count", "mean", "variance"]
    after = ["share", "optimal_share", "probability_feasible", "in_contention", "retired"]

    def row(design: answers.RankedDesign) -> list[Any]:
        return [
            *(getattr(design, key) for key in before),
            *(design.interval or (None, None)),
            *(getattr(design, key) for key in after),
            *(design.outputs[name].mean if name in design.outputs else None for name in outputs),
            *(design.params.get(key) for key in keys),
        ]

    names = [*before, "interval_low", "interval_high", *after]
    names += [f"mean.{name}" for name in outputs] + [f"params.{key}" for key in keys]
    return as_csv(names, (map(row, part) for part in parts))


def observations(records: Records, form: str) -> Iterator[bytes]:
    parts = (
        [listings.observation(records, entry) for entry in entries]
        for entries in _log(records, ObservationEntry)
    )
    if form == "json":
        return as_json("observations", parts)
    fixed = ["design", "replication", "count", "value", "variance", "seed", "worker", "recorded_at"]
    outputs = [each for each in records.progress.outputs if each != records.objective]

    def row(each: answers.StoredObservation) -> list[Any]:
        return [*(getattr(each, key) for key in fixed), *map((each.outputs or {}).get, outputs)]

    names = fixed + [f"outputs.{each}" if each in fixed else each for each in outputs]
    return as_csv(names, (map(row, part) for part in parts))


def _lines(key: str, parts: Iterable[Sequence[Any]]) -> Iterator[bytes]:
    for part in parts:
        for start in range(0, len(part), 200):
            yield to_json({key: part[start : start + 200]}) + b",\n"


def archive(records: Records) -> Iterator[bytes]:
    """A JSON array with one element a line, so that it can be read back in parts."""
    head = {"format": FORMAT, "version": VERSION, **records.identity._asdict()}
    head |= {"settings": records.settings.model_dump(), "progress": asdict(records.progress)}
    yield b"[" + to_json(head) + b",\n"
    rows = [
        (
            each.name,
            each.params,
            each.issued,
            each.failures,
            each.strikes,
            each.retired,
            each.searched,
        )
        for each in records.designs
    ]
    yield from _lines("designs", [rows])
    yield from _lines("leases", [records.live + records.waiting])
    yield from _lines("imports", [records.imports])
    yield from _lines("observations", _log(records, ObservationEntry))
    yield from _lines("failures", _log(records, FailureEntry))
    yield from _lines("history", _log(records, CheckpointEntry))
    yield b'{"end":true}]\n'
