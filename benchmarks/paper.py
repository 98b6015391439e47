"""The experiments and tables of Li, Gao and Shi. Figures are written to docs/images."""

from pathlib import Path

import numpy as np

from benchmarks import report
from benchmarks.studies import SEED, setup
from simselect.study import plots, runs
from simselect.study.farm import Layout
from simselect.study.tables import shown

MYOPIC = ("apcs-b", "aeoc-b", "apcs-s")
_IMAGES = Path(__file__).parents[1] / "docs" / "images"
_TARGETS = ("0.88", "0.9", "0.92", "0.94")


def experiments() -> None:
    procedures = (*MYOPIC, "ocba", "equal", "auto")
    report.head("PCS from 2 initial samples", "problem", "runs", *procedures)
    for problem, budget in (("increasing", 500), ("rosenbrock", 1000), ("goldstein-price", 300)):
        results = [
            runs.to_budget(setup(problem, each, initial_samples=2), budget) for each in procedures
        ]
        report.row(problem, budget, *(shown(each["curve"][-1]["pcs"]) for each in results))
        found = {"problem": problem, "repetitions": 2000, "seed": SEED, "stop": None}
        plots.draw(found | {"results": results}, _IMAGES / f"{problem}.png")


def tables() -> None:
    procedures = (*MYOPIC, "ocba")
    title = f"Rosenbrock: runs to PCS {' / '.join(_TARGETS)}, and the error at 0.9"
    report.head(title, "first stage", "increment", *procedures)
    for size, increment in ((2, 1), (6, 1), (10, 1), (10, 5), (10, 10)):
        options = {"initial_samples": size, "layout": Layout(increment=increment)}
        cells = []
        for procedure in procedures:
            study = setup("rosenbrock", procedure, **options)
            found = runs.to_budget(study, 3000, until_pcs=0.95)["budget_for_pcs"]
            budgets = (f"{found[at]['value']:,.0f}" if found[at] else "-" for at in _TARGETS)
            cells.append(" / ".join(budgets) + f" (± {(found['0.9'] or {}).get('error', 0):.0f})")
        report.row(size, increment, *cells)


def shares() -> None:
    title = "Goldstein-Price: the best design's share of 30,000 runs, and how often within 0.03"
    report.head(title, "tails", "first stage", *MYOPIC)
    for student, size in ((True, 2), (False, 2), (False, 5), (False, 10)):
        cells = []
        for procedure in MYOPIC:
            options = {"student": student, "initial_samples": size, "repetitions": 200}
            farm = setup("goldstein-price", procedure, **options).farm(0.0, None, 30_000)
            with np.errstate(all="ignore"):
                while farm.observed < 30_000:
                    farm.step(30_000)
            best = farm.state.observed.count[:, farm.mean[0, 0].argmax()] / 30_000
            near = (np.abs(best - (0.29 if student else 0.45)) <= 0.03).mean()
            cells.append(f"{shown(runs.estimate(best))}, {near:.0%}")
        report.row("student" if student else "normal", size, *cells)


if __name__ == "__main__":
    report.run({each.__name__: each for each in (experiments, tables, shares)})
