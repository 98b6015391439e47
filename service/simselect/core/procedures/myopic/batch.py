"""Choosing a batch in rounds, each as cheap as its decisions allow."""

from collections.abc import Callable

import numpy as np

from simselect.core.arrays import Floats
from simselect.core.comparisons import Comparisons
from simselect.core.procedures.myopic.bounds import NODES, Estimator
from simselect.core.procedures.myopic.lookahead import End, Lookahead
from simselect.core.procedures.myopic.rough import COARSE, FINE, ROUGH
from simselect.core.procedures.myopic.survey import Survey

# Up to this many comparisons, a survey would cost more than it saves.
FEW = 400
_NARROWEST, _WIDEST = 16, 2048
# Beyond these, the polynomial between the nodes errs more than the estimates at them.
_MOST_STRETCH = {ROUGH: 0.0, COARSE: 0.25, FINE: 0.125}
_LONG = 8  # A round of this many picks has paid for one exact look at every design.


class _Surveys:
    """How precise, how far ahead and how wide the next survey is, by how the last round ended."""

    def __init__(
        self, estimator: Estimator, comparisons: Comparisons, observed: Floats, count: int
    ) -> None:
        self._estimator, self._comparisons, self._observed = estimator, comparisons, observed
        self._leaders = comparisons.selection.designs[0]
        self._precision = ROUGH if count == 1 else COARSE
        self._width, self._runs = min(_NARROWEST + count // 4, _WIDEST), 0.0
        self._stretch = 0.0
        self._origin: Floats | None = None  # The leaders' pending runs where the stretch begins.

    def next(self, pending: Floats, left: int) -> Survey:
        if self._origin is None:
            self._origin = pending[0, self._leaders]
            leading = (self._observed[0, self._leaders] + self._origin).min()
            stretch = min(self._runs / leading, _MOST_STRETCH[self._precision])
            # A stretch costs a survey a node, so it must cover as many runs.
            self._stretch = stretch * (min(stretch * leading, left) >= NODES)
            self._runs = stretch * leading
        pending = pending.copy()
        pending[0, self._leaders] = self._origin
        comparisons = self._comparisons.counting(pending)
        bounds = self._estimator.bounds(comparisons, self._precision, self._stretch)
        return Survey(
            bounds, comparisons, (self._observed + pending)[0], self._stretch, self._width
        )

    def adapt(self, found: list[int], end: End) -> bool:
        """False if no survey would settle the next decision."""
        if end == "outgrown":
            led = int(np.isin(found, self._leaders).sum())
            self._width = max(min(self._width, 4 * (len(found) - led)), _NARROWEST)
            self._runs = max(2 * self._runs, 4 * NODES)
        elif end == "ceiling" and found:
            self._width = min(2 * self._width, _WIDEST)
            return True
        elif self._precision is not FINE:
            self._precision = COARSE if self._precision is ROUGH else FINE
        elif self._stretch and len(found) < _LONG:
            self._runs /= 2
        else:
            return False
        self._origin = None
        return True


def choose(
    estimator: Estimator,
    comparisons: Comparisons,
    observed: Floats,
    pending: Floats,
    count: int,
    plainly: Callable[[Floats], int],
    affordable: int,
) -> list[int]:
    """Of one repetition. `plainly` decides with those runs pending, by the plain formula.

    The batch ends early only if over `affordable` exact looks at every design bring little.
    """
    picks: list[int] = []
    pending, many = pending.copy(), comparisons.gap.size > FEW
    surveys = _Surveys(estimator, comparisons, observed, count) if many else None
    stuck = False
    while left := count - len(picks):
        load, survey = (observed + pending)[0], surveys.next(pending, left) if surveys else None
        if survey and stuck:
            survey.sharpen(estimator.term, comparisons.counting(pending), load)
        found, end = Lookahead(estimator.term, comparisons, load, survey).choose(left)
        if not found and (stuck or not survey):
            found = [plainly(pending)]
        picks += found
        if len(picks) == count:
            break
        np.add.at(pending[0], found, 1)
        affordable -= (stuck or not survey) and len(found) < _LONG
        if affordable <= 0:
            break
        stuck = surveys is not None and not surveys.adapt(found, end)
    return picks
