"""How often the confidence stop is right, and its cost beside KN's."""

from statistics import geometric_mean
from typing import Any

from scipy import stats

from benchmarks import report
from benchmarks.studies import HELD_OUT, LARGE, TUNED, setup, stopped
from simselect.study import runs
from simselect.study.farm import Layout
from simselect.study.tables import shown

LEVELS = (0.9, 0.95, 0.99)


def cell(problem: str, procedure: str, level: float, **options: Any) -> str:
    """The realised rate, marked if a one-sided binomial test at 5% puts it below the level."""
    found = stopped(problem, procedure, level, **options)
    size = setup(problem, procedure, **options).repetitions
    below = stats.binom.cdf(round(found["realised"]["value"] * size), size, level) < 0.05
    return shown(found["realised"]) + " **below**" * int(below)


def costs() -> None:
    names = "auto", "kn", "kn right", "KN++", "KN++ right", "auto / kn", "auto / KN++", "auto warns"
    report.head("Runs to confidence 0.95", "problem", *names)
    ratios = []
    for problem in HELD_OUT + TUNED + LARGE:
        fewer = {"repetitions": 200 if problem in LARGE else 500}
        auto, cells = stopped(problem, "auto", 0.95), []
        ratios.append([])
        for peer in ("kn", "kn++"):
            cost = stopped(problem, peer, 0.95, **fewer)["runs"]
            ratios[-1].append(auto["runs"]["value"] / cost["value"])
            cells += [shown(cost, 0), cell(problem, peer, 0.95, **fewer)]
        shares = (f"{each:.2f}" for each in ratios[-1])
        report.row(problem, shown(auto["runs"], 0), *cells, *shares, f"{auto['warned']:.3f}")
    means = (f"{geometric_mean(each):.3f}" for each in zip(*ratios, strict=True))
    report.row("geometric mean", *[""] * 5, *means, "")


def levels() -> None:
    report.head("Realised confidence of auto", "problem", *map(str, LEVELS))
    for problem in HELD_OUT + TUNED + LARGE:
        report.row(problem, *(cell(problem, "auto", level) for level in LEVELS))


def farms() -> None:
    report.head("With 64 workers", "problem", "run times", *map(str, LEVELS), "runs at 0.95")
    for problem in ("two", "slippage-10", "yields"):
        for times in ("high-is-slow", "low-is-slow"):
            layout = Layout(64, run_times=times)
            cells = [cell(problem, "auto", level, layout=layout) for level in LEVELS]
            cost = stopped(problem, "auto", 0.95, layout=layout)["runs"]
            report.row(problem, times, *cells, shown(cost, 0))


def procedures() -> None:
    problems = ("two", "slippage-10", "yields")
    report.head("Other procedures at 0.95: right, and runs", "procedure", *problems)
    for procedure in ("apcs-b", "aeoc-b", "apcs-s", "ocba", "aoap", "equal"):
        cells = (
            f"{cell(each, procedure, 0.95)}, {stopped(each, procedure, 0.95)['runs']['value']:,.0f}"
            for each in problems
        )
        report.row(procedure, *cells)


def thresholds() -> None:
    problems = ("two", "slippage-10", "yields")
    report.head("A threshold is no level: right, and runs", "procedure", *problems)
    naive = (runs.to_stop(setup(each, "aeoc-b"), {"pgs": 0.95}) for each in problems)
    cells = (f"{shown(each['realised'])}, {each['runs']['value']:,.0f}" for each in naive)
    report.row("aeoc-b, stopped at PGS 0.95", *cells)


def flowline() -> None:
    report.head("The flow line", "procedure", "confidence", "repetitions", "right", "runs")
    for procedure, level, size in (("auto", 0.95, 100), ("kn", 0.95, 20)):
        found = stopped("flowline", procedure, level, repetitions=size)
        report.row(procedure, level, size, shown(found["realised"]), shown(found["runs"], 0))


if __name__ == "__main__":
    parts = (costs, levels, farms, procedures, thresholds, flowline)
    report.run({each.__name__: each for each in parts})
