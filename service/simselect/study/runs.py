"""Repeating a procedure to a budget, or to its stop."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from simselect.contract.errors import Invalid
from simselect.core import hints
from simselect.core.arrays import Floats, Ints
from simselect.core.procedures import PROCEDURES, build
from simselect.core.question import Question
from simselect.core.selection import Selection
from simselect.core.shares import optimal_shares
from simselect.core.stops import thresholds
from simselect.study.farm import Farm, Layout
from simselect.study.peers import KnPlusPlus
from simselect.study.problem import Problem, judge

Report = dict[str, Any]
TARGETS = (0.88, 0.9, 0.92, 0.94, 0.95, 0.99)
STUDIED = PROCEDURES | {"kn++": KnPlusPlus}


@dataclass(frozen=True)
class Study:
    problem: Problem
    procedure: str = "auto"
    repetitions: int = 1000
    seed: int = 0
    initial_samples: int | None = None
    indifference: float | None = None
    student: bool = True
    paired: bool = False
    layout: Layout = field(default_factory=Layout)
    progress: Callable[[float], None] = lambda share: None
    told: bool = False  # Whether the problem's ranges are stated.

    def farm(self, indifference: float, confidence: float | None, budget: int) -> Farm:
        problem, kind = self.problem, STUDIED[self.procedure]
        question = Question(
            2, indifference, confidence, self.student, problem.select, problem.limits, self.paired
        )
        if self.told:
            question = replace(question, statements=problem.statements)
            if self.procedure not in PROCEDURES:
                raise Invalid(f"{self.procedure} cannot use them", "ranges")
            if not question.proved:
                raise Invalid("this problem's outputs have no range", "ranges")
        if reason := kind.objection(question):
            raise Invalid(f"{self.procedure} {reason}", "procedure")
        designs = problem.truth(np.random.default_rng(0), 1)[0].shape[2]
        size = self.initial_samples or kind.first_stage(question, designs, budget // designs)
        if size * designs > budget:
            raise Invalid(
                f"is less than {self.procedure}'s first stage, {size * designs}", "budget"
            )
        question = replace(question, initial_samples=size)
        procedure = build(self.procedure, question) if self.told else kind(question)
        return Farm(
            problem, procedure, self.layout, self.repetitions, np.random.default_rng(self.seed)
        )


def estimate(values: Any) -> Report:
    values = np.asarray(values, dtype=float)
    return {
        "value": float(values.mean()),
        "error": float(values.std(ddof=1) / math.sqrt(len(values))),
    }


def _crossing(budgets: Sequence[int], pcs: Floats, target: float) -> float | None:
    """Where the curve, made monotone from both ends, reaches the target."""
    level = (np.maximum.accumulate(pcs) + np.minimum.accumulate(pcs[::-1])[::-1]) / 2
    if level[-1] < target:
        return None
    after = int((level >= target).argmax())
    around = slice(max(after - 1, 0), after + 1)
    return float(np.interp(target, level[around], np.array(budgets)[around]))


def _budgets_to_reach(budgets: Sequence[int], correct: Floats) -> Report:
    """With errors from resampling the repetitions."""
    size = correct.shape[1]
    weights = np.random.default_rng(0).multinomial(size, np.full(size, 1 / size), 100)
    curves = weights @ correct.T / size
    found: Report = {}
    for target in TARGETS:
        value = _crossing(budgets, correct.mean(axis=1), target)
        again = [_crossing(budgets, curve, target) or budgets[-1] for curve in curves]
        found[str(target)] = value and {"value": value, "error": float(np.std(again))}
    return found


def _optimal(study: Study, farm: Farm, shown: Ints) -> Report | None:
    redrawn = (farm.mean[:, 0] != farm.mean[:, -1]).any()
    if redrawn or study.problem.limits or study.problem.select > 1 or study.paired:
        return None
    shares = optimal_shares(farm.mean[0, 0], farm.deviation[0, 0] ** 2)[shown]
    return dict(zip(map(str, shown + 1), shares.tolist(), strict=True))


@np.errstate(all="ignore")
def to_budget(study: Study, budget: int, until_pcs: float = math.inf) -> Report:
    """PCS, EOC and shares as the budget is spent; it ends early once PCS passes `until_pcs`."""
    farm = study.farm(study.indifference or 0.0, None, budget)
    curve: list[Report] = []
    correct = []
    mark = float(farm.procedure.question.initial_samples * farm.mean.shape[2])
    shown = np.argsort(-farm.mean[0, 0], kind="stable")[:5]
    while farm.observed < budget and not (curve and curve[-1]["pcs"]["value"] > until_pcs):
        farm.step(budget)
        if farm.observed >= min(mark, budget):
            mark = farm.observed * 1.02
            chosen = farm.procedure.selection(farm.state)
            right, good, loss = judge(
                study.problem,
                farm.mean,
                chosen,
                study.indifference or study.problem.least_difference(),
            )
            correct.append(right)
            shares = farm.state.observed.count[:, shown].mean(axis=0) / farm.observed
            curve.append(
                {
                    "budget": farm.observed,
                    "pcs": estimate(right),
                    "pgs": estimate(good),
                    "eoc": None if study.problem.limits else estimate(loss),
                    "shares": dict(zip(map(str, shown + 1), shares.tolist(), strict=True)),
                }
            )
            study.progress(farm.observed / budget)
    return {
        "procedure": study.procedure,
        "initial_samples": farm.procedure.question.initial_samples,
        "budget_for_pcs": _budgets_to_reach(
            [point["budget"] for point in curve], np.array(correct, dtype=float)
        ),
        "optimal_shares": _optimal(study, farm, shown),
        "curve": curve,
    }


@np.errstate(all="ignore")
def to_stop(study: Study, stop: Mapping[str, float], budget: int = 10**8) -> Report:
    """How often the stop is right, and what it costs. `stop` is as in an experiment's settings."""
    indifference = (
        study.problem.least_difference() if study.indifference is None else study.indifference
    )
    if "confidence" in stop and not indifference:
        raise Invalid("must be above 0 with a confidence", "indifference")
    farm = study.farm(indifference, stop.get("confidence"), budget)
    good: list[bool] = []
    warned: list[bool] = []
    runs: list[int] = []
    stopped = 0
    going = np.ones(study.repetitions, dtype=bool)
    while going.any():
        farm.step(budget)
        if "confidence" in stop:
            reached, chosen = farm.procedure.verdict(farm.state)
        else:
            reached = thresholds.reached(farm.state, farm.procedure.question, stop)
            chosen = farm.procedure.selection(farm.state)
        stopped += int((reached & going).sum())
        if farm.observed >= budget:
            last = farm.procedure.selection(farm.state)
            chosen = Selection(
                *(np.where(reached[:, None], *both) for both in zip(chosen, last, strict=True))
            )
            reached = going
        if (done := reached & going).any():
            picked = Selection(chosen.designs[done], chosen.filled[done])
            good += judge(study.problem, farm.mean[:, done], picked, indifference)[1].tolist()
            found = hints.of(farm.state.take(np.flatnonzero(done)), farm.procedure.question, picked)
            warned += np.any(list(found.values()), axis=(0, 2)).tolist()
            # Runs still in flight are paid for too.
            runs += farm.state.load[done].sum(axis=1).tolist()
            going &= ~done
            study.progress(len(runs) / study.repetitions)
            if going.any() and going.mean() < 0.9:
                farm.keep(np.flatnonzero(going))
                going = going[going]
    return {
        "procedure": study.procedure,
        "initial_samples": farm.procedure.question.initial_samples,
        "realised": estimate(good),
        "runs": estimate(runs),
        "runs_90th_percentile": float(np.quantile(runs, 0.9)),
        "stopped": stopped / study.repetitions,
        "warned": float(np.mean(warned)),
        "wrong_and_warned": float(np.mean(np.array(warned) & ~np.array(good))),
    }
