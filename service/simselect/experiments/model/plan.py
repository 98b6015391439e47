"""A new experiment, checked and with its defaults filled in before any lock is taken."""

import secrets
from typing import NamedTuple

from pydantic_core import from_json

from simselect.contract.errors import Invalid
from simselect.contract.names import tidy
from simselect.contract.settings import Baseline, Settings
from simselect.core.procedures import PROCEDURES
from simselect.experiments.model import stages
from simselect.experiments.model.atlas import ListAtlas, space_atlas
from simselect.experiments.model.design import Design, canonical
from simselect.experiments.model.experiment import Experiment, Identity
from simselect.experiments.model.log import World
from simselect.experiments.model.progress import Progress
from simselect.experiments.model.question import check, question_of

_LEAST_SEARCH = 10


class Plan(NamedTuple):
    name: str
    fingerprint: str
    settings: Settings
    designs: list[Design]
    nonce: str
    created_at: float | None = None  # By default, when it starts.
    baseline: int | None = None

    def identity(self, now: float) -> Identity:
        created_at = now if self.created_at is None else self.created_at
        return Identity(self.name, self.nonce, self.fingerprint, created_at)

    def start(self, world: World) -> Experiment:
        progress = Progress(len(self.designs), baseline=self.baseline)
        experiment = Experiment(
            self.identity(world.now), self.settings, progress, (), (), world.log
        )
        experiment.add_designs(self.designs, world.log)
        return experiment


def plan_of(name: str, settings: Settings, designs: list[Design], fingerprint: str = "") -> Plan:
    check(settings, len(designs))
    if settings.seed is None:
        settings.seed = secrets.randbelow(2**31)
    entrants = stages.most_finalists(settings) if settings.search else len(designs)
    if settings.initial_samples is None:
        affordable = (settings.budget or 10**12) // (entrants * (4 if settings.search else 1))
        procedure = PROCEDURES[settings.procedure]
        settings.initial_samples = procedure.first_stage(
            question_of(settings), entrants, affordable
        )
    _check_search(settings, designs) if settings.search else _check_budget(settings, designs)
    if settings.baseline is None:
        return Plan(name, fingerprint, settings, designs, secrets.token_hex(16))
    designs = designs or [_in_space(settings, settings.baseline)]
    baseline = 0 if settings.space else _among(designs, settings.baseline)
    return Plan(name, fingerprint, settings, designs, secrets.token_hex(16), baseline=baseline)


def _in_space(settings: Settings, baseline: Baseline) -> Design:
    atlas = space_atlas(settings)
    if baseline.params is not None:
        return atlas.admit(baseline.params, "baseline.params")
    return atlas.admit(atlas.params_of(baseline.design or "", "baseline.design"), "baseline.design")


def _among(designs: list[Design], baseline: Baseline) -> int:
    if baseline.params is None:
        found = [at for at, each in enumerate(designs) if each.name == baseline.design]
        short = tidy(baseline.design or "")
        if not (found := found or [at for at, each in enumerate(designs) if each.name == short]):
            raise Invalid(f"there is no design {baseline.design!r}; list it too", "baseline.design")
        return found[0]
    wanted = canonical(baseline.params)
    found = [at for at, each in enumerate(designs) if canonical(from_json(each.params)) == wanted]
    if len(found) != 1:
        why = (
            "several designs have these; name one" if found else "no design has these; list it too"
        )
        raise Invalid(why, "baseline.params")
    return found[0]


def _check_search(settings: Settings, designs: list[Design]) -> None:
    space_atlas(settings).check(settings.select) if settings.space else ListAtlas(designs)
    least = 2 if settings.series else _LEAST_SEARCH
    if (short := least - stages.search_budget(settings)) > 0 and stages.wants_finalists(settings):
        raise Invalid(
            f"leaves too few runs for both a search and its finalists; add {short}, or lower"
            " initial_samples",
            "budget",
        )


def _check_budget(settings: Settings, designs: list[Design]) -> None:
    each = question_of(settings).initial_samples
    first_stage = each * len(designs)
    if settings.budget is not None and settings.budget < first_stage:
        raise Invalid(
            f"is less than the first stage, {len(designs)} designs x {each}"
            f" = {first_stage}; raise it, lower initial_samples, or use search",
            "budget",
        )
