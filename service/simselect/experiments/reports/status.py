"""What an experiment says of itself: its verdict, in fields and in words."""

from simselect.contract import answers
from simselect.contract.encoding import moment
from simselect.contract.settings import Settings
from simselect.core.stops import contest
from simselect.experiments.model import decision
from simselect.experiments.model.question import outputs_of
from simselect.experiments.model.snapshot import Snapshot
from simselect.experiments.reports import headline, ranking, warnings


def _basis(snapshot: Snapshot) -> tuple[str, str]:
    """Whether the level is proved or measured, and what it assumes."""
    question, names = snapshot.question, outputs_of(snapshot.settings)
    if any(map(snapshot.statements.is_false, names)):
        if question.proved:
            return "measured", "Runs are independent, and no result lies beyond the widened range."
    elif question.deterministic:
        return "proved", "One run gives each output's exact value."
    elif question.proved:
        exact = ", and exact outputs never vary" * bool(question.exact.any())
        return "proved", f"Runs are independent, and every result lies within its range{exact}."
    if snapshot.settings.procedure == "kn":
        return "measured", "Runs are independent and normal, as KN's own rule requires."
    unstated = (name for name, each in zip(names, question.stated, strict=True) if not each.proves)
    return "measured", (
        f"Runs are independent, and {' or '.join(map(repr, dict.fromkeys(unstated)))} has no"
        " outcome that matters but is too rare to have been seen."
    )


def _confidence(snapshot: Snapshot) -> answers.Confidence | None:
    if snapshot.question.confidence is None:
        return None
    basis, assumes = _basis(snapshot)
    known = {"target": snapshot.question.confidence, "basis": basis, "assumes": assumes}
    known["covers"] = "finalists" if snapshot.settings.search else "all"
    if snapshot.outlook is None:  # There are no finalists yet.
        return answers.Confidence(
            **known, reached=False, progress=0.0, runs_needed=None, contender_count=0, contenders=[]
        )
    contenders = snapshot.ranking[snapshot.outlook.contending[0, snapshot.ranking]]
    return answers.Confidence(
        **known,
        reached=snapshot.progress.certified is not None,
        progress=snapshot.share_done,
        runs_needed=snapshot.runs_needed,
        contender_count=len(contenders),
        contenders=[snapshot.designs[position].name for position in contenders[:20]],
    )


def _model(snapshot: Snapshot) -> answers.SearchModel | None:
    if not snapshot.settings.search:
        return None
    finalists, selected = (
        [snapshot.designs[position].name for position in each]
        for each in (snapshot.progress.finalists or (), snapshot.selected)
    )
    findings = (
        snapshot.findings if snapshot.findings and snapshot.findings.leaders == selected else None
    )
    return answers.SearchModel(
        stage="search" if snapshot.searching else "finalists",
        finalists=finalists,
        pgs=findings and findings.pgs,
        eoc=findings and findings.eoc,
    )


def _searched(snapshot: Snapshot, model: answers.SearchModel) -> str:
    if not snapshot.model_picks:
        return (
            f"It is judged on fresh runs among {len(model.finalists)} finalists from the search,"
            " and the verdict covers only them."
        )
    if model.pgs is None or not snapshot.selected:
        return "The search has tried too few designs to say more." * bool(snapshot.selected)
    return (
        f"The model believes with {min(model.pgs, 0.99):.0%} that no design is better by over"
        f" {snapshot.question.indifference:g}; a belief is not an error rate."
    )


def _leaders(snapshot: Snapshot) -> str:
    names = [snapshot.designs[position].name for position in snapshot.selected]
    if not snapshot.progress.observed:
        said = "No results came." if snapshot.progress.ended_by == "deadline" else "No results yet."
        return said + f" Design {names[0]} leads on the series' earlier results." if names else said
    if not (names or (snapshot.state.active & (snapshot.state.observed.count > 0)).any()):
        if snapshot.progress.finalists:
            return "The finalists have no fresh results yet."
        return "Every design with results is retired."
    if not names:
        return "No design meets the constraints on the results so far."
    listed = ", ".join(names[:5]) + (f" and {len(names) - 5} more" if len(names) > 5 else "")
    if snapshot.question.limits and len(names) < snapshot.question.select:
        return f"Only {listed} can be selected: no other design meets the constraints."
    return f"Design {listed} leads." if len(names) == 1 else f"Designs {listed} lead."


