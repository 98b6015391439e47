"""Which of an experiment's designs the names in files mean."""

from collections import Counter
from collections.abc import Collection, Sequence
from typing import Any

from pydantic_core import from_json

from simselect.contract.encoding import dumps
from simselect.contract.errors import Invalid
from simselect.experiments.actions import designs
from simselect.experiments.model.atlas import SpaceAtlas
from simselect.experiments.model.design import Design
from simselect.experiments.model.experiment import Experiment
from simselect.files.table import Table, plain


def designs_of(tables: Sequence[Table]) -> list[Design]:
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
    """As `match`, in a space. Pilot runs from outside it still teach the model."""
    positions: dict[str, int] = {}
    new: dict[str, tuple[int, Design]] = {}
    for design in designs_of(tables):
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


def match(experiment: Experiment, tables: Sequence[Table]) -> tuple[dict[str, int], list[Design]]:
    """Each name's position, by name or else by equal params; and the designs to add."""
    if experiment.atlas:
        return _placed(experiment, experiment.atlas, tables)
    positions = {}
    new: list[Design] = []
    by_name: dict[str, int] = {}
    every = designs_of(tables)
    shared = Counter(each.params for each in every)
    for design in every:
        position = experiment.find(design.name)
        if position is None:
            by_name = by_name or {
                plain(name).strip(): at for name, at in experiment.positions.items()
            }
            position = by_name.get(design.name)
        if position is None:
            alike = experiment.with_params(from_json(design.params))
            if design.params != "{}":  # Namesakes in params are still two designs.
                position = alike[-1] if alike and shared[design.params] == 1 else None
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
