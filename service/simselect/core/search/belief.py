"""What the model says of the best design: who leads, who could be better, and how sure that is."""

from collections.abc import Sequence
from functools import cache

import numpy as np
from scipy import special

from simselect.core.arrays import Floats, Ints, Mask
from simselect.core.search.model import Forecast, Model

# Candidates: drawn from anywhere, near the leaders, and near the most promising of those.
_ANYWHERE, _NEAR = 500, 350
# The most promising are kept, with their joint distribution, and this many draws from it.
_KEPT, _DRAWS = 250, 1000
# A kriging variance is too sure of itself, so promise is judged with its deviation widened: a
# little as a rule, and far for the runs that explore. Wider finds more narrow peaks, and takes runs
# from the leader's neighbours (`benchmark search shapes`, on peaks and cliff).
DOUBT, FAR = 1.5, 5.0


def improvement(gap: Floats, variance: Floats, doubt: float) -> Floats:
    """log E[max(D, 0)] for a normal difference D; it keeps its order far into the tail."""
    deviation = doubt * np.sqrt(np.maximum(variance, 1e-14))
    z = np.maximum(gap / deviation, -1e4)
    behind = np.minimum(z, 0)
    tail = np.log(
        np.maximum(0.3989422804014327 + behind / 2 * special.erfcx(-behind / 2**0.5), 1e-12)
    )
    return np.log(deviation) + np.logaddexp(
        tail - z * z / 2 * (z < 0), np.log(np.maximum(z, 1e-300))
    )


