"""`simselect failures`."""

import textwrap
from typing import Annotated, Any

from simselect.cli.common import Json, Name, Service, connects, option, print_json
from simselect.cli.display import counted
from simselect.client.experiment import Experiment
from simselect.client.results import cause_of, printable, printable_lines
from simselect.contract.answers import StoredFailure

_NAMED = 5


def _some(names: list[str]) -> str:
    return "; ".join(map(printable, names[:_NAMED])) + "; ..." * (len(names) > _NAMED)


def _causes(experiment: Experiment) -> list[dict[str, Any]]:
    groups: dict[str, list[StoredFailure]] = {}
    for each in experiment.failures():
        groups.setdefault(cause_of(each.reason), []).append(each)
    return [
        {
            "cause": cause,
            "count": len(runs),
            "designs": [*dict.fromkeys(each.design for each in runs)],
            "workers": [*dict.fromkeys(each.worker or "unnamed" for each in runs)],
            "latest": runs[-1],
        }
        for cause, runs in sorted(groups.items(), key=lambda each: -len(each[1]))
    ]


def show(experiment: Experiment, limit: int) -> None:
    for group in (causes := _causes(experiment))[:limit]:
        latest, cause = group["latest"], printable(group["cause"]) or "no reason given"
        print(f"{counted(group['count'], 'run')} failed: {cause}")
        print(f"  designs: {_some(group['designs'])}\n  workers: {_some(group['workers'])}")
        print(f"  the latest was {printable(latest.design)} with seed {latest.seed}:")
        print(textwrap.indent(printable_lines(latest.reason), "    "), end="\n\n")
    if len(causes) > limit:
        print(f"There are {len(causes) - limit:,} more causes.")
    if not causes:
        print("No run has failed.")


@connects
def failures(
    name: Name,
    limit: Annotated[int, option("The most causes to show.", min=1)] = 10,
    json: Json = False,
    *,
    service: Service,
) -> None:
    """Show why runs failed: the commonest cause first, each with its latest example."""
    experiment = service.client.experiment(name)
    print_json({"causes": _causes(experiment)}) if json else show(experiment, limit)
