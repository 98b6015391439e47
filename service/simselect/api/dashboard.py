"""Serving the dashboard. Its files hold no data: the page asks the API, with the user's token."""

from importlib.resources import files

from fastapi import FastAPI, Response
from fastapi.staticfiles import StaticFiles

_FOLDER = files("simselect") / "dashboard"
_HEADERS = {
    "Content-Security-Policy": "default-src 'self'; frame-ancestors 'none'; base-uri 'none'",
    "Cache-Control": "no-cache",
}


def install(app: FastAPI) -> None:
    page = (_FOLDER / "index.html").read_bytes()

    async def index() -> Response:
        return Response(page, media_type="text/html", headers=_HEADERS)

    app.add_api_route("/", index, include_in_schema=False)
    app.mount("/dashboard", StaticFiles(directory=str(_FOLDER)))
