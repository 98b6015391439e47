"""A procedure that is studied as a peer, and that the service does not offer."""

import numpy as np

from simselect.core.arrays import Ints, Mask
from simselect.core.procedures.kn import Kn
from simselect.core.question import Question
from simselect.core.state import State
from simselect.core.stops.outlook import Outlook


class KnPlusPlus(Kn):
    """KN++ (Kim and Nelson 2006) for independent results: KN, with every round's variances.

    After r rounds a total may trail another by h^2 S^2 / (2 delta) - delta r / 2, where S^2 is the
    variance of their r differences, h^2 = (r - 1)((2 beta)^(-2 / (r - 1)) - 1), and
    beta = 1 - confidence^(1 / (designs - 1)). Its level holds only as delta shrinks.
    """

    def __init__(self, question: Question) -> None:
        super().__init__(question)
        self._mean = self._products = np.zeros(0)

    def _advance(self, state: State) -> Mask:
        assert state.paths is not None
        rows, designs = state.active.shape
        if not len(self._rounds):
            self._alive, self._rounds = state.active.copy(), np.zeros(rows, dtype=np.intp)
            self._mean = np.zeros((rows, designs))
            self._products = np.zeros((rows, designs, designs))
        while True:
            ready = (state.paths.length > self._rounds[:, None]).all(axis=1, where=self._alive)
            due = np.flatnonzero(ready & (self._alive.sum(axis=1) > 1))
            if not len(due):
                return self._alive
            self._take_round(state, due)
            self._screen(due[self._rounds[due] >= self.question.initial_samples])

    def _take_round(self, state: State, due: Ints) -> None:
        assert state.paths is not None
        row, design = np.nonzero(self._alive[due])
        step = np.zeros((len(due), self._alive.shape[1]))
        values = state.paths.at(due[row], design, self._rounds[due[row]])
        step[row, design] = values - self._mean[due[row], design]
        self._rounds[due] += 1
        rounds = self._rounds[due, None]
        self._mean[due] += step / rounds
        self._products[due] += (step * (1 - 1 / rounds))[:, :, None] * step[:, None, :]

    def _screen(self, due: Ints) -> None:
        delta, alive, mean = self.question.indifference, self._alive[due], self._mean[due]
        beta = 1 - (self.question.confidence or 0) ** (1 / (alive.shape[1] - 1))
        rounds, products = self._rounds[due, None, None], self._products[due]
        own = np.diagonal(products, axis1=1, axis2=2)
        squares = own[:, :, None] + own[:, None, :] - 2 * products
        reach = ((2 * beta) ** (-2 / (rounds - 1)) - 1) * squares / (2 * delta * rounds)
        allowed = np.where(alive[:, None, :], np.maximum(reach - delta / 2, 0), np.inf)
        alive &= (mean[:, None, :] - mean[:, :, None] <= allowed).all(axis=2)
        # Exact ties would go on for ever.
        undecided = np.where(alive[:, :, None] & alive[:, None, :], allowed, 0.0)
        closed = undecided.max(axis=(1, 2))[:, None] == 0
        self._alive[due] = alive & ~(closed & (alive.cumsum(axis=1) > 1))

    def outlook(self, state: State) -> Outlook:
        return Outlook(self._advance(state), np.full(len(state.active), np.nan))

    def keep(self, rows: Ints) -> None:
        self._alive, self._rounds = self._alive[rows], self._rounds[rows]
        self._mean, self._products = self._mean[rows], self._products[rows]
