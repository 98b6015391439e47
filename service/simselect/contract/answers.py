"""What the service answers. Later releases may add fields."""

from datetime import datetime
from typing import Annotated, Any

from pydantic import BaseModel, ConfigDict, Field

from simselect.contract import showing

# These two never gain a value, since the first clients refuse others. Newer ones accept any.
STATES = ("running", "paused", "finished")
FINISH_REASONS = ("budget", "confidence", "measure", "cancelled", "failed")
StateName = Annotated[str, Field(json_schema_extra={"enum": [*STATES]})]
FinishReason = Annotated[str, Field(json_schema_extra={"enum": [*FINISH_REASONS]})]
EndedBy = Annotated[
    str | None,
    Field(description="`finish_reason`, or a finer word such as `deadline`. More words may come."),
]
Cursor = Annotated[
    str | None, Field(description="Pass as `cursor` for the next page; null on the last.")
]


class Answer(BaseModel):
    # Keys go out in the order of the fields, and shell scripts match on that order.
    model_config = ConfigDict(use_attribute_docstrings=True, frozen=True)


class FieldError(Answer):
    field: str
    message: str


class Problem(Answer):
    """RFC 9457."""

    type: str
    title: str
    status: int
    detail: str
    errors: list[FieldError]


class Measures(Answer):
    """Posterior figures, not error rates. One that is not finite is null."""

    apcs_b: float | None
    """Bonferroni bound on the probability of correct selection; may be negative."""
    apcs_s: float | None
    """Slepian bound on the probability of correct selection."""
    aeoc_b: float | None
    """Bound on the expected loss, in the objective's unit."""
    pgs: float | None
    """Slepian bound on being within `indifference` of the best."""
    log_error_bound: float | None
    """log(1 - apcs_b), which keeps moving after apcs_b has rounded to 1."""


class Output(Answer):
    count: int
    mean: float | None
    variance: float | None
    interval: tuple[float, float] | None
    """95% Student interval for this mean alone; the stopping rule does not use it."""


class Predicted(Answer):
    """The model's belief about a design's true mean, from the runs of all designs."""

    mean: float
    interval: tuple[float, float]
    """95%, if the model is right."""


class _Named(Answer):
    name: str
    params: dict[str, Any]


class Design(Output, _Named):
    pending: int
    outputs: dict[str, Output]
    """Every named output."""
    probability_feasible: float | None
    retired: str | None
    """Why the design is out of the running, if it is."""
    failures: int
    predicted: Predicted | None = None
    """Under search, but not where the model keeps away: among crashes, or beyond a cliff."""
    fresh: Output | None = None
    """For a finalist: the runs since it became one, on which alone it is judged."""

    def __repr__(self) -> str:
        return showing.design(self)

    __str__ = __repr__


class Gap(Answer):
    """How much worse a design is than the leader."""

    mean: float
    interval: tuple[float, float] | None
    """95% Student interval for this difference alone; the stopping rule does not use it."""
    paired: bool
    """Whether it is of the differences between runs with the same seed."""


class RankedDesign(Design):
    rank: int
    selected: bool
    in_contention: bool | None
    """Whether the confidence stop has yet to rule it out."""
    share: float | None
    """Its part of the observations."""
    optimal_share: float | None
    """Its rate-optimal part, were the estimates exact."""
    behind: Gap | None = None


class Confidence(Answer):
    """How far the error-controlled stop has got."""

    target: float
    reached: bool
    progress: float
    """From 0 to 1: the runs spent over the runs expected in all."""
    runs_needed: int | None
    """A rough estimate of the runs still to come."""
    contender_count: int
    contenders: list[str]
    """The best 20 of the designs not yet ruled out."""
    basis: str = "measured"
    """`proved` for any distribution within what `outputs` states, or `measured` in studies."""
    assumes: str = ""
    """What the level rests on, in one sentence."""
    covers: str = "all"
    """The designs that the verdict speaks of: `all` or `finalists`, less any in a warning."""


