"""An experiment, its designs or its observations, as a stream of bytes.

Logs are append-only, so each part is read in a short transaction of its own, and the whole is
still the experiment as it stood at the start.
"""

from collections.abc import Iterator
from dataclasses import asdict
from typing import Any

from pydantic_core import from_json, to_json

from simselect.contract.errors import NotFound
from simselect.experiments import reports
from simselect.experiments.experiment import Experiment
from simselect.experiments.listings import Logs
from simselect.experiments.service import Service
from simselect.experiments.view import View
from simselect.files.writing import as_csv, as_json
from simselect.store import queries

FORMAT, VERSION = "simselect-experiment", 1
_PART = 2000


def _log(service: Service, logs: Logs, log: str) -> Iterator[list[Any]]:
    for after in range(0, logs.last[log], _PART):
        rows = service.database.read(lambda tx, after=after: logs.rows(tx, log, after, _PART))  # type: ignore[misc]
        if not rows:
            raise NotFound("the experiment was deleted during the export")
        yield rows


def designs(service: Service, name: str, form: str) -> Iterator[bytes]:
    view = service.view(name)
    parts = (
        reports.ranked(view, start, _PART)["designs"]
        for start in range(0, len(view.designs), _PART)
    )
    return as_json("designs", parts) if form == "json" else _designs_csv(view, parts)


def _designs_csv(view: View, parts: Iterator[list[dict[str, Any]]]) -> Iterator[bytes]:
    keys = list(dict.fromkeys(key for each in view.designs for key in from_json(each.params)))
    keys = keys if len(keys) <= 1000 else []
    outputs = [name for name in view.progress.outputs if name != view.objective]
    before = ["name", "rank", "selected", "count", "mean", "variance"]
    after = ["share", "optimal_share", "probability_feasible", "in_contention", "retired"]

    def row(design: dict[str, Any]) -> list[Any]:
        return [
            *(design[key] for key in before),
            *(design["interval"] or (None, None)),
            *(design[key] for key in after),
            *(design["outputs"].get(name, {}).get("mean") for name in outputs),
            *(design["params"].get(key) for key in keys),
        ]

    names = [*before, "interval_low", "interval_high", *after]
    names += [f"mean.{name}" for name in outputs] + [f"params.{key}" for key in keys]
    return as_csv(names, (map(row, part) for part in parts))


def observations(service: Service, name: str, form: str) -> Iterator[bytes]:
    logs, outputs = service.read(name, lambda each: (Logs(each), each.progress.outputs))
    parts = (
        [logs.observation(row) for row in rows] for rows in _log(service, logs, "observations")
    )
    if form == "json":
        return as_json("observations", parts)
    fixed = ["design", "replication", "count", "value", "variance", "seed", "worker", "recorded_at"]
    outputs = [each for each in outputs if each != logs.objective]

    def row(each: dict[str, Any]) -> list[Any]:
        return [*(each[key] for key in fixed), *map((each["outputs"] or {}).get, outputs)]

    names = fixed + [f"outputs.{each}" if each in fixed else each for each in outputs]
    return as_csv(names, (map(row, part) for part in parts))


def _snapshot(experiment: Experiment) -> tuple[Logs, dict[str, Any], dict[str, list[Any]]]:
    head = {
        "format": FORMAT,
        "version": VERSION,
        "name": experiment.name,
        "nonce": experiment.nonce,
        "fingerprint": experiment.fingerprint,
        "created_at": experiment.created_at,
        "settings": experiment.settings.model_dump(),
        "progress": asdict(experiment.progress),
    }
    ledger = experiment.ledger
    small = {
        "leases": [*ledger.live.values(), *ledger.waiting.values()],
        "imports": experiment.tx.rows(queries.IMPORTS, at_experiment=experiment.id),
    }
    return Logs(experiment), head, small


def archive(service: Service, name: str) -> Iterator[bytes]:
    """A JSON array with one element a line, so that it can be read back in parts."""
    logs, head, small = service.read(name, _snapshot)

    def lines() -> Iterator[bytes]:
        yield b"[" + to_json(head) + b",\n"
        rows = [
            (each.name, each.params, each.issued, each.failures, each.strikes, each.retired)
            for each in logs.designs
        ]
        for key, items in {"designs": rows, **small}.items():
            for start in range(0, len(items), 200):
                yield to_json({key: items[start : start + 200]}) + b",\n"
        for log in logs.last:
            for part in _log(service, logs, log):
                for start in range(0, len(part), 200):
                    yield to_json({log: part[start : start + 200]}) + b",\n"
        yield b'{"end":true}]\n'

    return lines()
