"""From uploaded files to an import: into an experiment, or as a new one."""

from collections.abc import Sequence

from simselect.contract import limits
from simselect.contract.errors import Conflict, Invalid, NotFound, TooLarge
from simselect.contract.importing import Import
from simselect.contract.settings import Settings
from simselect.experiments.runtime.replies import Reply, RequestKey
from simselect.experiments.runtime.service import Service
from simselect.experiments.transfer import importing, restoring
from simselect.files import reading
from simselect.files.rows import TOO_MANY

Files = Sequence[tuple[str, bytes]]


def read(files: Files, options: Import, outputs: Sequence[str]) -> importing.Upload:
    found = importing.Upload([], list(dict.fromkeys(outputs)))
    for file, data in files:
        found.tables.append(reading.read(file, data, options, found.outputs))
        if sum(len(table.line) for table in found.tables) > limits.IMPORT_ROWS:
            raise TooLarge(TOO_MANY, "files")
    return found


def upload(
    service: Service, name: str, files: Files, options: Import, key: RequestKey | None
) -> Reply:
    if any(restoring.is_archive(data) for _, data in files):
        if len(files) > 1:
            raise Invalid("a whole experiment must be imported alone", "files")
        return restoring.restore(service, name, *files[0], key)
    try:
        outputs, goal = service.read(name, lambda each: (each.outputs, each.settings.goal))
    except NotFound:
        if options.goal is None:
            raise NotFound(f"there is no experiment {name!r}; give --goal to create it") from None
        found = read(files, options, ["value"])
        plan = importing.plan(name, Settings(goal=options.goal), found)
        created = service.create_filled(plan, importing.fill, found, key)
        return created or upload(service, name, files, options, key)
    if options.goal not in (None, goal):
        raise Conflict(f"{name!r} exists with the goal {goal}; leave it out", "goal")
    return service.write(name, importing.add_results, read(files, options, outputs), key).result()
