"""`simselect work`."""

import itertools
import shutil
import signal
import threading
from concurrent.futures import ThreadPoolExecutor
from typing import Annotated

import typer

from simselect.cli.common import (
    URL,
    Failure,
    Json,
    Name,
    Token,
    Url,
    connect,
    option,
    print_json,
    printable,
)
from simselect.cli.display import verdict
from simselect.client.command import BUILT_IN, Command
from simselect.client.experiment import Experiment, run_leases


def _check(experiment: Experiment, command: Command, program: str) -> None:
    """A slip of the pen on one node must not fail the whole farm's runs."""
    if "{" not in program and not shutil.which(program):
        raise Failure(f"{program} is not an executable; check its path and permissions")
    params = {key for each in itertools.islice(experiment.designs(), 1000) for key in each.params}
    known = {*BUILT_IN, *params, *(f"params.{key}" for key in params)}
    if unknown := command.placeholders - known:
        listed = " ".join(f"{{{name}}}" for name in (*sorted(params), *BUILT_IN))
        raise Failure(f"{{{min(unknown)}}} is not a parameter; use {listed}, or double the braces")


def work(
    name: Name,
    command: Annotated[
        list[str],
        typer.Argument(
            help="After --, the program and its arguments. {NAME} is a parameter; there are also"
            " {seed}, {replication}, {design}, {params} (JSON) and {output} (a file to write).",
            show_default=False,
        ),
    ],
    parallel: Annotated[int, option("Runs at once.", min=1)] = 1,
    time_limit: Annotated[float | None, option("Seconds after which a run fails.", min=0)] = None,
    worker: Annotated[str | None, option("This worker's name; by default host and pid.")] = None,
    url: Url = URL,
    token: Token = None,
    json: Json = False,
) -> None:
    """Run a program for each replication, until the experiment finishes.

    The program ends its output with a number, or a JSON object of named outputs.
    """
    stop = threading.Event()
    experiment, simulator = (
        connect(url, token, 30).experiment(name),
        Command(command, time_limit, stop),
    )
    _check(experiment, simulator, command[0])
    for each in (signal.SIGTERM, signal.SIGINT):
        signal.signal(each, lambda *_: stop.set())
    with ThreadPoolExecutor(parallel) as pool:
        try:
            run_leases(
                experiment, lambda lease: pool.submit(simulator, lease), parallel, worker, stop
            )
            stopped = stop.is_set()
        finally:
            stop.set()
    if stopped:
        return
    status = experiment.status()
    if status.finish_reason == "failed":
        raise Failure(status.message)
    print_json(status) if json else print(*map(printable, verdict(status)), sep="\n")
