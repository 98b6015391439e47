"""Between designs, which have names and params, and the points of a search's space."""

import bisect
import json
import math
from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import Any

import numpy as np
from pydantic_core import from_json

from simselect.contract import limits
from simselect.contract.encoding import dumps
from simselect.contract.errors import Invalid
from simselect.contract.names import label, name_of
from simselect.contract.settings import Settings
from simselect.core.arrays import Floats, Ints
from simselect.core.search.axes import Axis, Choices, Steps
from simselect.core.search.conditions import BadCondition, Condition, parse
from simselect.core.search.space import Listed, Space
from simselect.experiments.model.design import Design

OUTSIDE = "it lies outside the space, and only informs the model"
_FINEST = 1e11  # Beyond this many steps from 0, rounding would blur neighbours.
_CACHED = 30_000


def conditions_of(where: Sequence[str], axes: Sequence[Axis]) -> list[list[Condition]]:
    parsed = []
    for index, text in enumerate(where):
        try:
            parsed.append(parse(text, axes))
        except BadCondition as error:
            raise Invalid(str(error), f"where[{index}]") from None
    return parsed


class Atlas:
    space: Space
    _names: set[str]
    _placed: dict[str, Floats | None]

    def design(self, point: Ints) -> Design:
        raise NotImplementedError

    def locate(self, design: Design) -> tuple[Floats, bool]:
        """Its point, and whether that is in the space."""
        raise NotImplementedError

    def place(self, params: str) -> Floats | None:
        """The point of another experiment's design, if it lies in the space or near it."""
        if len(placed := self._placed) > _CACHED:
            placed = self._placed = {}
        if params not in placed:
            given, axes = from_json(params), self.space.axes
            point = np.array([axis.place(given.get(axis.name)) for axis in axes], dtype=float)
            near = (np.abs(point / self.space.sizes - 0.5) < 1.5).all()
            placed[params] = point if near and given.keys() <= self._names else None
        return placed[params]


class SpaceAtlas(Atlas):
    """Of `space` and `where`. Its designs are named as in a grid."""

    def __init__(self, space: Mapping[str, Any], where: Sequence[str]) -> None:
        self._axes = [
            Choices(name, each)
            if isinstance(each, list)
            else Steps(name, each["min"], each["max"], each["step"])
            for name, each in space.items()
        ]
        self._conditions = conditions_of(where, self._axes)
        self.space = self._under(len(where))
        self._located: dict[str, tuple[Floats, bool]] = {}
        self._names, self._placed = set(space), {}

    def _under(self, count: int) -> Space:
        return Space(self._axes, [each for parts in self._conditions[:count] for each in parts])

    def check(self, select: int) -> None:
        """That it holds enough designs, with names that can be told apart. This can be slow."""
        for axis in self._axes:
            field = f"space.{axis.name}"
            if axis.size > limits.STEPS:
                raise Invalid(f"has over {limits.STEPS:,} values; take a longer step", field)
            if isinstance(axis, Steps) and axis.fineness > _FINEST:
                raise Invalid("has steps too small for its size; shift it towards 0", field)
            if len(_labels(axis)) < axis.size and isinstance(axis, Choices):
                raise Invalid("has two values that would give designs the same name", field)
        if sum(max(map(len, _labels(axis))) + 1 for axis in self._axes) > 1000:
            raise Invalid("makes names over 1000 characters; shorten its names", "space")
        if len(self.space.pool) > select:
            return
        counts = range(len(self._conditions))
        at = bisect.bisect(counts, False, key=lambda count: len(self._under(count).pool) <= select)
        space = self._under(at)
        found = f"{len(space.pool) or 'no'} design{'s' * (len(space.pool) > 1)}"
        found = f"leaves {found}" if space.complete else f"leaves {found} that could be found"
        after = ", with the conditions before it" * (at > 1)
        raise Invalid(
            f"{found}{after}; a search needs {select + 1}", f"where[{at - 1}]" if at else "space"
        )

    def design(self, point: Ints) -> Design:
        pairs = zip(self._axes, point.tolist(), strict=True)
        return _named({axis.name: axis.value(index) for axis, index in pairs})

    def locate(self, design: Design) -> tuple[Floats, bool]:
        if (found := self._located.get(design.params)) is None:
            if len(self._located) > limits.DESIGNS:  # A series shares its atlas for years.
                self._located = {}
            point = self._point(from_json(design.params), "params")
            found = self._located[design.params] = point, self._objection(point) is None
        return found

    def _point(self, params: Mapping[str, Any], field: str) -> Floats:
        names = [axis.name for axis in self._axes]
        if odd := params.keys() ^ set(names):
            kind = "lacks" if min(odd) in names else "has the unknown parameter"
            raise Invalid(f"{kind} {min(odd)!r}; the space has {', '.join(names)}", field)
        point = np.array([axis.place(params[axis.name]) for axis in self._axes], dtype=float)
        for name, place in zip(names, point, strict=True):
            if math.isnan(place):
                raise Invalid(f"{dumps(params[name])[:80]} is not a value of {name!r}", field)
        return point

    def _objection(self, point: Floats) -> str | None:
        for axis, place in zip(self._axes, point.tolist(), strict=True):
            if place % 1 or not 0 <= place < axis.size:
                return f"its {axis.name!r} is not one of the space's values"
        whole = point[None].astype(np.intp)
        for index, parts in enumerate(self._conditions):
            if any(each.residual(whole)[0] for each in parts):
                return f"it breaks where[{index}]"
        return None

    def admit(self, params: Mapping[str, Any], field: str, *, outside: bool = False) -> Design:
        """The design with these params. One `outside` the space is retired from the start."""
        point = self._point(params, field)
        if (objection := self._objection(point)) is None:
            return self.design(point.astype(np.intp))
        if not outside:
            raise Invalid(f"is outside the space: {objection}", field)
        return _named({axis.name: params[axis.name] for axis in self._axes})._replace(
            retired=OUTSIDE
        )

    def params_of(self, name: str, field: str) -> dict[str, Any]:
        params, rest = {}, name + ","
        for axis in self._axes:
            if isinstance(axis, Choices) and not axis.ordered:
                labels = _labels(axis)
                part = max(
                    (each for each in labels if rest.startswith(each + ",")), key=len, default=""
                )
                params[axis.name] = labels.get(part)
            else:
                part, params[axis.name] = _number(axis.name, rest)
            if not part:
                example = self.design(np.zeros(len(self._axes), dtype=np.intp)).name
                raise Invalid(f"there is no design {name!r}; names are like {example!r}", field)
            rest = rest[len(part) + 1 :]
        if rest:
            raise Invalid(f"there is no design {name!r}; it has too many parameters", field)
        return params


