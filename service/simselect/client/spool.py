"""Results on disk while the service is away, so that they outlive this process too."""

import json
import logging
import os
from contextlib import suppress
from pathlib import Path
from typing import Any

log = logging.getLogger("simselect")


class Spool:
    """One file a result. Sending one twice is harmless, so workers may share the folder."""

    def __init__(self, experiment: str) -> None:
        root = os.environ.get("SIMSELECT_SPOOL") or os.path.expanduser("~/.simselect/spool")  # noqa: PTH111
        self._folder = Path(root) / experiment
        self._kept: set[str] = set()

    def _file(self, lease: str) -> Path:
        return self._folder / f"{Path(lease).name}.json"

    def keep(self, observation: dict[str, Any]) -> None:
        if (lease := observation["lease"]) in self._kept:
            return
        self._kept.add(lease)
        partial = self._file(lease).with_suffix(".partial")
        try:
            self._folder.mkdir(parents=True, exist_ok=True)
            with partial.open("w") as file:
                json.dump(observation, file)
                file.flush()
                os.fsync(file.fileno())
            partial.replace(self._file(lease))
        except OSError as error:
            log.error("cannot keep %s on disk: %s", json.dumps(observation), error)

    def forget(self, lease: str) -> None:
        if lease in self._kept:
            self._kept.remove(lease)
            with suppress(OSError):
                self._file(lease).unlink()

    def left_over(self) -> list[dict[str, Any]]:
        """What earlier workers could not deliver."""
        found = []
        for path in sorted(self._folder.glob("*.json")):
            with suppress(OSError, ValueError):
                observation = json.loads(path.read_text())
                if isinstance(observation, dict) and observation.get("lease") == path.stem:
                    self._kept.add(path.stem)
                    found.append(observation)
        return found

    def set_aside(self, observation: dict[str, Any]) -> Path:
        """Keep a refused result for a person to look at."""
        self.keep(observation)
        self._kept.remove(observation["lease"])
        file = self._file(observation["lease"])
        with suppress(OSError):
            file.replace(file.with_suffix(".refused"))
        return file.with_suffix(".refused")
