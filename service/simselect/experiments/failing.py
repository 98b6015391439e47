"""Failed runs: telling a bad seed from a bad design from a broken simulator."""

from typing import Any

from simselect.experiments import finishing, outage
from simselect.experiments.experiment import Experiment
from simselect.experiments.leasing import held
from simselect.experiments.recording import settle


def fail(experiment: Experiment, text: str, reason: str) -> dict[str, Any]:
    key, lease = held(experiment, text)
    if lease:
        progress, design = experiment.progress, experiment.designs[lease.design]
        progress.failures += 1
        experiment.events["failures"] += 1
        experiment.log(
            "failures",
            {
                "sequence": progress.failures,
                "design": lease.design,
                "replication": lease.replication,
                "seed": lease.seed,
                "worker": lease.worker,
                "reason": reason,
                "failed_at": experiment.now,
            },
        )
        experiment.put_design(lease.design, design._replace(failures=design.failures + 1))
        if lease.failures + 1 < outage.ATTEMPTS:
            experiment.put_lease(lease._replace(failures=lease.failures + 1, expires_at=None))
        else:
            experiment.drop_lease(key)
            settle(experiment, lease.design, [])
            _strike(experiment, lease.design, reason)
        finishing.review(experiment)
    return {"state": experiment.progress.state, "returned": lease is not None}


def _strike(experiment: Experiment, position: int, reason: str) -> None:
    """Only one strike counts between successes, so an outage retires nothing."""
    progress, design = experiment.progress, experiment.designs[position]
    if position in progress.failing or design.retired is not None:
        if design.retired is None:
            progress.failing = [*progress.failing, position]
        return
    strikes = design.strikes + 1
    spare = experiment.state.active.sum() > experiment.settings.select
    if spare and outage.is_worse_than_others(experiment, position, strikes):
        why = f"{design.failures} runs failed while other designs ran; last reason: {reason}"
        experiment.put_design(position, design._replace(strikes=strikes, retired=why))
        return
    experiment.put_design(position, design._replace(strikes=strikes))
    if not progress.failing:
        progress.failing_since = experiment.now
    progress.failing = [*progress.failing, position]
