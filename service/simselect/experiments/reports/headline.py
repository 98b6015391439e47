"""The verdict for a reader who knows no statistics."""

import math

import numpy as np

from simselect.contract import answers
from simselect.core import selection
from simselect.experiments.model.snapshot import Snapshot
from simselect.experiments.reports.gaps import behind


def _number(value: float, beside: float = 0.0, digits: int = 3) -> str:
    """With the digits that show a difference as small as `beside`."""
    more = math.ceil(math.log10(abs(value / beside))) + 1 if value and beside else 0
    rounded = float(f"{value:.{min(max(digits, more), 12)}g}")
    return f"{rounded:,.12g}"


def _next(snapshot: Snapshot) -> tuple[str, float] | None:
    """The best design that could be taken in the leader's place, and how far behind it is."""
    state, question = snapshot.state, snapshot.question
    others = (state.active & selection.feasible(state.observed, question))[0]
    others[snapshot.selected] = False
    if snapshot.model_picks or not others.any():
        return None
    scores = selection.scores(state, state.observed, question)[0]
    position = int(np.where(others, scores, -np.inf).argmax())
    (gap,) = behind(snapshot, [position])
    return (snapshot.designs[position].name, gap.mean) if gap else None


def _which(snapshot: Snapshot, status: answers.Status, best: answers.Design) -> str:
    so_far, rival = " so far" * (status.state != "finished"), _next(snapshot)
    own = best.fresh if best.fresh and best.fresh.count and not snapshot.model_picks else None
    shown = own or best.predicted or best
    kind = "a predicted" if shown is best.predicted else "an average"
    said = f"{best.name} is the best design{so_far}"
    if len(status.selected) > 1:
        said = f"{best.name} leads the {len(status.selected)} designs selected{so_far}"
    said += " within the limits" * bool(status.constraints)
    if shown.mean is not None:
        mean = _number(shown.mean, rival[1] if rival else 0, 4)
        said += f", with {kind} {status.objective or 'result'} of {mean}"
    if rival is None:
        return said + "."
    (name, gap), place = rival, "the next" if len(status.selected) == 1 else "the best left out"
    if gap <= 0:
        return f"{said}, and about level with {place}, {name}."
    way = "more" if status.goal == "maximize" else "less"
    return f"{said}: {_number(gap, digits=2)} {way} than {place}, {name}."


def _how_sure(status: answers.Status) -> str:
    model, confidence = status.model, status.confidence
    other = "design" if not model or (not confidence and model.pgs is not None) else "finalist"
    other = f"other {other}" if len(status.selected) < 2 else f"{other} left out"
    claim = f"no {other} is better"
    claim += f" by more than {_number(status.indifference, digits=6)}" * bool(status.indifference)
    if confidence and confidence.reached:
        basis = "is proved, assuming" if confidence.basis == "proved" else "assumes"
        assumed = confidence.assumes[0].lower() + confidence.assumes[1:]
        return f"We are {100 * confidence.target:g}% sure that {claim}. This {basis} that {assumed}"
    if confidence:
        ended = "It ended before we were" if status.state == "finished" else "We are not yet"
        left = f"; {confidence.contender_count:,} are still in contention"
        left *= confidence.contender_count > 1
        return f"{ended} {100 * confidence.target:g}% sure that {claim}{left}."
    if model and model.pgs is not None:
        chance, source = model.pgs, "the model's belief, which assumes that like designs do alike"
    elif status.measures and status.measures.pgs is not None:
        chance, source = status.measures.pgs, "a cautious estimate, which assumes normal noise"
    else:
        return "It is too early to say how sure that is."
    share = "over 99%" if chance > 0.99 else f"about {math.floor(100 * chance)}%"
    return f"The chance that {claim} is {share}. This is {source}, and no error rate."


def of(snapshot: Snapshot, status: answers.Status, keep_or_switch: str) -> str:
    if status.best is None or status.finish_reason == "failed":
        return status.message
    count = len(status.warnings)
    warned = f"Read the warning{'s' * (count > 1)} before acting." * bool(count)
    parts = keep_or_switch, _which(snapshot, status, status.best), _how_sure(status), warned
    return " ".join(filter(None, parts))
