"""The file that holds a whole experiment. Rows are lists, in their tables' column order."""

from typing import Annotated, Literal

from pydantic import BeforeValidator, Field, Json

from simselect.contract import limits
from simselect.contract.answers import FINISH_REASONS, STATES, Decision, Measures
from simselect.contract.fields import DesignName, Distance, Label, Number, Params, Request
from simselect.contract.settings import Settings

Index = Annotated[int, Field(ge=0, lt=2**62)]
Positive = Annotated[int, Field(ge=1, lt=2**62)]
Time = Annotated[float, Field(ge=0, le=1e11)]
Text = Annotated[str, Field(max_length=20_000, pattern=r"^[^\x00]*$")]
Outputs = Json[Annotated[dict[Label, Number], Field(max_length=limits.OUTPUTS)]]


def _padded(length: int) -> BeforeValidator:
    """The first release wrote these rows without their last column."""
    return BeforeValidator(
        lambda row: (*row, 0)[: max(len(row), length)] if isinstance(row, list) else row
    )


Lease = Annotated[
    tuple[Index, Positive, Index, Index, Index, Label | None, Time, Time | None, Distance],
    _padded(9),
]
Design = Annotated[
    tuple[DesignName, Json[Params], Index, Index, Index, Text | None, Index], _padded(7)
]


class Checked(Measures):
    """A checkpoint's measures, and beside them how far a confidence stop had got."""

    progress: float | None = None
    contender_count: int | None = None


class Standing(Request):
    """What cannot be worked out from the rows; the rest is."""

    model_config = {"extra": "ignore"}

    initial_designs: Annotated[int, Field(ge=0, le=limits.DESIGNS)]
    state: Annotated[str, Field(pattern=f"^({'|'.join(STATES)})$")]
    finish_reason: Annotated[str, Field(pattern=f"^({'|'.join(FINISH_REASONS)})$")] | None
    ended_by: Label | None = None
    observed: Index
    checkpoint_observed: Index
    spare_seeds: Index
    certified: list[Index] | None
    unjudged: list[Index] = []
    failing: list[Index]
    failing_since: Time
    reported_at: Time = 0.0
    finalists: list[Index] | None = None
    leaders: list[Index] = []
    tuned_at: Index = 0
    kernels: list[list[Annotated[float, Field(ge=-50, le=10)]]] = []
    hoped: list[Index] = []
    era: Index | None = None
    baseline: Index | None = None
    first_result_at: Time | None = None
    decision: Decision | None = None


class Head(Request):
    format: Literal["simselect-experiment"]
    version: Literal[1]
    name: str
    nonce: Annotated[str, Field(pattern="^[0-9a-f]{32}$")]
    fingerprint: Text
    created_at: Time
    settings: Settings
    progress: Standing


class Part(Request):
    designs: list[Design] = []
    leases: list[Lease] = []
    imports: list[tuple[Annotated[str, Field(pattern="^[0-9]{1,9}:[0-9a-f]{1,16}$")], Time]] = []
    observations: list[
        tuple[
            Positive,
            Index,
            Positive,
            Positive,
            Number,
            Distance | None,
            Outputs | None,
            Index | None,
            Index | None,
            Label | None,
            Time,
        ]
    ] = []
    failures: list[tuple[Positive, Index, Positive, Index, Label | None, Text, Time]] = []
    history: list[
        tuple[Positive, Index, DesignName | None, Number | None, Json[Checked] | None, Time]
    ] = []
    end: bool = False
