"""`simselect demo`: a real server, and worker processes that simulate."""

import multiprocessing
import os
import signal
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from typing import Annotated, Any, Literal

import typer
from rich.console import Console
from rich.progress import BarColumn, Progress, TextColumn

from simselect.cli import display, twin
from simselect.cli.common import Failure, Json, option, print_json
from simselect.cli.experiments import report
from simselect.client.client import Client
from simselect.client.experiment import Experiment
from simselect.contract.answers import Status
from simselect.contract.names import name_of

# Goal, indifference, confidence and the runs a worker takes at once. The flow line's model is
# vectorised, so large batches suit it.
_DEMOS = {"inventory": ("minimize", 0.5, 0.99, 1), "flowline": ("maximize", 0.1, 0.95, 512)}


_SEARCH_BUDGET, _SEARCH_BATCH = 1000, 4


def _work(url: str, model: str, batch: int, worker: str) -> None:
    from simselect.study import models

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    experiment, simulate = Client(url, patience=5).experiment(model), getattr(models, model)
    results: list[dict[str, Any]] = []
    while True:
        answer = experiment.record(results, next=batch, worker=worker)
        if answer.state == "finished":
            return
        leases, results = answer.leases, []
        if leases:
            values = simulate([each.params for each in leases], [each.seed for each in leases])
            results = [
                {"lease": each.id, "value": value}
                for each, value in zip(leases, values, strict=True)
            ]
        else:
            time.sleep(0.05)


@contextmanager
def _server(port: int) -> Iterator[str]:
    try:
        with socket.create_server(("127.0.0.1", port)) as probe:
            port = probe.getsockname()[1]
    except OSError:
        raise Failure(f"port {port} is taken; try another --port") from None
    # The demo must not touch the user's own database, or need their tokens.
    clean = {key: value for key, value in os.environ.items() if not key.startswith("SIMSELECT_")}
    with tempfile.TemporaryDirectory(prefix="simselect-demo-") as folder:
        options = [f"--port={port}", f"--database={folder}/demo.db"]
        process = subprocess.Popen(
            [sys.executable, "-m", "simselect", "serve", *options],
            env=clean | {"SIMSELECT_LOG_LEVEL": "warning"},
        )
        try:
            yield f"http://127.0.0.1:{port}"
        finally:
            process.terminate()
            process.wait()


def _settings(model: str, search: bool) -> dict[str, Any]:
    from simselect.study import models
    from simselect.study.landscapes import LANDSCAPES

    if search:
        landscape = LANDSCAPES["line-128" if model == "flowline" else "policies"]
        return landscape.settings | {"budget": _SEARCH_BUDGET}
    goal, indifference, confidence, _ = _DEMOS[model]
    every = getattr(models, f"{model}_designs")()
    return {
        "goal": goal,
        "designs": [{"name": name_of(each), "params": each} for each in every],
        "indifference": indifference,
        "stop": {"confidence": confidence},
    }


def _follow(experiment: Experiment, workers: list[Any], console: Console) -> Status:
    columns = BarColumn(), TextColumn("{task.description}", markup=False)
    with Progress(*columns, console=console, transient=True) as bar:
        task, said = bar.add_task("", total=1), 0.0
        while any(each.is_alive() for each in workers):
            status = experiment.status()
            line = f"{status.observed:,} runs. {status.message}"
            done = (
                status.confidence.progress
                if status.confidence
                else status.observed / (status.budget or 1)
            )
            bar.update(task, completed=done, description=line)
            if not console.is_terminal and time.monotonic() - said > 3:
                said = time.monotonic()
                console.print(line, markup=False, soft_wrap=True)
            time.sleep(0.5)
    status = experiment.status()
    if status.state != "finished":
        raise Failure("the demo's workers ended early; their errors are above")
    return status


def _start(stack: ExitStack, count: int, work: Callable[..., None], *given: Any) -> list[Any]:
    context = multiprocessing.get_context("spawn")
    workers = [
        context.Process(target=work, args=(*given, f"worker-{at + 1}")) for at in range(count)
    ]
    for each in workers:
        each.start()
        stack.callback(each.terminate)
    return workers


def demo(
    model: Annotated[
        Literal["inventory", "flowline", "twin"], typer.Argument(help="What to simulate.")
    ] = "inventory",
    workers: Annotated[int, option("Worker processes.", min=1, max=64)] = 2,
    procedure: Annotated[str, option("How the next design is chosen.")] = "auto",
    search: Annotated[
        bool, option("Search a far larger space, in 1,000 runs.", "--search")
    ] = False,
    seed: Annotated[int | None, option("The root of the runs' seeds.")] = None,
    port: Annotated[int, option("The server's port; 0 takes a free one.", min=0, max=65535)] = 0,
    stay: Annotated[bool, option("Keep the dashboard up until Ctrl-C.", "--stay")] = False,
    json: Json = False,
) -> None:
    """Pick the best of 5 inventory policies, or of 3,249 flow lines; or search among more.

    `twin` decides, shift after shift, whether a plant should keep its policy or switch.
    """
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(143))  # So that the processes are ended.
    console = Console(stderr=True, highlight=False)
    with ExitStack() as stack:
        url = stack.enter_context(_server(port))
        client, page = Client(url, patience=60), "series/twin" if model == "twin" else model
        console.print(
            f"Dashboard: {url}/#/{page}" + " (--stay keeps it up)" * (not stay), markup=False
        )
        if model == "twin":
            spool = stack.enter_context(tempfile.TemporaryDirectory(ignore_cleanup_errors=True))
            _start(stack, workers, twin.work, url, spool)
            for each in twin.shifts(client, procedure, seed):
                console.print(f"{each.name}: {each.message}", markup=False, soft_wrap=True)
            found = [*client.series(model).experiments()][::-1]
            print_json(found) if json else display.console().print(display.decisions(found))
        else:
            experiment = client.create(
                name=model, procedure=procedure, seed=seed, **_settings(model, search)
            )
            began, batch = time.monotonic(), _SEARCH_BATCH if search else _DEMOS[model][3]
            status = _follow(experiment, _start(stack, workers, _work, url, model, batch), console)
            print_json(status) if json else display.console().print(report(experiment, status))
            console.print(f"{status.observed:,} runs in {time.monotonic() - began:.0f} s")
        sys.stdout.flush()
        with suppress(KeyboardInterrupt):
            while stay:
                time.sleep(3600)