def _message(
    snapshot: Snapshot, confidence: answers.Confidence | None, model: answers.SearchModel | None
) -> str:
    reason = snapshot.progress.finish_reason
    parts, indifference = [_leaders(snapshot)], snapshot.question.indifference
    if model:
        parts.append(_searched(snapshot, model))
    if reason == "failed":
        parts.append(
            "Runs fail for every design tried: see the failures, mend the simulator and resume."
        )
    elif snapshot.progress.ended_by == "exact":
        parts.append("The outputs are exact, and every design has been run.")
    elif snapshot.progress.ended_by == "deadline":
        parts.append("The deadline has passed.")
    elif reason == "budget":
        parts.append("The budget is spent.")
    elif reason == "cancelled":
        parts.append("The experiment was cancelled.")
    elif reason == "measure":
        parts.append("A measure passed its threshold, which controls no error rate.")
    if confidence:
        level, left = f"{100 * confidence.target:g}%", confidence.contender_count
        if confidence.reached:
            parts.append(f"Confidence {level} was reached at indifference {indifference:g}.")
            if snapshot.measures and (snapshot.measures["apcs_s"] or 0) < confidence.target:
                parts.append(
                    "The posterior measures can read lower: they are loose bounds, and APCS asks"
                    " for the very best, however slight its lead."
                )
        elif snapshot.searching:
            parts.append(
                f"Confidence {level} needs finalists, and none are chosen{' yet' * (not reason)}."
            )
        else:
            outcome = "was not reached" if reason else "is not reached yet"
            parts.append(f"Confidence {level} {outcome}; designs still in contention: {left}.")
    return " ".join(filter(None, [*parts, _keep_or_switch(snapshot)]))


def _keep_or_switch(snapshot: Snapshot) -> str:
    """Once there is a decision, these words are its own."""
    decided = decision.of(snapshot)
    advice = decided.recommendation if decided else decision.recommendation(snapshot)
    if advice is None or (baseline := snapshot.settings.baseline) is None:
        return ""
    level = f"at confidence {100 * contest.level(snapshot.question):g}%"
    gain = "" if advice.gain is None else f" gains {advice.gain:.4g}"
    if advice.interval:
        gain += f" ({advice.interval[0]:.4g} to {advice.interval[1]:.4g})"
    if advice.action == "keep":
        said = f"Keep {advice.design}{' so far' * (not decided)}: no design is shown to beat it by"
        closest = f"; {advice.challenger}{gain}" * bool(gain)
        return f"{said} over {baseline.margin:g} {level}{closest}."
    if advice.interval and advice.interval[0] > baseline.margin:
        return (
            f"Switch to {advice.design}: it{gain}, over the margin of {baseline.margin:g} {level}."
        )
    reason = "the baseline breaks a constraint" if snapshot.question.limits else "it is better"
    return f"Switch to {advice.design}: {reason} {level}, and it{gain}."


def status(snapshot: Snapshot, *, final: bool = False) -> answers.Status:
    """`final` says that no more results are on their way."""
    progress, confidence, model = snapshot.progress, _confidence(snapshot), _model(snapshot)
    # A setting that is not set shows as null, but its parts that are not set are left out.
    settings = dict.fromkeys(Settings.model_fields) | snapshot.settings.model_dump(
        exclude_none=True
    )
    due = snapshot.settings.deadline_at(snapshot.created_at)
    found = answers.Status(
        name=snapshot.name,
        state=progress.state,
        finish_reason=progress.finish_reason,
        ended_by=progress.ended_by or progress.finish_reason,
        message=_message(snapshot, confidence, model),
        warnings=warnings.of(snapshot, final=final),
        observed=progress.observed,
        pending=snapshot.pending.total(),
        design_count=len(snapshot.designs),
        retired_count=int(snapshot.retired.sum()),
        failures=progress.failures,
        best=ranking.best(snapshot),
        selected=[snapshot.designs[position].name for position in snapshot.selected],
        measures=None if snapshot.measures is None else answers.Measures(**snapshot.measures),
        confidence=confidence,
        model=model,
        **settings,
        created_at=moment(snapshot.created_at),
        deadline_at=None if due is None else moment(due),
        recommendation=decision.recommendation(snapshot),
        decision=decision.of(snapshot),
    )
    said = headline.of(snapshot, found, _keep_or_switch(snapshot))
    return found.model_copy(update={"headline": said})
