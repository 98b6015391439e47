"""`simselect create`, `list` and `status`."""

import itertools
import json as jsonlib
import sys
import tomllib
from datetime import datetime
from pathlib import Path
from typing import Annotated, Any

import typer
from rich.console import Group
from rich.live import Live

from simselect.cli import display
from simselect.cli.common import (
    Failure,
    Json,
    Name,
    Service,
    connects,
    option,
    print_json,
    reads_files,
)
from simselect.client.experiment import Experiment
from simselect.contract.answers import Status
from simselect.contract.fields import parse
from simselect.contract.importing import Reading

SettingsFile = Annotated[
    Path, typer.Argument(help="The settings as JSON or TOML; - is standard input.")
]
DesignTable = Annotated[
    Path | None, option("A table with a row a design and a column a parameter.")
]


def _settings(file: Path) -> dict[str, Any]:
    from simselect.files.text import Text

    data = sys.stdin.buffer.read() if str(file) == "-" else file.read_bytes()
    text = "".join(Text(data))
    try:
        settings = tomllib.loads(text) if file.suffix.lower() == ".toml" else jsonlib.loads(text)
        if isinstance(settings, dict) and isinstance(settings.get("deadline"), datetime):
            settings["deadline"] = settings["deadline"].isoformat()
        jsonlib.dumps(settings)  # TOML has dates, and JSON has not.
    except (ValueError, TypeError, RecursionError) as error:
        raise Failure(f"{file} must be JSON, or TOML in a .toml file: {error}") from None
    if not isinstance(settings, dict):
        raise Failure(f'{file} must hold one object, like {{"goal": "maximize", ...}}')
    return settings


@connects
@reads_files
def create(
    file: SettingsFile,
    designs: DesignTable = None,
    json: Json = False,
    *,
    service: Service,
    reading: dict[str, Any],
) -> None:
    """Create an experiment, or confirm that the same one exists."""
    found = service.client.create(**settings_of(file, designs, reading)).status()
    print_json(found) if json else print(f"{found.name}: {found.design_count:,} designs")


def settings_of(file: Path, designs: Path | None, reading: dict[str, Any]) -> dict[str, Any]:
    settings = _settings(file)
    if designs:
        if settings.get("designs") or settings.get("grid"):
            raise Failure(f"{file} has designs already; leave them or --designs out")
        settings["designs"] = designs_in(designs, reading)
    return settings


def designs_in(file: Path, reading: dict[str, Any]) -> list[dict[str, Any]]:
    from simselect.files.reading import read

    table = read(file.name, file.read_bytes(), parse(Reading, reading | {"layout": "designs"}))
    named = zip(table.names, table.params, strict=True)
    return [{"name": name, "params": params} for name, params in named]


@connects
def list_experiments(
    series: Annotated[str | None, option("Only this series, with its decisions.")] = None,
    json: Json = False,
    *,
    service: Service,
) -> None:
    """List the experiments, newest first."""
    client = service.client
    found = list((client.series(series) if series else client).experiments())
    if json:
        return print_json({"experiments": found})
    if not found:
        return print("No experiments yet; make one with `simselect create`.")
    if series:
        return display.console().print(display.decisions(found))
    fields = [
        "name",
        "state",
        "finish_reason",
        "design_count",
        "observed",
        "budget",
        "pending",
        "best",
    ]
    names = ["name", "state", "reason", "designs", "runs", "budget", "pending", "best"]
    rows = ([getattr(each, field) for field in fields] for each in found)
    return display.console().print(display.table(names, rows))


def report(experiment: Experiment, found: Status) -> Group:
    return display.status_of(found, itertools.islice(experiment.designs(), 10))


@connects
def status(
    name: Name,
    watch: Annotated[bool, option("Follow it until it finishes.", "--watch")] = False,
    json: Json = False,
    *,
    service: Service,
) -> None:
    """Show the best design, and how sure that is."""
    found = service.client.experiment(name).status()
    experiment, console = service.patient(300).experiment(name), display.console()
    with Live(console=console, transient=True, auto_refresh=False) as live:
        while watch and found.state != "finished":
            if json:
                print_json(found, None)
            elif console.is_terminal:
                live.update(report(experiment, found), refresh=True)
            else:
                console.print(display.text(f"{found.observed:,} runs. {found.message}"))
            found = experiment.status(wait=1)
    if json:
        return print_json(found, None if watch else 2)
    return console.print(report(experiment, found))
