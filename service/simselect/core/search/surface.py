"""One output over the space: its noise, its scale, and kriging on that scale."""

from typing import Any, NamedTuple

import numpy as np

from simselect.core.arrays import Floats, Ints, Mask
from simselect.core.search import kriging
from simselect.core.search.kriging import Kernel, Kriging

# A design's noise is pooled with that of like means, over at least this many degrees of freedom.
_POOLED = 8.0
# The poor tail is compressed from this many deviations of noise below the top, or from the median
# if that is lower. Fewer would bend the noise of good designs.
KNEE_DEVIATIONS = 4.0
_NO_SIGNAL = -50.0


class Sample(NamedTuple):
    x: Floats
    count: Floats  # type: ignore[assignment]
    mean: Floats
    variance: Floats

    def take(self, rows: Ints) -> "Sample":
        return Sample(*(each[rows] for each in self))


class Noise:
    """A single run's variance, by the design's mean: slow lines and long queues vary more."""

    def __init__(self, sample: Sample, *, exact: bool) -> None:
        spread = float(np.ptp(sample.mean)) ** 2 or 1.0
        repeated = sample.take(np.flatnonzero(sample.count > 1))
        self._means = np.zeros(1)
        if exact or not len(repeated.count):
            self._variances = np.array([0.0 if exact else 0.01 * spread])
            return
        repeated = repeated.take(np.argsort(repeated.mean, kind="stable"))
        freedom = np.minimum(repeated.count - 1, _POOLED)
        ends, sums = (
            np.append(0, each.cumsum()) for each in (freedom, freedom * repeated.variance)
        )
        reach = max(_POOLED / 2, 0.15 * ends[-1])
        middle = np.clip(ends[1:] - freedom / 2, reach, max(ends[-1] - reach, 0))
        within = np.interp(middle + reach, ends, sums) - np.interp(middle - reach, ends, sums)
        # Equal results do not show that there is no noise.
        varied = repeated.variance[repeated.variance > 0]
        typical = float(np.median(varied)) if len(varied) else 1e-6 * spread
        self._means = repeated.mean
        self._variances = np.maximum(within, typical / 4) / min(2 * reach, ends[-1])

    def at(self, mean: Floats) -> Floats:
        return np.interp(mean, self._means, self._variances)

    def of(self, sample: Sample) -> Floats:
        """A design's own variance takes over as its runs add up."""
        own = (sample.count - 1) / (sample.count - 1 + _POOLED)
        return own * sample.variance + (1 - own) * self.at(sample.mean)


class Scale:
    """Standard units, logarithmic below a knee: a few dreadful designs would flatten the rest."""

    def __init__(self, sample: Sample, noise: Noise, among: Mask | None) -> None:
        """The objective's top is that `among` the feasible. Without them, this is a margin."""
        means = sample.mean[among] if among is not None and among.any() else sample.mean
        top = float(np.quantile(means, 0.9))
        width = KNEE_DEVIATIONS * float(np.sqrt(noise.at(np.array(top))))
        width = max(width, abs(top) if among is None else top - float(np.median(means)))
        self._width = width or float(np.ptp(sample.mean)) or 1.0
        self._knee: Any = (min(top, 0) if among is None else top) - self._width
        if among is not None and not among.any():  # The feasible designs may be the poorest.
            self._knee = min(self._knee, float(means.min()))
        self._standardise(sample, noise, top)

    def _standardise(self, sample: Sample, noise: Noise, top: float) -> None:
        self._centre, self.unit = 0.0, 1.0
        bent = self.of(sample.mean)
        error = float(np.mean(noise.at(np.array(top)) / sample.count))
        self._centre, self.unit = float(bent.mean()), float(np.sqrt(bent.var() + error)) or 1.0
        self.top = top

    def of(self, value: Floats) -> Floats:
        under = np.maximum(self._knee - value, 0)
        bent = np.maximum(value, self._knee) - self._width * np.log1p(under / self._width)
        return (bent - self._centre) / self.unit

    def slope(self, value: Floats) -> Floats:
        return 1 / (1 + np.maximum(self._knee - value, 0) / self._width) / self.unit

    def back(self, scaled: Floats) -> Floats:
        bent = scaled * self.unit + self._centre
        under = np.minimum(np.maximum(self._knee - bent, 0) / self._width, 100)
        return np.maximum(bent, self._knee) - self._width * np.expm1(under)


class Surface:
    def __init__(
        self, sample: Sample, ordered: Mask, among: Mask | None, *, exact: bool = False
    ) -> None:
        self._sample, self._ordered = sample, ordered
        self._noise = Noise(sample, exact=exact)
        self._put_on(Scale(sample, self._noise, among))

    def _put_on(self, scale: Scale) -> None:
        self.scale, sample = scale, self._sample
        self._y = scale.of(sample.mean)
        self.run_noise = self._scaled(self._noise.of(sample), sample.mean)

    def _scaled(self, variance: Floats, mean: Floats) -> Floats:
        """Compressing a poor design must not make it more precise than a good one."""
        top = self._noise.at(np.array(self.scale.top)) / self.scale.unit**2
        scaled = variance * self.scale.slope(mean) ** 2
        poor = self.scale.slope(mean) * self.scale.unit < 1
        return np.where(poor, np.maximum(scaled, top), scaled)

    def noise_at(self, scaled_mean: Floats) -> Floats:
        """Of one run, at a design with that mean."""
        mean = self.scale.back(scaled_mean)
        return self._scaled(self._noise.at(mean), mean)

    def _data(self, rows: Ints | slice) -> tuple[Floats, Floats, Floats]:
        return self._sample.x[rows], self._y[rows], (self.run_noise / self._sample.count)[rows]

    def tuned(self, start: Floats | None, rows: Ints, better: float) -> Floats:
        """The kernel's logarithms, from some rows.

        It has no signal unless it predicts left-out designs that much better, in log density,
        than their common mean does.
        """
        data, fresh = self._data(rows), kriging.untuned(len(self._ordered))
        warm = [] if start is None or says_nothing(start) else [start]
        starts = warm + [fresh] * (len(rows) < 100 or not warm)
        logs = kriging.tune(starts, *data, self._ordered)
        alone = self._independent(*data[1:])
        gain = self._log_density(logs, data) - self._log_density(alone, data)
        return logs if gain > better else alone

    def _independent(self, y: Floats, noise: Floats) -> Floats:
        """Every design by itself, around a common mean."""
        nuggets = np.geomspace(0.05, 4, 30)
        total = nuggets[:, None] + noise
        centre = (y / total).sum(axis=1, keepdims=True) / (1 / total).sum(axis=1, keepdims=True)
        best = nuggets[(np.log(total) + (y - centre) ** 2 / total).sum(axis=1).argmin()]
        return np.array([_NO_SIGNAL, np.log(best), *np.zeros(len(self._ordered))])

    def _log_density(self, logs: Floats, data: tuple[Floats, Floats, Floats]) -> float:
        mean, variance = Kriging(Kernel.of(logs, self._ordered), *data).left_out()
        return float(-(np.log(variance) + (data[1] - mean) ** 2 / variance).sum() / 2)

    def fitted(self, logs: Floats) -> Kriging:
        return Kriging(Kernel.of(logs, self._ordered), *self._data(slice(None)))


def says_nothing(logs: Floats) -> bool:
    return bool(logs[0] == _NO_SIGNAL)
