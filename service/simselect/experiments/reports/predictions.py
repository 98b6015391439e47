"""What a search's model predicts: of some designs, and along each parameter."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from simselect.contract import answers
from simselect.contract.errors import Conflict
from simselect.core.search import response as responses
from simselect.core.search.model import Forecast, Model
from simselect.experiments.model.snapshot import Snapshot


class Prediction(NamedTuple):
    objective: answers.Predicted
    feasible: float | None


def _predicted(snapshot: Snapshot, model: Model, forecast: Forecast) -> list[answers.Predicted]:
    sign = 1 if snapshot.settings.goal == "maximize" else -1
    return [
        answers.Predicted(mean=mean, interval=(min(ends), max(ends)))
        for mean, *ends in (sign * model.intervals(forecast)).T.tolist()
    ]


def predictions(snapshot: Snapshot, positions: Sequence[int]) -> Sequence[Prediction | None]:
    advice, findings = snapshot.advice, snapshot.findings
    if not (advice and findings and positions) or (
        max(positions) >= advice.listed and not snapshot.settings.space
    ):
        return [None] * len(positions)
    model, designs = findings.belief.model, [snapshot.designs[each] for each in positions]
    points = np.array([advice.atlas.locate(each)[0] for each in designs])
    forecast = model.forecast(
        points, np.array([findings.rows.get(each.name, -1) for each in designs])
    )
    chances = model.feasibility(forecast.mean, forecast.variance).tolist()
    each = zip(
        _predicted(snapshot, model, forecast), chances, model.speaks_of(forecast), strict=True
    )
    return [
        Prediction(objective, chance if snapshot.question.limits else None) if modelled else None
        for objective, chance, modelled in each
    ]


def response(snapshot: Snapshot) -> answers.Response:
    if not snapshot.settings.search:
        raise Conflict("only a search has a model of the response; create one with space or search")
    if (findings := snapshot.findings) is None:
        return answers.Response(parameters=[])
    model, parameters = findings.belief.model, []
    for at, axis in enumerate(model.space.axes):
        profile = responses.profile(findings.belief, at)
        predicted = _predicted(snapshot, model, profile.best)
        points = [
            answers.ResponsePoint(
                value=axis.value(index), predicted=each if found else None, runs=runs
            )
            for index, each, found, runs in zip(
                profile.indices.tolist(),
                predicted,
                profile.found,
                profile.runs.tolist(),
                strict=True,
            )
        ]
        parameters.append(
            answers.ParameterResponse(name=axis.name, ordered=axis.ordered, points=points)
        )
    return answers.Response(parameters=parameters)
