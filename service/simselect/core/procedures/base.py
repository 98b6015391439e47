"""What a procedure is."""

from dataclasses import replace
from typing import ClassVar, NamedTuple

import numpy as np

from simselect.core.arrays import Floats, Ints
from simselect.core.question import Question
from simselect.core.selection import Selection, select
from simselect.core.state import State
from simselect.core.stops.confidence import Verdict, verdict
from simselect.core.stops.outlook import Outlook, outlook

# Gains whose logarithms are this close are a tie, so that rounding decides nothing.
TIE = 1e-10


def affordable(state: State) -> int:
    """How many decisions of a batch may each look at every design, with a lock held."""
    return max(4_000_000 // state.pending.shape[1], 1)


def one_best_only(question: Question) -> str | None:
    if question.limits or question.select > 1:
        return "finds one best design without constraints; use auto"
    return None


class Gains(NamedTuple):
    """What one more replication of each design is worth: sign * exp(log)."""

    sign: Floats
    log: Floats

    @classmethod
    def of(cls, values: Floats) -> "Gains":
        return cls(np.sign(values), np.log(np.abs(values)))


class Procedure:
    """Ranks designs by `gains`. An instance serves one experiment, and may remember its work."""

    needs_paths: ClassVar[bool] = False

    def __init__(self, question: Question) -> None:
        self.question = question
        # The published procedures treat designs as independent, whatever their seeds.
        self.independent = replace(question, paired=False)

    @classmethod
    def objection(cls, question: Question) -> str | None:
        """Why this procedure cannot answer the question, if it cannot."""
        return None

    @classmethod
    def first_stage(cls, question: Question, designs: int, affordable: int) -> int:
        """The default `initial_samples`, where the budget allows `affordable`."""
        return 10

    def gains(self, state: State) -> Gains:
        raise NotImplementedError

    def visible(self, state: State) -> State:
        """The state without the designs that have no variance yet."""
        return state.but(active=state.active & (state.observed.count >= 2))

    def choose(self, state: State, count: int) -> Ints:
        """Greedily: the largest gain, then the fewest replications, then the first."""
        state = state.but(pending=state.pending.copy())
        rows = np.arange(len(state.pending))
        picks = np.full((len(rows), count), -1, dtype=np.intp)
        for slot in range(min(count, affordable(state))):
            sign, log = self.gains(state)
            sign = np.where(state.active, sign, -2.0)
            tied = sign == sign.max(axis=1, keepdims=True)
            size = np.where(tied, np.where(sign == 0, 0.0, sign * log), -np.inf)
            tied &= size >= size.max(axis=1, keepdims=True) - TIE
            picks[:, slot] = np.where(tied, state.load, np.inf).argmin(axis=1)
            state.pending[rows, picks[:, slot]] += 1
        return picks

    def selection(self, state: State) -> Selection:
        return select(state, state.observed, self.question)

    def verdict(self, state: State) -> Verdict:
        """Whether the question's confidence is reached, and for which designs."""
        return verdict(state, self.question)

    def outlook(self, state: State) -> Outlook:
        return outlook(state, self.question)

    def fork(self) -> "Procedure":
        """An independent instance that need not repeat costly work."""
        return type(self)(self.question)

    def keep(self, rows: Ints) -> None:
        """Only these repetitions go on."""


def fewest(load: Floats, target: Floats, count: int) -> Ints:
    """Fill loads from the lowest up, none past its target; -1 where nothing is left to fill."""
    picks = np.full((len(load), count), -1, dtype=np.intp)
    taken = np.zeros((len(load), 1), dtype=np.intp)
    load = np.where(load < target, load, np.inf)
    while True:
        lowest = load.min(axis=1, keepdims=True)
        going = np.isfinite(lowest) & (taken < count)
        if not going.any():
            return picks
        level = (load == lowest) & going
        place = taken + level.cumsum(axis=1) - 1
        rows, designs = np.nonzero(level & (place < count))
        picks[rows, place[rows, designs]] = designs
        taken = place[:, -1:] + 1
        if (taken >= count).all():
            return picks
        load = load + level
        load[load >= target] = np.inf
