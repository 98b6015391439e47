"""`simselect study`."""

import os
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

import typer
from rich.console import Console
from rich.progress import Progress

from simselect.cli import display
from simselect.cli.common import Failure, Json, option, print_json
from simselect.cli.files import Goal
from simselect.contract.fields import parse
from simselect.contract.settings import Settings

if TYPE_CHECKING:
    from simselect.study.problem import Problem


def _numbers(text: str, name: str) -> list[float]:
    try:
        values = [float(each) for each in text.replace(",", " ").split()]
    except ValueError:
        values = []
    if not values or not all(abs(each) <= 1e100 for each in values):
        raise Failure(f"{name} must be finite numbers with commas between them")
    return values


def _own(means: str, deviations: str | None, goal: str | None, select: int) -> "Problem":
    from simselect.study.problems import fixed

    if deviations is None or goal is None:
        raise Failure("--means needs --deviations and --goal")
    mean, spread = _numbers(means, "--means"), _numbers(deviations, "--deviations")
    if len(mean) <= select or len(spread) not in (1, len(mean)) or min(spread) < 0:
        raise Failure(
            "give more means than --select, and one deviation of 0 or more for all or for each"
        )
    sign = 1 if goal == "maximize" else -1
    return fixed("your own", [sign * each for each in mean], spread, select=select, indifference=0)


def _searches(
    problem: str,
    procedures: list[str],
    repetitions: int,
    seed: int,
    farm: tuple[int, int],
    json: bool,
    settings: dict[str, Any],
) -> None:
    from simselect.study import searches
    from simselect.study.landscapes import LANDSCAPES
    from simselect.study.tables import shown

    results = []
    with Progress(console=Console(stderr=True), transient=True) as bar:
        for name in procedures:
            advance = partial(bar.advance, bar.add_task(name, total=repetitions))
            setup = LANDSCAPES[problem], repetitions, seed, searches.Farm(*farm), advance
            results.append(searches.summary(searches.repeated(*setup, procedure=name, **settings)))
    if json:
        found = {"problem": problem, "repetitions": repetitions, "seed": seed}
        return print_json(found | {"stop": settings["stop"], "results": results})
    digits = {"good": 3, "believed": 3, "loss": 3, "runs": 0, "designs": 0}
    rows = (
        [each["procedure"], *(shown(each[k], n) for k, n in digits.items())] for each in results
    )
    title = (
        f"{problem}, {repetitions:,} searches; good is within {results[0]['indifference']:g} of the"
        " optimum, and ± one standard error"
    )
    return display.console().print(title, display.table(["procedure", *digits], rows))


