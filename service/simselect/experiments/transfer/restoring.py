"""Making an experiment again from its export. Statistics are recomputed from the log."""

import itertools
from collections.abc import Iterator
from typing import Any, NamedTuple

from simselect.contract import answers, limits
from simselect.contract.archive import Head, Part
from simselect.contract.encoding import dumps
from simselect.contract.errors import Conflict, Invalid, Refusal, TooLarge
from simselect.contract.fields import parse
from simselect.experiments.model import results
from simselect.experiments.model.atlas import ListAtlas, space_atlas
from simselect.experiments.model.design import Design, Result, folded
from simselect.experiments.model.experiment import Experiment
from simselect.experiments.model.leases import Lease
from simselect.experiments.model.log import (
    CheckpointEntry,
    FailureEntry,
    ImportEntry,
    Log,
    ObservationEntry,
    World,
)
from simselect.experiments.model.plan import Plan
from simselect.experiments.model.question import check
from simselect.experiments.reports.status import status
from simselect.experiments.runtime.replies import Reply, RequestKey
from simselect.experiments.runtime.service import Service
from simselect.experiments.transfer import exporting
from simselect.files.text import Text, opening
from simselect.store.errors import DUPLICATE

_DAMAGED = "is not as `simselect export` wrote it; export it again"


class _Archive(NamedTuple):
    file: str
    head: Head
    text: Text


def is_archive(data: bytes) -> bool:
    return exporting.FORMAT in opening(data)[:60]


def _require(condition: object) -> None:
    if not condition:
        raise Invalid(_DAMAGED)


def _parts(text: Text) -> Iterator[Part]:
    for line in itertools.islice(filter(str.strip, text), 1, None):
        _require(line.count(",") < limits.VALUES)
        yield parse(Part, line.strip()[:-1].encode())


def restore(service: Service, name: str, file: str, data: bytes, key: RequestKey | None) -> Reply:
    try:
        text = Text(data)
        first = next(filter(str.strip, text)).strip()
        _require(first.endswith("},"))
        head = parse(Head, first[1:-1].encode())
        plan = Plan(
            name, head.fingerprint, head.settings, _designs(text), head.nonce, head.created_at
        )
        _require(head.settings.initial_samples and head.settings.seed is not None)
        check(head.settings, len(plan.designs))
        _check_search(plan)
        reply = service.create_filled(plan, _fill, _Archive(file, head, text), key)
    except DUPLICATE:
        raise Invalid(_DAMAGED, file) from None
    except Refusal as refusal:
        raise type(refusal)(str(refusal), file) from None
    if reply is None:
        raise Conflict(f"{name!r} exists; a whole experiment needs a new name", "name")
    return reply


def _check_search(plan: Plan) -> None:
    settings = plan.settings
    _require(settings.search or not settings.space)
    if settings.space:
        (atlas := space_atlas(settings)).check(settings.select)
        for design in plan.designs:
            atlas.locate(design)
    elif settings.search:
        ListAtlas(plan.designs)


def _designs(text: Text) -> list[Design]:
    designs: list[Design] = []
    for part in itertools.takewhile(lambda part: part.designs, _parts(text)):
        for name, params, issued, failures, strikes, retired, searched in part.designs:
            _require(searched <= issued)
            rest = failures, strikes, retired, searched
            designs.append(Design(name, dumps(params), issued, issued, {}, None, *rest))
        if len(designs) > limits.DESIGNS:
            raise TooLarge(f"holds over {limits.DESIGNS:,} designs")
    _require(len({design.name for design in designs}) == len(designs))
    return designs


