"""Adding, retiring and restoring designs."""

import itertools
import math
from collections.abc import Iterator
from typing import Any

from simselect.contract import limits
from simselect.contract.errors import Conflict, Invalid
from simselect.contract.fields import check_params
from simselect.contract.settings import AddDesigns
from simselect.experiments import finishing
from simselect.experiments.design import Design, dumps
from simselect.experiments.experiment import Experiment
from simselect.experiments.question import check


def _combinations(grid: dict[str, list[Any]]) -> Iterator[Design]:
    count = math.prod(map(len, grid.values()))
    if count > limits.DESIGNS:
        raise Invalid(f"makes {count:,} designs; the limit is {limits.DESIGNS:,}", "grid")
    axes = []
    for key, values in grid.items():
        try:
            members = [dumps(check_params({key: value}))[1:-1] for value in values]
        except ValueError as error:
            raise Invalid(str(error), f"grid.{key}") from None
        labels = [f"{key}={each if isinstance(each, str) else dumps(each)}" for each in values]
        if any("\x00" in label for label in labels):
            raise Invalid("must not hold the NUL character", f"grid.{key}")
        axes.append(list(zip(labels, members, strict=True)))
    if sum(max(len(label) + 1 for label, _ in axis) for axis in axes) > 1000:
        raise Invalid("makes names over 1000 characters; list the designs with names", "grid")
    size = sum(count // len(axis) * sum(len(member) for _, member in axis) for axis in axes)
    if size > limits.BODY_BYTES:
        raise Invalid("expands to over 64 MB of params; shorten its keys or values", "grid")
    for parts in itertools.product(*axes):
        names, params = zip(*parts, strict=True)
        yield Design(",".join(names), "{" + ",".join(params) + "}")


def expand(request: AddDesigns) -> list[Design]:
    if (request.designs is None) == (request.grid is None):
        raise Invalid("give either designs or grid", "designs")
    if request.grid:
        designs = list(_combinations(request.grid))
    else:
        designs = [Design(each.name, dumps(each.params)) for each in request.designs or ()]
    seen = set()
    for index, design in enumerate(designs):
        if design.name in seen:
            field = "grid" if request.grid else f"designs[{index}]"
            raise Invalid(f"{design.name!r} appears twice; names must differ", field)
        seen.add(design.name)
    return designs


def unknown(experiment: Experiment, designs: list[Design]) -> list[Design]:
    """Those that the experiment lacks and has room for."""
    new = []
    for design in designs:
        position = experiment.positions.get(design.name)
        if position is None:
            new.append(design)
        elif experiment.designs[position].params != design.params:
            raise Conflict(f"{design.name!r} exists with other params; use a new name", "designs")
    total = len(experiment.designs) + len(new)
    if total > limits.DESIGNS:
        raise Invalid(f"would make {total:,} designs; the limit is {limits.DESIGNS:,}", "designs")
    check(experiment.settings, total)
    return new


def add(experiment: Experiment, designs: list[Design]) -> None:
    """A design that is there already with the same params is passed over."""
    for design in unknown(experiment, designs):
        _joins(experiment, len(experiment.designs))
        experiment.put_design(len(experiment.designs), design)


def _joins(experiment: Experiment, position: int) -> None:
    progress = experiment.progress
    if progress.certified is not None and len(progress.unjudged) < 20:
        progress.unjudged = [*progress.unjudged, position]


def retire(experiment: Experiment, names: list[str], reason: str | None) -> None:
    """Take designs out of the running, or with no reason, put them back. Their data stay."""
    positions = {experiment.position(name, f"designs[{at}]") for at, name in enumerate(names)}
    if reason is not None:
        left = sum(
            design.retired is None and position not in positions
            for position, design in enumerate(experiment.designs)
        )
        if left < experiment.settings.select:
            raise Conflict("would leave too few designs to select from; add one first", "designs")
        if positions & set(experiment.progress.certified or ()):
            experiment.progress.certified = None
    for position in positions:
        design = experiment.designs[position]
        if reason is None and design.retired is not None:
            _joins(experiment, position)
        experiment.put_design(position, design._replace(retired=reason, strikes=0))
    finishing.review(experiment)
