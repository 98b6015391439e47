"""Adding the results in users' files to an experiment."""

import hashlib
import itertools
import json
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray
from pydantic_core import from_json

from simselect.contract.errors import Invalid
from simselect.experiments import designs, finishing, recording, reports
from simselect.experiments.design import Design, dumps
from simselect.experiments.experiment import Experiment
from simselect.experiments.view import View
from simselect.files.table import Table, plain
from simselect.store import queries

_PART = 10_000


def designs_of(tables: Sequence[Table]) -> list[Design]:
    found: dict[str, Design] = {}
    for table in tables:
        for name, params in zip(table.names, table.params, strict=True):
            found.setdefault(name, Design(name, dumps(params)))
    return list(found.values())


def _canonical(design: Design) -> str:
    params = from_json(design.params)
    whole = {
        key: int(value) for key, value in params.items() if type(value) is float and value % 1 == 0
    }
    return json.dumps(params | whole, sort_keys=True)


def _match(experiment: Experiment, tables: Sequence[Table]) -> tuple[dict[str, int], list[Design]]:
    """Each name's position, by name or else by equal params; and the designs to add."""
    positions = {}
    new: list[Design] = []
    by_params: dict[str, int] | None = None
    by_name: dict[str, int] = {}
    for design in designs_of(tables):
        position = experiment.positions.get(design.name)
        if position is None:
            by_name = by_name or {
                plain(name).strip(): at for name, at in experiment.positions.items()
            }
            position = by_name.get(design.name)
        if position is None:
            if by_params is None:
                by_params = {_canonical(each): at for at, each in enumerate(experiment.designs)}
            if design.params != "{}":
                position = by_params.get(_canonical(design))
            elif "{}" not in by_params:
                raise Invalid(
                    f"there is no design {design.name!r}, and without params no worker could run"
                    " it; add it first, or name the parameters' columns with --design",
                    "design",
                )
        if position is None:
            position = len(experiment.designs) + len(new)
            new.append(design)
        positions[design.name] = position
    return positions, designs.unknown(experiment, new)


def _digests(table: Table, owners: NDArray[np.intp]) -> NDArray[np.uint64]:
    """For each n, a digest of the first n entries that is blind to their order."""
    mixed = np.array(
        [int.from_bytes(hashlib.sha256(str(at).encode()).digest()[:8]) for at in owners], np.uint64
    )
    mixed = mixed[table.owner]
    for column in (table.size, *table.values.T):
        # Spreadsheets keep 15 digits, so a file saved again differs beyond them.
        fraction, exponent = np.frexp(column)
        for part in (np.round(fraction * 2**28), exponent):
            mixed = (mixed ^ part.astype(np.int64).view(np.uint64)) * np.uint64(0x9E3779B97F4A7C15)
            mixed ^= mixed >> np.uint64(29)
    return mixed.cumsum()


def _seen(earlier: set[str], digests: NDArray[np.uint64]) -> int:
    """How many entries were imported before: all, or those a file had before it grew."""
    counts = (int(each.partition(":")[0]) for each in earlier)
    return max(
        (n for n in counts if 0 < n <= len(digests) and f"{n}:{digests[n - 1]:x}" in earlier),
        default=0,
    )


def _results(
    table: Table, start: int, owners: NDArray[np.intp], outputs: Sequence[str]
) -> Iterator[recording.Result]:
    # In replication order, which is what common random numbers pair by.
    order = start + np.argsort(table.replication[start:], kind="stable")
    for at in range(0, len(order), _PART):
        part = order[at : at + _PART]
        columns = (
            owners[table.owner[part]],
            table.values[part],
            table.size[part],
            table.variance[part],
        )
        for design, values, size, variance in zip(
            *(each.tolist() for each in columns), strict=True
        ):
            named = dict(zip(outputs, values, strict=True))
            yield recording.Result(
                design, named, None, None, int(size), variance if size > 1 else None
            )


def import_tables(
    experiment: Experiment, tables: Sequence[Table], outputs: Sequence[str], created: bool = False
) -> dict[str, Any]:
    if list(outputs) != outputs_wanted(experiment):
        raise Invalid("the experiment was replaced during the upload; send it again")
    positions, new = _match(experiment, tables)
    recording.check_names(experiment, outputs)
    for table in tables:
        if (table.size > 1).any():
            recording.check_summary(experiment, table.file)
    # Nothing is refused from here on.
    designs.add(experiment, new)
    earlier = {row[0] for row in experiment.tx.rows(queries.IMPORTS, at_experiment=experiment.id)}
    files, before = [], experiment.progress.observed
    for table in tables:
        owners = np.array([positions[name] for name in table.names], dtype=np.intp)
        digests = _digests(table, owners)
        start = _seen(earlier, digests)
        results = _results(table, start, owners, outputs)
        while part := list(itertools.islice(results, _PART)):
            recording.store(experiment, part)
        if start < len(digests):
            earlier.add(digest := f"{len(digests)}:{digests[-1]:x}")
            experiment.log("imports", {"digest": digest, "imported_at": experiment.now})
        files.append(table.report() | {"duplicates": int(table.size[:start].sum())})
    finishing.review(experiment)
    return {
        "recorded": experiment.progress.observed - before,
        "duplicates": sum(each["duplicates"] for each in files),
        "designs_added": len(experiment.designs) if created else len(new),
        "files": files,
        "experiment": reports.status(View.of(experiment)),
    }


def outputs_wanted(experiment: Experiment) -> list[str]:
    return list(dict.fromkeys(experiment.outputs))
