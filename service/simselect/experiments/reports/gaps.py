"""How far designs lie behind the leader."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy import special

from simselect.contract import answers
from simselect.core.comparisons import Spread, compare_designs
from simselect.core.selection import Selection
from simselect.experiments.model.snapshot import Snapshot


@np.errstate(all="ignore")
def behind(snapshot: Snapshot, positions: Sequence[int]) -> list[answers.Gap | None]:
    """Under search, only finalists have a gap, and it is that of their fresh runs."""
    state, known = snapshot.state, snapshot.state.observed
    if snapshot.searching or not (positions and snapshot.selected):
        return [None] * len(positions)
    leader, question = snapshot.selected[0], replace(snapshot.question, select=1)
    if question.paired:  # Other readers use the paths' cache.
        state = state.take(np.zeros(1, dtype=np.intp))
    first = Selection(np.array([[leader]]), np.ones((1, 1), dtype=bool))
    found = compare_designs(state, known, question, Spread(known.variance), first)
    found = found.narrowed(np.array([positions]))
    s, nu = found.welch()
    exact = question.stated[0].exact
    half = np.zeros(s.shape) if exact else special.stdtrit(nu, 0.975) * np.sqrt(s)
    counts = np.minimum(known.count[0, positions], known.count[0, leader])
    paired = np.zeros(len(positions), dtype=bool)
    if question.paired and state.paths is not None:
        paired = state.paths.against("selected", first.designs).count[0, 0, positions] >= 2
    rows = zip(
        positions, counts, found.gap[0].tolist(), half[0].tolist(), paired.tolist(), strict=True
    )
    return [
        answers.Gap(
            mean=gap, interval=(gap - h, gap + h) if count > 1 or exact else None, paired=pairs
        )
        if count and at != leader and state.active[0, at]
        else None
        for at, count, gap, h, pairs in rows
    ]