def study(
    problem: Annotated[
        str | None, typer.Argument(help="A test problem; leave out to list them.")
    ] = None,
    procedure: Annotated[list[str] | None, option("Repeat it, or use commas; also kn++.")] = None,
    budget: Annotated[
        int | None, option("Runs a repetition; with a stop, the most.", min=1)
    ] = None,
    confidence: Annotated[float | None, option("Run to the confidence stop.")] = None,
    pgs: Annotated[float | None, option("Run until PGS reaches this.")] = None,
    indifference: Annotated[
        float | None, option("With a stop, the problem's own by default.")
    ] = None,
    means: Annotated[str | None, option("Your own problem's means, as 5.1,5.3,5.9.")] = None,
    deviations: Annotated[str | None, option("One deviation, or one a design.")] = None,
    goal: Annotated[Goal | None, option("For your own problem.")] = None,
    select: Annotated[int, option("For your own problem: how many to pick.", min=1)] = 1,
    repetitions: Annotated[
        int | None, option("Independent repetitions: 1,000, or 20 of a search.", min=2, max=10**6)
    ] = None,
    seed: Annotated[int, option("The same seed gives the same figures.", min=0)] = 0,
    initial_samples: Annotated[int | None, option("The first stage, a design.")] = None,
    tails: Annotated[Literal["student", "normal"], option("Of the myopic procedures.")] = "student",
    common_random_numbers: Annotated[
        bool,
        option("Share the noise that the problem lets designs share.", "--common-random-numbers"),
    ] = False,
    ranges: Annotated[bool, option("State the problem's ranges, for a proof.", "--ranges")] = False,
    workers: Annotated[int, option("Runs in flight.", min=1, max=10_000)] = 1,
    batch: Annotated[int, option("Runs that report, and are replaced, together.", min=1)] = 1,
    run_times: Annotated[
        Literal["random", "high-is-slow", "low-is-slow"], option("How they depend on the output.")
    ] = "random",
    increment: Annotated[int, option("Runs of each chosen design.", min=1, max=1000)] = 1,
    plot: Annotated[Path | None, option("Draw the results to a .png, .svg or .pdf file.")] = None,
    json: Json = False,
) -> None:
    """Repeat procedures on a problem with known means: to compare them, or to size a budget."""
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # Small matrices are slower on more.
    from simselect.study import plots, runs, tables
    from simselect.study.farm import Layout
    from simselect.study.landscapes import LANDSCAPES
    from simselect.study.problems import PROBLEMS

    if problem is None and means is None:
        listed = {name: each.about for name, each in PROBLEMS.items()}
        listed |= {name: f"a search: {each.about}" for name, each in LANDSCAPES.items()}
        shown = display.table(["problem", "what it is"], listed.items())
        return print_json({"problems": listed}) if json else display.console().print(shown)
    if (problem is None) == (means is None) or (problem and problem not in PROBLEMS | LANDSCAPES):
        raise Failure(
            f"give either --means or one of the problems: {', '.join(PROBLEMS | LANDSCAPES)}"
        )
    stop = {
        key: value for key, value in (("confidence", confidence), ("pgs", pgs)) if value is not None
    }
    if not stop and budget is None:
        raise Failure("give --budget, --confidence or --pgs")
    if batch > workers or (increment > 1 and workers > 1):
        raise Failure("--batch can be at most --workers, and --increment is for one worker")
    if plot and (trouble := plots.trouble(plot)):
        raise Failure(trouble)
    given = {"goal": "maximize", "stop": stop or None, "initial_samples": initial_samples}
    names = ",".join(procedure or ["auto"]).split(",")
    given["indifference"] = indifference or 0  # type: ignore[assignment]
    names = [name.strip().lower() for name in names]
    for name in names:
        parse(Settings, given | {"procedure": "kn" if name == "kn++" else name})
    if problem in LANDSCAPES:
        if plot or ranges or increment > 1 or run_times != "random":
            raise Failure("a search takes no --plot, --ranges, --increment or --run-times")
        del given["goal"], given["indifference"]
        more: dict[str, Any] = {"budget": budget, "tails": tails}
        more["common_random_numbers"] = common_random_numbers
        more |= {} if indifference is None else {"indifference": indifference}
        farm = workers, batch
        return _searches(problem, names, repetitions or 20, seed, farm, json, given | more)
    chosen = _own(means, deviations, goal, select) if means else PROBLEMS[problem or ""]
    repetitions = repetitions or 1000
    layout, results = Layout(workers, batch, increment, run_times), []
    with Progress(console=Console(stderr=True), transient=True) as bar:
        for name in names:
            task = bar.add_task(name, total=1)
            setup = runs.Study(
                *(chosen, name, repetitions, seed, initial_samples, indifference),
                *(tails == "student", common_random_numbers, layout),
                lambda share, task=task: bar.update(task, completed=share),  # type: ignore[misc]
                told=ranges,
            )
            results.append(
                runs.to_stop(setup, stop, budget or 10**7)
                if stop
                else runs.to_budget(setup, budget or 0)
            )
    found: dict[str, Any] = {"problem": problem or "own", "repetitions": repetitions, "seed": seed}
    found |= {"stop": stop or None, "results": results}
    if plot:
        plots.draw(found, plot)
    if json:
        return print_json(found)
    for title, columns, rows in tables.of(found):
        display.console().print(title, display.table(columns, rows), "")
    return None
