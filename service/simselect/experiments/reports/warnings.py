"""What a reader should know before acting on the verdict."""

from collections.abc import Iterable, Iterator

import numpy as np

from simselect.contract import answers
from simselect.core import hints
from simselect.core.arrays import Mask
from simselect.experiments.model.atlas import OUTSIDE
from simselect.experiments.model.snapshot import Snapshot

_NAMED = 20
_STATE = "State the output's range in `outputs`"
_MESSAGES = {
    "retired": "The verdict leaves out the retired designs, and one of them could be the best."
    " See why each was retired, and restore any that should count.",
    "unrun": "The verdict leaves out designs that had too few runs to judge."
    " Run them, or retire them.",
    "failures": "Runs of contenders were given up, so their means are those of the runs that"
    " succeeded. See the failures: if a crash goes with a bad outcome, report that as a result.",
    "tied": "The best mean is shared exactly, and the first such design was taken."
    " Choose among them on other grounds, or run them more.",
    "identical": "Some designs gave the same results in every run."
    " Check that the simulator uses their parameters.",
    "skewed": "The results are lopsided, so outcomes too rare to have been seen could change the"
    f" verdict. {_STATE} for a proved one.",
    "never_varied": "An output was the same in every run of some designs, which does not show that"
    f" it always is. {_STATE}, or that it is exact; and check that the simulator uses its seed.",
    "model_misfit": "The parameters do not predict the results, so designs are judged one by one"
    " and nothing is known of those not run. Check that the simulator uses its parameters, allow"
    " more runs, or list the designs without search.",
}


def _unrun(snapshot: Snapshot, final: bool) -> Mask:
    count, load = snapshot.state.observed.count[0], snapshot.state.load[0]
    short = count < min(snapshot.question.initial_samples, 2)
    if not (final or snapshot.progress.state == "finished"):
        short &= load + 1 < count.max()  # The rest are only waiting their turn.
    short[snapshot.progress.unjudged] = True
    return short & snapshot.state.active[0] & count.any()


def _given_up(snapshot: Snapshot) -> Mask:
    if not snapshot.progress.failures:
        return np.zeros(len(snapshot.designs), dtype=bool)
    issued = np.array([design.issued - design.searched for design in snapshot.designs])
    close = hints.contenders(snapshot.state, snapshot.question, snapshot.selection)
    return (close & (issued > snapshot.state.load))[0]


def _marked(snapshot: Snapshot, positions: Iterable[int]) -> Mask:
    marked = np.zeros(len(snapshot.designs), dtype=bool)
    marked[list(positions)] = True
    return marked


def _false_statements(snapshot: Snapshot) -> Iterator[tuple[str, str, Mask]]:
    for name, outside in snapshot.statements.outside.items():
        if outside:
            now = snapshot.statements.of(name)
            message = (
                f"Results of {name!r} lie outside its stated range, which is now taken as"
                f" {now.low:g} to {now.high:g}. Nothing that rests on it is proved:"
                " correct the range, or the simulator."
            )
            yield "out_of_range", message, _marked(snapshot, outside)
    for name, varied in snapshot.statements.varied.items():
        if varied:
            message = (
                f"{name!r} was stated to be exact, but runs of one design differ, so it is treated"
                " as noisy. State its range instead, or mend the simulator."
            )
            yield "not_exact", message, _marked(snapshot, varied)


def _of_the_runs(snapshot: Snapshot, final: bool) -> dict[str, Mask]:
    state = snapshot.state
    found = hints.of(state, snapshot.question, snapshot.selection)
    return {code: each[0] for code, each in found.items()} | {
        "unrun": _unrun(snapshot, final),
        "failures": _given_up(snapshot),
        "identical": hints.identical(state, snapshot.selection),
    }


def of(snapshot: Snapshot, *, final: bool = False) -> list[answers.VerdictWarning]:
    """`final` says that no more results are on their way."""
    # A search's single runs are no samples to draw hints from.
    found = {} if snapshot.searching else _of_the_runs(snapshot, final)
    retired = np.flatnonzero(snapshot.retired).tolist()
    found["retired"] = _marked(
        snapshot, (at for at in retired if snapshot.designs[at].retired != OUTSIDE)
    )
    if snapshot.findings and snapshot.findings.belief.model.misfit:
        found["model_misfit"] = _marked(snapshot, snapshot.selected or snapshot.ranking[:1])
    fixed = ((code, message, found[code]) for code, message in _MESSAGES.items() if code in found)
    return [
        answers.VerdictWarning(code=code, message=message, designs=_named(snapshot, marked))
        for code, message, marked in (*_false_statements(snapshot), *fixed)
        if marked.any()
    ]


def _named(snapshot: Snapshot, marked: Mask) -> list[str]:
    positions = snapshot.ranking[marked[snapshot.ranking]][:_NAMED]
    return [snapshot.designs[position].name for position in positions]
