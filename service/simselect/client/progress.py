"""One line that follows an experiment, in a terminal or in Jupyter."""

import logging
import shutil
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any

from simselect.client.connection import Connection, ServiceError
from simselect.client.results import printable

log = logging.getLogger("simselect")
_WIDTH = 20


def line(status: dict[str, Any]) -> str:
    confidence, observed = status["confidence"], status["observed"]
    done = max(confidence["progress"] if confidence else 0, observed / (status["budget"] or 1e18))
    done = 1 if status["state"] == "finished" else min(done, 0.99)
    parts = [f"[{'#' * int(done * _WIDTH):-<{_WIDTH}}] {observed:,} runs"]
    parts += [f"{status['failures']:,} failed"] * bool(status["failures"])
    if confidence and confidence["runs_needed"] and done < 1:
        parts.append(f"about {confidence['runs_needed']:,} to go")
    parts += [f"{printable(status['best']['name'])} leads"] if status["best"] else []
    return ", ".join(parts)


def _in_jupyter() -> Callable[[str], None] | None:
    ipython: Any = sys.modules.get("IPython")
    if not (ipython and hasattr(ipython.get_ipython(), "kernel")):
        return None
    handle = ipython.display.display({"text/plain": "starting"}, raw=True, display_id=True)
    return lambda text: handle.update({"text/plain": text}, raw=True)


def _in_terminal(text: str) -> None:
    sys.stderr.write(f"\r\x1b[K{text[: shutil.get_terminal_size().columns - 1]}")
    sys.stderr.flush()


@contextmanager
def shown(connection: Connection, path: str) -> Iterator[None]:
    """Where nobody is watching, it sends no request."""
    notebook, done = _in_jupyter(), threading.Event()
    if not (notebook or (sys.stderr and sys.stderr.isatty())):
        yield
        return

    def update() -> None:
        with suppress(ServiceError, RuntimeError):  # The worker tells of trouble.
            text = line(connection.call("GET", path, patience=0, timeout=5))
            if notebook or not done.is_set():
                (notebook or _in_terminal)(text)

    def follow() -> None:
        while not done.wait(1):
            update()

    def clear(_: object = None) -> bool:
        if not notebook:
            _in_terminal("")
        return True

    (follower := threading.Thread(target=follow, name="simselect-progress", daemon=True)).start()
    log.addFilter(clear)
    try:
        yield
    finally:
        done.set()
        log.removeFilter(clear)
        follower.join(0.5)
        clear()
    if notebook:
        update()
