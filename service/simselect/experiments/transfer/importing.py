"""Adding the results in users' files to an experiment."""

import itertools
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from simselect.contract import answers
from simselect.contract.encoding import dumps
from simselect.contract.errors import Invalid
from simselect.contract.settings import Settings
from simselect.core.moments import Moments
from simselect.experiments.actions import designs
from simselect.experiments.model import results, stopping
from simselect.experiments.model.design import Design, Outputs, Result
from simselect.experiments.model.experiment import Experiment
from simselect.experiments.model.log import ImportEntry, World
from simselect.experiments.model.plan import Plan, plan_of
from simselect.experiments.reports.status import status
from simselect.experiments.transfer import matching, repeats
from simselect.files.runs import Ints, Mask, ranks
from simselect.files.table import Table

_PART = 20_000


class Upload(NamedTuple):
    tables: list[Table]
    outputs: list[str]  # The names of the tables' columns of values.
    known: Sequence[Mask] = ()  # For each table, the results that were found to be stored.
    all_new: bool = False

    @property
    def is_large(self) -> bool:
        """Whether to store it in parts. Summaries are few, and are not."""
        single = all((each.size == 1).all() for each in self.tables)
        return single and sum(len(each.line) for each in self.tables) > _PART


class Part(NamedTuple):
    table: Table
    owners: Ints  # The position of each of its designs.
    rows: Ints  # The new ones, in replication order, which common random numbers pair by.


class Intake(NamedTuple):
    """What an upload brings to an experiment as it stands."""

    outputs: list[str]
    new: list[Design]
    parts: list[Part]
    digests: list[str]
    sequence: int  # The log's last.
    issued: Ints  # Each design's last replication.
    # Once the results are in the log: their statistics, and their time.
    logged: dict[int, Outputs] | None = None
    logged_at: float | None = None


def plan(name: str, settings: Settings, upload: Upload) -> Plan:
    """An experiment with the designs that the files name."""
    found = matching.designs_of(upload.tables)
    if len(found) < 2:
        raise Invalid(
            f"holds one design, {found[0].name!r}, and a comparison needs two; give more files,"
            " import it into an existing experiment, or name the design's column with --design",
            upload.tables[0].file,
        )
    return plan_of(name, settings, found)


def owners_of(table: Table, positions: dict[str, int]) -> Ints:
    return np.array([positions[name] for name in table.names], dtype=np.intp)


def checked(experiment: Experiment, upload: Upload, world: World) -> Intake:
    """It changes nothing."""
    if upload.outputs != list(dict.fromkeys(experiment.outputs)):
        raise Invalid("the experiment was replaced during the upload; send it again")
    positions, new = matching.match(experiment, upload.tables)
    results.check_names(experiment, upload.outputs)
    earlier = {each.digest for each in world.log.imports()}
    parts, added = [], []
    for table, known in itertools.zip_longest(upload.tables, upload.known):
        if (table.size > 1).any():
            results.check_summary(experiment, table.file)
        digests = repeats.digests(table, owners := owners_of(table, positions))
        fresh = np.ones(len(digests), dtype=bool) if known is None else ~known
        fresh[: 0 if upload.all_new else repeats.seen(earlier, digests)] = False
        if fresh.any() and (digest := f"{len(digests)}:{digests[-1]:x}") not in earlier:
            earlier.add(digest)
            added.append(digest)
        order = np.argsort(table.replication, kind="stable").astype(np.int32)
        parts.append(Part(table, owners, order[fresh[order]]))
    issued = np.array([each.issued for each in (*experiment.designs, *new)], dtype=np.int64)
    return Intake(upload.outputs, new, parts, added, experiment.progress.observations, issued)


def _pieces(intake: Intake, size: int = _PART) -> Iterator[tuple[Table, Ints, Ints]]:
    """Some rows of a table, and their designs."""
    for table, owners, rows in intake.parts:
        for at in range(0, len(rows), size):
            yield table, (piece := rows[at : at + size]), owners[table.owner[piece]]


