"""Adding, retiring and restoring designs."""

from collections.abc import Iterable

import numpy as np
from pydantic_core import from_json

from simselect.contract import answers, limits
from simselect.contract.errors import Conflict, Invalid
from simselect.contract.settings import RestoreDesigns, RetireDesigns
from simselect.experiments.model import stopping
from simselect.experiments.model.design import Design
from simselect.experiments.model.experiment import Experiment
from simselect.experiments.model.log import Log, World
from simselect.experiments.model.question import check
from simselect.experiments.reports.status import status


def add(experiment: Experiment, designs: list[Design], world: World) -> answers.Status:
    """A design that is there already with the same params is passed over."""
    if experiment.progress.finalists is not None:
        raise Conflict("the finalists are chosen; compare others in a new experiment", "designs")
    if atlas := experiment.atlas:
        placed = (atlas.admit(from_json(each.params), each.name) for each in designs)
        designs = [*{each.name: each for each in placed}.values()]
    new = unknown(experiment, designs)
    join(experiment, new, world.log)
    return status(experiment.snapshot())


def retire(experiment: Experiment, request: RetireDesigns, world: World) -> answers.Status:
    """Take designs out of the running. Their data stay."""
    positions = _positions(experiment, request.designs)
    if experiment.progress.baseline in positions:
        raise Conflict("holds the baseline; ask again in an experiment with another", "designs")
    left = set(np.flatnonzero(experiment.state.active[0]).tolist()) - positions
    if len(left) < experiment.settings.select and not (experiment.searching and experiment.atlas):
        raise Conflict("would leave too few designs to select from; add one first", "designs")

    if positions & set(experiment.progress.certified or ()):
        experiment.progress.certified = None
    _mark(experiment, positions, request.reason, world)
    return status(experiment.snapshot())


def restore(experiment: Experiment, request: RestoreDesigns, world: World) -> answers.Status:
    positions, designs = _positions(experiment, request.designs), experiment.designs
    if experiment.atlas and not all(experiment.atlas.locate(designs[at])[1] for at in positions):
        raise Conflict("one of them lies outside the space", "designs")

    experiment.progress.note_late(at for at in positions if designs[at].retired is not None)
    _mark(experiment, positions, None, world)
    return status(experiment.snapshot())


def unknown(experiment: Experiment, designs: list[Design]) -> list[Design]:
    """Those that the experiment lacks, if it has room for them."""
    new = []
    for design in designs:
        position = experiment.find(design.name)
        found = None if position is None else experiment.designs[position]
        if found is None or (found.name != design.name and found.params != design.params):
            new.append(design)
        elif found.params != design.params:
            raise Conflict(f"{design.name!r} exists with other params; use a new name", "designs")
    total = len(experiment.designs) + len(new)
    if total > limits.DESIGNS:
        raise Invalid(f"would make {total:,} designs; the limit is {limits.DESIGNS:,}", "designs")
    check(experiment.settings, total)
    return new


def join(experiment: Experiment, new: list[Design], log: Log) -> None:
    first = len(experiment.designs)
    experiment.progress.note_late(range(first, first + len(new)))
    experiment.add_designs(new, log)


def _positions(experiment: Experiment, names: list[str]) -> set[int]:
    return {experiment.position(name, f"designs[{at}]") for at, name in enumerate(names)}


def _mark(
    experiment: Experiment, positions: Iterable[int], reason: str | None, world: World
) -> None:
    for at in positions:
        experiment.put_design(at, experiment.designs[at]._replace(retired=reason, strikes=0))
    stopping.review(experiment, world)
