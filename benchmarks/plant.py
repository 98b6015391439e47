"""The confidence stop on outputs as plants have them, untold and with their ranges."""

from typing import Any

from benchmarks import report
from benchmarks.confidence import LEVELS, cell
from benchmarks.studies import stopped
from simselect.study.farm import Layout
from simselect.study.held_out import HELD_OUT
from tests.support.memory import crashing

_AS_IS = ("waits", "lognormal", "lognormal-10", "lognormal-100", "lognormal-shared", "gamma")
_AS_IS += ("queue", "yield-percent", "scrap", "wild-best", "wild-12", "wild-shared", "wild-rivals")
_RANGED = ("scrap-percent", "heavy-tail", "breakdown", "downtime", "newsvendor")
_HELD_OUT_RANGED = ("windfall", "top-2-pareto", "spills-shared", "uniform-250")


def _options(problem: str) -> dict[str, Any]:
    return {"paired": problem.endswith("-shared") or problem in ("queue", "newsvendor")}


def _levels(title: str, problems: tuple[str, ...], **options: Any) -> None:
    report.head(title, "problem", *map(str, LEVELS), "runs at 0.95")
    for problem in problems:
        given = _options(problem) | options
        cells = [cell(problem, "auto", level, **given) for level in LEVELS]
        report.row(
            problem, *cells, f"{stopped(problem, 'auto', 0.95, **given)['runs']['value']:,.0f}"
        )


def levels() -> None:
    _levels("Untold", _AS_IS)


def proved() -> None:
    _levels("With ranges", (*_RANGED, "yield-percent"), told=True)


def held_out() -> None:
    _levels("Held out, untold", tuple(each for each in HELD_OUT if each not in _HELD_OUT_RANGED))
    _levels("Held out, with ranges", _HELD_OUT_RANGED, told=True)


def warned() -> None:
    report.head("Rare outcomes untold, at 0.95", "problem", "right", "wrong verdicts that warned")
    for problem in _RANGED + _HELD_OUT_RANGED[:3]:
        found = stopped(problem, "auto", 0.95, **_options(problem))
        wrong = 1 - found["realised"]["value"]
        share = f"{found['wrong_and_warned'] / wrong:.2f}" if wrong else "none wrong"
        report.row(problem, cell(problem, "auto", 0.95, **_options(problem)), share)


def procedures() -> None:
    report.head("The breakdown with its range, at 0.95", "procedure", "workers", "right", "runs")
    farm = {"layout": Layout(64, 16, run_times="high-is-slow")}
    for procedure, given in [("auto", farm), *((each, {}) for each in ("kn", "apcs-b", "equal"))]:
        found = stopped("breakdown", procedure, 0.95, told=True, repetitions=200, **given)
        right = cell("breakdown", procedure, 0.95, told=True, repetitions=200, **given)
        report.row(procedure, 64 if given else 1, right, f"{found['runs']['value']:,.0f}")


def crashes() -> None:
    report.head(
        "A quarter of runs crash", "designs", "crashes by", "retire anything", "end as failed"
    )
    for designs, by, shared in ((10, "run", 0), (10, "seed", 0), (10, "seed", 1), (2, "seed", 0)):
        ends = [crashing(seed, designs, by, shared=bool(shared)) for seed in range(1000)]
        retired = sum(each.retired_count > 0 for each in ends)
        failed = sum(each.finish_reason == "failed" for each in ends)
        report.row(designs, "shared " * shared + by, f"{retired} of {len(ends):,}", failed)


def quiet() -> None:
    report.head("Quiet outputs: runs to 0.95", "problem", "auto", "kn, or its first stage")
    for problem in ("quiet", "quiet-ties", "quiet-shared", "quiet-limit"):
        auto = stopped(problem, "auto", 0.95, **_options(problem))["runs"]["value"]
        if problem == "quiet-limit":  # KN takes no constraints; it would run 5 designs 10 times.
            kn = 50.0
        else:
            kn = stopped(problem, "kn", 0.95, repetitions=200, **_options(problem))["runs"]["value"]
        report.row(problem, f"{auto:,.0f}", f"{kn:,.0f}")


if __name__ == "__main__":
    parts = (levels, proved, held_out, warned, procedures, quiet, crashes)
    report.run({each.__name__.replace("_", "-"): each for each in parts})
