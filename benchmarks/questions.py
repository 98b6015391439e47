"""Constraints, the best m, and common random numbers."""

from benchmarks import report
from benchmarks.confidence import LEVELS, cell
from benchmarks.studies import stopped, to_pcs
from simselect.study.farm import Layout
from simselect.study.tables import shown

_UNPAIRED = ("constrained", "just-over", "just-under", "none-feasible")
_UNPAIRED += ("top-5", "top-3-slippage", "top-3-tie")
_PAIRED = ("correlated", "correlated-ladder", "anticorrelated")


def right() -> None:
    report.head("Realised confidence at 0.95, in 500 repetitions", "problem", "right")
    for problem in _UNPAIRED + _PAIRED:
        report.row(problem, cell(problem, "auto", 0.95, paired=problem in _PAIRED, repetitions=500))


def levels() -> None:
    report.head("Realised confidence", "problem", *map(str, LEVELS), "0.95, 64 workers")
    farm = Layout(64, 4, run_times="high-is-slow")
    for problem in _UNPAIRED + _PAIRED:
        paired = problem in _PAIRED
        cells = [cell(problem, "auto", level, paired=paired) for level in LEVELS]
        report.row(problem, *cells, cell(problem, "auto", 0.95, paired=paired, layout=farm))


def budgets() -> None:
    report.head("Runs to PCS 0.9", "problem", "auto", "equal", "ratio")
    for problem in ("constrained", "top-5"):
        auto, equal = to_pcs(problem, "auto"), to_pcs(problem, "equal")
        ratio = auto["value"] / equal["value"]
        report.row(problem, shown(auto, 0), shown(equal, 0), f"{ratio:.2f}")


def pairing() -> None:
    report.head("Runs to confidence 0.95", "problem", "procedure", "common", "independent", "ratio")
    for problem in _PAIRED:
        for procedure in ("auto", "kn"):
            options = {"repetitions": 500} if procedure == "kn" else {}
            common, apart = (
                stopped(problem, procedure, 0.95, paired=paired, **options)["runs"]
                for paired in (True, False)
            )
            ratio = common["value"] / apart["value"]
            report.row(problem, procedure, shown(common, 0), shown(apart, 0), f"{ratio:.2f}")


if __name__ == "__main__":
    report.run({each.__name__: each for each in (right, budgets, pairing, levels)})