class VerdictWarning(Answer):
    code: str
    """`retired`, `unrun`, `failures`, `tied`, `identical`, `skewed`, `never_varied`,
    `out_of_range`, `not_exact` or `model_misfit`. Later releases may add codes."""
    message: str
    """What is wrong, and what to do."""
    designs: list[str]
    """The best 20 of those concerned."""


class SearchModel(Answer):
    """Where a search stands. Its figures are beliefs about the whole space, and no error rates."""

    stage: str
    """`search`, or `finalists` once they are chosen."""
    finalists: list[str]
    pgs: float | None
    """The belief that the selection is within `indifference` of the best; null at first."""
    eoc: float | None
    """The loss that the model expects, in the objective's unit; null with constraints."""


class ResponsePoint(Answer):
    value: Any
    """Of the parameter."""
    predicted: Predicted | None
    """Of the best design that the model knows with that value."""
    runs: int
    """Those with that value or, where a range is shown in steps, nearest to it."""


class ParameterResponse(Answer):
    name: str
    ordered: bool
    points: list[ResponsePoint]


class Response(Answer):
    parameters: list[ParameterResponse]


class Recommendation(Answer):
    """Whether to change what runs now."""

    action: str
    """`keep`, or `switch` once another design is shown to be better by over the margin."""
    design: str
    """What to run: the baseline, or the challenger."""
    params: dict[str, Any]
    gain: float | None
    """How much better the challenger is than the baseline, on this experiment's own runs."""
    interval: tuple[float, float] | None
    """For the gain. Each end holds at the level, however often you look; null if it has none."""
    challenger: str | None


class Decision(Answer):
    """What an experiment said as it finished. Late results never move it."""

    selected: list[str]
    design: str | None
    """The first of those selected. With a baseline, act on `recommendation` instead."""
    params: dict[str, Any] | None
    recommendation: Recommendation | None
    ended_by: str
    observed: int
    decided_at: datetime | None
    """Null if it finished under a release that did not note the time."""


class Summary(Answer):
    name: str
    goal: str
    procedure: str
    budget: int | None
    state: StateName
    finish_reason: FinishReason | None
    observed: int
    design_count: int
    ended_by: EndedBy = None
    pending: int
    created_at: datetime
    series: str | None = None
    context: dict[str, Any] = {}
    baseline: dict[str, Any] | None = None
    deadline_at: datetime | None = None
    decision: Decision | None = None
    best: str | None = None
    """The design that it decided on, or else the one that led at its last checkpoint."""


class Series(Answer):
    name: str
    decision: Decision | None
    """That of the newest experiment that has finished."""
    decided_by: Summary | None
    """That experiment."""
    running: list[Summary]
    """Up to 100 that are running or paused, earliest deadline first."""


class Delivery(Answer):
    """An event for the experiment's webhook."""

    id: str
    """The event's, which is the same in every attempt."""
    state: str
    """`pending`, `delivered` or `failed`."""
    attempts: int
    outcome: str | None
    """Of the last attempt."""
    created_at: datetime
    next_attempt_at: datetime | None


class Deliveries(Answer):
    deliveries: list[Delivery]
    """The latest 100, newest first."""


class Status(Answer):
    """An experiment: what is known, and its settings."""

    name: str
    state: StateName
    finish_reason: FinishReason | None
    ended_by: EndedBy = None
    message: str
    """Where things stand, in plain words."""
    warnings: list[VerdictWarning] = []
    """Read these before acting on the verdict."""
    observed: int
    pending: int
    design_count: int
    retired_count: int
    failures: int
    best: Design | None
    selected: list[str]
    measures: Measures | None
    """Null until every design has two observations. Under search, they are of the finalists."""
    confidence: Confidence | None
    model: SearchModel | None = None
    """Under search."""
    goal: str
    procedure: str
    tails: str
    initial_samples: int
    budget: int | None
    indifference: float
    stop: dict[str, float] | None
    lease_seconds: float
    max_pending: int | None
    seed: int
    objective: str | None
    constraints: list[dict[str, Any]]
    select: int
    common_random_numbers: bool
    outputs: dict[str, dict[str, Any]] = {}
    space: dict[str, Any] | None = None
    where: list[str] = []
    search: bool = False
    created_at: datetime
    series: str | None = None
    context: dict[str, Any] = {}
    deadline: float | str | None = None
    deadline_at: datetime | None = None
    baseline: dict[str, Any] | None = None
    webhook: str | None = None
    recommendation: Recommendation | None = None
    """With a baseline: as things stand, so late results can move it."""
    decision: Decision | None = None
    """Once finished."""
    headline: str = ""
    """For a reader in a hurry: which design, by how much, how sure, and on what assumption."""

    def __repr__(self) -> str:
        return showing.status(self)

    __str__ = __repr__

    def _repr_html_(self) -> str:
        return showing.status_html(self)


