"""From uploaded files to an import: into an experiment, or as a new one."""

from collections.abc import Sequence

from simselect.contract import limits
from simselect.contract.errors import Conflict, Invalid, NotFound, TooLarge
from simselect.contract.importing import Import
from simselect.contract.settings import Settings
from simselect.experiments import importing, lifecycle, restoring
from simselect.experiments.replies import Reply, RequestKey
from simselect.experiments.service import Service
from simselect.files import reading
from simselect.files.rows import TOO_MANY
from simselect.files.table import Table

Files = Sequence[tuple[str, bytes]]


def read_all(files: Files, options: Import, outputs: Sequence[str]) -> list[Table]:
    tables: list[Table] = []
    for file, data in files:
        tables.append(reading.read(file, data, options, outputs))
        if sum(len(table.line) for table in tables) > limits.IMPORT_ROWS:
            raise TooLarge(TOO_MANY, "files")
    return tables


def create_from(
    service: Service,
    name: str,
    settings: Settings,
    tables: Sequence[Table],
    outputs: Sequence[str],
    key: RequestKey | None = None,
) -> Reply | None:
    """None if the name is taken."""
    designs = importing.designs_of(tables)
    if len(designs) < 2:
        raise Invalid(
            f"holds one design, {designs[0].name!r}, and a comparison needs two; give more files,"
            " import it into an existing experiment, or name the design's column with --design",
            tables[0].file,
        )
    return service.create_filled(
        lifecycle.plan_of(name, settings, designs),
        key,
        lambda experiment: importing.import_tables(experiment, tables, outputs, created=True),
    )


def upload(
    service: Service, name: str, files: Files, options: Import, key: RequestKey | None
) -> Reply:
    """Files are read before any lock is taken."""
    if any(restoring.is_archive(data) for _, data in files):
        if len(files) > 1:
            raise Invalid("a whole experiment must be imported alone", "files")
        return restoring.restore(service, name, *files[0], key)
    try:
        outputs, goal = service.read(
            name, lambda each: (importing.outputs_wanted(each), each.settings.goal)
        )
    except NotFound:
        if options.goal is None:
            raise NotFound(f"there is no experiment {name!r}; give --goal to create it") from None
        tables = read_all(files, options, ["value"])
        created = create_from(service, name, Settings(goal=options.goal), tables, ["value"], key)
        return created or upload(service, name, files, options, key)
    if options.goal not in (None, goal):
        raise Conflict(f"{name!r} exists with the goal {goal}; leave it out", "goal")
    tables = read_all(files, options, outputs)
    return service.write(
        name, lambda each: importing.import_tables(each, tables, outputs), key
    ).result()
