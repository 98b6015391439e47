"""What was stored, as opposed to what follows from it: copies that need no lock."""

from copy import copy
from typing import NamedTuple

from simselect.contract.settings import Settings
from simselect.experiments.model.experiment import Experiment
from simselect.experiments.model.log import (
    CheckpointEntry,
    FailureEntry,
    ImportEntry,
    Numbered,
    ObservationEntry,
    Pages,
)
from simselect.experiments.model.progress import Progress


class Overview(NamedTuple):
    """An experiment without its designs."""

    id: int
    name: str
    created_at: float
    settings: Settings
    progress: Progress
    pending: int
    leader: str | None  # At its last checkpoint.


class Records:
    """An experiment at one moment, with its log as far as it went then."""

    def __init__(self, experiment: Experiment, imports: list[ImportEntry], pages: Pages) -> None:
        self.identity, self.settings = experiment.identity, experiment.settings
        self.objective = experiment.outputs[0]
        self.progress = progress = copy(experiment.progress)
        self.designs = experiment.designs.copy()
        self.live = sorted(experiment.ledger.live.values())
        self.waiting = sorted(experiment.ledger.waiting.values())
        self.imports, self._pages = imports, pages
        self.last: dict[type, int] = {
            ObservationEntry: progress.observations,
            FailureEntry: progress.failures,
            CheckpointEntry: progress.checkpoints,
        }

    def entries(self, kind: type[Numbered], after: int, limit: int) -> list[Numbered]:
        limit = max(min(limit, self.last[kind] - after), 0)  # Later ones may name later designs.
        return self._pages(kind, after, limit)
