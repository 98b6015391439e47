"""Which designs to run next, each chosen with the earlier ones pending."""

import numpy as np

from simselect.core.arrays import Floats, Ints, Mask
from simselect.core.question import Question
from simselect.core.search.belief import DOUBT, FAR, Belief, improvement
from simselect.core.search.evidence import Evidence
from simselect.core.search.model import opening_size
from simselect.core.search.space import Random, Space

# Degrees of freedom that the opening gathers on the noise, by repeating designs.
_REPEATS = 8
# A scattered design is the furthest from those tried among this many. More would favour corners.
_DRAWN = 4
# One run in this many explores (`benchmark search shapes`, on peaks).
_EXPLORING = 4


def propose(
    space: Space,
    question: Question,
    evidence: Evidence,
    pending: Floats,
    belief: Belief | None,
    count: int,
    random: Random,
) -> list[Ints]:
    """Up to `count` points; fewer if exact outputs leave nothing to learn."""
    guided = belief is not None and belief.model.informed and len(belief.candidates.known) > 0
    opening = _Opening(space, question, evidence, pending, random)
    if belief is not None:
        opening.remembered, opening.repeated = belief.model.remembered, belief.model.repeats
    points: list[Ints] = []
    while len(points) < count and (point := opening.next(endless=not guided)) is not None:
        points.append(point)
    if belief is not None and guided and len(points) < count:
        points += _guided(
            belief, np.array(opening.points), np.array(opening.pending), count - len(points)
        )
    return points


class _Opening:
    """Scattered designs, with a repeat now and then, and those that a user has added."""

    def __init__(
        self, space: Space, question: Question, evidence: Evidence, pending: Floats, random: Random
    ) -> None:
        self._space, self._random, self._exact = space, random, question.deterministic
        self._exhausted = False
        self.remembered, self.repeated = 0, 0.0  # What earlier experiments did of its work.
        self.points: list[Floats] = [*evidence.points]
        # A run that was given up has answered the model's curiosity too.
        self.pending: list[float] = (pending + evidence.given_up).tolist()
        self._load: list[float] = (evidence.count + pending).tolist()
        self._allowed = np.flatnonzero(evidence.allowed)
        self._usable: list[bool] = (
            evidence.allowed & ((evidence.given_up == 0) | (evidence.count > 0))
        ).tolist()

    def next(self, *, endless: bool) -> Ints | None:
        load, usable = np.array(self._load), np.array(self._usable, dtype=bool)
        tried, repeats = int((load > 0).sum()), np.maximum(load - 1, 0).sum()
        tried, repeats = tried + self.remembered, repeats + self.repeated
        if (unrun := usable & (load == 0)).any():
            return self._again(int(unrun.argmax()))
        scattering = endless or tried < opening_size(self._space)
        due = min(_REPEATS, tried // 4) if scattering else _REPEATS
        can_repeat = usable.any() and not self._exact
        if can_repeat and repeats < due:
            return self._repeat(load, usable)
        if scattering and not self._exhausted:
            if (point := self._scattered()) is not None:
                return point
            self._exhausted = True
        if endless and can_repeat:
            return self._repeat(load, usable)
        if endless and not usable.any() and len(self._allowed):  # All have crashed so far.
            return self._again(int(self._random.choice(self._allowed)))
        return None

    def _repeat(self, load: Floats, usable: Mask) -> Ints:
        least = np.flatnonzero(usable & (load == load[usable].min()))
        return self._again(int(self._random.choice(least)))

    def _again(self, row: int) -> Ints:
        self._load[row] += 1
        self.pending[row] += 1
        return self.points[row].astype(np.intp)

    def _scattered(self) -> Ints | None:
        space = self._space
        tried = space.coordinates(np.array(self.points[-2000:]).reshape(-1, len(space.axes)))
        for drawn in (_DRAWN, 2000):
            points = space.sample(drawn, self._random)
            apart = [
                np.square(np.abs(tried - each).clip(max=1)).sum(axis=1).min(initial=np.inf)
                for each in space.coordinates(points)
            ]
            if max(apart) > 0:
                self.points.append(points[np.argmax(apart)].astype(float))
                self.pending.append(0)
                self._load.append(0)
                self._usable.append(True)
                return self._again(len(self.points) - 1)
        return None


def _guided(belief: Belief, points: Floats, pending: Floats, count: int) -> list[Ints]:
    """Find the most promising rival, and run whichever design best settles the doubt about it.

    Its promise is its complete expected improvement (Salemi, Song, Nelson and Staum 2019).
    """
    model, found = belief.model, belief.candidates
    covariance, noise = belief.covariance.copy(), model.noise(found) + 1e-9
    columns = {each.tobytes(): at for at, each in enumerate(found.points.astype(float))}
    spent = np.zeros(len(found.known), dtype=bool)

    def expect(column: int, runs: float) -> None:
        """A run narrows the posterior by the same amount, whatever its result."""
        for output, matrix in enumerate(covariance):
            shared = matrix[column].copy()
            matrix -= np.outer(
                shared, shared / (max(shared[column], 0) + noise[output, column] / runs)
            )
        spent[column] |= model.question.deterministic

    if model.question.deterministic:
        spent |= (found.known >= 0) & (model.evidence.count[found.known] > 0)
    for row in np.flatnonzero(pending):
        if (column := columns.get(points[row].tobytes())) is not None:
            expect(column, pending[row])
    picks: list[Ints] = []
    turn = int(model.evidence.count.sum() + pending.sum())
    while len(picks) < count and not spent.all():
        doubt = DOUBT if (turn + len(picks)) % _EXPLORING else FAR
        worth = _worth(belief, covariance, noise, doubt) * found.works
        expect(column := int(np.where(spent, -1, worth).argmax()), 1)
        picks.append(found.points[column])
    return picks


def _worth(belief: Belief, covariance: Floats, noise: Floats, doubt: float) -> Floats:
    """For a run of each candidate: the share it would remove of the doubt in the weakest pair."""
    model, found, count = belief.model, belief.candidates, len(belief.leaders)
    variance = np.maximum(np.einsum("oii->oi", covariance), 1e-14)
    mean, chance = found.mean[0], model.feasibility(found.mean, variance)
    usable = np.log(chance * found.works + 1e-300)
    claims = []  # An output, the covariance of a claim with each candidate, its mean and variance.
    if count < model.question.select or count == len(mean):
        doubted = [int((usable + np.log(variance.sum(axis=0)) / 2).argmax())]
        claims.append((0, covariance[0, doubted[0]], 0.0, variance[0, doubted[0]]))
    else:
        apart = variance[0, :count, None] + variance[0, count:] - 2 * covariance[0, :count, count:]
        promise = improvement(mean[count:] - mean[:count, None], apart, doubt) + usable[count:]
        leader, rival = np.unravel_index(promise.argmax(), promise.shape)
        one, two = int(leader), count + int(rival)
        shared = covariance[0, two] - covariance[0, one]
        claims.append((0, shared, mean[two] - mean[one], max(apart[leader, rival], 1e-14)))
        doubted = [two, int(chance[:count].argmin())]
    for output in range(1, len(covariance)):
        for each in doubted:
            margin = found.mean[output, each] - model.limits[output - 1, 0]
            claims.append((output, covariance[output, each], margin, variance[output, each]))
    outputs, shared, gap, spread = map(np.array, zip(*claims, strict=True))
    z2 = gap * gap / spread
    weight = np.exp((z2.min() - z2) / 2) / spread
    return weight @ (shared * shared / (variance + noise)[outputs])
