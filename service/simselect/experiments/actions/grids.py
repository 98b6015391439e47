"""From a request's list or grid to its designs. This can be slow, and takes no lock."""

import itertools
import math
from collections.abc import Iterator
from operator import getitem
from typing import Any

import numpy as np

from simselect.contract import limits
from simselect.contract.encoding import dumps
from simselect.contract.errors import Invalid
from simselect.contract.fields import check_params
from simselect.contract.names import exact_label, label
from simselect.contract.settings import AddDesigns
from simselect.core.arrays import Ints
from simselect.core.search.axes import Choices
from simselect.experiments.model.atlas import conditions_of
from simselect.experiments.model.design import Design


def _allowed(grid: dict[str, list[Any]], where: list[str]) -> Ints:
    """The combinations that meet the conditions, as indices into the grid's lists.

    Each condition is applied as soon as its parameters are in, so the whole grid is never built.
    """
    axes = [Choices(key, values) for key, values in grid.items()]
    places = [np.array(list(map(axis.place, grid[axis.name])), dtype=np.intp) for axis in axes]
    parsed = conditions_of(where, axes)
    rows, work = np.zeros((1, 0), dtype=np.intp), 0
    for at, place in enumerate(places):
        if len(rows) * len(place) * (at + 1) > limits.GRID_CELLS:
            raise Invalid("is too large to filter; give it as a space", "grid")
        column = np.tile(np.arange(len(place), dtype=np.intp), len(rows))
        rows = np.column_stack([rows.repeat(len(place), axis=0), column])
        for index, parts in enumerate(parsed):
            for part in (each for each in parts if each.axes.max(initial=0) == at):
                if (work := work + len(rows) * (part.cost + at)) > 50 * limits.GRID_CELLS:
                    raise Invalid("is too large to filter; give it as a space", "grid")
                points = np.zeros_like(rows)
                for axis in part.axes:
                    points[:, axis] = places[axis][rows[:, axis]]
                if not len(rows := rows[part.residual(points) == 0]):
                    raise Invalid("leaves none of the grid's designs", f"where[{index}]")
    return rows


def _labelled(grid: dict[str, list[Any]]) -> list[list[tuple[str, str]]]:
    """Each value's part of a name, and of the params."""
    axes = []
    for key, values in grid.items():
        try:
            members = [dumps(check_params({key: value}))[1:-1] for value in values]
        except ValueError as error:
            raise Invalid(str(error), f"grid.{key}") from None
        labels = [label(key, each) for each in values]
        if len(set(labels)) < len(labels):
            labels = [exact_label(key, each) for each in values]
        if any("\x00" in each for each in labels):
            raise Invalid("must not hold the NUL character", f"grid.{key}")
        axes.append(list(zip(labels, members, strict=True)))
    if sum(max(len(part) + 1 for part, _ in axis) for axis in axes) > 1000:
        raise Invalid("makes names over 1000 characters; list the designs with names", "grid")
    return axes


def _combinations(grid: dict[str, list[Any]], where: list[str]) -> Iterator[Design]:
    axes = _labelled(grid)
    rows = _allowed(grid, where) if where else None
    count = math.prod(map(len, axes)) if rows is None else len(rows)
    if count > limits.DESIGNS:
        raise Invalid(
            f"makes {count:,} designs; the limit is {limits.DESIGNS:,}, and a space has none",
            "grid",
        )
    size = sum(count * sum(len(member) for _, member in axis) // len(axis) for axis in axes)
    if size > limits.BODY_BYTES:
        raise Invalid("expands to over 64 MB of params; shorten its keys or values", "grid")
    chosen = rows is not None and (map(getitem, axes, row) for row in rows.tolist())
    for parts in chosen or itertools.product(*axes):
        names, params = zip(*parts, strict=True)
        yield Design(",".join(names), "{" + ",".join(params) + "}")


def expand(request: AddDesigns) -> list[Design]:
    if (request.designs is None) == (request.grid is None):
        raise Invalid("give either designs or grid", "designs")
    if request.where and not request.grid:
        raise Invalid("filters a grid or a space; leave unwanted designs out of the list", "where")
    if request.grid:
        designs = list(_combinations(request.grid, request.where))
    else:
        designs = [Design(each.name, dumps(each.params)) for each in request.designs or ()]
    seen = set()
    for index, design in enumerate(designs):
        if design.name in seen:
            field = "grid" if request.grid else f"designs[{index}]"
            raise Invalid(f"{design.name!r} appears twice; names must differ", field)
        seen.add(design.name)
    return designs
