"""Equal allocation."""

import numpy as np

from simselect.core.arrays import Ints
from simselect.core.procedures.base import Gains, Procedure, fewest
from simselect.core.state import State


class Equal(Procedure):
    def gains(self, state: State) -> Gains:
        return Gains.of(1 / (state.load + 1))

    def visible(self, state: State) -> State:
        return state

    def choose(self, state: State, count: int) -> Ints:
        return fewest(state.load, np.where(state.active, np.inf, 0.0), count)
