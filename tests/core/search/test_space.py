"""Drawing designs that meet their conditions, where drawing at random never would."""

import numpy as np
import pytest

from simselect.core.search.axes import Choices, Steps
from simselect.core.search.conditions import parse
from simselect.core.search.space import Space


def space(axes, *where):
    return Space(axes, [part for text in where for part in parse(text, axes)])


def xs(count, *bounds):
    return [Steps(f"x{at}", *bounds) for at in range(count)]


def total(*indices):
    return " + ".join(f"x{at}" for at in indices)


def values(space, points):
    return np.array([axis.column(points[:, at]) for at, axis in enumerate(space.axes)]).T


CASES = {
    "thirty buffers": (
        space(xs(30, 0, 10**6), f"{total(*range(30))} == 1000"),
        lambda x: x.sum(axis=1) == 1000,
    ),
    "at most": (space(xs(20, 0, 100), f"{total(*range(20))} < 30"), lambda x: x.sum(axis=1) < 30),
    "shares": (
        space(xs(6, 0.0, 1.0), f"{total(*range(6))} == 1"),
        lambda x: abs(x.sum(axis=1) - 1) < 1e-9,
    ),
    "prices": (
        space(xs(4, 0, 500), "3 * x0 + 5 * x1 + 7 * x2 + 11 * x3 == 1000"),
        lambda x: x @ [3, 5, 7, 11] == 1000,
    ),
    "rows and columns": (
        space(
            xs(6, 0, 99),
            *(
                f"{total(*each)} == {n}"
                for *each, n in [(0, 1, 2, 90), (3, 4, 5, 60), (0, 3, 50), (1, 4, 50)]
            ),
        ),
        lambda x: (
            (x.reshape(-1, 2, 3).sum(axis=1) == 50).all(axis=1) & (x[:, :3].sum(axis=1) == 90)
        ),
    ),
    "sizes on sale": (
        space(
            [Choices(f"x{at}", [1, 2, 5, 10, 20, 50]) for at in range(12)],
            f"{total(*range(12))} == 60",
        ),
        lambda x: x.sum(axis=1) == 60,
    ),
    "either": (
        space(xs(3, 1, 10**4), "x0 * x1 == 720 or x0 + x1 + x2 == 40"),
        lambda x: (x[:, 0] * x[:, 1] == 720) | (x.sum(axis=1) == 40),
    ),
}


@pytest.mark.parametrize("case", CASES)
def test_many_different_designs_are_found_and_all_are_right(case):
    (each, right), random = CASES[case], np.random.default_rng(0)
    near = each.near(each.pool[:1].repeat(300, axis=0), random)
    for points, least in ((each.pool, 400), (each.sample(300, random), 150), (near, 10)):
        assert len(np.unique(points, axis=0)) >= least
        assert right(values(each, points)).all()
        assert ((points >= 0) & (points < each.sizes)).all()


def test_parts_of_a_total_are_spread_nearly_evenly():
    # Were they exactly uniform, each of n parts would be Beta(1, n - 1) of the total.
    parts = space(xs(10, 0, 1000), f"{total(*range(10))} == 1000").pool / 1000
    assert parts.mean(axis=0) == pytest.approx(0.1, abs=0.015)
    assert np.median(parts) == pytest.approx(1 - 0.5 ** (1 / 9), abs=0.025)


def test_a_lone_design_is_found_and_none_is_made_up():
    assert space(xs(12, 1, 50), f"{total(*range(12))} == 12").pool.tolist() == [[0] * 12]
    assert not len(space(xs(5, 0, 99), "2 * x0 + 4 * x1 + 6 * x4 == 101").pool)
    assert len(space(xs(3, 1, 18), "x0 + x1 + x2 == 20").pool) == 171


def test_steps_are_decimal_and_include_both_ends():
    axis = Steps("speed", 0.5, 2, 0.05)
    assert [axis.size, axis.value(3), axis.value(30), axis.place(0.1 + 0.55)] == [31, 0.65, 2, 3]
    assert [Steps("n", 1, 48).size, Steps("n", 1, 48.0).size, Steps("n", 1, 10, 4).size] == [
        48,
        1001,
        3,
    ]
    assert type(Steps("n", 1, 10, 4).value(2)) is int
