"""The way in."""

import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import datetime, timedelta
from typing import Any, NotRequired, Self, TypedDict

from simselect.client.connection import Connection
from simselect.client.designs import listed
from simselect.client.experiment import Experiment
from simselect.client.series import Series
from simselect.contract.answers import Summary
from simselect.contract.fields import Goal, ProcedureName, Tails


class OutputStatement(TypedDict, total=False):
    range: Sequence[float]
    exact: bool


class Range(TypedDict):
    min: float
    max: float
    step: NotRequired[float]


class Stop(TypedDict, total=False):
    confidence: float
    pgs: float
    apcs_b: float
    apcs_s: float
    aeoc_b: float


class Constraint(TypedDict):
    output: str
    min: NotRequired[float]
    max: NotRequired[float]
    tolerance: NotRequired[float]


class Baseline(TypedDict, total=False):
    design: str
    params: Mapping[str, Any]
    margin: float


class Client:
    """A connection to a service; threads may share it.

    `url` and `token` default to SIMSELECT_URL and SIMSELECT_TOKEN. A request waits `timeout`
    seconds for its answer, and is retried for `patience` seconds while the service is away.
    `ca_file`, by default SIMSELECT_CA_FILE, holds more certificate authorities to trust, as PEM.
    """

    def __init__(
        self,
        url: str | None = None,
        *,
        token: str | None = None,
        timeout: float = 60,
        patience: float = 30,
        ca_file: str | os.PathLike[str] | None = None,
    ) -> None:
        url = url or os.environ.get("SIMSELECT_URL") or "http://127.0.0.1:8000"
        token = token or os.environ.get("SIMSELECT_TOKEN")
        ca_file = ca_file or os.environ.get("SIMSELECT_CA_FILE")
        self._connection = Connection(url, token, timeout, patience, ca_file)

    @classmethod
    def local(cls, database: str | os.PathLike[str] | None = None) -> Self:
        """A client with the service inside it, so that there is no server to start.

        `database` is a SQLite file or a PostgreSQL URL; without one, nothing outlasts the client.
        """
        from simselect.client import local

        client = cls.__new__(cls)
        client._connection = local.connect(database)
        return client

    def __repr__(self) -> str:
        return f"<Client {self._connection.url}>"

    def create(
        self,
        *,
        name: str | None = None,
        goal: Goal | None = None,
        designs: Iterable[Any] | None = None,
        grid: Mapping[str, Iterable[Any]] | None = None,
        space: Mapping[str, Range | Iterable[Any]] | None = None,
        where: Sequence[str] | None = None,
        search: bool | None = None,
        budget: int | None = None,
        indifference: float | None = None,
        stop: Stop | None = None,
        objective: str | None = None,
        constraints: Sequence[Constraint] | None = None,
        outputs: Mapping[str, OutputStatement] | None = None,
        select: int | None = None,
        common_random_numbers: bool | None = None,
        procedure: ProcedureName | str | None = None,
        tails: Tails | None = None,
        initial_samples: int | None = None,
        lease_seconds: float | None = None,
        max_pending: int | None = None,
        seed: int | None = None,
        series: str | None = None,
        context: Mapping[str, Any] | None = None,
        deadline: float | str | datetime | timedelta | None = None,
        baseline: Baseline | None = None,
        webhook: str | None = None,
        **settings: Any,
    ) -> Experiment:
        """Create an experiment, or join it if it exists with these same settings.

        Give a `goal`, and `designs` (names, records or a DataFrame's rows), a `grid`, or a `space`
        to search. It ends at its `budget` of runs, at its `deadline`, or by `stop`:
        `{"confidence": 0.95}` makes it that sure of being within `indifference` of the best.
        `outputs` states what is known of each output, as `{"value": {"range": [0, 100]}}`, which
        makes that confidence proved. A search learns from the earlier experiments of its `series`
        through their `context`, and a `baseline` is kept unless another design is shown better.
        """
        typed = {key: each for key, each in locals().items() if key not in ("self", "settings")}
        typed["designs"] = listed(designs)
        if hasattr(context, "to_dict"):  # A row of a pandas table.
            typed["context"] = dict(typed["context"])
        settings |= {key: each for key, each in typed.items() if each is not None}
        return self.experiment(self._connection.call("POST", "/v1/experiments", settings)["name"])

    def experiment(self, name: str) -> Experiment:
        """The experiment of this name. Nothing is sent until it is used."""
        return Experiment(self._connection, name)

    def series(self, name: str) -> Series:
        """The series of this name, which need have no experiment yet."""
        return Series(self._connection, name)

    def experiments(self) -> Iterator[Summary]:
        return map(Summary.model_validate, self._connection.pages("/v1/experiments", "experiments"))

    def close(self) -> None:
        self._connection.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()
