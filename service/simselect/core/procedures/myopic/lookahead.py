"""Exact choices among a few designs, one after another.

In a batch only the counts move, so one vectorised call gives every term for several runs ahead.
"""

import math
from typing import Literal, NamedTuple

import numpy as np

from simselect.core.arrays import Floats, Ints
from simselect.core.comparisons import Comparisons
from simselect.core.procedures.base import TIE
from simselect.core.procedures.myopic.survey import Survey
from simselect.core.procedures.myopic.terms import Term, fall

# Why it stopped: enough was chosen, a design outside the survey's could be next, a leader outgrew
# the survey, or the numbers at hand cannot decide.
End = Literal["done", "ceiling", "outgrown", "doubt"]
# About this many terms cost what ten calls do.
_TERMS = 1200
# A rival that has used up its few runs in the table is likely to get many more.
_FEW_RUNS, _MANY_RUNS = 1, 19
_LEAST, _MOST = 1e-250, 1e250
_TIED = math.exp(-TIE)


class _Step(NamedTuple):
    """A design's columns, how far its run moves each in the table, and for how many runs."""

    columns: Ints
    strides: Ints
    depth: int
    leads: bool


class Lookahead:
    def __init__(
        self, term: Term, comparisons: Comparisons, load: Floats, survey: Survey | None
    ) -> None:
        """With no survey, it takes all designs. The comparisons' own counts are not read."""
        self._term, self._survey = term, survey
        columns = survey.columns if survey else comparisons.live[0].nonzero()[0]
        ahead, behind = comparisons.ahead, comparisons.behind
        gap, self._v1, self._v2, *owners = (
            each[0].take(columns, mode="clip")  # One value may stand for all.
            for each in (
                comparisons.gap,
                ahead.variance,
                behind.variance,
                ahead.design,
                behind.design,
            )
        )
        self._gap = gap + comparisons.tolerance[0].take(columns, mode="clip")
        self._owners = np.array(owners)
        if survey:
            self._owners, load = survey.designs.searchsorted(self._owners), load[survey.designs]
        self._load, self._shift = load.copy(), survey.shift if survey else None
        self._steps: dict[int, _Step] = {}

    def _falls(self, columns: Ints | slice, behind: int) -> Floats:
        """(side, further runs ahead, further runs behind, columns), from the counts as they are."""
        n1, n2 = self._load.take(self._owners[:, columns])
        n1 = n1 + np.arange(self._depths[0] + 2.0)[:, None, None]
        n2 = n2 + np.arange(behind + 2.0)[:, None]
        log = self._term.log(self._gap[columns], n1, self._v1[columns], n2, self._v2[columns])
        sign, log = fall(log[:-1, :-1], np.array([log[1:, :-1], log[:-1, 1:]]))
        if self._shift is None:
            self._shift = log[:, 0, 0].max(initial=-np.inf)
        return sign * np.exp(log - self._shift)

    def _start(self, count: int) -> None:
        width = len(self._gap)
        behind = min(count - 1, _FEW_RUNS, 256 // (width + 1))
        self._depths = max(min(count - 1, _TERMS // (width + 1) // (behind + 2) - 2), 0), behind
        self._deep = min(count - 1, _MANY_RUNS)
        self._table = np.empty((2, self._depths[0] + 1, self._deep + 1, width))
        self._table[:, :, : behind + 1] = self._falls(slice(None), behind)
        # Where each side of each comparison stands in the table.
        self._origin = np.arange(width) + np.array([[0], [self._table[0].size]])
        self._at = self._origin.copy()
        self._left: dict[int, int] = {}  # The runs of each design that the table still covers.

    def _step(self, design: int) -> _Step:
        behind = self._owners[1] == design
        ahead = (self._owners[0] == design) & ~behind  # A limit has no count.
        strides = len(behind) * (behind + ahead * (self._deep + 1))
        roles = zip(self._depths, (ahead, behind), strict=True)
        depth = min(depth for depth, role in roles if role.any())
        return _Step(strides.nonzero()[0], strides, depth, bool(ahead.any()))

    def _run(self, design: int) -> None:
        if design not in self._steps:
            self._steps[design] = self._step(design)
        columns, strides, depth, leads = self._steps[design]
        self._load[design] += 1
        if left := self._left.get(design, depth):
            self._left[design] = left - 1
            self._at += strides
            return
        behind = self._depths[1] if leads else self._deep
        self._table[:, :, : behind + 1, columns] = self._falls(columns, behind)
        self._at[:, columns] = self._origin[:, columns]
        if len(columns) == len(self._gap):
            self._left = {}
        elif leads:  # The rivals' part of these columns is shallow again.
            self._left = {
                key: min(each, self._steps[key].depth) for key, each in self._left.items()
            }
        self._left[design] = depth if leads else behind

    def choose(self, count: int) -> tuple[list[int], End]:
        """Up to `count` designs, as many as are certain."""
        self._start(count)
        survey, load, owners = self._survey, self._load, self._owners.ravel()
        rest, error = np.zeros((2, len(load)))
        places = survey.designs.searchsorted(survey.leaders).tolist() if survey else []
        leaders = {place: leader for leader, place in enumerate(places)}
        picks: list[int] = []
        while True:
            for place in places:
                assert survey
                if (found := survey.rest(leaders[place], load[place])) is None:
                    return picks, "outgrown"
                rest[place], error[place] = found
            gains = np.bincount(owners, self._table.take(self._at).ravel(), len(load)) + rest
            best = int(gains.argmax())
            least = (gains[best] - error[best]) * _TIED
            if not _LEAST < least < _MOST:
                return picks, "doubt"
            if survey and least <= survey.ceiling:
                return picks, "doubt" if gains[best] * _TIED > survey.ceiling else "ceiling"
            tied = (gains + error >= least).nonzero()[0]
            if len(tied) > 1:
                if error[tied].any():
                    return picks, "doubt"
                best = int(tied[load[tied].argmin()])
            picks.append(int(survey.designs[best]) if survey else best)
            if len(picks) == count:
                return picks, "done"
            places = [best] if best in leaders else []
            if places and survey and not survey.rest(leaders[best], load[best] + 1):
                return picks, "outgrown"
            self._run(best)
