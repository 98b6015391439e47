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
