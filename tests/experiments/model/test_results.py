import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.support.memory import InMemory


@given(st.permutations(range(12)), st.sets(st.integers(0, 11), max_size=3), st.booleans())
def test_in_any_order_the_settled_results_are_those_before_the_first_open_one(order, lost, shared):
    farm = InMemory(designs=["a", "b"], goal="minimize", common_random_numbers=shared)
    leases, ended = [each for each in farm.lease(24) if each.design == "a"], {}
    for at in order:
        if at in lost:
            farm.fail(leases[at])
            farm.fail(farm.lease()[0])
            farm.fail(farm.lease()[0])
        else:
            farm.report(leases[at], at * at)
        ended[at] = np.nan if at in lost else -at * at
        prefix = np.array([ended[each] for each in range(min({*range(13)} - ended.keys()))])
        state = farm.experiment.state
        assert state.settled.count[0, 0] == np.isfinite(prefix).sum()
        assert state.settled.mean[0, 0, 0] * state.settled.count[0, 0] == pytest.approx(
            np.nansum(prefix)
        )
        if shared:
            path = state.paths.at(0, 0, np.arange(state.paths.length[0, 0]))
            np.testing.assert_array_equal(path, prefix)
