"""The commands that change an experiment."""

import sys
from pathlib import Path
from typing import Annotated, Any

import typer

from simselect.cli.analyze import outputs_stated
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
from simselect.cli.experiments import DesignTable, designs_in, settings_of
from simselect.client.results import printable
from simselect.contract.answers import Status

Designs = Annotated[list[str], typer.Argument(help="The designs' names.", show_default=False)]
_REMOVABLE = ("budget", "deadline", "stop", "max-pending", "outputs")


def _tell(status: Status, json: bool) -> None:
    state = status.state + f" ({status.ended_by})" * bool(status.ended_by)
    print_json(status) if json else print(printable(f"{status.name} is {state}. {status.message}"))


def _stop(thresholds: list[str], confidence: float | None) -> dict[str, float] | None:
    try:
        stop = {
            key.strip(): float(level) for key, level in (each.split("=") for each in thresholds)
        }
    except ValueError:
        raise Failure("--stop must look like pgs=0.95") from None
    return stop | ({} if confidence is None else {"confidence": confidence}) or None


def _deadline(text: str | None) -> float | str | None:
    try:
        return text and float(text)
    except ValueError:
        return text


@connects
def change(
    name: Name,
    budget: Annotated[int | None, option("The most runs in all.")] = None,
    indifference: Annotated[float | None, option("The smallest difference that matters.")] = None,
    confidence: Annotated[float | None, option("Stop when this sure, such as 0.95.")] = None,
    stop: Annotated[list[str] | None, option("Stop on a measure, as 'pgs=0.95'.")] = None,
    deadline: Annotated[
        str | None, option("Seconds from its creation, or an RFC 3339 time.")
    ] = None,
    procedure: Annotated[str | None, option("How the next design is chosen.")] = None,
    tails: Annotated[str | None, option("student or normal.")] = None,
    lease_seconds: Annotated[float | None, option("How long a lease lasts unless renewed.")] = None,
    max_pending: Annotated[int | None, option("The most leases out at once.")] = None,
    ranges: Annotated[
        list[str] | None,
        option("Where every result lies, as '0:100', or 'wip=0:40' for a constraint.", "--range"),
    ] = None,
    exact: Annotated[list[str] | None, option("An output without noise.")] = None,
    unset: Annotated[list[str] | None, option(f"Remove one of {', '.join(_REMOVABLE)}.")] = None,
    json: Json = False,
    *,
    service: Service,
) -> None:
    """Change settings. A new end, indifference or range reopens a finished experiment."""
    experiment = service.client.experiment(name)
    given: dict[str, Any] = {
        "budget": budget,
        "indifference": indifference,
        "stop": _stop(stop or [], confidence),
        "deadline": _deadline(deadline),
        "procedure": procedure,
        "tails": tails,
        "lease_seconds": lease_seconds,
        "max_pending": max_pending,
    }
    if ranges or exact:
        status = experiment.status()
        needed = [status.objective or "value", *(each["output"] for each in status.constraints)]
        given["outputs"] = status.outputs | outputs_stated(
            ranges or [], exact or [], needed[0], needed
        )
    changes = {key: value for key, value in given.items() if value is not None}
    if not (changes := dict.fromkeys(each.replace("-", "_") for each in unset or ()) | changes):
        raise Failure("give something to change, such as --budget 5000")
    _tell(experiment.change(**changes), json)


@connects
def pause(name: Name, json: Json = False, *, service: Service) -> None:
    """Hand out no more runs. Those under way still report."""
    _tell(service.client.experiment(name).change(pause=True), json)


@connects
def resume(name: Name, json: Json = False, *, service: Service) -> None:
    """Go on after a pause, a cancel, or failures that have been mended."""
    _tell(service.client.experiment(name).change(pause=False), json)


@connects
def cancel(name: Name, json: Json = False, *, service: Service) -> None:
    """Finish now, with the results so far."""
    _tell(service.client.experiment(name).change(cancel=True), json)


@connects
def delete(
    name: Name,
    yes: Annotated[bool, option("Do not ask first, even in a terminal.", "--yes")] = False,
    *,
    service: Service,
) -> None:
    """Delete an experiment and all its results, for good."""
    experiment = service.client.experiment(name)
    if not yes and sys.stdin.isatty():
        typer.confirm(
            f"Delete {name} and its {experiment.status().observed:,} results?", abort=True
        )
    experiment.delete()
    print(f"{name} is deleted.")


@connects
@reads_files
def add(
    name: Name,
    file: Annotated[
        Path | None, typer.Argument(help="JSON or TOML with designs, or with grid and where.")
    ] = None,
    designs: DesignTable = None,
    json: Json = False,
    *,
    service: Service,
    reading: dict[str, Any],
) -> None:
    """Add designs. Those that it has already are passed over."""
    if file:
        given = settings_of(file, designs, reading)
    elif designs:
        given = {"designs": designs_in(designs, reading)}
    else:
        raise Failure("give a file of settings, or a table with --designs")
    more = {key: given[key] for key in given.keys() & {"designs", "grid", "where"}}
    _tell(service.client.experiment(name).add_designs(**more), json)


@connects
def retire(
    name: Name,
    designs: Designs,
    reason: Annotated[str | None, option("Shown beside them.")] = None,
    json: Json = False,
    *,
    service: Service,
) -> None:
    """Take designs out of the running. Their results stay."""
    _tell(service.client.experiment(name).retire_designs(designs, reason=reason), json)


@connects
def restore(name: Name, designs: Designs, json: Json = False, *, service: Service) -> None:
    """Put retired designs back in the running."""
    _tell(service.client.experiment(name).restore_designs(designs), json)


COMMANDS = change, pause, resume, cancel, delete, add, retire, restore
