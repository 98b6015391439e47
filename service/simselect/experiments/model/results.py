"""Which results an experiment takes, and how they enter its log and its statistics."""

from collections.abc import Iterable, Mapping

from simselect.contract import limits
from simselect.contract.encoding import dumps
from simselect.contract.errors import Invalid
from simselect.core.moments import Moments
from simselect.experiments.model.design import Outputs, Result, folded
from simselect.experiments.model.experiment import Experiment
from simselect.experiments.model.log import Log, ObservationEntry, World
from simselect.experiments.model.question import needs_paths


def check_outputs(experiment: Experiment, names: Iterable[str], field: str) -> None:
    for required in experiment.outputs:
        if required not in names:
            hint = "" if experiment.settings.objective else ", or set objective at creation"
            raise Invalid(f"the output {required!r} is missing; send it{hint}", field)


def check_summary(experiment: Experiment, field: str) -> None:
    if needs_paths(experiment.settings):
        raise Invalid("kn and common random numbers pair single results; send values", field)


def check_names(experiment: Experiment, names: Iterable[str]) -> None:
    if len({*names, *experiment.progress.outputs}) > limits.OUTPUTS:
        raise Invalid(f"an experiment keeps at most {limits.OUTPUTS} outputs", "observations")


def admit(experiment: Experiment, results: Iterable[Result], world: World) -> int:
    """Log checked results and fold them into the statistics; returns the replications added."""
    progress, before = experiment.progress, experiment.progress.observed
    exact = experiment.question.exact.sum() if progress.certified is not None else 0
    late = False  # Whether a replication that was given up has reported after all.
    by_design: dict[int, list[Result]] = {}
    issued: dict[int, int] = {}
    for result in results:
        if result.replication is None:
            last = issued.get(result.design, experiment.designs[result.design].issued)
            issued[result.design] = last + result.size
            result = result._replace(replication=last + 1)
        else:
            late |= result.replication <= experiment.designs[result.design].settled
        _log(experiment, result, world)
        by_design.setdefault(result.design, []).append(result)
    for position, new in by_design.items():
        design = experiment.designs[position]
        experiment.put_design(
            position, design._replace(issued=issued.get(position, design.issued), strikes=0)
        )
        settle(experiment, position, new, world.log)
        if unseen := experiment.designs[position].overall.keys() - progress.outputs:
            progress.outputs = [*progress.outputs, *sorted(unseen)]
    if by_design:
        _after_results(experiment, world, exact, late)
    return progress.observed - before


def admit_logged(experiment: Experiment, statistics: Mapping[int, Outputs], world: World) -> None:
    """The same for single results that are logged already, under their designs' next numbers."""
    progress = experiment.progress
    exact = experiment.question.exact.sum() if progress.certified is not None else 0
    for position, more in statistics.items():
        design, count = experiment.designs[position], next(iter(more.values())).n
        waits = bool(experiment.ledger.still_out(position, design.searched))
        merged = {name: design.statistics.get(name, Moments()).merged(more[name]) for name in more}
        design = design._replace(
            issued=design.issued + count,
            settled=design.settled if waits else design.issued + count,
            statistics=design.statistics | merged,
            settled_statistics=design.in_order if waits else None,
            strikes=0,
        )
        experiment.put_design(position, design)
        progress.observations += count
        progress.observed += count
        progress.outputs = [*progress.outputs, *sorted(more.keys() - progress.outputs)]
    _after_results(experiment, world, exact, reread=True)


def _after_results(experiment: Experiment, world: World, exact: int, reread: bool) -> None:
    progress = experiment.progress
    progress.failing, progress.reported_at = [], world.now
    if progress.first_result_at is None:
        progress.first_result_at = world.now
    if reread and experiment.arrays.paths is not None:
        experiment.rebuild(world.log)
    if exact and experiment.question.exact.sum() < exact:
        progress.certified = None  # It rested on single runs of what has turned out noisy.


def _log(experiment: Experiment, result: Result, world: World) -> None:
    progress, key = experiment.progress, (result.design, result.replication or 0)
    lease = experiment.ledger.get(key)
    if lease:
        experiment.drop_lease(key)
    progress.observations += 1
    progress.observed += result.size
    progress.summaries |= result.size > 1
    entry = ObservationEntry(
        progress.observations,
        *key,
        count=result.size,
        value=result.outputs[experiment.outputs[0]],
        variance=result.variance,
        outputs=dumps(result.outputs) if len(result.outputs) > 1 else None,
        attempt=result.attempt,
        seed=lease.seed if lease else result.attempt and experiment.seed_of(*key),
        worker=lease.worker if lease and lease.attempt == result.attempt else None,
        recorded_at=world.now,
    )
    world.log.append(entry)


def settle(experiment: Experiment, position: int, new: list[Result], log: Log) -> None:
    """Fold in new results, and move the design's settled mark up to its first open replication."""
    design, paths = experiment.designs[position], experiment.arrays.has_path(position)
    if early := [each for each in new if (each.replication or 0) <= design.searched]:
        design = design._replace(search_statistics=folded(design.search_statistics or {}, early))
        new = [each for each in new if (each.replication or 0) > design.searched]
    still_out = experiment.ledger.still_out(position, design.searched)
    mark = min(still_out) - 1 if still_out else design.issued
    in_order = design.settled_statistics
    if in_order is None:
        due = [each for each in new if (each.replication or 0) <= mark]
        in_order = folded(design.statistics, due) if len(due) < len(new) else None
    else:
        # Results that ran ahead wait in the log, and each is read back once.
        due = [each for each in new if (each.replication or 0) <= design.settled]
        if mark > design.settled and (still_out or paths):
            entries = log.observations(position, design.settled, mark)
            due += [each.result(experiment.outputs[0]) for each in entries]
        in_order = folded(in_order, due) if still_out else None
    if paths and mark > design.settled:
        experiment.arrays.extend_path(position, mark, due)
    statistics = folded(design.statistics, new)
    experiment.put_design(
        position, design._replace(settled=mark, statistics=statistics, settled_statistics=in_order)
    )
