"""Choosing a batch in rounds, each as cheap as its decisions allow."""

from collections.abc import Callable

import numpy as np

from simselect.core.arrays import Floats
from simselect.core.comparisons import Comparisons
from simselect.core.procedures.myopic.lookahead import Lookahead
from simselect.core.procedures.myopic.rough import COARSE, FINE
from simselect.core.procedures.myopic.survey import Survey
from simselect.core.procedures.myopic.terms import Term

# Up to this many comparisons, a survey would cost more than it saves.
FEW = 400
_NARROWEST, _WIDEST = 16, 2048
_MOST_STRETCH = 0.25


def choose(
    term: Term,
    comparisons: Comparisons,
    observed: Floats,
    pending: Floats,
    count: int,
    plainly: Callable[[Floats], int | None],
) -> list[int]:
    """Of one repetition. `plainly` decides with those runs pending, or ends the batch."""
    picks: list[int] = []
    pending, many = pending.copy(), comparisons.gap.size > FEW
    precision, stretch, width = COARSE, 0.0, min(_NARROWEST + count // 4, _WIDEST)
    while True:
        load, survey = (observed + pending)[0], None
        if many:
            leading = load[comparisons.selection.designs[0]].min()
            # A stretch costs three surveys, so it must cover as many runs.
            reach = stretch * (min(stretch * leading, count - len(picks)) > 3)
            survey = Survey(term, comparisons.counting(pending), load, precision, reach, width)
        found, end = Lookahead(term, comparisons, load, survey).choose(count - len(picks))
        if not found and (not many or (precision is FINE and not reach)):
            if (design := plainly(pending)) is None:
                return picks
            found = [design]
        picks += found
        if len(picks) == count:
            return picks
        np.add.at(pending[0], found, 1)
        if not found:
            precision, stretch = FINE, stretch * (precision is COARSE)
        elif end == "doubt":
            precision, stretch = FINE, stretch / (2 if precision is FINE else 1)
        elif end == "ceiling":
            width = min(2 * width, _WIDEST)
        elif end == "outgrown" and survey:
            led = np.isin(found, survey.leaders).sum()
            width = max(min(width, 2 * (len(found) - led)), _NARROWEST)
            # Where the leaders seldom run, a survey for each of their runs is the cheapest.
            stretch = min(max(2 * stretch, 8 / leading), _MOST_STRETCH) * (32 * led > len(found))
