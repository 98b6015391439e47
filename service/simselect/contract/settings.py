"""Requests that set up or change an experiment."""

import re
from datetime import datetime
from typing import Annotated, Any, Self

from pydantic import (
    AfterValidator,
    BeforeValidator,
    Discriminator,
    Field,
    Tag,
    model_validator,
)

from simselect.contract import limits
from simselect.contract.fields import (
    Count,
    DesignName,
    Distance,
    Flag,
    Goal,
    Label,
    Name,
    Number,
    Params,
    ProcedureName,
    Reason,
    Request,
    Tails,
    Whole,
    check_params,
)

Probability = Annotated[float, Field(strict=True, gt=0, lt=1)]
Seconds = Annotated[float, Field(strict=True, gt=0, le=366 * 86400)]


class Stop(Request):
    """Either `confidence`, or thresholds that must all be met. Only `confidence` controls error."""

    confidence: Annotated[float, Field(strict=True, ge=0.5, lt=1)] | None = None
    """How often the selection should be within `indifference` of the best."""
    pgs: Probability | None = None
    apcs_b: Probability | None = None
    apcs_s: Probability | None = None
    aeoc_b: Annotated[Distance, Field(gt=0)] | None = None
    """Stop when the expected loss is at most this."""

    @property
    def thresholds(self) -> dict[str, float]:
        return self.model_dump(exclude={"confidence"}, exclude_none=True)

    @model_validator(mode="after")
    def _one_kind(self) -> Self:
        if (self.confidence is None) == (not self.thresholds):
            raise ValueError("give either confidence, or any of pgs, apcs_b, apcs_s and aeoc_b")
        return self


class Constraint(Request):
    """A limit on the mean of an output."""

    output: Label
    max: Number | None = None
    min: Number | None = None
    tolerance: Distance = 0.0
    """A design this close to the limit may be judged either way."""

    @model_validator(mode="after")
    def _bounded(self) -> Self:
        if self.max is None and self.min is None:
            raise ValueError("give max, min or both")
        if self.max is not None and self.min is not None and self.min > self.max:
            raise ValueError("min is above max, so nothing could be feasible")
        return self


class OutputStatement(Request):
    """What is known of an output before any run."""

    range: Annotated[list[Number], Field(min_length=2, max_length=2)] | None = None
    """Every single result lies from the first number to the second."""
    exact: Flag | None = None
    """One run gives the value."""

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if self.range and self.range[0] >= self.range[1]:
            raise ValueError("range must go from low to high; for a constant, use exact")
        return self


OutputStatements = Annotated[dict[Label, OutputStatement], Field(max_length=limits.OUTPUTS)]


class NewDesign(Request):
    name: DesignName
    params: Params = {}


def _named(value: Any) -> Any:
    return {"name": value} if isinstance(value, str) else value


Designs = Annotated[
    list[
        Annotated[NewDesign, BeforeValidator(_named, json_schema_input_type=DesignName | NewDesign)]
    ],
    Field(min_length=1, max_length=limits.DESIGNS, fail_fast=True),
]
Grid = Annotated[
    dict[Label, Annotated[list[Any], Field(min_length=1, max_length=limits.DESIGNS)]],
    Field(min_length=1, max_length=100),
]


def _bound(value: Any) -> Any:
    """A whole number stays one, since that sets the default step."""
    if type(value) not in (int, float) or not abs(value) <= limits.MAGNITUDE:
        raise ValueError("must be a finite number, at most 1e150 in size")
    return value


Bound = Annotated[int | float, BeforeValidator(_bound, json_schema_input_type=float)]


class Range(Request):
    """Numbers from `min` to `max`, both included."""

    min: Bound
    max: Bound
    step: Bound | None = None
    """1 if both bounds are written as whole numbers, else a thousandth of the span."""

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if self.min > self.max:
            raise ValueError("min is above max, so the space is empty")
        if self.step is not None and self.step <= 0:
            raise ValueError("step must be above 0")
        return self


def _choices(values: list[Any]) -> list[Any]:
    for value in values:
        if isinstance(value, dict | list) or "\x00" in str(value):
            raise ValueError("choices are numbers, text without NUL, true, false or null")
        check_params({"": value})
    return values


# The tags are left out of an error's field.
Parameter = Annotated[
    Annotated[Range, Tag("\0range")]
    | Annotated[
        list[Any],
        Field(min_length=1, max_length=limits.CHOICES),
        AfterValidator(_choices),
        Tag("\0list"),
    ],
    Discriminator(lambda value: "\0list" if isinstance(value, list) else "\0range"),
]
Where = Annotated[
    list[Annotated[str, Field(max_length=limits.CONDITION_LENGTH, pattern=r"^[^\x00]*$")]],
    Field(max_length=limits.CONDITIONS),
]


class Baseline(Request):
    """What runs now, by `design` or by `params`."""

    design: DesignName | None = None
    params: Params | None = None
    margin: Distance = 0.0
    """Another design must be shown to be better by more than this, in the objective's unit."""

    @model_validator(mode="after")
    def _one_way(self) -> Self:
        if (self.design is None) == (self.params is None):
            raise ValueError("give either design or params")
        return self


