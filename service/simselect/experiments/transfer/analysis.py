"""The verdict on some files, from an experiment that lives only in memory."""

import time
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from simselect.contract import answers
from simselect.contract.importing import Import
from simselect.contract.settings import Settings
from simselect.core.allocation import first_stage_target
from simselect.experiments.model.log import Entry, ImportEntry, ObservationEntry, World
from simselect.experiments.model.question import outputs_of
from simselect.experiments.reports import next_run, ranking
from simselect.experiments.reports.status import status
from simselect.experiments.transfer import importing, uploads


class Analysis(NamedTuple):
    status: answers.Status
    designs: list[answers.RankedDesign]
    plan: dict[str, int]  # Further runs, by design.
    files: list[answers.FileReport]
    first_stage: int  # How many of the plan's runs only fill that.


class _NoLog:
    """With no leases and one import, nothing is ever read back."""

    def append(self, entry: Entry) -> None:
        pass

    def observations(self, design: int, after: int, upto: int) -> list[ObservationEntry]:
        return []

    def values(self) -> Iterator[Sequence[tuple[int, int, float]]]:
        return iter(())

    def imports(self) -> list[ImportEntry]:
        return []


def analyze(files: uploads.Files, settings: Settings, options: Import, runs: int) -> Analysis:
    upload = uploads.read(files, options, outputs_of(settings))
    settings, world = settings.model_copy(update={"seed": 0}), World(time.time(), _NoLog())
    experiment = importing.plan("analysis", settings, upload).start(world)
    imported = importing.add_results(experiment, upload, world)
    snapshot, plan = experiment.snapshot(), next_run.plan(experiment, runs)
    short = first_stage_target(experiment.state, experiment.question) - experiment.state.load
    first = sum(min(n, max(short[0, experiment.positions[name]], 0)) for name, n in plan.items())
    return Analysis(
        status(snapshot, final=True),
        ranking.ranked(snapshot, 0, len(snapshot.designs)).designs,
        plan,
        imported.files,
        int(first),
    )
