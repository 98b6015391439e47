"""Structured logs: one JSON object a line, with no headers, queries or bodies."""

import logging
import random
import re
import sys
import time
from datetime import UTC, datetime
from typing import Any

from pydantic_core import to_json
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from simselect.api import metrics
from simselect.api.problems import problem

log = logging.getLogger("simselect")
_REQUEST_ID = re.compile(rb"[\w.-]{1,64}")


def _line(level: str, message: str, fields: dict[str, Any]) -> str:
    return to_json(
        {"time": datetime.now(UTC), "level": level, "message": message, **fields}
    ).decode()


class _Json(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        fields = dict(getattr(record, "fields", {}))
        if record.exc_info:
            fields["traceback"] = self.formatException(record.exc_info)
        return _line(record.levelname.lower(), record.getMessage(), fields)


def configure(level: str) -> None:
    handler = logging.StreamHandler()
    handler.setFormatter(_Json())
    for name in ("simselect", "uvicorn"):
        logger = logging.getLogger(name)
        logger.handlers, logger.propagate = [handler], False
        logger.setLevel(level.upper())


class Observed:
    """Gives each request an id, a log line and its metrics, and turns a crash into a problem."""

    def __init__(self, app: ASGIApp, *, quiet: bool = False) -> None:
        self.app, self._quiet = app, quiet
        self._ids = random.Random()  # They only find a line in the log, and are no secret.

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self.app(scope, receive, send)
        started, status, method = time.perf_counter(), 0, scope["method"]
        if method == "HEAD":  # The server keeps its own copy, and so leaves out the body.
            scope = {**scope, "method": "GET"}
        given = next((value for key, value in scope["headers"] if key == b"x-request-id"), b"")
        request_id = (
            given.decode() if _REQUEST_ID.fullmatch(given) else self._ids.randbytes(8).hex()
        )

        async def answer(message: Message) -> None:
            nonlocal status
            if message["type"] == "http.response.start":
                status = message["status"]
                extra = [
                    (b"x-request-id", request_id.encode()),
                    (b"x-content-type-options", b"nosniff"),
                ]
                message["headers"] = [*message.get("headers", ()), *extra]
            await send(message)

        try:
            await self.app(scope, receive, answer)
        except Exception:
            log.exception("request crashed", extra={"fields": {"request_id": request_id}})
            if status:
                raise  # Cut the connection, so that a partial answer is not taken for whole.
            await problem(500, f"the server failed; its log has request {request_id}")(
                scope, receive, answer
            )
        finally:
            seconds = time.perf_counter() - started
            route = getattr(scope.get("route"), "path", "other")
            metrics.answered(method, route, status, seconds)
            if log.isEnabledFor(logging.INFO) and not self._quiet:
                fields = {
                    "request_id": request_id,
                    "method": method,
                    "route": route,
                    "experiment": scope.get("path_params", {}).get("name"),
                    "status": status,
                    "ms": round(1000 * seconds, 2),
                }
                # Written directly: a LogRecord would cost more than the decision it reports.
                sys.stderr.write(_line("info", "request", fields) + "\n")
        return None
