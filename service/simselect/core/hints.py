"""What the results hint at that a verdict cannot allow for. Each hint marks (rows, designs)."""

import numpy as np

from simselect.core import shape
from simselect.core.arrays import Mask, pick
from simselect.core.paths import SamplePaths
from simselect.core.question import Question
from simselect.core.selection import Selection, feasible
from simselect.core.state import State

# A rival this many standard errors behind, beyond the indifference, is no contender.
_CLOSE = 5.0
# A mean of fewer than 25 skewness^2 results is not near normal (Cochran 1977).
_PER_SQUARED_SKEWNESS = 25.0
# Standard errors that make a skewness real. Fewer warn of more wrong verdicts, and of normal data
# too (`benchmark plant levels`, `benchmark confidence costs`).
_SIGNIFICANT = 4.0
# Equal results are no longer put down to chance from this many on, nor a second value called rare.
_SEVERAL = 5


def _selected(state: State, selection: Selection) -> Mask:
    selected = np.zeros_like(state.active)
    selected[np.nonzero(selection.filled)[0], selection.designs[selection.filled]] = True
    return selected


@np.errstate(all="ignore")
def contenders(state: State, question: Question, selection: Selection) -> Mask:
    """The selected, and those who are close to them or ahead. With none selected, everyone."""
    known, last = state.observed, selection.designs[:, -1:]
    mean, s = known.mean[0], known.variance[0] / known.count
    far = pick(mean, last) - mean > question.indifference + _CLOSE * np.sqrt(pick(s, last) + s)
    return state.active & ~(far & (known.count > 1) & selection.filled[:, -1:])


def _skewed(state: State, question: Question, close: Mask) -> Mask:
    known = state.observed
    seen = shape.skewness(known.count, known.variance, known.skewness, state.active)
    own, pooled = np.abs(seen.own), np.abs(seen.pooled)
    # The most skewed of many normal samples is skewed indeed.
    among = _SIGNIFICANT - 1 + np.sqrt(2 * np.log(state.active.shape[1]))
    worst = np.maximum(
        own.max(axis=2, keepdims=True, where=own > among * seen.own_error, initial=0),
        np.where(pooled > _SIGNIFICANT * seen.pooled_error, pooled, 0),
    )
    two, count = shape.two_values(known, state.active), known.count * state.active
    highs = np.rint((count * (known.mean - two.low) / (two.high - two.low)).sum(2, keepdims=True))
    total = count.sum(axis=1, keepdims=True)
    rare = np.minimum(highs, total - highs) < np.minimum(_SEVERAL, total / (2 * _SEVERAL))
    rare &= two.shown & (known.variance > 0).any(axis=2, keepdims=True)
    short = (known.count < _PER_SQUARED_SKEWNESS * worst * worst) | rare
    return (short & ~question.bounded).any(axis=0) & close & (known.count > 0)


def _never_varied(state: State, question: Question, close: Mask) -> Mask:
    known = state.observed
    flat = (known.variance == 0) & (known.count >= min(3, max(question.initial_samples, 2)))
    still = ~(known.variance > 0).any(axis=2, keepdims=True)
    flat &= close | still | (known.count >= _SEVERAL)
    return (flat & ~question.bounded).any(axis=0) & state.active


def _tied(state: State, question: Question, selection: Selection) -> Mask:
    known, last = state.observed, selection.designs[:, -1:]
    mean, rounding = known.mean[0], known.rounding()[0]
    level = np.abs(mean - pick(mean, last)) <= rounding + pick(rounding, last)
    level &= state.active & feasible(known, question) & selection.filled[:, -1:]
    return level & (level & ~_selected(state, selection)).any(axis=1, keepdims=True)


@np.errstate(all="ignore")
def of(state: State, question: Question, selection: Selection) -> dict[str, Mask]:
    """By the code of the warning."""
    close = contenders(state, question, selection)
    return {
        "tied": _tied(state, question, selection),
        "skewed": _skewed(state, question, close),
        "never_varied": _never_varied(state, question, close),
    }


@np.errstate(all="ignore")
def identical(state: State, selection: Selection) -> Mask:
    """Designs that gave another's results, in a state of one row: (designs,)."""
    selected, found = _selected(state, selection)[0], np.zeros(state.active.shape[1], dtype=bool)
    pairs = _same_statistics(state) if state.paths is None else _same_paths(state, state.paths)
    for one, two, telling in pairs:
        if telling or selected[one] or selected[two]:
            found[[one, two]] = True
    return found


def _same_statistics(state: State) -> list[tuple[int, int, bool]]:
    known = state.observed
    count, varies = known.count[0], known.variance[0, 0] > 0
    # Samples of two values agree by chance, and summaries show no single results.
    vague = np.isnan(known.skewness[0, 0]) | shape.two_values(known, state.active).shown[0, 0]
    designs = np.flatnonzero(state.active[0] & (count > 1) & ~(varies & vague))
    order = designs[np.lexsort((count[designs], known.mean[0, 0, designs]))]
    one, two = order[:-1], order[1:]
    same = count[one] == count[two]
    for array in (known.mean, known.variance, known.low, known.high):
        same &= (array[:, 0, one] == array[:, 0, two]).all(axis=0)
    return list(zip(one[same], two[same], (count[one] >= _SEVERAL)[same], strict=True))


def _same_paths(state: State, paths: SamplePaths) -> list[tuple[int, int, bool]]:
    designs = np.flatnonzero(state.active[0] & (paths.length[0] > 1))
    first, second = paths.at(0, designs, 0), paths.at(0, designs, 1)
    order = np.lexsort((state.observed.mean[0, 0, designs], second, first))
    alike = (np.diff(first[order]) == 0) & (np.diff(second[order]) == 0)
    pairs = []
    for at in np.flatnonzero(alike)[::-1][:1000]:
        both = designs[order[at : at + 2]]
        one, two = paths.at(0, both[:, None], np.arange(paths.length[0, both].min()))
        if not (np.abs(one - two) > 0).any():  # NaN, a run given up, tells nothing apart.
            pairs.append((both[0], both[1], len(one) >= _SEVERAL))
    return pairs
