"""The posterior's own figures, where the measures are only bounds on them."""

from simselect.contract import answers
from simselect.contract.encoding import finite
from simselect.contract.errors import Conflict
from simselect.core.posterior import integrate
from simselect.experiments.model.snapshot import Snapshot


def posterior(snapshot: Snapshot) -> answers.Posterior:
    question, known, active = snapshot.question, snapshot.state.observed, snapshot.state.active[0]
    if question.limits or question.select > 1 or question.paired:
        raise Conflict(
            "the posterior is for one best design, without constraints or common random numbers"
        )
    if snapshot.searching:
        raise Conflict("a search has no posterior before its finalists; see model in the status")
    if not snapshot.measurable:
        raise Conflict("the posterior needs two observations of every design; try again later")
    best = snapshot.selected[0]
    pcs, pgs, eoc = integrate(
        known.count[0, active],
        known.mean[0, 0, active],
        known.variance[0, 0, active],
        int(active[:best].sum()),
        question.indifference,
    )
    return answers.Posterior(design=snapshot.designs[best].name, pcs=pcs, pgs=pgs, eoc=finite(eoc))