def _results(table: Table, rows: Ints, owners: Ints, outputs: Sequence[str]) -> Iterator[Result]:
    columns = owners, table.values[rows], table.size[rows], table.variance[rows]
    for design, values, size, variance in zip(*(each.tolist() for each in columns), strict=True):
        named = dict(zip(outputs, values, strict=True))
        yield Result(design, named, None, None, int(size), variance if size > 1 else None)


def entries(intake: Intake) -> Iterator[dict[str, Sequence[Any]]]:
    """The log's columns for single results, in parts."""
    sequence, issued = intake.sequence, intake.issued.copy()
    for table, rows, owners in _pieces(intake):
        replications = issued[owners] + ranks(owners) + 1
        issued += np.bincount(owners, minlength=len(issued))
        values = table.values[rows]
        part: dict[str, Sequence[Any]] = {
            "sequence": range(sequence + 1, (sequence := sequence + len(rows)) + 1),
            "design": owners.tolist(),
            "replication": replications.tolist(),
            "value": values[:, 0].tolist(),
        }
        if len(intake.outputs) > 1:
            named = (dict(zip(intake.outputs, each, strict=True)) for each in values.tolist())
            part["outputs"] = [*map(dumps, named)]
        yield part


def _moments(groups: Ints, values: Any) -> list[Moments]:
    """Centred on a group's first value, so that equal results have a variance of exactly 0."""
    count, first = np.bincount(groups), values[np.unique(groups, return_index=True)[1]]
    centred = values - first[groups]
    shift = np.bincount(groups, centred) / count
    centred -= shift[groups]
    m2 = np.bincount(groups, centred**2 / count[groups])
    centred /= np.sqrt(m2 + (m2 == 0))[groups]
    skewness = np.bincount(groups, centred * centred * centred) / count
    low, high = first.copy(), first.copy()
    np.minimum.at(low, groups, values)
    np.maximum.at(high, groups, values)
    columns = count, first + shift, m2 * (count / np.maximum(count - 1, 1)), skewness, low, high
    return [*map(Moments._make, zip(*(each.tolist() for each in columns), strict=True))]


def as_logged(intake: Intake, at: float) -> Intake:
    found: dict[int, Outputs] = {}
    for table, rows, owners in _pieces(intake, 5 * _PART):
        positions, groups = np.unique(owners, return_inverse=True)
        for column, name in enumerate(intake.outputs):
            for position, more in zip(
                positions.tolist(), _moments(groups, table.values[rows, column]), strict=True
            ):
                own = found.setdefault(position, {})
                own[name] = own.get(name, Moments()).merged(more)
    return intake._replace(logged=found, logged_at=at)


def take(experiment: Experiment, intake: Intake, world: World) -> answers.Imported:
    designs.join(experiment, intake.new, world.log)
    before = experiment.progress.observed
    if intake.logged:
        results.admit_logged(experiment, intake.logged, world)
    else:
        for piece in _pieces(intake):
            results.admit(experiment, _results(*piece, intake.outputs), world)
    for digest in intake.digests:
        world.log.append(ImportEntry(digest, intake.logged_at or world.now))
    stopping.review(experiment, world)
    files = [
        answers.FileReport(
            **table.report(), duplicates=int(table.size.sum() - table.size[rows].sum())
        )
        for table, _, rows in intake.parts
    ]
    return answers.Imported(
        recorded=experiment.progress.observed - before,
        duplicates=sum(each.duplicates for each in files),
        designs_added=len(intake.new),
        files=files,
        experiment=status(experiment.snapshot()),
    )


def add_results(experiment: Experiment, upload: Upload, world: World) -> answers.Imported:
    return take(experiment, checked(experiment, upload, world), world)


def fill(experiment: Experiment, intake: Intake, world: World) -> answers.Imported:
    """For an experiment made from these files, all of whose designs they brought."""
    imported = take(experiment, intake, world)
    return imported.model_copy(update={"designs_added": len(experiment.designs)})
