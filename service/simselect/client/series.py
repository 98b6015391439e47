"""A series' routes, as methods."""

import threading
from collections.abc import Callable, Iterator
from typing import Any

from simselect.client.connection import Connection
from simselect.client.runner import Runner, Simulate, runner
from simselect.client.standing import Standing, path_of_series
from simselect.contract import answers


class Series:
    """Get one from `Client.series`."""

    def __init__(self, connection: Connection, name: str) -> None:
        self.name = name
        self._connection = connection

    def __repr__(self) -> str:
        return f"<Series {self.name}>"

    def run(
        self,
        simulate: Simulate,
        *,
        executor: Any = None,
        parallel: int | None = None,
        worker: str | None = None,
        stop: threading.Event | None = None,
    ) -> None:
        """As `Experiment.run`, for one experiment after another, until `stop` is set."""
        with runner(simulate, executor, parallel) as running:
            stand_by(self, running, worker, stop or threading.Event())

    def status(self) -> answers.Series:
        """The latest decision, and what is running."""
        return answers.Series(**self._connection.call("GET", path_of_series(self.name)))

    def experiments(self) -> Iterator[answers.Summary]:
        """Newest first, each with its context and its decision."""
        pages = self._connection.pages("/v1/experiments", "experiments", series=self.name)
        return map(answers.Summary.model_validate, pages)


def stand_by(
    series: Series,
    running: Runner,
    worker: str | None,
    stop: threading.Event,
    check: Callable[[str], None] | None = None,
) -> None:
    Standing(series._connection, series.name, worker, stop, check).run(running)
