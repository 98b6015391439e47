"""Adding the results in users' files to an experiment."""

import hashlib
import itertools
from collections.abc import Collection, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from pydantic_core import from_json

from simselect.contract import answers
from simselect.contract.encoding import dumps
from simselect.contract.errors import Invalid
from simselect.contract.settings import Settings
from simselect.experiments.actions import designs
from simselect.experiments.model import results, stopping
from simselect.experiments.model.atlas import SpaceAtlas
from simselect.experiments.model.design import Design, Result
from simselect.experiments.model.experiment import Experiment
from simselect.experiments.model.log import ImportEntry, World
from simselect.experiments.model.plan import Plan, plan_of
from simselect.experiments.reports.status import status
from simselect.files.table import Table, plain

_PART = 10_000


class Upload(NamedTuple):
    tables: list[Table]
    outputs: list[str]  # The names of the tables' columns of values.


def plan(name: str, settings: Settings, upload: Upload) -> Plan:
    """An experiment with the designs that the files name."""
    found = _designs_of(upload.tables)
    if len(found) < 2:
        raise Invalid(
            f"holds one design, {found[0].name!r}, and a comparison needs two; give more files,"
            " import it into an existing experiment, or name the design's column with --design",
            upload.tables[0].file,
        )
    return plan_of(name, settings, found)


def _designs_of(tables: Sequence[Table]) -> list[Design]:
    found: dict[str, Design] = {}
    for table in tables:
        for name, params in zip(table.names, table.params, strict=True):
            found.setdefault(name, Design(name, dumps(params)))
    return list(found.values())


def _spelt_as(names: Collection[str], params: dict[str, Any]) -> dict[str, Any]:
    """A header may differ from a parameter in letter case, where only one can be meant."""

    def meant(key: str) -> str:
        alike = [each for each in names if each.casefold() == key.casefold()]
        return alike[0] if len(alike) == 1 else key

    spelt = {meant(key): value for key, value in params.items()}
    return spelt if len(spelt) == len(params) else params


def _placed(
    experiment: Experiment, atlas: SpaceAtlas, tables: Sequence[Table]
) -> tuple[dict[str, int], list[Design]]:
    """As `_match`, in a space. Pilot runs from outside it still teach the model."""
    positions: dict[str, int] = {}
    new: dict[str, tuple[int, Design]] = {}
    for design in _designs_of(tables):
        field = f"design {design.name[:100]!r}"
        params = from_json(design.params) or atlas.params_of(design.name, "design")
        placed = atlas.admit(
            _spelt_as(experiment.settings.space or {}, params), field, outside=True
        )
        position = experiment.positions.get(placed.name)
        if position is None:
            position = new.setdefault(placed.name, (len(experiment.designs) + len(new), placed))[0]
        positions[design.name] = position
    return positions, designs.unknown(experiment, [design for _, design in new.values()])


def _match(experiment: Experiment, tables: Sequence[Table]) -> tuple[dict[str, int], list[Design]]:
    """Each name's position, by name or else by equal params; and the designs to add."""
    if experiment.atlas:
        return _placed(experiment, experiment.atlas, tables)
    positions = {}
    new: list[Design] = []
    by_name: dict[str, int] = {}
    for design in _designs_of(tables):
        position = experiment.find(design.name)
        if position is None:
            by_name = by_name or {
                plain(name).strip(): at for name, at in experiment.positions.items()
            }
            position = by_name.get(design.name)
        if position is None:
            alike = experiment.with_params(from_json(design.params))
            if design.params != "{}":
                position = alike[-1] if alike else None
            elif not alike:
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
) -> Iterator[Result]:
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
            yield Result(design, named, None, None, int(size), variance if size > 1 else None)


def add_results(experiment: Experiment, upload: Upload, world: World) -> answers.Imported:
    tables, outputs = upload
    if outputs != list(dict.fromkeys(experiment.outputs)):
        raise Invalid("the experiment was replaced during the upload; send it again")
    positions, new = _match(experiment, tables)
    results.check_names(experiment, outputs)
    for table in tables:
        if (table.size > 1).any():
            results.check_summary(experiment, table.file)

    designs.join(experiment, new, world.log)
    earlier = {each.digest for each in world.log.imports()}
    files, before = [], experiment.progress.observed
    for table in tables:
        owners = np.array([positions[name] for name in table.names], dtype=np.intp)
        digests = _digests(table, owners)
        start = _seen(earlier, digests)
        rest = _results(table, start, owners, outputs)
        while part := list(itertools.islice(rest, _PART)):
            results.admit(experiment, part, world)
        if start < len(digests):
            earlier.add(digest := f"{len(digests)}:{digests[-1]:x}")
            world.log.append(ImportEntry(digest, world.now))
        files.append(answers.FileReport(**table.report(), duplicates=int(table.size[:start].sum())))
    stopping.review(experiment, world)
    return answers.Imported(
        recorded=experiment.progress.observed - before,
        duplicates=sum(each.duplicates for each in files),
        designs_added=len(new),
        files=files,
        experiment=status(experiment.snapshot()),
    )


def fill(experiment: Experiment, upload: Upload, world: World) -> answers.Imported:
    """The same for an experiment made from these files, all of whose designs they brought."""
    imported = add_results(experiment, upload, world)
    return imported.model_copy(update={"designs_added": len(experiment.designs)})
