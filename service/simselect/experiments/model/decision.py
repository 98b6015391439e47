"""What an experiment recommends, and what it decided."""

import math

from pydantic_core import from_json

from simselect.contract import answers
from simselect.contract.encoding import finite, moment
from simselect.experiments.model.snapshot import Snapshot


def recommendation(snapshot: Snapshot) -> answers.Recommendation | None:
    found, baseline = snapshot.contest, snapshot.progress.baseline
    if found is None or baseline is None:
        return None
    challenger = None if found.challenger is None else snapshot.designs[found.challenger]
    chosen = challenger if challenger and found.switch else snapshot.designs[baseline]
    return answers.Recommendation(
        action="switch" if found.switch else "keep",
        design=chosen.name,
        params=from_json(chosen.params),
        gain=finite(found.gain),
        interval=(found.low, found.high) if math.isfinite(found.high - found.low) else None,
        challenger=challenger and challenger.name,
    )


def made(snapshot: Snapshot, now: float | None) -> answers.Decision:
    progress, selected = snapshot.progress, [snapshot.designs[at] for at in snapshot.selected]
    return answers.Decision(
        selected=[each.name for each in selected],
        design=selected[0].name if selected else None,
        params=from_json(selected[0].params) if selected else None,
        recommendation=recommendation(snapshot),
        ended_by=progress.ended_by or progress.finish_reason or "",
        observed=progress.observed,
        decided_at=None if now is None else moment(now),
    )


def of(snapshot: Snapshot) -> answers.Decision | None:
    """The first release stored none, so there it is worked out until the next write stores it."""
    if (stored := snapshot.progress.decision) is not None:
        return answers.Decision(**stored)
    return made(snapshot, None) if snapshot.progress.state == "finished" else None
