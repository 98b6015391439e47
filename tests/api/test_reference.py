"""Measures and decisions through HTTP, against values worked out at high precision."""

import json
from pathlib import Path

import numpy as np
import pytest
from mpmath import mp

from tests.support import oracle

STATES = json.loads((Path(__file__).parents[1] / "data" / "reference_states.json").read_text())


def loaded(create, observations, **settings):
    api = create(designs=[each["design"] for each in observations], **settings)
    api.record(*observations)
    return api, api.get()


def test_reference_states(create):
    for state in STATES:
        api, status = loaded(create, state["observations"], goal=state["goal"])
        expected = state["expected"]
        assert status["best"]["name"] == expected["best"]
        measures = expected["measures"] | {"log_error_bound": expected["log_error_bound"]}
        assert {key: status["measures"][key] for key in measures} == pytest.approx(
            measures, rel=1e-8, abs=0
        )
        for procedure, design in expected["next"].items():
            assert api.get("/next", procedure=procedure)["design"] == design


@pytest.mark.parametrize("tails", ["student", "normal"])
def test_generated_states_agree_with_the_oracle(create, tails):
    random = np.random.default_rng(11)
    for turn in range(16):
        size, sign, widen = random.integers(2, 6), (-1) ** turn, turn % 3 * 0.25
        counts = random.integers(2, [5, 40, 300][turn % 3], size).tolist()
        means, variances = random.normal(size=size), random.uniform(0.5, 9, size)
        designs = list(zip(counts, means, variances, strict=True))
        api, status = loaded(
            create,
            [
                {"design": str(at), "count": n, "mean": sign * m, "variance": v}
                for at, (n, m, v) in enumerate(designs)
            ],
            goal="maximize" if sign > 0 else "minimize",
            tails=tails,
            indifference=widen,
        )
        with mp.workdps(300):
            exact = oracle.measures(designs, tails == "student")
            exact["pgs"] = oracle.measures(designs, tails == "student", widen)["apcs_s"]
            decisions = oracle.decisions(designs, tails == "student", widen)
        for key, value in exact.items():
            assert status["measures"][key] == pytest.approx(float(value), rel=1e-8, abs=0)
        assert status["best"]["mean"] == sign * means.max()
        for procedure, design in decisions.items():
            assert api.get("/next", procedure=procedure)["design"] == str(design)


def test_a_measure_that_is_not_finite_is_null(create):
    api = create(designs=["a", "b"])
    api.values(a=[5, 5, 5])
    assert api.get()["measures"] is None
    api.values(b=[1, 2])
    measures = api.get()["measures"]
    assert measures["aeoc_b"] is None
    assert measures["apcs_b"] == pytest.approx(0.5 + np.arctan(7) / np.pi)


def test_huge_offsets_keep_their_variance(create):
    api, noise = create(), np.random.default_rng(0).normal(size=500)
    api.values(a=1e9 + noise, b=[1e150, -1e150], c=[-1e150, -1e150])
    assert api.designs()["a"]["variance"] == pytest.approx(noise.var(ddof=1), rel=1e-6)
    assert api.designs()["b"]["variance"] == pytest.approx(2e300)
    assert api.lease()
