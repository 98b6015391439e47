"""Fitting a search's model to a snapshot. This is slow, and never runs under a lock."""

import hashlib
from collections import Counter
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from simselect.core.arrays import Floats, Ints
from simselect.core.search.belief import Belief
from simselect.core.search.evidence import Evidence
from simselect.core.search.model import Model, Tuning
from simselect.core.search.past import Past
from simselect.core.search.proposals import propose
from simselect.core.search.series import SeriesModel
from simselect.experiments.model import stages
from simselect.experiments.model.advice import Advice, Findings
from simselect.experiments.model.atlas import Atlas, ListAtlas, space_atlas
from simselect.experiments.model.design import Design, Result, folded
from simselect.experiments.model.experiment import Experiment
from simselect.experiments.model.series import Earlier, past_of, statistics_of
from simselect.experiments.model.snapshot import Snapshot

_QUEUE = 256
# Advice serves until the runs have grown by this share. Less refits more often, for little gain.
_STALE = 0.02


class Coming(NamedTuple):
    """What requests are about to bring and ask. Advice allows for it, so that it is not behind."""

    results: Sequence[Result] = ()
    designs: Sequence[Design] = ()  # Those that the results would list.
    leases: int = 0
    finish: bool = False

    @property
    def observed(self) -> int:
        return sum(each.size for each in self.results)


class _Picks(NamedTuple):
    """Rows of the evidence: the leaders if they are given, or else those to pick among."""

    leaders: list[int] | None
    among: list[int]


def is_due(experiment: Experiment, coming: Coming) -> bool:
    """Whether these requests need newer advice than the experiment has."""
    advice, progress, stop = experiment.advice, experiment.progress, experiment.settings.stop
    if advice is None:
        return True
    behind = progress.observed + coming.observed - advice.observed
    lost = progress.failures - advice.failures
    close = stop and stop.pgs and advice.findings and (advice.findings.pgs or 0) > stop.pgs - 0.1
    last = progress.observed + coming.observed >= stages.search_budget(experiment.settings)
    allowed = (
        0
        if close or coming.finish or progress.failing or (last and progress.state == "running")
        else _STALE * advice.observed
    )
    if behind < 0 or behind + lost > allowed or advice.settings != experiment.settings:
        return True
    if not experiment.searching:
        return False
    if (~experiment.state.active).sum() != advice.retired or (
        progress.design_count > advice.listed and not experiment.settings.space
    ):
        return True
    used = progress.spare_seeds - advice.issued
    return coming.leases > 0 and not 0 <= used <= advice.asked - min(coming.leases, _QUEUE)


@np.errstate(all="ignore")
def advise(snapshot: Snapshot, coming: Coming, series: Sequence[Earlier] = ()) -> Advice:
    """The findings follow from what is stored alone; the snapshot's own advice only saves work."""
    settings, progress, earlier = snapshot.settings, snapshot.progress, snapshot.advice
    atlas = _atlas(snapshot, earlier)
    designs, evidence, pending = _evidence(snapshot, coming, atlas)
    recalled = tuple(each.key for each in series)
    if earlier and earlier.atlas is atlas and earlier.recalled == recalled:
        past = earlier.past
    else:
        past = past_of(snapshot, atlas, series)
    picks = _picks(snapshot, designs)
    digest = _digest(snapshot, evidence, (picks, recalled))
    if earlier and _holds(earlier, digest, progress.tuned_at):
        findings = earlier.findings
    else:
        findings = None
        with suppress(np.linalg.LinAlgError):  # Results must be stored, whatever their sizes.
            findings = _findings(snapshot, atlas, evidence, designs, picks, past)
    observed = progress.observed + coming.observed
    advice = Advice(
        *(snapshot.nonce, settings, atlas, digest, progress.tuned_at, observed, progress.failures),
        *(len(snapshot.designs), int(snapshot.retired.sum()), findings, progress.spare_seeds),
        recalled=recalled,
        past=past,
    )
    if not (snapshot.searching and coming.leases):
        # A reader need not throw away the queue of the same findings.
        same = earlier and earlier.findings is findings and earlier.settings == settings
        return (
            earlier
            if earlier and same and (earlier.digest, earlier.listed) == (digest, advice.listed)
            else advice
        )
    count = min(coming.leases + int(_STALE * observed), _QUEUE)
    random = np.random.default_rng([settings.seed or 0, observed, progress.spare_seeds])
    belief = findings and findings.belief
    points = propose(atlas.space, snapshot.question, evidence, pending, belief, count, random)
    queue = _designs_at(points, atlas, evidence, designs)
    return replace(advice, asked=count, queue=queue)


def _picks(snapshot: Snapshot, designs: list[Design]) -> _Picks:
    if snapshot.searching:
        return _Picks(None, [])
    rows = {design.name: row for row, design in enumerate(designs)}
    if snapshot.model_picks:
        active = np.flatnonzero(snapshot.state.active[0])
        return _Picks(None, [rows[snapshot.designs[position].name] for position in active])
    return _Picks([rows[snapshot.designs[position].name] for position in snapshot.selected], [])


