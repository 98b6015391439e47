"""A file that one worker appends to, and that others may take over once that worker is gone.

Each line is JSON: an observation, or `{"sent": [LEASE, ...]}` for those that need no more care.
"""

import json
import os
import secrets
import sys
import weakref
from contextlib import suppress
from io import FileIO
from pathlib import Path
from typing import Any

_WINDOWS = sys.platform == "win32"
_open: weakref.WeakSet[FileIO] = weakref.WeakSet()

if sys.platform != "win32":
    import fcntl

    def _close_all() -> None:
        """A forked simulator that outlives its worker must not keep the worker's lock."""
        for each in _open:
            each.close()

    os.register_at_fork(after_in_child=_close_all)


def _lock(file: FileIO) -> None:
    if sys.platform != "win32":
        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)


def _new_path(folder: Path, prefix: str) -> Path:
    return folder / f"{prefix}-{secrets.token_hex(8)}.jsonl"


class Journal:
    def __init__(self, path: Path, file: FileIO, *, owned: bool = True) -> None:
        self.path, self._file, self._owned = path, file, owned
        self.size = 0
        _open.add(file)

    @classmethod
    def create(cls, folder: Path, prefix: str) -> "Journal":
        with suppress(FileNotFoundError):  # Another worker may remove the empty folder just now.
            return cls._create(folder, prefix)
        return cls._create(folder, prefix)

    @classmethod
    def _create(cls, folder: Path, prefix: str) -> "Journal":
        folder.mkdir(parents=True, exist_ok=True)
        path = _new_path(folder, prefix)
        if _WINDOWS:  # There, to have a file open is to lock it.
            return cls(path, FileIO(path, "x"))
        journal = cls(path, FileIO(unseen := path.with_suffix(".new"), "x"))
        with suppress(OSError):  # Some network file systems have no locks.
            _lock(journal._file)
        unseen.rename(path)
        return journal

    @classmethod
    def take_over(cls, path: Path) -> "Journal | None":
        """None while its worker lives. Without locks nobody knows, so it is read but kept."""
        try:
            if _WINDOWS:
                path = path.rename(_new_path(path.parent, path.stem.rpartition("-")[0]))
            journal = cls(path, FileIO(path, "r+"))
        except OSError:
            return None
        try:
            _lock(journal._file)
        except BlockingIOError:
            journal.close()
            return None
        except OSError:
            journal._owned = False
        return journal

    def append(self, *entries: dict[str, Any]) -> None:
        data = "".join(json.dumps(each) + "\n" for each in entries).encode()
        self.size += len(data)
        while data:
            data = data[self._file.write(data) :]

    def unsent(self) -> dict[str, dict[str, Any]]:
        found = {}
        for line in self._file.readall().splitlines():
            with suppress(ValueError, TypeError, KeyError):  # A power cut may tear the last.
                entry = json.loads(line)
                if "sent" not in entry:
                    found[str(entry["lease"])] = entry
                for lease in entry.get("sent", ()):
                    found.pop(lease, None)
        return found

    def sync(self) -> None:
        with suppress(OSError, ValueError):  # It may have been closed meanwhile.
            os.fsync(self._file.fileno())

    def close(self) -> None:
        with suppress(OSError):
            self._file.close()

    def remove(self) -> None:
        self.close()
        if self._owned:
            with suppress(OSError):
                self.path.unlink()
