"""What an experiment says of itself and its designs."""

import math
from typing import Any

import numpy as np
from pydantic_core import from_json
from scipy import special

from simselect.contract.errors import Conflict
from simselect.core import posterior
from simselect.core.moments import Moments
from simselect.experiments import warnings
from simselect.experiments.clock import moment
from simselect.experiments.question import outputs_of
from simselect.experiments.view import View, finite


def _output(moments: Moments) -> dict[str, Any]:
    count, mean, variance = moments[:3]
    interval = None
    if count > 1:
        half = float(special.stdtrit(count - 1, 0.975)) * math.sqrt(variance / count)
        interval = [mean - half, mean + half]
    return {
        "count": count,
        "mean": mean if count else None,
        "variance": variance if count > 1 else None,
        "interval": interval,
    }


def _design(view: View, position: int) -> dict[str, Any]:
    design = view.designs[position]
    return {
        "name": design.name,
        "params": from_json(design.params),
        **_output(design.statistics.get(view.objective, Moments())),
        "pending": view.pending[position],
        "outputs": {name: _output(moments) for name, moments in design.statistics.items()},
        "probability_feasible": None
        if view.feasibility is None
        else finite(view.feasibility[position]),
        "retired": design.retired,
        "failures": design.failures,
    }


def _basis(view: View) -> tuple[str, str]:
    """Whether the level is proved or measured, and what it assumes."""
    question, names = view.question, outputs_of(view.settings)
    if any(map(view.statements.is_false, names)):
        if question.proved:
            return "measured", "Runs are independent, and no result lies beyond the widened range."
    elif question.deterministic:
        return "proved", "One run gives each output's exact value."
    elif question.proved:
        exact = ", and exact outputs never vary" * bool(question.exact.any())
        return "proved", f"Runs are independent, and every result lies within its range{exact}."
    if view.settings.procedure == "kn":
        return "measured", "Runs are independent and normal, as KN's own rule requires."
    unstated = (name for name, each in zip(names, question.stated, strict=True) if not each.proves)
    return "measured", (
        f"Runs are independent, and {' or '.join(map(repr, dict.fromkeys(unstated)))} has no"
        " outcome that matters but is too rare to have been seen."
    )


def _confidence(view: View) -> dict[str, Any] | None:
    if view.outlook is None:
        return None
    contenders = view.ranking[view.outlook.contending[0, view.ranking]]
    reached, observed = view.progress.certified is not None, view.progress.observed
    runs = finite(view.outlook.runs_needed[0])
    needed = None if runs is None else 0 if reached else min(max(math.ceil(runs), 1), 10**15)
    return {
        "target": view.question.confidence,
        "reached": reached,
        "progress": 0.0 if needed is None else observed / (observed + needed),
        "runs_needed": needed,
        "contender_count": len(contenders),
        "contenders": [view.designs[position].name for position in contenders[:20]],
        **dict(zip(("basis", "assumes"), _basis(view), strict=True)),
        "covers": "all",
    }


def _leaders(view: View) -> str:
    names = [view.designs[position].name for position in view.selected]
    if not view.progress.observed:
        return "No results yet."
    if not (view.state.active & (view.state.observed.count > 0)).any():
        return "Every design with results is retired."
    if not names:
        return "No design meets the constraints on the results so far."
    listed = ", ".join(names[:5]) + (f" and {len(names) - 5} more" if len(names) > 5 else "")
    if view.question.limits and len(names) < view.question.select:
        return f"Only {listed} can be selected: no other design meets the constraints."
    return f"Design {listed} leads." if len(names) == 1 else f"Designs {listed} lead."


def _message(view: View, confidence: dict[str, Any] | None) -> str:
    reason = view.progress.finish_reason
    parts = [_leaders(view)]
    if reason == "failed":
        parts.append(
            "Runs fail for every design tried: see the failures, mend the simulator and resume."
        )
    elif view.progress.ended_by == "exact":
        parts.append("The outputs are exact, and every design has been run.")
    elif reason == "budget":
        parts.append("The budget is spent.")
    elif reason == "cancelled":
        parts.append("The experiment was cancelled.")
    elif reason == "measure":
        parts.append("A measure passed its threshold, which controls no error rate.")
    if confidence:
        level, left = f"{100 * confidence['target']:g}%", confidence["contender_count"]
        if confidence["reached"]:
            parts.append(
                f"Confidence {level} was reached at indifference {view.question.indifference:g}."
            )
            if view.measures and (view.measures["apcs_s"] or 0) < confidence["target"]:
                parts.append(
                    "The posterior measures can read lower: they are loose bounds, and APCS asks"
                    " for the very best, however slight its lead."
                )
        else:
            outcome = "was not reached" if reason else "is not reached yet"
            parts.append(f"Confidence {level} {outcome}; designs still in contention: {left}.")
    return " ".join(parts)


def status(view: View, *, final: bool = False) -> dict[str, Any]:
    """`final` says that no more results are on their way."""
    settings, progress, confidence = view.settings, view.progress, _confidence(view)
    return {
        "name": view.name,
        "state": progress.state,
        "finish_reason": progress.finish_reason,
        "ended_by": progress.ended_by or progress.finish_reason,
        "message": _message(view, confidence),
        "warnings": warnings.of(view, final=final),
        "observed": progress.observed,
        "pending": view.pending.total(),
        "design_count": len(view.designs),
        "retired_count": int((~view.state.active).sum()),
        "failures": progress.failures,
        "best": _design(view, view.selected[0]) if view.selected else None,
        "selected": [view.designs[position].name for position in view.selected],
        "measures": view.measures,
        "confidence": confidence,
        **settings.model_dump(),
        "stop": settings.stop and settings.stop.model_dump(exclude_none=True),
        "constraints": [each.model_dump(exclude_none=True) for each in settings.constraints],
        "outputs": settings.model_dump(include={"outputs"}, exclude_none=True)["outputs"],
        "created_at": moment(view.created_at),
    }


def ranked(view: View, start: int, limit: int, search: str = "") -> dict[str, Any]:
    ranks = np.arange(len(view.designs))
    if text := search.casefold():
        found = [
            text in each.name.casefold() or text in each.params.casefold() for each in view.designs
        ]
        ranks = ranks[np.array(found)[view.ranking]]
    page, selected, outlook = [], set(view.selected), view.outlook
    for rank in ranks[start : start + limit].tolist():
        position = int(view.ranking[rank])
        design, observed = _design(view, position), view.progress.observed
        page.append(
            design
            | {
                "rank": rank + 1,
                "selected": position in selected,
                "in_contention": None if outlook is None else bool(outlook.contending[0, position]),
                "share": design["count"] / observed if observed else None,
                "optimal_share": None if view.shares is None else finite(view.shares[position]),
            }
        )
    more = start + limit < len(ranks)
    return {
        "designs": page,
        "total": len(ranks),
        "next_cursor": str(start + limit) if more else None,
    }


def exact_posterior(view: View) -> dict[str, Any]:
    question, known, active = view.question, view.state.observed, view.state.active[0]
    if question.limits or question.select > 1 or question.paired:
        raise Conflict(
            "the posterior is for one best design, without constraints or common random numbers"
        )
    if not view.measurable:
        raise Conflict("the posterior needs two observations of every design; try again later")
    best = view.selected[0]
    pcs, pgs, eoc = posterior.integrate(
        known.count[0, active],
        known.mean[0, 0, active],
        known.variance[0, 0, active],
        int(active[:best].sum()),
        question.indifference,
    )
    return {"design": view.designs[best].name, "pcs": pcs, "pgs": pgs, "eoc": finite(eoc)}
