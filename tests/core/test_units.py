"""Shifting or scaling an output, with all that is said in its unit, changes no decision."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from simselect.core.question import Limit, Statement
from simselect.study.farm import Layout
from simselect.study.problems import PROBLEMS
from simselect.study.runs import Study

units = st.tuples(st.floats(-9, 9).map(lambda power: 10**power), st.floats(-1000, 1000))


def converted(problem, scale, shift):
    """Each output x becomes scale (x + shift)."""
    outputs = len(problem.statements)
    scale, shift = scale[:outputs], shift[:outputs]
    return replace(
        problem,
        scenario=lambda *drawn: scale[:, None] * (problem.scenario(*drawn) + shift[:, None]),
        indifference=problem.least_difference() * scale[0],
        limits=tuple(
            Limit(each.sign, scale[1] * (each.bound + shift[1]), scale[1] * each.tolerance)
            for each in problem.limits
        ),
        statements=tuple(
            Statement(a * (each.low + b), a * (each.high + b))
            for each, a, b in zip(problem.statements, scale, shift, strict=True)
        ),
    )


@np.errstate(all="ignore")
def decisions(problem, procedure, confidence, seed, **options):
    study = Study(problem, procedure, 6, seed, layout=Layout(16, 16), **options)
    farm, found = study.farm(problem.least_difference(), confidence, 10**6), []
    for _ in range(40):
        farm.step(10**6)
        found.append(farm.state.load.tolist())
        if confidence:
            reached, chosen = farm.procedure.verdict(farm.state)
            found += [reached.tolist(), chosen.designs[reached].tolist()]
    return found


@pytest.mark.parametrize(
    ("name", "procedure", "confidence", "options"),
    [
        ("lognormal-10", "auto", 0.9, {}),
        ("lognormal-10", "auto", None, {}),
        ("lognormal-10", "apcs-b", 0.9, {}),
        ("lognormal-10", "aeoc-b", 0.9, {}),
        ("lognormal", "kn", 0.9, {}),
        ("penalty", "auto", 0.9, {}),
        ("penalty", "kn", 0.9, {}),
        ("on-time-shared", "auto", 0.9, {"paired": True}),
        ("queue", "auto", 0.9, {"paired": True}),
        ("scrap", "auto", 0.9, {}),
        ("scrap", "auto", None, {}),
        ("scrap", "auto", 0.9, {"told": True}),
        ("wait-limit", "auto", 0.9, {}),
        ("wait-limit", "apcs-s", 0.9, {}),
        ("top-3-waits", "auto", 0.9, {}),
        ("windfall", "auto", 0.9, {"told": True}),
    ],
)
@settings(max_examples=4, phases=[Phase.generate])
@given(objective=units, constraint=units, seed=st.integers(0, 999))
def test_units_change_no_decision(
    name, procedure, confidence, options, objective, constraint, seed
):
    problem = PROBLEMS[name]
    other = converted(problem, *np.transpose([objective, constraint]))
    given = procedure, confidence, seed
    assert decisions(other, *given, **options) == decisions(problem, *given, **options)