def _designs_at(
    points: Iterable[Ints], atlas: Atlas, evidence: Evidence, designs: list[Design]
) -> list[Design]:
    """Listed designs can share a point, and then the one with evidence is meant."""
    known = dict(zip(map(np.ndarray.tobytes, evidence.points), designs, strict=True))
    return [known.get(each.astype(float).tobytes()) or atlas.design(each) for each in points]


def _atlas(snapshot: Snapshot, earlier: Advice | None) -> Atlas:
    if earlier and (snapshot.settings.space or earlier.listed == len(snapshot.designs)):
        return earlier.atlas
    return (
        space_atlas(snapshot.settings) if snapshot.settings.space else ListAtlas(snapshot.designs)
    )


def _holds(earlier: Advice, digest: bytes, tuned_at: int) -> bool:
    tuned = earlier.findings.belief.model.tuning.runs if earlier.findings else 0
    return earlier.digest == digest and tuned_at in (earlier.tuned_at, tuned)


def _digest(snapshot: Snapshot, evidence: Evidence, rest: object) -> bytes:
    """Designs that are only leased make no difference to the findings."""
    telling = (evidence.count > 0) | (evidence.given_up > 0) | ~evidence.allowed
    listed = 0 if snapshot.settings.space else len(snapshot.designs)
    asked = snapshot.question, stages.wants_finalists(snapshot.settings), rest, listed
    digest = hashlib.blake2b(repr(asked).encode())
    for array in evidence._replace(points=evidence.points.T):
        digest.update(array[..., telling].tobytes())
    digest.update(np.flatnonzero(telling).tobytes())
    return digest.digest()


def _evidence(
    snapshot: Snapshot, coming: Coming, atlas: Atlas
) -> tuple[list[Design], Evidence, Floats]:
    """The designs that matter, their evidence, and their pending runs."""
    every, still_out = [*snapshot.designs, *coming.designs], Counter(snapshot.open)
    for result in coming.results:
        design = every[result.design]
        issued = design.issued + result.size * (result.replication is None)
        every[result.design] = design._replace(
            statistics=folded(design.statistics, [result]), issued=issued
        )
        still_out[result.design] -= result.replication is not None and still_out[result.design] > 0
    finalists, spaced = set(snapshot.progress.finalists or ()), snapshot.settings.space is not None
    hoped = set(snapshot.progress.hoped)  # Nobody asked for these to be run.
    positions = [
        at
        for at, each in enumerate(every)
        if (spaced and at not in hoped) or each.issued or each.retired or at in finalists
    ]
    designs = [every[at] for at in positions]
    located = [atlas.locate(each) for each in designs]
    count, mean, variance = statistics_of(snapshot, designs)
    pending = np.array([still_out[at] for at in positions], dtype=float)
    given_up = np.array([each.issued for each in designs]) - count - pending
    inside = np.array([inside for _, inside in located], dtype=bool)
    allowed = inside & np.array([each.retired is None for each in designs], dtype=bool)
    points = np.array([point for point, _ in located]).reshape(-1, len(atlas.space.axes))
    return designs, Evidence(points, count, mean, variance, given_up.clip(0), allowed), pending


def _findings(
    snapshot: Snapshot,
    atlas: Atlas,
    evidence: Evidence,
    designs: list[Design],
    picks: _Picks,
    past: Past | None,
) -> Findings | None:
    if not (past or evidence.count.any()):
        return None
    settings, progress, hoped = snapshot.settings, snapshot.progress, []
    tuning = Tuning(progress.tuned_at, progress.kernels) if progress.tuned_at else None
    model: Model
    if past is None:
        model = Model(atlas.space, snapshot.question, evidence, tuning)
    else:
        model = SeriesModel(atlas.space, snapshot.question, evidence, tuning, past)
        if snapshot.searching:
            hoped = [*map(atlas.design, model.hope(settings.seed or 0))]
    designs, evidence = [*designs, *hoped], model.evidence
    belief, names = Belief(model, settings.seed or 0, *picks), [each.name for each in designs]
    pgs = eoc = None
    shortlist: list[Design] = []
    covered = 0.0
    if len(belief.candidates.known):
        draws = belief.draws()
        if model.informed:
            pgs, eoc = belief.figures(*draws)
        if snapshot.searching and stages.wants_finalists(settings):
            columns, covered = belief.shortlist(*draws, stages.most_finalists(settings))
            shortlist = _designs_at(belief.candidates.points[columns], atlas, evidence, designs)
    ranked, first = ([names[row] for row in each] for each in (belief.rows, belief.leaders))
    rows = {name: row for row, name in enumerate(names)}
    hoped = [each for each in hoped if each.name in first]
    return Findings(belief, rows, ranked, first, pgs, eoc, shortlist, covered, hoped)
