"""Creating an experiment, or confirming that the same one exists."""

import hashlib
import json
import secrets

from simselect.contract import answers
from simselect.contract.errors import Conflict, Invalid
from simselect.contract.settings import NewExperiment, Settings
from simselect.experiments.actions.grids import expand
from simselect.experiments.model import stopping
from simselect.experiments.model.experiment import Experiment
from simselect.experiments.model.log import World
from simselect.experiments.model.plan import Plan, plan_of
from simselect.experiments.reports.status import status


def prepare(request: NewExperiment) -> Plan:
    settings = Settings(**{field: getattr(request, field) for field in Settings.model_fields})
    designs = []
    if request.space is None:
        designs = expand(request)
        if len(designs) < 2:
            field = "where" if request.where else "grid" if request.grid else "designs"
            raise Invalid("give at least two designs to compare", field)
    elif request.designs or request.grid:
        raise Invalid("stands in place of designs and grid; give only one of them", "space")
    elif not request.search and "search" in request.model_fields_set:
        raise Invalid("a space is always searched; to run every design, use grid", "search")
    else:
        settings.search = True
    name = request.name or f"experiment-{secrets.token_hex(5)}"
    return plan_of(name, settings, designs, _fingerprint(request, settings))


def _fingerprint(request: NewExperiment, settings: Settings) -> str:
    """Blind to key order, and to whether a default is spelt out."""
    given = settings.model_dump(exclude_defaults=True)
    digest = hashlib.sha256(json.dumps([given, request.grid], sort_keys=True).encode())
    for design in request.designs or ():
        digest.update(json.dumps([design.name, design.params], sort_keys=True).encode())
    return digest.hexdigest()


def begin(experiment: Experiment, world: World) -> None:
    """A series may have a leader before any run, and a deadline may have passed already."""
    if experiment.advice or experiment.is_overdue(world.now):
        stopping.review(experiment, world)


def confirm(experiment: Experiment, plan: Plan, world: World) -> answers.Status:
    if experiment.identity.fingerprint != plan.fingerprint:
        raise Conflict(
            f"{plan.name!r} exists with other settings; use another name, or change it with PATCH",
            "name",
        )
    return status(experiment.snapshot())
