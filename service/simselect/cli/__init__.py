"""The command line. Commands import what they need when they run, so that each starts quickly."""

import logging
import sys

import typer

from simselect.cli import (
    analyze,
    change,
    database,
    demo,
    experiments,
    failures,
    files,
    serve,
    study,
    work,
)
from simselect.cli.common import Failure
from simselect.client.connection import ServiceError
from simselect.client.results import RunFailed, printable, printable_lines
from simselect.contract.errors import Refusal

app = typer.Typer(
    help="Find the best design for the fewest simulation runs.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
for command in (
    work.run,
    serve.serve,
    demo.demo,
    experiments.create,
    experiments.status,
    work.work,
):
    app.command()(command)
app.command("list")(experiments.list_experiments)
for command in (failures.failures, *change.COMMANDS):
    app.command()(command)
app.command("import")(files.import_files)
for command in (files.export, analyze.analyze, study.study):
    app.command()(command)
app.add_typer(database.db, name="db")
app.add_typer(database.token, name="token")


def _version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        print(version("simselect"))
        raise typer.Exit


@app.callback()
def _options(
    _: bool = typer.Option(False, "--version", callback=_version, help="Show the version."),
) -> None:
    pass


def main() -> None:
    logging.basicConfig(format="%(levelname)s: %(message)s")
    for stream in (sys.stdout, sys.stderr):
        stream.reconfigure(errors="backslashreplace")  # type: ignore[union-attr]
    try:
        app(prog_name="simselect")
    except RunFailed as error:
        sys.exit(f"error: {printable_lines(str(error))}")
    except (Failure, Refusal, ServiceError, OSError) as error:
        sys.exit(f"error: {printable(str(error))}")
