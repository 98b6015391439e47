"""Finished results on disk, from before they are sent until the service has stored them."""

import hashlib
import json
import logging
import os
import re
import threading
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

from simselect.client.journal import Journal

log = logging.getLogger("simselect")
Observation = dict[str, Any]
_RENEW_BYTES = 2**20


def _root() -> Path:
    return Path(os.environ.get("SIMSELECT_SPOOL") or os.path.expanduser("~/.simselect/spool"))  # noqa: PTH111


def _tag(url: str) -> str:
    return hashlib.sha256(url.encode()).hexdigest()[:8]


def experiments_left(url: str) -> set[str]:
    """Those of this service for which a worker that is gone has left results."""
    names = set()
    with suppress(OSError):  # Others remove their folders.
        for path in _root().glob(f"*/*-{_tag(url)}-*.jsonl"):
            if journal := Journal.take_over(path):
                names |= {path.parent.name} if journal.unsent() else set()
                journal.close()
    return names


class Spool:
    """Any thread may call it. Sending a result twice is harmless, so workers may share a folder."""

    def __init__(
        self, url: str, experiment: str, created_at: str, root: Path | None = None
    ) -> None:
        self.folder = (root or _root()) / experiment
        # Neither is enough alone: every machine has a 127.0.0.1, and a copy keeps its time.
        self._time = re.sub(r"\D", "", created_at)
        self._prefix = f"{self._time}-{_tag(url)}"
        self._lock = threading.RLock()
        self._unsent: dict[str, Observation] = {}
        self._journal: Journal | None = None
        self._renew_at, self._broken = _RENEW_BYTES, False
        self._closed = threading.Event()
        self._renew()
        threading.Thread(target=self._sync, name="simselect-spool", daemon=True).start()

    def keep(self, observation: Observation) -> None:
        with self._lock:
            self._unsent[observation["lease"]] = observation
            self._write(observation)
            if self._closed.is_set():  # A run that ended after its worker did.
                self._put_away()

    def forget(self, leases: list[str]) -> None:
        with self._lock:
            if sent := [each for each in leases if self._unsent.pop(each, None)]:
                self._write({"sent": sent})

    def adopt(self) -> list[Observation]:
        """Take over what workers that are gone could not deliver."""
        found: list[Observation] = []
        for journal in self._orphans(self._prefix):
            with self._lock:
                more = {k: each for k, each in journal.unsent().items() if k not in self._unsent}
                self._unsent |= more
                found += more.values()
                journal.remove() if not more or self._renew() else journal.close()
        return found

    def tell_of_strays(self) -> None:
        for journal in self._orphans(self._time):
            if not journal.path.name.startswith(self._prefix) and (count := len(journal.unsent())):
                log.warning(
                    "%d results of this experiment wait in %s for another URL; if that was this"
                    " service, rename the file to %s-moved.jsonl",
                    *(count, journal.path, self._prefix),
                )
            journal.close()

    def single_files(self) -> Iterator[tuple[Path, Observation]]:
        """Results as the first release kept them, which did not say for which service."""
        for path in sorted(self.folder.glob("*.json")):
            with suppress(OSError, ValueError):
                observation = json.loads(path.read_text())
                if isinstance(observation, dict) and observation.get("lease") == path.stem:
                    yield path, observation

    def set_aside(self, observation: Observation) -> str:
        """Keep a refused result for a person to look at; returns where, or else the result."""
        path, text = (
            self.folder / f"{Path(observation['lease']).name}.refused",
            json.dumps(observation),
        )
        try:
            path.write_text(text)
        except OSError:
            return text
        return str(path)

    def close(self) -> None:
        with self._lock:
            self._closed.set()
            if self._unsent and self._journal:
                log.warning(
                    "%d results wait in %s for the next worker", len(self._unsent), self.folder
                )
            self._put_away()

    def _put_away(self) -> None:
        if self._journal:
            self._journal.sync()
            self._journal.close() if self._unsent else self._journal.remove()
        elif self._unsent:
            log.error(
                "these results are kept nowhere else: %s", json.dumps([*self._unsent.values()])
            )
        self._journal, self._unsent = None, {}

    def _orphans(self, prefix: str) -> Iterator[Journal]:
        paths = sorted(self.folder.glob(f"{prefix}-*.jsonl"))
        own = self._journal and self._journal.path
        return filter(None, (Journal.take_over(path) for path in paths if path != own))

    def _write(self, entry: dict[str, Any]) -> None:
        if self._journal and self._journal.size < self._renew_at:
            with suppress(OSError):
                return self._journal.append(entry)
        self._renew()
        return None

    def _renew(self) -> bool:
        """Start a journal with only what is unsent; returns whether that is on disk."""
        old, new = self._journal, None
        try:
            new = Journal.create(self.folder, self._prefix)
            new.append(*self._unsent.values())
        except OSError as error:
            if not self._broken:
                log.error(
                    "cannot keep results in %s (%s), so they end with this process until they are"
                    " sent; set SIMSELECT_SPOOL to a folder that can be written",
                    *(self.folder, error.strerror),
                )
            self._journal, self._broken = None, True
            if new:
                new.remove()
            if old:
                old.close()
            return False
        if self._unsent:
            new.sync()
        if old:
            old.remove()
        self._journal, self._renew_at, self._broken = new, _RENEW_BYTES + 2 * new.size, False
        return True

    def _sync(self) -> None:
        """A write outlives the process at once; this makes it outlive the machine."""
        while not self._closed.wait(1):
            if self._unsent and (journal := self._journal):
                journal.sync()
