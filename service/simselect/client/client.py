"""The way in."""

import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import datetime, timedelta
from typing import Any, NotRequired, Self, TypedDict

from simselect.client.connection import Connection
from simselect.client.experiment import Experiment
from simselect.client.series import Series
from simselect.contract.answers import Summary


class OutputStatement(TypedDict, total=False):
    range: Sequence[float]
    exact: bool


class Range(TypedDict):
    min: float
    max: float
    step: NotRequired[float]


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

    def create(
        self,
        *,
        outputs: Mapping[str, OutputStatement] | None = None,
        space: Mapping[str, Range | Iterable[Any]] | None = None,
        where: Sequence[str] | None = None,
        search: bool | None = None,
        series: str | None = None,
        context: Mapping[str, Any] | None = None,
        deadline: float | str | datetime | timedelta | None = None,
        baseline: Baseline | None = None,
        webhook: str | None = None,
        **settings: Any,
    ) -> Experiment:
        """Create an experiment, or join it if it exists with these same settings.

        `outputs` states what is known of each output, as `{"value": {"range": [0, 100]}}` or
        `{"cost": {"exact": True}}`, which makes a confidence stop proved.
        `space` gives each parameter a range or a list, and is searched; `where` holds conditions
        on them or on a `grid`, and `search` learns across the designs of a grid or a list.
        A search learns from the earlier experiments of its `series`, through their `context`.
        It ends by its `deadline`, says whether to keep its `baseline`, and tells its `webhook`.
        """
        typed: dict[str, Any]
        typed = {"outputs": outputs, "space": space, "where": where, "search": search}
        typed |= {"series": series, "context": context, "baseline": baseline, "webhook": webhook}
        typed["deadline"] = deadline
        settings |= {name: value for name, value in typed.items() if value is not None}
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