class Posterior(Answer):
    """By quadrature over independent Student posteriors; no bound, and no error rate."""

    design: str
    pcs: float
    """The chance of being the very best. Near-ties keep it low, and harm no confidence."""
    pgs: float
    """The chance of being within `indifference` of the best, which a confidence speaks of."""
    eoc: float | None


class Gain(Answer):
    design: str
    gain: float | None
    log_gain: float | None
    """The logarithm of the gain's size, for gains too small to write."""


class Next(Answer):
    design: str | None
    params: dict[str, Any] | None
    state: StateName
    procedure: str
    reason: str
    gains: list[Gain]


class Lease(Answer):
    id: str
    design: str
    params: dict[str, Any]
    replication: int
    seed: int
    expires_at: datetime
    experiment: str = ""
    context: dict[str, Any] = {}


class Leases(Answer):
    state: StateName
    retry_after: float | None
    """Seconds to wait when there is no work now but may be later."""
    leases: list[Lease]


class Recorded(Answer):
    recorded: int
    duplicates: int
    state: StateName
    retry_after: float | None = None
    leases: list[Lease] = []
    """Only with `next`."""


class Returned(Answer):
    state: StateName
    returned: bool
    """False if the lease had already ended, which is no error."""


class OpenLease(Answer):
    design: str
    replication: int
    seed: int
    worker: str | None
    leased_at: datetime
    expires_at: datetime


class Worker(Answer):
    worker: str | None
    pending: int
    recent_observations: int
    """Among the experiment's last 500."""
    last_seen: datetime


class StoredObservation(Answer):
    design: str
    replication: int
    count: int
    value: float
    """The objective; for a summary, its mean."""
    variance: float | None
    outputs: dict[str, float] | None
    seed: int | None
    worker: str | None
    recorded_at: datetime


class StoredFailure(Answer):
    design: str
    replication: int
    seed: int
    worker: str | None
    reason: str
    failed_at: datetime


class Checkpoint(Answer):
    observed: int
    best: str | None
    mean: float | None
    measures: Measures | None
    recorded_at: datetime
    progress: float | None = None
    """Of the confidence stop, as in the status."""
    contender_count: int | None = None


class ExperimentPage(Answer):
    experiments: list[Summary]
    next_cursor: Cursor


class DesignPage(Answer):
    designs: list[RankedDesign]
    total: int
    next_cursor: Cursor


class LeasePage(Answer):
    leases: list[OpenLease]
    next_cursor: Cursor


class WorkerPage(Answer):
    workers: list[Worker]
    next_cursor: Cursor


class ObservationPage(Answer):
    observations: list[StoredObservation]
    next_cursor: Cursor


class FailurePage(Answer):
    failures: list[StoredFailure]
    next_cursor: Cursor


class HistoryPage(Answer):
    history: list[Checkpoint]
    next_cursor: Cursor


class Skipped(Answer):
    reason: str
    count: int
    lines: list[int]
    """The first few."""


class FileReport(Answer):
    """What was understood of a file."""

    file: str
    layout: str
    design_count: int
    counts: dict[str, int]
    """Replications of the first 50 designs."""
    observations: int
    skipped: list[Skipped]
    notes: list[str]
    duplicates: int
    """Those that an earlier import brought already."""


class Imported(Answer):
    recorded: int
    duplicates: int
    designs_added: int
    files: list[FileReport]
    experiment: Status
