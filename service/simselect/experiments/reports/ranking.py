"""The designs and their statistics, best first."""

import math
from typing import Any

import numpy as np
from pydantic_core import from_json
from scipy import special

from simselect.contract import answers
from simselect.contract.encoding import finite
from simselect.core.moments import Moments
from simselect.experiments.model.snapshot import Snapshot
from simselect.experiments.reports.gaps import behind
from simselect.experiments.reports.predictions import Prediction, predictions


def _output(moments: Moments) -> answers.Output:
    count, mean, variance = moments[:3]
    interval = None
    if count > 1:
        half = float(special.stdtrit(count - 1, 0.975)) * math.sqrt(variance / count)
        interval = mean - half, mean + half
    return answers.Output(
        count=count,
        mean=mean if count else None,
        variance=variance if count > 1 else None,
        interval=interval,
    )


def _fields(snapshot: Snapshot, position: int, foreseen: Prediction | None) -> dict[str, Any]:
    design, feasibility = snapshot.designs[position], snapshot.feasibility
    outputs = {name: _output(moments) for name, moments in design.overall.items()}
    feasible = None if feasibility is None else finite(feasibility[position])
    fresh = None
    if position in (snapshot.progress.finalists or ()):
        fresh = _output(design.statistics.get(snapshot.objective, Moments()))
    elif foreseen:
        feasible = foreseen.feasible
    return {
        "name": design.name,
        "params": from_json(design.params),
        **vars(outputs.get(snapshot.objective) or _output(Moments())),
        "pending": snapshot.pending[position],
        "outputs": outputs,
        "probability_feasible": feasible,
        "retired": design.retired,
        "failures": design.failures,
        "predicted": foreseen and foreseen.objective,
        "fresh": fresh,
    }


def best(snapshot: Snapshot) -> answers.Design | None:
    if not (first := snapshot.selected[:1]):
        return None
    return answers.Design(**_fields(snapshot, first[0], *predictions(snapshot, first)))


def ranked(snapshot: Snapshot, start: int, limit: int, search: str = "") -> answers.DesignPage:
    designs, observed = snapshot.designs, snapshot.progress.observed
    ranks = np.arange(len(designs))
    if text := search.casefold():
        found = [text in each.name.casefold() or text in each.params.casefold() for each in designs]
        ranks = ranks[np.array(found, dtype=bool)[snapshot.ranking]]
    page, selected, outlook, shares = [], set(snapshot.selected), snapshot.outlook, snapshot.shares
    shown = ranks[start : start + limit]
    positions = snapshot.ranking[shown].tolist()
    more = predictions(snapshot, positions), behind(snapshot, positions)
    for rank, position, foreseen, gap in zip(shown.tolist(), positions, *more, strict=True):
        fields = _fields(snapshot, position, foreseen)
        page.append(
            answers.RankedDesign(
                **fields,
                rank=rank + 1,
                selected=position in selected,
                in_contention=None if outlook is None else bool(outlook.contending[0, position]),
                share=fields["count"] / observed if observed else None,
                optimal_share=None if shares is None else finite(shares[position]),
                behind=gap,
            )
        )
    cursor = str(start + limit) if start + limit < len(ranks) else None
    return answers.DesignPage(designs=page, total=len(ranks), next_cursor=cursor)
