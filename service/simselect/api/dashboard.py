"""Serving the dashboard. Its files hold no data: the page asks the API, with the user's token."""

import mimetypes
from importlib.resources import files
from typing import Any

from fastapi import FastAPI, Response
from fastapi.staticfiles import StaticFiles

_FOLDER = files("simselect") / "dashboard"
_HEADERS = {
    "Content-Security-Policy": "default-src 'self'; frame-ancestors 'none'; base-uri 'none'",
    # After an upgrade, a browser must not mix old scripts with new.
    "Cache-Control": "no-cache",
}


class _Assets(StaticFiles):
    def file_response(self, *arguments: Any, **options: Any) -> Response:
        response = super().file_response(*arguments, **options)
        response.headers.update(_HEADERS)
        return response


def install(app: FastAPI) -> None:
    mimetypes.add_type("text/javascript", ".js")  # Windows' registry may say otherwise.
    page = (_FOLDER / "index.html").read_bytes()

    async def index() -> Response:
        return Response(page, media_type="text/html", headers=_HEADERS)

    app.add_api_route("/", index, include_in_schema=False)
    app.mount("/dashboard", _Assets(directory=str(_FOLDER)))
