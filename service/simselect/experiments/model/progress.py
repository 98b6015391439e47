"""Where an experiment stands."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any


@dataclass
class Progress:
    """Its lists are replaced and never changed, so that a shallow copy stays as it was."""

    initial_designs: int
    design_count: int = 0
    state: str = "running"
    finish_reason: str | None = None
    ended_by: str | None = None  # A finer word than `finish_reason`, where there is one.
    observed: int = 0
    # The last sequence number in each log.
    observations: int = 0
    failures: int = 0
    checkpoints: int = 0
    checkpoint_observed: int = 0
    spare_seeds: int = 0
    summaries: bool = False
    outputs: list[str] = field(default_factory=list)
    # The selection that the confidence stop vouched for; late results do not move it.
    certified: list[int] | None = None
    # The first designs that were added or restored after that.
    unjudged: list[int] = field(default_factory=list)
    # The design of each replication given up since the last success anywhere, and from when.
    failing: list[int] = field(default_factory=list)
    failing_since: float = 0.0
    reported_at: float = 0.0  # When the last result came.
    # Under search: the designs to choose among, the model's last pick, and its tuning.
    finalists: list[int] | None = None
    leaders: list[int] = field(default_factory=list)
    tuned_at: int = 0
    kernels: list[list[float]] = field(default_factory=list)
    # In a series: the designs that were listed only because they led unrun, and the plant's era.
    hoped: list[int] = field(default_factory=list)
    era: int | None = None
    baseline: int | None = None
    first_result_at: float | None = None
    decision: dict[str, Any] | None = None  # As answered.

    def __copy__(self) -> "Progress":
        """Every commit makes one, and `copy`'s own way takes several times as long."""
        twin = object.__new__(Progress)
        twin.__dict__ = vars(self).copy()
        return twin

    def note_late(self, designs: Iterable[int]) -> None:
        """These join the running, and a verdict already reached does not cover them."""
        late = [*designs]
        if self.certified is None or self.finalists is not None or not late:
            return
        if self.state == "finished":
            self.unjudged = [*self.unjudged, *late][:20]
        else:  # It was only waiting to hear of the baseline.
            self.certified = None
