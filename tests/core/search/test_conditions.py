"""`where` against Python's own arithmetic on fractions, and against anything at all."""

import itertools
from contextlib import suppress
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from simselect.core.search.axes import Choices, Steps
from simselect.core.search.conditions import BadCondition, parse
from simselect.core.search.space import Space

AXES = [Steps("a", -2, 3), Steps("b", 0.1, 0.5, 0.1), Choices("rule", ["fifo", "x or y", True])]
POINTS = np.array(list(itertools.product(range(6), range(5), range(3))))


def met(text, axes=AXES, points=POINTS):
    return Space(axes, parse(text, axes)).holds(points).tolist()


def spaced(*parts):
    return st.tuples(*parts).map(" ".join)


def grown(leaves, signs):
    def branches(inner):
        return spaced(inner, st.sampled_from(signs), inner) | inner.map("({})".format)

    return st.recursive(leaves, branches, max_leaves=5)


numbers = grown(st.sampled_from(["a", "b", "-a", "2", "3", "a ** 2", "-2 ** 2", "a % 2"]), "+-*")
signs = st.sampled_from(["==", "!=", "<", "<=", ">", ">="])
comparisons = spaced(numbers, signs, numbers) | spaced(numbers, signs, numbers, signs, numbers)
labels = st.sampled_from(["rule == 'fifo'", '"x or y" != rule'])


@settings(max_examples=150)
@given(grown(comparisons | labels, ["and", "or"]))
def test_it_means_what_python_means(text):
    values = (
        {"a": a - 2, "b": Fraction(b + 1, 10), "rule": AXES[2].value(r)}
        for a, b, r in POINTS.tolist()
    )
    assert met(text) == [eval(text, each) for each in values]


PIECES = [
    *"ab()+-*/%<>=!'\"`., 019e_\n\\[é",
    "rule",
    "and",
    "or",
    "**",
    "==",
    "true",
    "1e999",
    "'fifo'",
]


@settings(max_examples=600)
@given(st.lists(st.sampled_from(PIECES), max_size=14).map("".join) | st.text(max_size=30))
def test_any_text_is_a_condition_or_is_refused(text):
    with suppress(BadCondition):
        assert len(met(text)) == len(POINTS)


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("a + c < 3", "character 5: 'c' is not a parameter"),
        ("a = 3", "character 3: .* write =="),
        ("a + 3", "character 1: a comparison is needed"),
        ("a <", "character 4: .* found the end"),
        ("(a < 1", r"expected '\)'"),
        ("rule == 'lifo'", "character 9: 'lifo' is not a value of 'rule'"),
        ("rule == fifo", "a label needs quotes"),
        ("rule < 'fifo'", "no order"),
        ("rule + 1 == 2", "a number is needed"),
        ("__import__('os').getcwd() == 1", "not a parameter"),
        ("a.real == 1", "character 2"),
        ("(" * 400 + "a < 1" + ")" * 400, "nested more than"),
        ("-" * 900 + "a < 1", "nested more than"),
        ("a" + "**a" * 300 + "< 1", "nested more than"),
    ],
    ids=lambda each: each[:20],
)
def test_a_refusal_points_at_the_place(text, said):
    with pytest.raises(BadCondition, match=said):
        parse(text, AXES)


def test_what_has_no_value_is_not_met():
    assert met("1 / a != 7") == (POINTS[:, 0] != 2).tolist()
    assert not any(met("9 ** 9 ** 9 ** 9 > a"))
    assert all(met("a" + "+a" * 490 + " < 9999"))


def test_decimals_cancel():
    assert met("b + 0.2 - 0.3 == 0") == (POINTS[:, 1] == 0).tolist()
    assert all(met("b % 0.1 == 0"))
    assert met("x == 0", [Steps("x", -0.3, 0.3, 0.1)], np.array([[2], [3]])) == [False, True]


def test_any_name_and_size_can_be_used():
    axes = [Steps("lambda", 0, 1), Steps("feed rate", 1e-20, 2e-20, 1e-20)]
    points = np.array([[0, 0], [1, 0], [1, 1]])
    assert met("lambda == 1 and `feed rate` < 1.5e-20", axes, points) == [False, True, False]
    assert met("rule == true") == (POINTS[:, 2] == 2).tolist()
