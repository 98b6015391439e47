"""Every error becomes application/problem+json here."""

from collections.abc import Mapping
from http import HTTPStatus

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from pydantic_core import to_json
from starlette.exceptions import HTTPException

from simselect.contract.errors import Refusal
from simselect.contract.fields import refusal

MEDIA_TYPE = "application/problem+json"
_HEADERS = {401: {"WWW-Authenticate": "Bearer"}, 503: {"Retry-After": "1"}}


def problem(
    status: int,
    detail: str,
    errors: list[dict[str, str]] | None = None,
    headers: Mapping[str, str] | None = None,
) -> Response:
    title = HTTPStatus(status).phrase
    body = {"type": "about:blank", "title": title, "status": status, "detail": detail}
    content = to_json(body | {"errors": errors or []})
    return Response(content, status, headers or _HEADERS.get(status), MEDIA_TYPE)


def refused(error: Refusal) -> Response:
    return problem(error.status, str(error), error.errors)


async def _handle(request: Request, error: Exception) -> Response:
    if isinstance(error, RequestValidationError):
        error = refusal([each | {"loc": each["loc"][1:]} for each in error.errors()])
    if isinstance(error, Refusal):
        return refused(error)
    assert isinstance(error, HTTPException)
    return problem(
        error.status_code, f"{error.detail}; the routes are listed at /docs", None, error.headers
    )


def install(app: FastAPI) -> None:
    for kind in (Refusal, RequestValidationError, HTTPException):
        app.add_exception_handler(kind, _handle)
