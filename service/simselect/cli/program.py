"""Running a user's program for each lease: what `work` and `run` share."""

import itertools
import math
import os
import shutil
import signal
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing, contextmanager, nullcontext
from pathlib import Path
from typing import Annotated, Any, NamedTuple

import typer

from simselect.cli.common import Failure, Service, option, with_options
from simselect.client import report
from simselect.client.command import BUILT_IN, OF_EXPERIMENT, Command
from simselect.client.experiment import Experiment, run_leases
from simselect.client.folder import Folder
from simselect.client.process_tree import ProcessTrees
from simselect.client.results import RunFailed
from simselect.client.runner import Runner
from simselect.client.series import stand_by

_FAREWELL_SECONDS = 10.0
PLACEHOLDERS = (
    "{NAME} is a parameter; there are also {seed}, {replication}, {design}, {params} (JSON),"
    " {context.NAME} and {output} (a file to write)."
)


class How(NamedTuple):
    parallel: Annotated[int, option("Runs at once.", min=1)] = 1
    time_limit: Annotated[float | None, option("Seconds after which a run fails.", min=0)] = None
    worker: Annotated[str | None, option("This worker's name; by default host and pid.")] = None
    copy: Annotated[Path | None, option("Each run starts in its own copy of this folder.")] = None
    template: Annotated[
        list[Path] | None, option("A file in that folder whose placeholders are filled.")
    ] = None
    result: Annotated[
        Path | None, option("The file in that folder with the result; else standard output.")
    ] = None
    pattern: Annotated[
        str | None,
        option("A regular expression whose last match is the result: one group, or named ones."),
    ] = None


def runs_programs(command: Callable[..., None]) -> Callable[..., None]:
    """Give a command an option for each field of `How`, passed to it as `how`."""
    options = {key: (kind, How._field_defaults[key]) for key, kind in How.__annotations__.items()}
    return with_options(command, "how", options, lambda **given: nullcontext(How(**given)))


def _check(experiment: Experiment, command: Command, folder: Folder | None) -> None:
    """A slip of the pen on one node must not fail the whole farm's runs."""
    designs, status = list(itertools.islice(experiment.designs(), 1000)), experiment.status()
    params = sorted({key for each in designs for key in each.params} | {*(status.space or ())})
    usual = [*params, *(f"context.{key}" for key in status.context), *BUILT_IN]
    known = [*usual, *OF_EXPERIMENT, *(f"params.{key}" for key in params)]
    if unknown := command.placeholders - {*known}:
        listed = " ".join(f"{{{name}}}" for name in usual)
        raise Failure(f"{{{min(unknown)}}} is not a parameter; use {listed}, or double the braces")
    try:
        for each in designs:
            command.variables(each.params)
        if folder:
            folder.check(known, command.placeholders)
    except (RunFailed, ValueError) as error:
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


def _folder(how: How, service: Service) -> Folder | None:
    if how.copy:
        return Folder(how.copy, how.template or (), how.result, [service.client._connection.url])
    if how.template or how.result:
        raise ValueError(
            f"--{'template' if how.template else 'result'} needs --copy DIR, so that each run has"
            " files of its own; `--copy .` copies this folder"
        )
    return None


def work_on(
    service: Service,
    name: str,
    arguments: list[str],
    how: How,
    *,
    series: bool = False,
    strict: bool = False,
) -> None:
    """On an experiment until it finishes, or on a series until a signal comes."""
    if not arguments:
        raise Failure("give the program to run after --, as in `-- ./sim {seed}`")
    client, stop = service.patient(math.inf), threading.Event()
    with ExitStack() as stack:
        try:
            pattern = report.compiled(how.pattern) if how.pattern else None
            if folder := _folder(how, service):
                stack.callback(folder.close)
        except ValueError as error:
            raise Failure(str(error)) from None
        program = folder.program(arguments[0]) if folder else arguments[0]
        if "{" not in program and not (folder.has_program if folder else shutil.which)(program):
            raise Failure(f"{arguments[0]} is not an executable; check its path and permissions")
        trees = stack.enter_context(closing(ProcessTrees()))
        pool = stack.enter_context(ThreadPoolExecutor(how.parallel))
        more: dict[str, Any] = {"folder": folder, "pattern": pattern}
        command = Command([program, *arguments[1:]], how.time_limit, stop, trees, **more)
        strict = strict or bool(folder or pattern)
        running = Runner(lambda lease: pool.submit(command, lease), how.parallel, strict=strict)

        def check(experiment: str) -> None:
            _check(client.experiment(experiment), command, folder)

        if not series:
            check(name)
        with _stopped_by_signals(stop):
            if series:
                stand_by(client.series(name), running, how.worker, stop, check)
            else:
                run_leases(client.experiment(name), running, how.worker, stop, service.where)
