"""Requests that workers send."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from simselect.contract import limits
from simselect.contract.fields import (
    Count,
    DesignName,
    Distance,
    Label,
    Number,
    Params,
    Reason,
    Request,
    Whole,
)


class LeaseRequest(Request):
    count: Annotated[int, Field(strict=True, ge=1, le=limits.BATCH), Whole] = 1
    worker: Label | None = None
    """Shown beside the lease and its result."""


class SeriesLeaseRequest(LeaseRequest):
    wait: Annotated[float, Field(strict=True, ge=0, le=limits.WAIT_SECONDS)] = 0
    """With no work, hold the request for up to this many seconds."""


class Failure(Request):
    reason: Reason = ""


class Nothing(Request):
    """An empty object, or no body at all."""


_FORMS = {
    frozenset(form.split())
    for form in (
        "lease value",
        "lease outputs",
        "design value",
        "design outputs",
        "design values",
        "design count mean variance",
        "params value",
        "params outputs",
        "params values",
        "params count mean variance",
    )
}


class Observation(Request):
    """`lease` with `value` or `outputs`; or `design` with those, `values`, or a summary.

    `params` may stand in place of `design`.
    """

    lease: Label | None = None
    design: DesignName | None = None
    params: Params | None = None
    value: Number | None = None
    outputs: (
        Annotated[dict[Label, Number], Field(min_length=1, max_length=limits.OUTPUTS)] | None
    ) = None
    values: (
        Annotated[list[Number], Field(min_length=1, max_length=limits.BATCH, fail_fast=True)] | None
    ) = None
    count: Count | None = None
    mean: Number | None = None
    variance: Distance | None = None
    """The unbiased sample variance."""

    @model_validator(mode="after")
    def _one_form(self) -> Self:
        given = self.model_fields_set
        for field in given:
            if getattr(self, field) is None:
                raise ValueError(f"{field} is null; if the run broke down, fail its lease instead")
        if frozenset(given) not in _FORMS:
            raise ValueError(
                f"has {', '.join(sorted(given)) or 'no fields'}; give lease with value or outputs,"
                " or design or params with value, outputs, values, or count, mean and variance"
            )
        if self.count == 1 and self.variance:
            raise ValueError("variance must be 0 when count is 1")
        return self


class Observations(Request):
    observations: Annotated[list[Observation], Field(max_length=limits.BATCH, fail_fast=True)]
    next: LeaseRequest | None = None
    """Lease more work in the same request."""

    @model_validator(mode="after")
    def _not_too_many(self) -> Self:
        if sum(len(each.values or "1") for each in self.observations) > limits.BATCH:
            raise ValueError(f"observations hold over {limits.BATCH} values; send them in parts")
        return self