def _fill(experiment: Experiment, archive: _Archive, world: World) -> answers.Imported:
    (file, head, text), log = archive, world.log
    progress, designs, ended = experiment.progress, experiment.designs, False
    for part in _parts(text):
        for row in part.leases:
            _lease(experiment, Lease(*row))
        for result in part.observations:
            _observation(experiment, result, log)
        for failure in part.failures:
            progress.failures += 1
            _require(failure[0] == progress.failures and failure[1] < len(designs))
            log.append(FailureEntry(*failure))
        for sequence, observed, best, mean, measures, at in part.history:
            progress.checkpoints += 1
            _require(sequence == progress.checkpoints)
            written = None if measures is None else measures.model_dump_json(exclude_unset=True)
            log.append(CheckpointEntry(sequence, observed, best, mean, written, at))
        for each in part.imports:
            log.append(ImportEntry(*each))
        ended = part.end
    if not ended:
        raise Invalid("is cut short; export or copy it again")
    standing = head.progress
    _require(standing.observed == progress.observed)
    named = standing.certified, standing.unjudged, standing.failing, standing.leaders
    finalists, settings = standing.finalists, head.settings
    _require(all(at < len(designs) for each in (*named, finalists) for at in each or ()))
    _require(max(len(standing.certified or ()), len(standing.leaders)) <= settings.select)
    _require(finalists is None or settings.search)
    _require(all(at in (finalists or ()) for at, each in enumerate(designs) if each.searched))
    _require(len({len(each) for each in standing.kernels}) < 2)
    entrants = designs if finalists is None else [designs[at] for at in finalists]
    left = sum(each.retired is None for each in entrants)
    _require(left >= settings.select or (settings.space and finalists is None))
    _require((standing.baseline is None) == (settings.baseline is None))
    _require(all(at is None or at < len(designs) for at in (*standing.hoped, standing.baseline)))
    _require(standing.decision is None or standing.state == "finished")
    for field, value in standing.model_dump(mode="json").items():
        setattr(progress, field, value)
    names = (name for design in designs for name in design.overall)
    progress.outputs = list(dict.fromkeys(names))
    results.check_names(experiment, ())
    experiment.rebuild(log)
    report = answers.FileReport(
        file=file,
        layout="whole experiment",
        design_count=len(designs),
        counts={},
        observations=progress.observed,
        duplicates=0,
        skipped=[],
        notes=[],
    )
    return answers.Imported(
        recorded=progress.observed,
        duplicates=0,
        designs_added=len(designs),
        files=[report],
        experiment=status(experiment.snapshot()),
    )


def _lease(experiment: Experiment, lease: Lease) -> None:
    _require(lease.design < len(experiment.designs) and not experiment.progress.observations)
    design = experiment.designs[lease.design]
    _require(lease.replication <= design.issued)
    experiment.put_lease(lease)
    if lease.replication <= design.searched:
        return
    settled = min(design.settled, lease.replication - 1)
    experiment.put_design(lease.design, design._replace(settled=settled, settled_statistics={}))


def _observation(experiment: Experiment, row: tuple[Any, ...], log: Log) -> None:
    sequence, position, replication, size, value, variance, outputs, *rest = row
    progress = experiment.progress
    progress.observations += 1
    progress.observed += size
    _require(sequence == progress.observations and position < len(experiment.designs))
    design = experiment.designs[position]
    _require(replication + size - 1 <= design.issued)
    _require(experiment.ledger.get((position, replication)) is None)
    result = Result(
        position, outputs or {experiment.outputs[0]: value}, size=size, variance=variance
    )
    results.check_outputs(experiment, result.outputs, "observations")
    if size > 1:
        results.check_summary(experiment, "observations")
        progress.summaries = True
    in_order = design.settled_statistics
    if replication <= design.searched:
        design = design._replace(search_statistics=folded(design.search_statistics or {}, [result]))
    else:
        if in_order is not None and replication <= design.settled:
            in_order = folded(in_order, [result])
        statistics = folded(design.statistics, [result])
        design = design._replace(statistics=statistics, settled_statistics=in_order)
    experiment.put_design(position, design)
    log.append(ObservationEntry._make((*row[:6], outputs and dumps(outputs), *rest)))