def _number(name: str, text: str) -> tuple[str, Any]:
    """The label that the text starts with, and its value."""
    written = text[len(name) + 1 :].partition(",")[0]
    try:
        return f"{name}={written}" * text.startswith(f"{name}="), from_json(written)
    except ValueError:
        return "", None


def _labels(axis: Axis) -> dict[str, Any]:
    """All of a list's, and for a range some that are as long as any."""
    some = (
        range(axis.size) if isinstance(axis, Choices) else {0, min(1, axis.size - 1), axis.size - 1}
    )
    return {label(axis.name, value): value for value in map(axis.value, some)}


def _named(params: dict[str, Any]) -> Design:
    return Design(name_of(params), dumps(params))


@lru_cache(maxsize=4)  # So that the pool found at creation serves the first leases.
def _space_atlas(text: str) -> SpaceAtlas:
    return SpaceAtlas(**json.loads(text))


def space_atlas(settings: Settings) -> SpaceAtlas:
    return _space_atlas(settings.model_dump_json(include={"space", "where"}))


class ListAtlas(Atlas):
    """Of listed designs: the axes are the parameters in which they differ. Making one is slow."""

    def __init__(self, designs: Sequence[Design]) -> None:
        self.designs = designs
        every = [from_json(design.params) for design in designs]
        names = list(dict.fromkeys(name for params in every for name in params))
        self._names, self._placed = set(names), {}
        if len(names) * len(every) > limits.VALUES_WITH_DESIGNS:
            names = names[: limits.VALUES_WITH_DESIGNS // len(every)]
        axes = [Choices(name, (params.get(name) for params in every)) for name in names]
        axes = [axis for axis in axes if axis.size > 1][: limits.PARAMETERS]
        if not axes:
            raise Invalid("needs designs whose params differ; give params, or a grid", "search")
        places = [[axis.place(params.get(axis.name)) for params in every] for axis in axes]
        self.space = Listed(axes, np.array(places, dtype=np.intp).T.copy())
        self._positions = {design.name: at for at, design in enumerate(designs)}
        self._by_point = {each.tobytes(): at for at, each in enumerate(self.space.pool)}

    def design(self, point: Ints) -> Design:
        return self.designs[self._by_point[point.tobytes()]]

    def locate(self, design: Design) -> tuple[Floats, bool]:
        return self.space.pool[self._positions[design.name]].astype(float), True
