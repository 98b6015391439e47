"""Where an experiment stands."""

from dataclasses import dataclass, field


@dataclass
class Progress:
    initial_designs: int
    design_count: int = 0
    state: str = "running"
    finish_reason: str | None = None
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
    # Designs that gave up a replication since the last success anywhere, and from when.
    # One that gave up a second is listed twice.
    failing: list[int] = field(default_factory=list)
    failing_since: float = 0.0
