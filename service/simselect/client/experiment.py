"""One experiment's routes, as methods."""

import gzip
import os
import threading
import time
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import IO, Any, Literal
from urllib.parse import quote

from simselect.client import frames
from simselect.client.account import path_of
from simselect.client.connection import HELD_SECONDS, Connection
from simselect.client.designs import listed
from simselect.client.runner import Runner, Simulate, runner
from simselect.client.worker import work
from simselect.contract import answers
from simselect.contract.names import file_names

_COMPRESS_FROM = 2**20


class Experiment:
    """Get one from `Client.create` or `Client.experiment`."""

    def __init__(self, connection: Connection, name: str) -> None:
        self.name = name
        self._connection = connection
        self._path = path_of(name)

    def __repr__(self) -> str:
        return f"<Experiment {self.name}>"

    def _call(self, method: str, path: str = "", body: Any = None, **options: Any) -> Any:
        return self._connection.call(method, self._path + path, body, **options)

    def _pages(self, key: str, **query: Any) -> Iterator[Any]:
        return self._connection.pages(f"{self._path}/{key}", key, **query)

    def run(
        self,
        simulate: Simulate,
        *,
        executor: Any = None,
        parallel: int | None = None,
        worker: str | None = None,
        stop: threading.Event | None = None,
    ) -> answers.Status:
        """Call `simulate(params, seed)` until the experiment finishes, or `stop` is set.

        It returns a number, or a mapping of named outputs; an exception or a NaN fails the run.
        If it has a parameter named `context`, that gets the experiment's.
        While the service is away it waits, and says so. Interrupted, it can be called again.
        `executor` is any `concurrent.futures` executor or a Dask client, and `parallel` runs are
        kept in it, by default as many as it has workers. `parallel` alone uses threads.
        """
        with runner(simulate, executor, parallel) as running:
            run_leases(self, running, worker, stop or threading.Event())
        return self.status()

    def status(self, *, wait: float = 0) -> answers.Status:
        """With `wait`: as soon as it is finished, or after that many seconds, which may be inf."""
        end = time.monotonic() + wait
        while (held := min(end - time.monotonic(), HELD_SECONDS)) > 0:
            began, found = time.monotonic(), self._call("GET", params={"wait": held}, held=held)
            if found["state"] == "finished" or time.monotonic() >= end:
                return answers.Status(**found)
            # A server that is stopping answers at once.
            time.sleep(max(min(began + 0.5, end) - time.monotonic(), 0))
        return answers.Status(**self._call("GET"))

    def deliveries(self) -> list[answers.Delivery]:
        """The events for its `webhook`, and how each has fared."""
        return answers.Deliveries(**self._call("GET", "/deliveries")).deliveries

    def posterior(self) -> answers.Posterior:
        return answers.Posterior(**self._call("GET", "/posterior"))

    def response(self) -> answers.Response:
        """For a search: the predicted objective along each parameter."""
        return answers.Response(**self._call("GET", "/response"))

    def change(self, **changes: Any) -> answers.Status:
        """For example `budget=5000`, `pause=True` or `cancel=True`."""
        return answers.Status(**self._call("PATCH", "", changes))

    def delete(self) -> None:
        self._call("DELETE")

    def designs(self, *, search: str = "") -> Iterator[answers.RankedDesign]:
        """Best first."""
        return map(answers.RankedDesign.model_validate, self._pages("designs", search=search))

    def add_designs(
        self, designs: Any = None, *, grid: Any = None, where: Iterable[str] = ()
    ) -> answers.Status:
        body = {"designs": listed(designs), "grid": grid} | ({"where": where} if where else {})
        return answers.Status(**self._call("POST", "/designs", body))

    def retire_designs(self, names: Iterable[str], *, reason: str | None = None) -> answers.Status:
        body = {"designs": names} | ({} if reason is None else {"reason": reason})
        return answers.Status(**self._call("POST", "/designs/retire", body))

    def restore_designs(self, names: Iterable[str]) -> answers.Status:
        return answers.Status(**self._call("POST", "/designs/restore", {"designs": names}))

    def observations(self) -> Iterator[answers.StoredObservation]:
        return map(answers.StoredObservation.model_validate, self._pages("observations"))

    def failures(self) -> Iterator[answers.StoredFailure]:
        return map(answers.StoredFailure.model_validate, self._pages("failures"))

    def history(self) -> Iterator[answers.Checkpoint]:
        return map(answers.Checkpoint.model_validate, self._pages("history"))

    def frame(
        self, kind: Literal["designs", "observations", "history", "failures"] = "designs"
    ) -> Any:
        """That listing as a pandas DataFrame, with a column for each parameter and output."""
        if kind not in frames.KINDS:
            raise ValueError(f"there is no frame {kind!r}; choose from {', '.join(frames.KINDS)}")
        rows = [*self._pages(kind)]
        designs = rows if kind == "designs" else self._pages("designs")
        return frames.frame(kind, rows, {each["name"]: each["params"] for each in designs})

    def next(self, *, procedure: str | None = None) -> answers.Next:
        query = {"procedure": procedure} if procedure else {}
        return answers.Next(**self._call("GET", "/next", params=query))

    def lease(self, count: int = 1, *, worker: str | None = None) -> answers.Leases:
        return answers.Leases(**self._call("POST", "/leases", {"count": count, "worker": worker}))

    def record(
        self, observations: Iterable[Mapping[str, Any]], *, next: int = 0, worker: str | None = None
    ) -> answers.Recorded:
        """Store observations, in the API's forms, and take `next` more leases."""
        more = {"count": next, "worker": worker} if next else None
        body = {"observations": observations, "next": more}
        return answers.Recorded(**self._call("POST", "/observations", body))

    def _on_lease(self, lease: str, action: str, **body: Any) -> Any:
        return self._call("POST", f"/leases/{quote(lease, safe='')}/{action}", body)

    def renew(self, lease: str) -> answers.Lease:
        return answers.Lease(**self._on_lease(lease, "renew"))

    def release(self, lease: str) -> answers.Returned:
        return answers.Returned(**self._on_lease(lease, "release"))

    def fail(self, lease: str, reason: str = "") -> answers.Returned:
        return answers.Returned(**self._on_lease(lease, "fail", reason=reason))

    def import_files(self, *paths: str | os.PathLike[str], **options: Any) -> answers.Imported:
        """Import all of these files, or none. With `goal`, a missing experiment is created."""
        files = []
        for path, name in zip(found := [*map(Path, paths)], file_names(found), strict=True):
            data = path.read_bytes()
            if len(data) > _COMPRESS_FROM and not data.startswith((b"\x1f\x8b", b"PK")):
                data = gzip.compress(data, 3)
            files.append(("file", (name, data)))
        query = {key: value for key, value in options.items() if value not in (None, [])}
        answer = self._call("POST", "/import", files=files, params=query, timeout=900)
        return answers.Imported(**answer)

    def export(
        self, target: IO[bytes], *, content: str = "experiment", format: str | None = None
    ) -> None:
        """Write the whole `experiment`, or its `designs` or `observations` as `csv` or `json`."""
        query = {"content": content} | ({"format": format} if format else {})
        self._connection.download(f"{self._path}/export", target, **query)


def run_leases(
    experiment: Experiment,
    running: Runner,
    worker: str | None,
    stop: threading.Event,
    where: str | None = None,
) -> None:
    work(experiment._connection, experiment._path, running, worker, stop, where)
