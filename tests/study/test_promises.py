"""Quick seeded forms of the benchmarks. Tolerances are three standard errors."""

import math
from statistics import geometric_mean

import numpy as np
import pytest

from simselect.core.procedures import PROCEDURES
from simselect.study.farm import Layout
from simselect.study.problems import PROBLEMS, fixed
from simselect.study.runs import Study, to_budget, to_stop


def stop(problem, procedure="auto", level=0.9, size=300, **options):
    found = to_stop(Study(PROBLEMS[problem], procedure, size, 1, **options), {"confidence": level})
    assert found["realised"]["value"] >= level - 3 * math.sqrt(level * (1 - level) / size)
    assert found["stopped"] == 1
    return found["runs"]["value"]


def to_pcs(problem, procedure):
    found = to_budget(Study(PROBLEMS[problem], procedure, 500, 1), 20_000, until_pcs=0.92)
    return found["budget_for_pcs"]["0.9"]["value"]


@pytest.mark.parametrize(
    "problem",
    ["two", "noisy-best", "skewed", "yields", "just-over", "none-feasible", "top-3-tie"],
)
def test_the_stop_keeps_its_word(problem):
    assert stop(problem) > 0


@pytest.mark.parametrize(
    ("problem", "size"),
    [
        *((each, 1000) for each in ("waits", "lognormal", "wild-best", "queue", "wild-shared")),
        *((each, 200) for each in ("lognormal-10", "yield-percent", "scrap")),
    ],
)
def test_the_stop_keeps_its_word_on_a_plants_outputs(problem, size):
    paired, batch = problem in ("queue", "wild-shared"), 2000 // size
    assert stop(problem, level=0.95, size=size, paired=paired, layout=Layout(batch, batch)) > 0


@pytest.mark.parametrize(
    ("problem", "procedure", "most"),
    [
        ("breakdown", "auto", 3839),
        ("breakdown", "kn", math.inf),
        ("breakdown", "apcs-s", math.inf),
        ("yield-percent", "auto", 11_173),
        ("scrap-percent", "auto", math.inf),
        ("newsvendor", "auto", math.inf),
        ("top-2-pareto", "auto", math.inf),
    ],
)
def test_a_range_covers_outcomes_not_yet_seen(problem, procedure, most):
    farm = Layout(128, 64, run_times="high-is-slow") if most == math.inf else Layout(64, 64)
    options = {"told": True, "paired": problem == "newsvendor", "layout": farm}
    assert stop(problem, procedure, 0.95, size=40, **options) < most


@pytest.mark.parametrize("problem", ["quiet", "quiet-ties", "quiet-shared", "quiet-limit"])
def test_quiet_outputs_take_no_more_than_the_first_stage_of_kn(problem):
    designs = 99 if problem == "quiet-ties" else 5
    assert stop(problem, level=0.95, size=100, paired=problem == "quiet-shared") <= 10 * designs


def test_normal_data_get_no_warning_and_a_heavy_tail_does():
    normal, heavy = (
        to_stop(Study(PROBLEMS[each], "auto", 300, 1, layout=Layout(8, 8)), {"confidence": 0.95})
        for each in ("slippage-10", "heavy-tail")
    )
    assert normal["warned"] <= 0.01 and heavy["warned"] > 0.9


def test_kn_plus_plus_is_the_stronger_peer():
    assert stop("slippage-10", "kn++", 0.95) < 0.85 * stop("slippage-10", "kn", 0.95, size=100)


@pytest.mark.parametrize("procedure", ["aeoc-b", "ocba", "aoap", "equal", "kn"])
def test_the_stop_keeps_its_word_under_any_procedure(procedure):
    assert stop("two", procedure, size=1000) > 20


@pytest.mark.parametrize("procedure", PROCEDURES)
def test_rivals_with_equal_statistics_do_not_stall_the_stop(procedure):
    found = to_stop(Study(PROBLEMS["yields"], procedure, 10, 1), {"confidence": 0.9}, budget=6000)
    assert found["stopped"] == 1


@pytest.mark.parametrize("times", ["high-is-slow", "low-is-slow"])
def test_the_stop_keeps_its_word_when_short_runs_report_first(times):
    assert stop("two", size=1000, layout=Layout(64, 4, run_times=times)) > 64


@pytest.mark.parametrize("first", [2, 3])
@pytest.mark.parametrize("workers", [(1, 1), (128, 64)])
def test_many_designs_and_a_high_confidence_end_from_a_short_first_stage(first, workers):
    problem = fixed("a ladder", np.arange(400.0), 1)
    study = Study(problem, "auto", 3, 1, first, layout=Layout(*workers))
    found = to_stop(study, {"confidence": 0.9999}, budget=4000)
    assert (found["stopped"], found["realised"]["value"]) == (1, 1)


def test_a_threshold_on_pgs_does_not():
    found = to_stop(Study(PROBLEMS["slippage-10"], "aeoc-b", 400), {"pgs": 0.95})
    assert found["realised"]["value"] == pytest.approx(0.76, abs=0.07)


def test_auto_stops_well_before_kn():
    assert stop("ladder", level=0.95) < 0.55 * stop("ladder", "kn", 0.95, size=100)


def test_auto_reaches_a_pcs_sooner_than_aeoc_b():
    ratios = [to_pcs(each, "auto") / to_pcs(each, "aeoc-b") for each in ("ladder", "increasing")]
    assert geometric_mean(ratios) < 0.8


def test_common_random_numbers_halve_the_runs_and_survive_negative_correlation():
    assert stop("correlated", level=0.95, paired=True) < stop("correlated", level=0.95) / 2
    assert stop("anticorrelated", paired=True) > 0


@pytest.mark.parametrize("problem", ["constrained", "top-5"])
def test_auto_needs_half_the_runs_of_equal_allocation(problem):
    assert to_pcs(problem, "auto") < to_pcs(problem, "equal") / 2


@pytest.mark.parametrize(("student", "first", "share"), [(True, 2, 0.29), (False, 30, 0.45)])
def test_the_best_designs_share_on_goldstein_price(student, first, share):
    study = Study(PROBLEMS["goldstein-price"], "apcs-b", 6, 1, first, student=student)
    last = to_budget(study, 8000)["curve"][-1]
    # Designs that get their first stage and no more are left out, as they would be in the limit.
    assert next(iter(last["shares"].values())) * 8000 / (8000 - 20 * first) == pytest.approx(
        share, abs=0.04
    )


def test_counting_pending_leases_keeps_a_farm_accurate():
    study = Study(PROBLEMS["ladder"], "aeoc-b", 400, 1, 5, layout=Layout(64, 4))
    assert to_budget(study, 400)["curve"][-1]["pcs"]["value"] > 0.95
