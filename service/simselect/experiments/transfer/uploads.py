"""From uploaded files to an import: into an experiment, or as a new one."""

from collections.abc import Container, Sequence
from contextlib import closing

from simselect.contract import limits
from simselect.contract.errors import Conflict, Invalid, NotFound, TooLarge
from simselect.contract.importing import Import
from simselect.contract.settings import Settings
from simselect.experiments.model.log import World
from simselect.experiments.model.question import outputs_of
from simselect.experiments.runtime.memory import MemoryLog
from simselect.experiments.runtime.replies import Reply, RequestKey
from simselect.experiments.runtime.service import Service
from simselect.experiments.runtime.staging import Staging
from simselect.experiments.transfer import importing, matching, repeats, restoring
from simselect.files import doubts, reading
from simselect.files.rows import TOO_MANY

Files = Sequence[tuple[str, bytes]]


def read(
    files: Files, options: Import, outputs: Sequence[str], designs: Container[str] = ()
) -> importing.Upload:
    """`designs` are the names that the experiment has."""
    found = importing.Upload([], list(dict.fromkeys(outputs)), all_new=options.repeats == "add")
    for file, data in files:
        found.tables.append(reading.read(file, data, options, found.outputs))
        if sum(len(table.line) for table in found.tables) > limits.IMPORT_ROWS:
            raise TooLarge(TOO_MANY, "files")
    doubts.of_several(found.tables, options, designs)
    return found


def upload(
    service: Service, name: str, files: Files, options: Import, key: RequestKey | None
) -> Reply:
    if any(restoring.is_archive(data) for _, data in files):
        if len(files) > 1:
            raise Invalid("a whole experiment must be imported alone", "files")
        return restoring.restore(service, name, *files[0], key)
    try:
        records = service.records(name, with_imports=True)
    except NotFound:
        if options.goal is None:
            raise NotFound(f"there is no experiment {name!r}; give --goal to create it") from None
        created = _create(
            service, name, Settings(goal=options.goal), read(files, options, ["value"]), key
        )
        return created or upload(service, name, files, options, key)
    if options.goal not in (None, goal := records.settings.goal):
        raise Conflict(f"{name!r} exists with the goal {goal}; leave it out", "goal")
    found = read(
        files, options, outputs_of(records.settings), {each.name for each in records.designs}
    )
    if records.progress.observed and not found.all_new:
        positions, _ = service.read(name, lambda each: matching.match(each, found.tables))
        before, refuse = repeats.stored(records), options.repeats is None
        known = (
            repeats.known(each, importing.owners_of(each, positions), before, refuse=refuse)
            for each in found.tables
        )
        found = found._replace(known=[*known])
    return _add(service, name, found, key)


def _add(service: Service, name: str, found: importing.Upload, key: RequestKey | None) -> Reply:
    if not found.is_large:
        return service.write(
            name, importing.add_results, found, key, repeatable=not found.all_new
        ).result()
    with closing(Staging(service.database, name)) as staged:
        intake = service.reserve(
            staged, lambda each, world: importing.checked(each, found, world), key
        )
        if isinstance(intake, Reply):
            return intake
        staged.store(importing.entries(intake))
        return service.complete(
            staged, importing.take, importing.as_logged(intake, staged.began), key
        )


def _create(
    service: Service, name: str, settings: Settings, found: importing.Upload, key: RequestKey | None
) -> Reply | None:
    plan, world = importing.plan(name, settings, found), World(0.0, MemoryLog())
    intake = importing.checked(plan.start(world), found, world)
    if not found.is_large:
        return service.create_filled(plan, importing.fill, intake, key)
    with closing(Staging(service.database, None)) as staged:
        service.database.write(staged.begin_new)
        staged.store(importing.entries(intake))
        return service.create_filled(
            plan, importing.fill, importing.as_logged(intake, staged.began), key, staged
        )
