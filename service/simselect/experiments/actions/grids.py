"""From a request's list or grid to its designs. This can be slow, and takes no lock."""

import itertools
import math
from collections.abc import Iterator
from typing import Any

from simselect.contract import limits
from simselect.contract.encoding import dumps
from simselect.contract.errors import Invalid
from simselect.contract.fields import check_params
from simselect.contract.settings import AddDesigns
from simselect.experiments.model.design import Design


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
