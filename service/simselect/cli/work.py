"""`simselect work`."""

import itertools
import math
import os
import shutil
import signal
import threading
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from typing import Annotated

import typer

from simselect.cli.common import (
    URL,
    CaFile,
    Failure,
    Json,
    Token,
    Url,
    connect,
    option,
    print_json,
    printable,
)
from simselect.cli.display import verdict
from simselect.client.command import BUILT_IN, OF_EXPERIMENT, Command
from simselect.client.experiment import Experiment, run_leases
from simselect.client.process_tree import ProcessTrees
from simselect.client.results import RunFailed
from simselect.client.runner import Runner
from simselect.client.series import stand_by

_FAREWELL_SECONDS = 10.0


def _check(experiment: Experiment, command: Command) -> None:
    """A slip of the pen on one node must not fail the whole farm's runs."""
    designs = list(itertools.islice(experiment.designs(), 1000))
    status = experiment.status()
    params = {key for each in designs for key in each.params} | {*(status.space or ())}
    context = [f"context.{key}" for key in status.context]
    known = {*BUILT_IN, *OF_EXPERIMENT, *context, *params, *(f"params.{key}" for key in params)}
    if unknown := command.placeholders - known:
        listed = " ".join(f"{{{name}}}" for name in (*sorted(params), *context, *BUILT_IN))
        raise Failure(f"{{{min(unknown)}}} is not a parameter; use {listed}, or double the braces")
    try:
        for each in designs:
            command.variables(each.params)
    except RunFailed as error:
        raise Failure(str(error)) from None


@contextmanager
def _stopped_by_signals(stop: threading.Event) -> Iterator[None]:
    """Then exit as one killed by the signal would: to a scheduler, 0 says that the work is done."""
    codes: list[int] = []

    def handle(number: int, _: object) -> None:
        codes.append(128 + number)
        stop.set()
        # The results are on disk, so a frozen server need not be waited for.
        timer = threading.Timer(_FAREWELL_SECONDS, os._exit, codes[:1])
        timer.daemon = True
        timer.start()

    hangup = getattr(signal, "SIGHUP", None)
    heeded = [hangup] if hangup and signal.getsignal(hangup) != signal.SIG_IGN else []  # nohup
    before = {
        each: signal.signal(each, handle) for each in (signal.SIGTERM, signal.SIGINT, *heeded)
    }
    try:
        yield
    finally:
        stop.set()
    if codes:
        raise typer.Exit(codes[0])
    for each, handler in before.items():
        signal.signal(each, handler)


def work(
    command: Annotated[
        list[str],
        typer.Argument(
            metavar="NAME -- PROGRAM...",
            help="The experiment's name, unless --series is given; and after --, the program and"
            " its arguments. {NAME} is a parameter; there are also {seed}, {replication},"
            " {design}, {params} (JSON), {context.NAME} and {output} (a file to write).",
            show_default=False,
        ),
    ],
    series: Annotated[
        str | None, option("Serve this series' experiments one after another, until stopped.")
    ] = None,
    parallel: Annotated[int, option("Runs at once.", min=1)] = 1,
    time_limit: Annotated[float | None, option("Seconds after which a run fails.", min=0)] = None,
    worker: Annotated[str | None, option("This worker's name; by default host and pid.")] = None,
    url: Url = URL,
    token: Token = None,
    ca_file: CaFile = None,
    json: Json = False,
) -> None:
    """Run a program for each replication, until the experiment finishes.

    The program ends its output with a number, or a JSON object of named outputs.
    """
    name, *command = [series, *command] if series else command
    if not command:
        raise Failure("give the program to run, as in `simselect work NAME -- ./sim {seed}`")
    if "{" not in command[0] and not shutil.which(command[0]):
        raise Failure(f"{command[0]} is not an executable; check its path and permissions")
    stop = threading.Event()
    client = connect(url, token, ca_file, math.inf)
    experiment = client.experiment(name)
    with closing(ProcessTrees()) as trees, ThreadPoolExecutor(parallel) as pool:
        simulator = Command(command, time_limit, stop, trees)
        running = Runner(lambda lease: pool.submit(simulator, lease), parallel)

        def check(first: str) -> None:
            _check(client.experiment(first), simulator)

        if series:
            with _stopped_by_signals(stop):
                return stand_by(client.series(series), running, worker, stop, check)
        check(name)
        with _stopped_by_signals(stop):
            run_leases(experiment, running, worker, stop)
    status = experiment.status()
    if status.finish_reason == "failed":
        raise Failure(status.message)
    return print_json(status) if json else print(*map(printable, verdict(status)), sep="\n")
