"""`simselect import` and `export`."""

import gzip
import sys
import tempfile
from pathlib import Path
from typing import Annotated, Any, Literal

import typer

from simselect.cli import display
from simselect.cli.common import (
    Json,
    Name,
    Service,
    connects,
    option,
    print_json,
    reads_files,
)

Files = Annotated[
    list[Path],
    typer.Argument(help="CSV, TSV or xlsx.", exists=True, dir_okay=False, show_default=False),
]
Goal = Literal["maximize", "minimize"]


@connects
@reads_files
def import_files(
    name: Name,
    files: Files,
    goal: Annotated[
        Goal | None, option("Create the experiment with this goal if it is new.")
    ] = None,
    repeats: Annotated[
        Literal["skip", "add"] | None,
        option("Skip the results that the experiment has already, or add all as new."),
    ] = None,
    json: Json = False,
    *,
    service: Service,
    reading: dict[str, Any],
) -> None:
    """Import results from files, all or none; or a whole experiment from its export."""
    answer = service.client.experiment(name).import_files(
        *files, goal=goal, repeats=repeats, **reading
    )
    if json:
        return print_json(answer)
    added = display.counted(answer.designs_added, "new design")
    done = f"Recorded {display.counted(answer.recorded, 'observation')} and {added}."
    return display.console().print(
        *map(display.understood, answer.files), display.text(f"{done} {answer.experiment.message}")
    )


@connects
def export(
    name: Name,
    content: Annotated[
        Literal["experiment", "designs", "observations"] | None,
        option("The default is the whole experiment, or as CSV its observations."),
    ] = None,
    format: Annotated[
        Literal["json", "csv"] | None, option("The default is JSON, or CSV for a .csv output.")
    ] = None,
    output: Annotated[
        Path | None, option("A file, gzipped if it ends in .gz.", "--output", "-o", dir_okay=False)
    ] = None,
    json: Json = False,
    *,
    service: Service,
) -> None:
    """Write the whole experiment, which `import` reads, or its designs or observations."""
    experiment = service.client.experiment(name)
    format = (
        "json" if json else format or ("csv" if output and ".csv" in output.suffixes else "json")
    )
    content = content or ("observations" if format == "csv" else "experiment")
    if output is None or (output.exists() and not output.is_file()):
        with output.open("wb") if output else sys.stdout.buffer as stream:
            return experiment.export(stream, content=content, format=format)
    # A download that breaks off must not replace a whole one.
    with tempfile.TemporaryDirectory(dir=output.parent) as folder:
        partial = Path(folder) / output.name
        target: Any = gzip.open(partial, "wb") if output.suffix == ".gz" else partial.open("wb")  # noqa: SIM115
        with target:
            experiment.export(target, content=content, format=format)
        partial.replace(output)
    return None
