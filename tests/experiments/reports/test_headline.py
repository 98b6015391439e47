"""The verdict in plain words, and the gaps behind it."""

import pytest
from scipy import stats

from simselect.experiments.reports import ranking
from tests.support.memory import InMemory

A, B = [110.0, 95.0, 130.0, 102.0], [112.0, 98.0, 132.5, 104.0]


def filled(**settings):
    memory = InMemory(designs=["a", "b"], goal="minimize", initial_samples=2, **settings)
    memory.record({"design": "a", "values": A}, {"design": "b", "values": B})
    return memory


@pytest.mark.parametrize("paired", [False, True])
def test_a_gap_is_scipys(paired):
    first, second = ranking.ranked(filled(common_random_numbers=paired).snapshot(), 0, 2).designs
    test = stats.ttest_rel(B, A) if paired else stats.ttest_ind(B, A, equal_var=False)
    assert second.behind.interval == pytest.approx(tuple(test.confidence_interval()))
    assert (first.behind, second.behind.paired) == (None, paired)


def test_it_says_which_by_how_much_and_no_more_than_is_known():
    said = filled().status().headline
    assert said.startswith(
        "a is the best design so far, with an average result of 109.2: 2.4 less than the next, b."
    )
    assert "no error rate" in said and "sure" not in said
    said = filled(indifference=0.1, stop={"confidence": 0.95}, budget=8).status().headline
    assert (
        "It ended before we were 95% sure that no other design is better by more than 0.1" in said
    )


@pytest.mark.parametrize("searched", [False, True])
@pytest.mark.parametrize("select", [1, 2])
@pytest.mark.parametrize("paired", [False, True])
@pytest.mark.parametrize("scale", [1e-300, 1e140])
def test_it_has_words_at_every_step_of_any_question(searched, select, paired, scale):
    given = {"objective": "rate", "constraints": [{"output": "wip", "max": 3.5}], "select": select}
    given |= {"common_random_numbers": paired, "baseline": {"design": "x=1"}, "search": searched}
    memory = InMemory(grid={"x": [0, 1, 2, 3, 4]}, budget=36, **given)
    while leases := memory.lease(6):
        results = (
            {"rate": scale * (x := each.params["x"] + each.seed % 7 / 9), "wip": x}
            for each in leases
        )
        memory.record(
            *({"lease": a.id, "outputs": b} for a, b in zip(leases, results, strict=True))
        )
        assert "nan" not in memory.status().headline
        assert ranking.ranked(memory.snapshot(), 0, 9).total == 5
    assert memory.status().best.name in memory.status().headline
