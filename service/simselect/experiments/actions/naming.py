"""Which design an observation means. In a space, that may be one that is not listed yet."""

from simselect.contract import limits
from simselect.contract.errors import Invalid
from simselect.contract.loop import Observation
from simselect.experiments.model.design import Design
from simselect.experiments.model.experiment import Experiment


class Unlisted:
    """Gives out the positions that `designs` will have once they are added."""

    def __init__(self, experiment: Experiment) -> None:
        self._experiment = experiment
        self._positions: dict[str, int] = {}
        self.designs: list[Design] = []

    def position(self, given: Observation, field: str) -> int:
        experiment, name, params = self._experiment, given.design or "", given.params
        field += ".design" if params is None else ".params"
        if params is None and (name in experiment.positions or not experiment.atlas):
            return experiment.position(name, field)
        if atlas := experiment.atlas:
            params = atlas.params_of(name, field) if params is None else params
            return self._listed(atlas.admit(params, field), field)
        found = experiment.with_params(params or {})
        if len(found) != 1:
            which = "several designs have" if found else "no design has"
            raise Invalid(f"{which} these params; name one with design", field)
        return found[0]

    def _listed(self, design: Design, field: str) -> int:
        position = self._experiment.positions.get(design.name, self._positions.get(design.name))
        if position is None:
            position = len(self._experiment.designs) + len(self.designs)
            if position >= limits.DESIGNS:
                raise Invalid(f"would make over {limits.DESIGNS:,} designs", field)
            self._positions[design.name] = position
            self.designs.append(design)
        return position
