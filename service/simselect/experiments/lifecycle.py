"""Creating, changing and deleting an experiment."""

import hashlib
import json
import secrets
from typing import NamedTuple

from simselect.contract.errors import Conflict, Invalid
from simselect.contract.settings import Change, NewExperiment, Settings
from simselect.core.procedures import PROCEDURES
from simselect.experiments import finishing
from simselect.experiments.design import Design, dumps
from simselect.experiments.designs import expand
from simselect.experiments.experiment import Experiment
from simselect.experiments.progress import Progress
from simselect.experiments.question import check, needs_paths, question_of
from simselect.store import queries
from simselect.store.transaction import Transaction


class Plan(NamedTuple):
    """A checked request, made ready before any lock is taken."""

    name: str
    fingerprint: str
    settings: Settings
    designs: list[Design]
    nonce: str


def plan(request: NewExperiment) -> Plan:
    designs = expand(request)
    if len(designs) < 2:
        raise Invalid("give at least two designs to compare", "grid" if request.grid else "designs")
    settings = Settings(**{field: getattr(request, field) for field in Settings.model_fields})
    name = request.name or f"experiment-{secrets.token_hex(5)}"
    return plan_of(name, settings, designs, _fingerprint(request, settings))


def plan_of(name: str, settings: Settings, designs: list[Design], fingerprint: str = "") -> Plan:
    check(settings, len(designs))
    if settings.seed is None:
        settings.seed = secrets.randbelow(2**31)
    if settings.initial_samples is None:
        affordable = (settings.budget or 10**12) // len(designs)
        procedure = PROCEDURES[settings.procedure]
        settings.initial_samples = procedure.first_stage(
            question_of(settings), len(designs), affordable
        )
    each = question_of(settings).initial_samples
    first_stage = each * len(designs)
    if settings.budget is not None and settings.budget < first_stage:
        raise Invalid(
            f"is less than the first stage, {len(designs)} designs x {each}"
            f" = {first_stage}; raise it, or lower initial_samples",
            "budget",
        )
    return Plan(name, fingerprint, settings, designs, secrets.token_hex(16))


def _fingerprint(request: NewExperiment, settings: Settings) -> str:
    """Blind to key order, and to whether a default is spelt out."""
    given = settings.model_dump(exclude_defaults=True)
    digest = hashlib.sha256(json.dumps([given, request.grid], sort_keys=True).encode())
    for design in request.designs or ():
        digest.update(json.dumps([design.name, design.params], sort_keys=True).encode())
    return digest.hexdigest()


def create(tx: Transaction, plan: Plan) -> Experiment | None:
    """The new experiment, or None if the name is taken."""
    if tx.row(
        queries.CREATE_EXPERIMENT,
        name=plan.name,
        nonce=plan.nonce,
        fingerprint=plan.fingerprint,
        created_at=tx.row(queries.NOW)[0],
        version=0,
        settings=plan.settings.model_dump_json(),
        progress=dumps(Progress(len(plan.designs))),
    ):
        experiment = Experiment(tx, tx.row(queries.EXPERIMENT, at_name=plan.name))
        for position, design in enumerate(plan.designs):
            experiment.put_design(position, design)
        experiment.save()
        return experiment
    return None


def confirm(experiment: Experiment, plan: Plan) -> None:
    if experiment.fingerprint != plan.fingerprint:
        raise Conflict(
            f"{plan.name!r} exists with other settings; use another name, or change it with PATCH",
            "name",
        )


_REMOVABLE = {"budget", "stop", "max_pending", "outputs"}
_CERTIFIED = {"stop", "indifference", "outputs"}  # What a confidence was reached under.
_REOPENING = {"budget", *_CERTIFIED}


def change(experiment: Experiment, request: Change) -> None:
    given = {field: getattr(request, field) for field in request.model_fields_set}
    for field, value in given.items():
        if value is None and field not in _REMOVABLE:
            raise Invalid("cannot be null; leave it out to keep it", field)
    pause, cancel = given.pop("pause", None), given.pop("cancel", None)
    if "outputs" in given:
        given["outputs"] = given["outputs"] or {}
    settings = experiment.settings.model_copy(update=given)
    check(settings, len(experiment.designs))
    progress = experiment.progress
    if progress.summaries and needs_paths(settings):
        raise Invalid("kn needs single results, and this experiment holds summaries", "procedure")
    if any(getattr(experiment.settings, key) != given[key] for key in given.keys() & _CERTIFIED):
        progress.certified = None
    if given:
        experiment.put_settings(settings)
    if cancel:
        if progress.state != "finished":
            finishing.finish(experiment, "cancelled")
        return
    if progress.state == "finished":
        if not (given.keys() & _REOPENING or pause is False or cancel is False):
            return
        finishing.reopen(experiment)
    if pause is not None:
        progress.state = "paused" if pause else "running"
        experiment.touch()
    finishing.review(experiment)


def delete(tx: Transaction, experiment: int) -> None:
    for statement in queries.DELETE_OWNED:
        tx.queue(statement, {"at_experiment": experiment})
    tx.queue(queries.DELETE_EXPERIMENT, {"at_id": experiment})
