"""`simselect work` and `run`."""

import re
import sys
from contextlib import redirect_stdout
from pathlib import Path
from typing import Annotated, Any

import typer

from simselect.cli import display
from simselect.cli.common import (
    Failure,
    Json,
    Service,
    connects,
    local,
    option,
    print_json,
    reads_files,
)
from simselect.cli.experiments import DesignTable, SettingsFile, report, settings_of
from simselect.cli.failures import show
from simselect.cli.program import PLACEHOLDERS, How, runs_programs, work_on
from simselect.client.connection import ServiceError
from simselect.client.experiment import Experiment
from simselect.client.results import printable

# `run` renews its own leases, and after a power cut should not wait long for them.
_LEASE_SECONDS = 20


@connects
@runs_programs
def work(
    command: Annotated[
        list[str],
        typer.Argument(
            metavar="NAME -- PROGRAM...",
            help="The experiment's name, unless --series is given; and after --, the program and"
            f" its arguments. {PLACEHOLDERS}",
            show_default=False,
        ),
    ],
    series: Annotated[
        str | None, option("Serve this series' experiments one after another, until stopped.")
    ] = None,
    json: Json = False,
    *,
    service: Service,
    how: How,
) -> None:
    """Run a program for each replication, until the experiment finishes.

    Without --pattern, its result is a number, JSON, `name = value` lines or a table's last row.
    """
    if series:
        return work_on(service, series, command, how, series=True)
    work_on(service, name := command[0], command[1:], how)
    status = service.client.experiment(name).status()
    if status.finish_reason == "failed":
        raise Failure(
            f"{status.message} `simselect failures {name}{service.where}` shows why, and"
            f" `simselect resume {name}{service.where}` goes on."
        )
    lines = dict.fromkeys(filter(None, [status.headline, *display.verdict(status)]))
    return print_json(status) if json else print(*map(printable, lines), sep="\n")


def _created(service: Service, file: Path, settings: dict[str, Any]) -> Experiment:
    if not any(settings.get(key) for key in ("budget", "stop", "deadline", "outputs")):
        raise Failure(
            f"{file} sets no end; add a budget, or an indifference and stop = {{confidence = 0.95}}"
        )
    name = (
        settings.get("name")
        or re.sub(r"[^\w-]+", "-", file.stem, flags=re.ASCII).strip("-")[:100]
        or "run"
    )
    settings["name"] = name
    try:
        return service.client.create(**settings)
    except ServiceError as error:
        if error.status != 409:
            raise
    raise Failure(
        f"{name} was created with other settings than {file} has now. To go on with it, put them"
        f" back and use `simselect change {name}{service.where}`; to start anew, give another name"
    )


@reads_files
@runs_programs
def run(
    file: SettingsFile,
    command: Annotated[
        list[str],
        typer.Argument(
            help=f"After --, the program and its arguments. {PLACEHOLDERS}", show_default=False
        ),
    ],
    database: Annotated[
        str | None, option("Keep the experiment in this file, to resume or to serve.")
    ] = None,
    designs: DesignTable = None,
    json: Json = False,
    *,
    how: How,
    reading: dict[str, Any],
) -> None:
    """From a file of settings and a program to the verdict, with no server."""
    settings = settings_of(file, designs, reading)
    with (service := local(database)).client:
        experiment = _created(service, file, settings)
        before = experiment.status()
        if before.finish_reason == "failed" or before.state == "paused":
            experiment.change(pause=False)
        experiment.change(lease_seconds=min(before.lease_seconds, _LEASE_SECONDS))
        try:
            work_on(service, experiment.name, command, how, strict=True)
        except typer.Exit:
            kept = (
                "The same command goes on from here."
                if database
                else "--database would have kept them."
            )
            print(f"Stopped after {experiment.status().observed:,} runs. {kept}", file=sys.stderr)
            raise
        finally:
            status = experiment.change(lease_seconds=settings.get("lease_seconds") or 600)
        if status.failures > before.failures:
            with redirect_stdout(sys.stderr):
                show(experiment, 3)
        if status.finish_reason == "failed":
            raise Failure(
                "runs fail for every design tried; mend the simulator, and run this again"
            )
        print_json(status) if json else display.console().print(report(experiment, status))