_RFC_3339 = re.compile(
    r"\d{4}-\d\d-\d\d[Tt ]\d\d:\d\d:\d\d(\.\d{1,12})?([Zz]|[+-]\d\d:\d\d)", re.ASCII
)


def _time(text: str) -> str:
    if not _RFC_3339.fullmatch(text):
        raise ValueError("must be seconds, or a time with its zone such as 2030-01-31T06:00:00Z")
    if not 1971 <= datetime.fromisoformat(text.upper()).year <= 2999:
        raise ValueError("must lie between the years 1971 and 2999")
    return text


Deadline = Annotated[
    Annotated[Seconds, Tag("\0seconds")]
    | Annotated[
        str,
        Field(json_schema_extra={"format": "date-time"}),
        AfterValidator(_time),
        Tag("\0time"),
    ],
    Discriminator(lambda value: "\0time" if isinstance(value, str) else "\0seconds"),
]


class Settings(Request):
    goal: Goal
    """Whether more or less of the objective is better."""
    procedure: ProcedureName = "auto"
    """How the next design is chosen; any letter case."""
    tails: Tails = "student"
    """The distribution in the measures and in the three myopic procedures."""
    initial_samples: Annotated[int, Field(strict=True, ge=2, le=10**6), Whole] | None = None
    """First-stage replications a design: 10, or fewer under `auto`."""
    budget: Count | None = None
    """Total observations, the first stage included."""
    indifference: Distance = 0.0
    """The smallest difference that matters, in the objective's unit."""
    stop: Stop | None = None
    lease_seconds: Seconds = 600
    """How long a lease lasts unless renewed."""
    max_pending: Count | None = None
    """The most leases out at once."""
    seed: Annotated[int, Field(strict=True, ge=0, lt=2**64), Whole] | None = None
    """The root of the replications' seeds; random unless given."""
    objective: Label | None = None
    """Which named output to optimise."""
    constraints: Annotated[list[Constraint], Field(max_length=20)] = []
    select: Count = 1
    """How many designs to pick."""
    common_random_numbers: Flag = False
    """Give replication r of every design the same seed, and compare paired differences."""
    outputs: OutputStatements = {}
    """By output; an unnamed result is `value`. With a range or `exact` for the objective and each
    constrained output, the confidence stop is proved for any distribution."""
    space: (
        Annotated[dict[Label, Parameter], Field(min_length=1, max_length=limits.PARAMETERS)] | None
    ) = None
    """In place of `designs` or `grid`: a range or a list for each parameter. It is searched, and
    never expanded."""
    where: Where = []
    """Conditions on the parameters of a `space` or a `grid`, such as `b1 + b2 == 20`."""
    search: Flag = False
    """Learn across designs from their parameters, and run only some. `space` implies it."""
    series: Name | None = None
    """A name shared by experiments that ask the same question at different times."""
    context: Params = {}
    """The plant's state, which leases carry. A search learns from its series' earlier experiments
    through the numbers and labels in it."""
    deadline: Deadline | None = None
    """Seconds from creation, or an RFC 3339 time. It then ends as `budget`, by `deadline`."""
    baseline: Baseline | None = None
    """It is kept unless another design is shown to be better, at `stop.confidence` or 0.95."""
    webhook: Annotated[str, Field(max_length=limits.URL_LENGTH, pattern=r"^[!-~]+$")] | None = None
    """Told when the experiment finishes. It must lie under a URL that the operator has listed."""

    def deadline_at(self, created_at: float) -> float | None:
        if isinstance(self.deadline, str):
            return datetime.fromisoformat(self.deadline.upper()).timestamp()
        return None if self.deadline is None else created_at + self.deadline


class AddDesigns(Request):
    designs: Designs | None = None
    """Names, or objects with `name` and `params`."""
    grid: Grid | None = None
    """Every combination of these parameter values."""
    where: Where = []
    """Conditions that a grid's combinations must meet."""


class NewExperiment(Settings, AddDesigns):
    name: Name | None = None
    """Its id in URLs; generated unless given."""


class Change(Request):
    """Fields left out stay; null removes `budget`, `deadline`, `stop`, `max_pending`, `outputs`."""

    budget: Count | None = None
    procedure: ProcedureName | None = None
    tails: Tails | None = None
    indifference: Distance | None = None
    stop: Stop | None = None
    lease_seconds: Seconds | None = None
    max_pending: Count | None = None
    outputs: OutputStatements | None = None
    """Replaces all that was stated before."""
    deadline: Deadline | None = None
    """Seconds count from the experiment's creation."""
    pause: Flag | None = None
    """True hands out no more leases; false resumes, or reopens a finished experiment."""
    cancel: Flag | None = None
    """True finishes the experiment now."""


class RestoreDesigns(Request):
    designs: Annotated[
        list[DesignName], Field(min_length=1, max_length=limits.DESIGNS, fail_fast=True)
    ]


class RetireDesigns(RestoreDesigns):
    reason: Reason = "retired on request"