@cache
def _normals() -> Floats:
    half = np.random.default_rng(0).standard_normal((2 * _KEPT, _DRAWS // 2), dtype=np.float32)
    return np.hstack([half, -half])


class Belief:
    """The first candidates are the leaders. `rows` are the modelled designs, best first."""

    def __init__(
        self,
        model: Model,
        seed: int,
        leaders: Sequence[int] | None = None,
        among: Sequence[int] = (),
    ) -> None:
        """`leaders` are rows of the evidence. By default the model picks, `among` some or all."""
        self.model, evidence = model, model.evidence
        self._random = np.random.default_rng([seed, int(evidence.count.sum())])
        self._rows = {each.tobytes(): at for at, each in enumerate(evidence.points)}
        rows = model.rows[evidence.allowed[model.rows]]
        rows = np.union1d(rows, np.array(leaders or among, dtype=np.intp))
        run = model.forecast(evidence.points[rows].astype(np.intp), rows)
        chance = model.feasibility(run.mean, run.variance)
        order = np.lexsort((-run.mean[0], -np.minimum(chance, 0.5)))
        self.rows = rows[order]
        own = self.rows[: int((chance >= 0.5).sum())]
        own = (own[np.isin(own, among)] if among else own)[: model.question.select]
        self.leaders: list[int] = own.tolist() if leaders is None else [*leaders]
        first = np.searchsorted(rows, self.leaders)
        self.candidates = self._candidates(
            run.take(np.append(first, order[~np.isin(order, first)]))
        )
        x = model.space.coordinates(self.candidates.points)
        pairs = zip(model.krigings, self.candidates.explained, strict=True)
        self.covariance = np.array([each.covariance(x, explained) for each, explained in pairs])

    def _candidates(self, found: Forecast) -> Forecast:
        space, random = self.model.space, self._random
        self._seen = {each.tobytes() for each in found.points}
        if space.complete and len(space.pool) <= _ANYWHERE + 2 * _NEAR:
            found = self._with(found, space.pool)
        else:
            found = self._with(found, space.sample(_ANYWHERE, random))
            for promising in (False, True):
                order = (
                    np.argsort(-self._promise(found)) if promising else np.arange(len(found.known))
                )
                ranks = (min(len(order), 60) * random.random(_NEAR) ** 3).astype(np.intp)
                found = self._with(found, space.near(found.points[order[ranks]], random))
        promise = self._promise(found)
        promise[np.argsort(-self._promise(found, FAR))[: _KEPT // 5]] = 1e300
        promise[: len(self.leaders)] = np.inf
        return found.take(np.sort(np.argsort(-promise, kind="stable")[:_KEPT]))

    def _with(self, found: Forecast, points: Ints) -> Forecast:
        new, known = [], []
        for at, (point, place) in enumerate(zip(points, points.astype(float), strict=True)):
            row = self._rows.get(place.tobytes(), -1)
            if (key := point.tobytes()) not in self._seen and (
                row < 0 or self.model.evidence.allowed[row]
            ):
                self._seen.add(key)
                new.append(at)
                known.append(row)
        return found.joined(self.model.forecast(points[new], np.array(known, dtype=np.intp)))

    def _promise(self, found: Forecast, doubt: float = DOUBT) -> Floats:
        """The log of each point's expected improvement on the last leader, if it can be used."""
        usable = np.log(self.model.feasibility(found.mean, found.variance) * found.works + 1e-300)
        if len(self.leaders) < self.model.question.select:
            return usable + np.log(found.variance[0]) / 2
        last, fit = len(self.leaders) - 1, self.model.krigings[0]
        x = self.model.space.coordinates(found.points)
        shared = (
            fit.kernel.between(x[last, None], x)[0]
            - found.explained[0][:, last] @ found.explained[0]
        )
        variance = found.variance[0] + found.variance[0, last] - 2 * shared
        return usable + improvement(found.mean[0] - found.mean[0, last], variance, doubt)

    def draws(self) -> tuple[Floats, Mask]:
        """Of the true objectives, and of feasibility: (candidates, draws)."""
        model, found, size = self.model, self.candidates, len(self.candidates.known)
        feasible = np.broadcast_to(found.works[:, None] > 0.25, (size, _DRAWS)).copy()
        feasible[: len(self.leaders)] = True
        for output in range(len(found.mean) - 1, -1, -1):
            normals = _normals()[output * 7 % _KEPT :][:size]
            factor = _root(self.covariance[output]).astype(np.float32)
            values = found.mean[output, :, None] + factor @ normals
            if output:
                slack = (
                    model.question.limits[output - 1].tolerance / model.surfaces[output].scale.unit
                )
                # A leader may be beyond a limit by its tolerance; a rival must be that far inside.
                leeway = np.where(np.arange(size) < len(self.leaders), slack, -slack)[:, None]
                feasible &= values + leeway >= model.limits[output - 1]
        return values * model.surfaces[0].scale.unit, feasible

    def figures(self, values: Floats, feasible: Mask) -> tuple[float, float | None]:
        """The chance that nothing feasible beats a leader by the indifference, and the loss."""
        count, question = len(self.leaders), self.model.question
        rival = np.where(feasible[count:], values[count:], -np.inf).max(axis=0, initial=-np.inf)
        if count < question.select:
            return float((np.isinf(rival) & feasible[:count].all(axis=0)).mean()), None
        loss = np.maximum(rival - values[:count].min(axis=0), 0)
        good = (loss <= question.indifference) & feasible[:count].all(axis=0)
        return float(good.mean()), None if question.limits else float(loss.mean())

    def shortlist(self, values: Floats, feasible: Mask, size: int) -> tuple[list[int], float]:
        """The leaders, then one by one the candidates that most raise the best of the list.

        Also the chance that no design left out beats that best by half the indifference.
        """
        question = self.model.question
        values = np.where(feasible, values, values.min())
        chosen = list(range(len(self.leaders)))
        top = np.sort(
            np.vstack([np.full((question.select, _DRAWS), values.min()), values[chosen]]), axis=0
        )
        top = top[-question.select :]
        while len(chosen) < min(size, len(values)):
            gain = np.maximum(values - top[0], 0).mean(axis=1)
            gain[chosen] = -1
            chosen.append(int(gain.argmax()))
            top = np.sort(np.vstack([top, values[chosen[-1]]]), axis=0)[1:]
        rest = np.delete(values, chosen, axis=0).max(axis=0, initial=-np.inf)
        return chosen, float((rest <= top[0] + question.indifference / 2).mean())


def _root(covariance: Floats) -> Floats:
    """Rounding can leave a covariance a hair short of positive."""
    for share in (1e-9, 1e-6, 1e-3):
        try:
            return np.linalg.cholesky(
                covariance + share * covariance.max() * np.eye(len(covariance))
            )
        except np.linalg.LinAlgError:
            continue
    return np.diag(np.sqrt(np.abs(covariance.diagonal())))
