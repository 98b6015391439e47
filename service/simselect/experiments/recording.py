"""Taking in results: all or nothing, and each replication once."""

from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from pydantic_core import from_json

from simselect.contract import limits
from simselect.contract.errors import Conflict, Invalid
from simselect.contract.loop import Observation, Observations
from simselect.core.moments import Moments
from simselect.experiments import finishing, leasing
from simselect.experiments.design import Outputs, dumps, merged
from simselect.experiments.experiment import Experiment
from simselect.experiments.ledger import Key, read_lease_id
from simselect.experiments.question import needs_paths
from simselect.store import queries


class Result(NamedTuple):
    """One row of the log. With no replication, it takes its design's next number."""

    design: int
    outputs: dict[str, float]
    replication: int | None = None
    attempt: int | None = None
    size: int = 1
    variance: float | None = None

    @property
    def moments(self) -> Outputs:
        variance = self.variance or 0.0
        return {
            name: Moments.of(value, self.size, variance) for name, value in self.outputs.items()
        }


def _stored(row: Any, objective: str) -> Result:
    _, design, replication, count, value, variance, outputs, attempt, *_ = row
    named = {objective: value} if outputs is None else from_json(outputs)
    return Result(design, named, replication, attempt, count, variance)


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


def _results(experiment: Experiment, given: Observation, field: str) -> Iterator[Result]:
    objective = experiment.outputs[0]
    values: list[Any] = given.values or [given.mean if given.value is None else given.value]
    each: list[Any] = [given.outputs] if given.outputs else [{objective: value} for value in values]
    check_outputs(experiment, each[0], f"{field}.outputs")
    if given.lease is not None:
        found = read_lease_id(experiment.nonce, given.lease)
        if found is None:
            raise Invalid("this experiment gave out no such lease; check the id", f"{field}.lease")
        (design, replication), attempt = found
        if design >= len(experiment.designs) or replication > experiment.designs[design].issued:
            raise Invalid("is newer than this database; send design instead", f"{field}.lease")
        yield Result(design, each[0], replication, attempt)
        return
    design = experiment.position(given.design or "", f"{field}.design")
    if given.count and given.count > 1:
        check_summary(experiment, field)
        yield Result(design, each[0], size=given.count, variance=given.variance)
    else:
        yield from (Result(design, outputs) for outputs in each)


def _earlier(experiment: Experiment, key: Key) -> Result | None:
    if experiment.ledger.get(key):
        return None
    at = {"at_experiment": experiment.id, "at_design": key[0], "at_replication": key[1]}
    row = experiment.tx.row(queries.OBSERVATION, **at)
    return row and _stored(row, experiment.outputs[0])


def record(experiment: Experiment, request: Observations) -> dict[str, Any]:
    results: list[Result] = []
    first: dict[Key, Result] = {}
    duplicates = 0
    for index, given in enumerate(request.observations):
        field = f"observations[{index}]"
        for result in _results(experiment, given, field):
            if result.replication is not None:
                key = result.design, result.replication
                if earlier := first.get(key) or _earlier(experiment, key):
                    if earlier.attempt == result.attempt and earlier.outputs != result.outputs:
                        was = dumps(earlier.outputs)
                        raise Conflict(
                            f"this lease already reported {was}; a run has one result", field
                        )
                    duplicates += 1
                    continue
                first[key] = result
            results.append(result)
    check_names(experiment, (name for result in results for name in result.outputs))
    recorded = store(experiment, results)
    if recorded:
        finishing.review(experiment)
    answer = {"recorded": recorded, "duplicates": duplicates, "state": experiment.progress.state}
    return answer | leasing.lease(experiment, request.next) if request.next else answer


def store(experiment: Experiment, results: Iterable[Result]) -> int:
    """Log checked results and fold them into the statistics; returns the replications added."""
    progress, before = experiment.progress, experiment.progress.observed
    exact = experiment.question.exact.sum() if progress.certified is not None else 0
    by_design: dict[int, list[Result]] = {}
    issued: dict[int, int] = {}
    for result in results:
        if result.replication is None:
            last = issued.get(result.design, experiment.designs[result.design].issued)
            issued[result.design] = last + result.size
            result = result._replace(replication=last + 1)
        _log(experiment, result)
        by_design.setdefault(result.design, []).append(result)
    for position, new in by_design.items():
        design = experiment.designs[position]
        experiment.put_design(
            position, design._replace(issued=issued.get(position, design.issued), strikes=0)
        )
        settle(experiment, position, new)
        if unseen := experiment.designs[position].statistics.keys() - progress.outputs:
            progress.outputs = [*progress.outputs, *sorted(unseen)]
    if by_design:
        progress.failing = []
    if exact and experiment.question.exact.sum() < exact:
        progress.certified = None  # It rested on single runs of what has turned out noisy.
    experiment.events["observations"] += progress.observed - before
    return progress.observed - before


def _log(experiment: Experiment, result: Result) -> None:
    progress, key = experiment.progress, (result.design, result.replication or 0)
    lease = experiment.ledger.get(key)
    if lease:
        experiment.drop_lease(key)
    progress.observations += 1
    progress.observed += result.size
    progress.summaries |= result.size > 1
    experiment.log(
        "observations",
        {
            "sequence": progress.observations,
            "design": result.design,
            "replication": result.replication,
            "count": result.size,
            "value": result.outputs[experiment.outputs[0]],
            "variance": result.variance,
            "outputs": dumps(result.outputs) if len(result.outputs) > 1 else None,
            "attempt": result.attempt,
            "seed": lease.seed if lease else result.attempt and experiment.seeds.of(*key),
            "worker": lease.worker if lease and lease.attempt == result.attempt else None,
            "recorded_at": experiment.now,
        },
    )


def _folded(outputs: Outputs, results: Iterable[Result]) -> Outputs:
    for result in results:
        outputs = merged(outputs, result.moments)
    return outputs


def settle(experiment: Experiment, position: int, new: list[Result]) -> None:
    """Fold in new results, and move the design's settled mark up to its first open replication."""
    design = experiment.designs[position]
    still_out = experiment.ledger.by_design.get(position)
    mark = min(still_out) - 1 if still_out else design.issued
    statistics, in_order = _folded(design.statistics, new), design.settled_statistics
    if not still_out or (in_order is None and all((each.replication or 0) <= mark for each in new)):
        in_order = None
    elif in_order is None:
        in_order = _folded(
            design.statistics, (each for each in new if (each.replication or 0) <= mark)
        )
    else:
        # Results that ran ahead wait in the log, and each is read back once.
        due = [each for each in new if (each.replication or 0) <= design.settled]
        if mark > design.settled:
            at = {"at_experiment": experiment.id, "at_design": position}
            rows = experiment.tx.rows(
                queries.OBSERVATIONS_BETWEEN, **at, after=design.settled, upto=mark
            )
            due += [_stored(row, experiment.outputs[0]) for row in rows]
        in_order = _folded(in_order, due)
    experiment.put_design(
        position, design._replace(settled=mark, statistics=statistics, settled_statistics=in_order)
    )
