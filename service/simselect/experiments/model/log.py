"""What an experiment only ever adds to. It grows without bound, so the model does not hold it."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple, Protocol, TypeVar

from pydantic_core import from_json

from simselect.experiments.model.design import Result


class ObservationEntry(NamedTuple):
    sequence: int
    design: int
    replication: int
    count: int  # type: ignore[assignment]
    value: float  # The objective.
    variance: float | None
    outputs: str | None  # JSON, if there is more than the objective.
    attempt: int | None
    seed: int | None
    worker: str | None
    recorded_at: float

    def result(self, objective: str) -> Result:
        named = {objective: self.value} if self.outputs is None else from_json(self.outputs)
        return Result(self.design, named, self.replication, self.attempt, self.count, self.variance)


class FailureEntry(NamedTuple):
    sequence: int
    design: int
    replication: int
    seed: int
    worker: str | None
    reason: str
    failed_at: float


class CheckpointEntry(NamedTuple):
    sequence: int
    observed: int
    best: str | None
    mean: float | None
    measures: str | None  # JSON
    recorded_at: float


class ImportEntry(NamedTuple):
    digest: str
    imported_at: float


Entry = ObservationEntry | FailureEntry | CheckpointEntry | ImportEntry
Numbered = TypeVar("Numbered", ObservationEntry, FailureEntry, CheckpointEntry)


class Log(Protocol):
    """Reads see what was appended."""

    def append(self, entry: Entry) -> None: ...

    def observations(self, design: int, after: int, upto: int) -> list[ObservationEntry]:
        """Those of a design's replications in that stretch, in order."""

    def values(self) -> Iterator[Sequence[tuple[int, int, float]]]:
        """Every observation's design, replication and value, in parts."""

    def imports(self) -> list[ImportEntry]: ...


class Pages(Protocol):
    """Reads the log by sequence number. It needs no lock, since entries never change."""

    def __call__(self, kind: type[Numbered], after: int, limit: int) -> list[Numbered]: ...


class World(NamedTuple):
    """All that is known beyond the experiment itself, for the length of one call."""

    now: float
    log: Log
