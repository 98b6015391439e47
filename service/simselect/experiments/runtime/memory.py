"""An experiment with no database and no clock, for studies and tests."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import TypeVar

from simselect.contract import answers
from simselect.contract.settings import NewExperiment
from simselect.experiments.actions import create
from simselect.experiments.actions.record import foresee
from simselect.experiments.model import series, stopping
from simselect.experiments.model.advising import Coming, advise, is_due
from simselect.experiments.model.experiment import Experiment
from simselect.experiments.model.log import (
    Entry,
    FailureEntry,
    ImportEntry,
    ObservationEntry,
    World,
)
from simselect.experiments.model.series import Earlier
from simselect.experiments.model.snapshot import Snapshot
from simselect.experiments.reports.status import status

T = TypeVar("T")
Answer = TypeVar("Answer")


class MemoryLog:
    def __init__(self) -> None:
        self.entries: list[Entry] = []
        self._observations: dict[tuple[int, int], ObservationEntry] = {}

    def append(self, entry: Entry) -> None:
        self.entries.append(entry)
        if isinstance(entry, ObservationEntry):
            self._observations[entry.design, entry.replication] = entry

    def observations(self, design: int, after: int, upto: int) -> list[ObservationEntry]:
        found = (self._observations.get((design, each + 1)) for each in range(after, upto))
        return [each for each in found if each]

    def values(self) -> Iterator[Sequence[tuple[int, int, float]]]:
        if rows := [(*key, each.value) for key, each in self._observations.items()]:
            yield rows

    def imports(self) -> list[ImportEntry]:
        return [each for each in self.entries if isinstance(each, ImportEntry)]


class Memory:
    def __init__(self, request: NewExperiment, earlier: Sequence[Earlier] = ()) -> None:
        """`earlier` has the series' experiments, newest first."""
        self.log, self._earlier = MemoryLog(), earlier[: series.EXPERIMENTS]
        self.world = World(0.0, self.log)
        self.experiment = create.prepare(request).start(self.world)
        if earlier and self.experiment.searching:
            self.experiment.advice = advise(self.experiment.snapshot(), Coming(), self._earlier)
        create.begin(self.experiment, self.world)

    def do(self, action: Callable[[Experiment, T, World], Answer], request: T) -> Answer:
        experiment = self.experiment
        if experiment.needs_advice and is_due(experiment, coming := foresee(experiment, [request])):
            experiment.advice = advise(experiment.snapshot(), coming, self._earlier)
        stopping.catch_up(experiment, self.world)
        return action(experiment, request, self.world)

    def snapshot(self) -> Snapshot:
        snapshot = self.experiment.snapshot()
        if not snapshot.settings.search:
            return snapshot
        return replace(snapshot, advice=advise(snapshot, Coming(), self._earlier))

    def status(self) -> answers.Status:
        return status(self.snapshot())

    def remembered(self) -> Earlier:
        experiment = self.experiment
        settings, progress = experiment.settings, experiment.progress
        changed = [
            each.design
            for each in self.log.entries
            if isinstance(each, ObservationEntry | FailureEntry)
        ]
        last = list(dict.fromkeys(reversed(changed)))[: series.DESIGNS]
        designs = [experiment.designs[each] for each in last]
        key = experiment.identity.nonce, len(self.log.entries)
        return Earlier(
            key, settings.goal, settings.context, progress.era, progress.kernels, designs
        )
