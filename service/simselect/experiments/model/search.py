"""Acting on a search's advice: what to run, and when to turn to the finalists."""

from collections.abc import Sequence

from simselect.contract import limits
from simselect.core.search.model import opening_size
from simselect.experiments.model import stages
from simselect.experiments.model.advice import Advice, Findings
from simselect.experiments.model.design import Design
from simselect.experiments.model.experiment import Experiment
from simselect.experiments.model.log import Log, World

# Without a budget, finalists are chosen once the model believes this firmly that they hold a good
# design, but after no fewer and no more runs than these multiples of the opening. A model that
# has seen little is easily sure (`benchmark search confidence`).
_COVERED, _LEAST_OPENINGS, _MOST_OPENINGS = 0.98, 15, 60
# The same for a stop on the model's `pgs`.
_LEAST_OPENINGS_TO_BELIEVE = 3
# Where only a baseline asks for finalists, there is one for this many of the runs that are left.
_RUNS_TO_CHALLENGE = 20


def listed(experiment: Experiment, designs: Sequence[Design], log: Log) -> list[int]:
    """Their positions, once the new ones are listed."""
    new = {each.name: each for each in designs if each.name not in experiment.positions}
    experiment.add_designs([*new.values()][: limits.DESIGNS - len(experiment.designs)], log)
    return [
        experiment.positions[each.name] for each in designs if each.name in experiment.positions
    ]


def choose(experiment: Experiment, count: int, log: Log) -> list[int]:
    """The next of the queue. Every lease of a search takes a spare seed, so those count them."""
    advice, progress, ledger = experiment.advice, experiment.progress, experiment.ledger
    if advice is None or (used := progress.spare_seeds - advice.issued) < 0:
        return []
    room = stages.search_budget(experiment.settings) - progress.observed - len(ledger.live)
    # The finalists' share is kept for them, unless nothing that is out could bring them nearer.
    if _can_close(experiment) and (room > 0 or ledger.live):
        count = int(min(count, room))
    positions = listed(experiment, advice.queue[used : used + max(count, 0)], log)
    return [each for each in positions if experiment.designs[each].retired is None]


def _left(experiment: Experiment) -> int:
    spent = experiment.progress.observed + len(experiment.ledger.live)
    return (experiment.settings.budget or 10**18) - spent


def _can_close(experiment: Experiment) -> bool:
    settings = experiment.settings
    return stages.wants_finalists(settings) and _left(experiment) >= stages.least_reserve(settings)


def _current(experiment: Experiment) -> tuple[Advice, Findings] | None:
    """Unless it counted on results that never came, or answers another question."""
    advice = experiment.advice
    if advice and advice.findings and advice.observed <= experiment.progress.observed:
        return (advice, advice.findings) if advice.settings == experiment.settings else None
    return None


def follow(experiment: Experiment, world: World) -> None:
    """Keep the model's tuning and its leaders, and choose the finalists when it is time."""
    progress = experiment.progress
    if (current := _current(experiment)) is None:
        return
    advice, findings = current
    if (tuning := findings.belief.model.tuning).runs > progress.tuned_at:
        progress.tuned_at, progress.kernels = tuning.runs, [*map(list, tuning.kernels)]
    if experiment.settings.series:
        progress.era = findings.belief.model.era
    if not experiment.model_picks:
        return
    if experiment.searching and progress.state != "finished":
        known = len(experiment.designs)
        hoped = [each for each in listed(experiment, findings.hoped, world.log) if each >= known]
        progress.hoped = [*progress.hoped, *hoped]
    progress.leaders = [
        experiment.positions[name] for name in findings.leaders if name in experiment.positions
    ]
    if (
        progress.state == "running"
        and experiment.searching
        and _can_close(experiment)
        and not experiment.is_overdue(world.now)
        and (_is_late(experiment, world.now) or _is_time(experiment, advice, findings))
    ):
        _close(experiment, findings, world.log)


def _is_late(experiment: Experiment, now: float) -> bool:
    """Time counts from the first result, since workers may come long after the creation."""
    due, began = experiment.deadline_at, experiment.progress.first_result_at
    if due is None or began is None:
        return False
    return due - now <= stages.reserved(experiment.settings) * (due - began)


def _is_time(experiment: Experiment, advice: Advice, findings: Findings) -> bool:
    settings, observed = experiment.settings, experiment.progress.observed
    share = stages.search_budget(settings)
    if observed >= max(share - len(experiment.ledger.live), 0.9 * share) or is_exhausted(
        experiment
    ):
        return True
    limited = settings.budget is not None or settings.deadline is not None
    if limited and not (settings.stop and settings.stop.confidence):
        return False
    opening, model = opening_size(advice.atlas.space), findings.belief.model
    if findings.covered < _COVERED:
        return advice.observed >= _MOST_OPENINGS * opening
    # What a series remembers counts, once enough has been run to show a change in the plant.
    return advice.observed >= max(_LEAST_OPENINGS * opening - model.runs_in_era, opening)


def _close(experiment: Experiment, findings: Findings, log: Log) -> None:
    settings, progress = experiment.settings, experiment.progress
    count = max(_left(experiment) // (3 * experiment.question.initial_samples), settings.select + 1)
    if len(findings.shortlist) < settings.select:
        return
    shortlist = findings.shortlist[:count]
    if (baseline := progress.baseline) is not None:
        if not stages.procedure_picks(settings):
            count = max(_left(experiment) // _RUNS_TO_CHALLENGE, settings.select + 1)
        kept = experiment.designs[baseline]
        others = [each for each in findings.shortlist if each.name != kept.name]
        shortlist = [*others[: min(count, stages.most_finalists(settings)) - 1], kept]
    positions = listed(experiment, shortlist, log)
    finalists = [
        each for each in dict.fromkeys(positions) if experiment.designs[each].retired is None
    ]
    if len(finalists) < settings.select:
        return
    for position in finalists:
        design = experiment.designs[position]
        afresh = Design(
            design.name, design.params, design.issued, design.issued, failures=design.failures
        )
        experiment.put_design(
            position, afresh._replace(searched=design.issued, search_statistics=design.statistics)
        )
    progress.finalists, progress.failing = finalists, []
    experiment.rebuild(log)


def is_exhausted(experiment: Experiment) -> bool:
    """Whether nothing is left to run, as when every design of an exact output has been."""
    advice = experiment.advice
    if advice is None or advice.observed != experiment.progress.observed:
        return False
    return advice.asked > 0 and not advice.queue and not experiment.ledger.by_design


def is_believed(experiment: Experiment, pgs: float) -> bool:
    if (current := _current(experiment)) is None:
        return False
    advice, findings = current
    if not experiment.searching:
        selected = [experiment.designs[each].name for each in experiment.snapshot().selected]
        if findings.leaders != selected:
            return False
    enough = _LEAST_OPENINGS_TO_BELIEVE * opening_size(advice.atlas.space)
    return advice.observed == experiment.progress.observed >= enough and (findings.pgs or 0) >= pgs
