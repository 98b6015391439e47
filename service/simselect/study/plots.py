"""A study's results as a figure."""

from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np

from simselect.study.runs import Report


def trouble(path: Path) -> str | None:
    """Asked before the study runs, so that its time is not wasted."""
    if find_spec("matplotlib") is None:
        return "--plot needs matplotlib; install simselect's `plots` extra"
    if path.suffix.lower() not in (".png", ".svg", ".pdf") or not path.parent.is_dir():
        return "--plot must name a .png, .svg or .pdf file in a folder that exists"
    return None


def _columns(estimates: list[Report]) -> Any:
    return np.array([(each["value"], each["error"]) for each in estimates]).T


def _curves(figure: Any, results: list[Report]) -> None:
    pcs, eoc, share = figure.subplots(1, 3)
    for each in results:
        curve = each["curve"]
        runs = [point["budget"] for point in curve]
        for axes, key in ((pcs, "pcs"), (eoc, "eoc")):
            if curve[0][key]:
                value, error = _columns([point[key] for point in curve])
                axes.plot(runs, value, label=each["procedure"])
                axes.fill_between(runs, value - error, value + error, alpha=0.2)
        share.plot(runs, [next(iter(point["shares"].values())) for point in curve])
    if optimal := results[0]["optimal_shares"]:
        share.axhline(next(iter(optimal.values())), color="black", ls=":", label="rate-optimal")
        share.legend()
    pcs.set(xlabel="runs", title="Probability of correct selection")
    eoc.set(xlabel="runs", title="Expected loss", ylim=(0, None))
    share.set(xlabel="runs", title="The best design's share of the runs")
    pcs.legend()


def _stops(figure: Any, results: list[Report], level: float) -> None:
    right, runs = figure.subplots(1, 2)
    names = [each["procedure"] for each in results]
    right.errorbar(names, *_columns([each["realised"] for each in results]), fmt="o")
    right.axhline(level, color="black", ls=":")
    right.set(title="How often the selection was right")
    value, error = _columns([each["runs"] for each in results])
    runs.bar(names, value, yerr=error)
    runs.set(title="Runs to the stop")


def draw(found: Report, path: Path) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(12, 3.8), dpi=90, layout="constrained")
    figure.suptitle(
        f"{found['problem']}: {found['repetitions']:,} repetitions, ± one standard error"
    )
    if found["stop"]:
        _stops(figure, found["results"], *found["stop"].values())
    else:
        _curves(figure, found["results"])
    figure.savefig(path)
