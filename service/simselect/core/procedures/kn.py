"""KN (Kim and Nelson 2001). Workers may run ahead; a round is judged once all survivors have it."""

import copy
from dataclasses import dataclass

import numpy as np

from simselect.core import shape, variances
from simselect.core.arrays import Floats, Ints, Mask
from simselect.core.paths import SamplePaths
from simselect.core.procedures.auto import Auto
from simselect.core.procedures.base import Gains, Procedure, fewest, one_best_only
from simselect.core.question import Question
from simselect.core.selection import Selection
from simselect.core.state import State, Statistics
from simselect.core.stops.confidence import Verdict
from simselect.core.stops.outlook import Outlook

_BLOCK = 256
# More would catch rarer outcomes, and waste more on constants (`benchmark confidence costs`).
_OUTLIER_PER_INDIFFERENCE = 25.0
_ENDS = (np.min, np.inf), (np.max, -np.inf)


@dataclass
class _Race:
    """One repetition's survivors. It follows from the paths alone, so a restart replays it."""

    designs: Ints
    rounds: int
    total: Floats
    centred: Floats  # First-stage values less their mean, over sqrt(n0 - 1).
    extra: Floats  # Variance allowed for an outlier not yet seen.
    origin: float


class Kn(Procedure):
    needs_paths = True

    def __init__(self, question: Question) -> None:
        super().__init__(question)
        self._races: list[_Race | None] = []
        self._active = np.zeros((0, 0), dtype=bool)
        self._alive = self._active
        self._rounds = np.zeros(0, dtype=np.intp)

    @classmethod
    def objection(cls, question: Question) -> str | None:
        if question.confidence is None:
            return "needs stop.confidence and an indifference"
        return one_best_only(question)

    def _reach(self, variance: Floats, designs: int) -> Floats:
        """h^2 S^2 / (2 delta): how far a total may trail at round 0."""
        alpha, nu = 1 - (self.question.confidence or 0), self.question.initial_samples - 1
        designs = self.question.entrants or designs
        h2 = nu * ((2 * alpha / (designs - 1)) ** (-2 / nu) - 1)
        return h2 * variance / (2 * self.question.indifference)

    def _start(self, paths: SamplePaths, row: int, designs: Ints) -> _Race:
        size = self.question.initial_samples
        values = paths.at(row, designs[:, None], np.arange(size))
        origin = float(np.nan_to_num(values[~np.isnan(values)][:1].sum()))
        values = values - origin
        seen = ~np.isnan(values)
        mean = np.nansum(values, axis=1) / np.maximum(seen.sum(axis=1), 1)
        centred = (
            np.nan_to_num(values - mean[:, None])
            / np.sqrt(np.maximum(seen.sum(axis=1) - 1, 1))[:, None]
        )
        flat = np.ptp(centred, axis=1) <= 1e-12 * np.abs(mean)
        variance = np.where(flat, 0.0, (centred**2).sum(axis=1))
        low, high = (ends(values, axis=1, where=seen, initial=bound) for ends, bound in _ENDS)
        arrays = (each[None, None] for each in (mean, variance, 0 * mean, low, high))
        first = Statistics(np.maximum(seen.sum(axis=1), 1)[None], *arrays)
        extra = self._unseen_variance(first, flat)
        return _Race(designs, size, mean * size, centred, extra, origin)

    def _unseen_variance(self, first: Statistics, flat: Mask) -> Floats:
        """As published, a first stage without spread would end the race at once."""
        size, everyone = self.question.initial_samples, np.ones(first.count.shape, dtype=bool)
        two = shape.two_values(first, everyone)
        if two.shown.item():  # Two values get a third of an outlier, whatever they have shown.
            return np.full(len(flat), (two.high - two.low).item() ** 2 / (3 * size))
        least = (_OUTLIER_PER_INDIFFERENCE * self.question.indifference) ** 2
        squared = max(variances.squared_outlier(first, everyone, self.question).item(), least)
        return np.where(flat, squared / size**2, 0.0)

    def _screened(self, race: _Race, designs: int) -> Mask:
        """Who stays after this round."""
        own = (race.centred**2).sum(axis=1) + race.extra
        closing = self.question.indifference * race.rounds / 2
        stays = np.ones(len(own), dtype=bool)
        widest = 0.0
        for at in range(0, len(own), _BLOCK):
            part = slice(at, at + _BLOCK)
            variance = own[part, None] + own - 2 * race.centred[part] @ race.centred.T
            variance[np.arange(len(variance)), np.arange(len(variance)) + at] = 0
            allowed = np.maximum(self._reach(variance, designs) - closing, 0)
            stays[part] = (race.total - race.total[part, None] <= allowed).all(axis=1)
            widest = max(widest, allowed.max())
        if not widest:
            stays[np.flatnonzero(stays)[1:]] = False  # Exact ties would go on for ever.
        return stays

    def _advance(self, state: State) -> Mask:
        """Judge every complete round; returns the survivors."""
        paths, size = state.paths, self.question.initial_samples
        assert paths is not None
        if not np.array_equal(self._active, state.active):
            self._active, self._alive = state.active.copy(), state.active.copy()
            self._races = [None] * len(state.active)
            self._rounds = np.full(len(state.active), size - 1)
        complete = np.where(self._alive, paths.length, np.iinfo(np.intp).max).min(axis=1)
        for row in np.flatnonzero((complete > self._rounds) & (self._alive.sum(axis=1) > 1)):
            race = self._races[row]
            while race is None or (
                len(race.designs) > 1 and paths.length[row, race.designs].min() > race.rounds
            ):
                race = self._round(race, paths, int(row))
            self._races[row], self._rounds[row] = race, race.rounds
            self._alive[row] = False
            self._alive[row, race.designs] = True
        return self._alive

    def _round(self, race: _Race | None, paths: SamplePaths, row: int) -> _Race:
        if race is None:
            race = self._start(paths, row, np.flatnonzero(self._active[row]))
        else:
            values = paths.at(row, race.designs, race.rounds) - race.origin
            # A replication that was given up stands in at its design's mean.
            total = race.total + np.where(np.isnan(values), race.total / race.rounds, values)
            race = _Race(
                race.designs, race.rounds + 1, total, race.centred, race.extra, race.origin
            )
        stays = self._screened(race, self._active.shape[1])
        return _Race(
            race.designs[stays],
            race.rounds,
            race.total[stays],
            race.centred[stays],
            race.extra[stays],
            race.origin,
        )

    def visible(self, state: State) -> State:
        return state

    def gains(self, state: State) -> Gains:
        return Gains.of(self._advance(state) / (state.load + 1))

    def choose(self, state: State, count: int) -> Ints:
        return fewest(state.load, np.where(self._advance(state), np.inf, 0.0), count)

    def selection(self, state: State) -> Selection:
        return super().selection(state.but(active=self._advance(state)))

    def verdict(self, state: State) -> Verdict:
        alive = self._advance(state)
        reached = alive.sum(axis=1) == 1
        return Verdict(reached, Selection(alive.argmax(axis=1)[:, None], reached[:, None]))

    def outlook(self, state: State) -> Outlook:
        alive = self._advance(state)
        runs = np.full(len(alive), np.nan)
        for row, race in enumerate(self._races):
            if race is not None:
                # Each survivor drops out when its shortfall, kept up, meets the closing boundary.
                leader = race.total.argmax()
                variance = (
                    ((race.centred - race.centred[leader]) ** 2).sum(axis=1)
                    + race.extra
                    + race.extra[leader]
                )
                pace = (
                    race.total[leader] - race.total
                ) / race.rounds + self.question.indifference / 2
                rounds = self._reach(variance, alive.shape[1]) / pace
                rounds[leader] = rounds.max()
                runs[row] = np.maximum(rounds - state.observed.count[row, race.designs], 0).sum()
        return Outlook(alive, runs)

    def fork(self) -> "Kn":
        twin = copy.copy(self)
        twin.keep(np.arange(len(self._races)))
        return twin

    def keep(self, rows: Ints) -> None:
        if self._races:
            self._races = [self._races[row] for row in rows]
            self._active, self._alive, self._rounds = (
                self._active[rows],
                self._alive[rows],
                self._rounds[rows],
            )


class ProvedKn(Auto):
    """KN's own rule is for normal data. With a range it only hands out the runs until its race is
    over; `auto` then hands out those that the proof still lacks, to dropped designs too.
    """

    needs_paths = True

    def __init__(self, question: Question) -> None:
        super().__init__(question)
        self._race = Kn(question)

    def _racing(self, state: State) -> Mask:
        return ~self._race.verdict(state).reached[:, None]

    def visible(self, state: State) -> State:
        return state.but(active=np.where(self._racing(state), state.active, self._known(state)))

    def _known(self, state: State) -> Mask:
        return super().visible(state).active

    def choose(self, state: State, count: int) -> Ints:
        racing = self._racing(state)
        if racing.all():
            return self._race.choose(state, count)
        return np.where(racing, self._race.choose(state, count), super().choose(state, count))

    def gains(self, state: State) -> Gains:
        return self._race.gains(state) if self._racing(state).all() else super().gains(state)

    def keep(self, rows: Ints) -> None:
        self._race.keep(rows)
