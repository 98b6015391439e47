"""What a search's model advised at one moment. It is a cache: any replica can work it out again."""

from dataclasses import dataclass, field
from typing import NamedTuple

from simselect.contract.settings import Settings
from simselect.core.search.belief import Belief
from simselect.core.search.past import Past
from simselect.experiments.model.atlas import Atlas
from simselect.experiments.model.design import Design


class Findings(NamedTuple):
    """Designs go by name, since the advice may know of some that are not listed yet."""

    belief: Belief
    rows: dict[str, int]  # In the belief's evidence.
    ranked: list[str]
    leaders: list[str]
    pgs: float | None
    eoc: float | None
    shortlist: list[Design]  # For finalists, the most needed first.
    covered: float  # The belief that it holds a good design.
    hoped: list[Design]  # Leaders that only the series' past speaks for.


@dataclass(frozen=True, eq=False)
class Advice:
    nonce: str
    settings: Settings
    atlas: Atlas
    digest: bytes  # Of all that the findings follow from, but for the tuning.
    tuned_at: int  # Of the stored tuning that they started from.
    observed: int
    failures: int
    listed: int
    retired: int
    findings: Findings | None  # None without results.
    issued: int = 0  # The search's leases so far; the queue starts with the next.
    asked: int = 0  # The queue is shorter if there is nothing left to run.
    queue: list[Design] = field(default_factory=list)
    recalled: tuple[object, ...] = ()  # The keys of the earlier experiments behind `past`.
    past: Past | None = None
