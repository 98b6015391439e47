"""The OpenAPI document, and the page that shows it without the internet."""

from importlib.resources import files
from typing import Any

from fastapi import FastAPI, Response
from fastapi.openapi.docs import get_swagger_ui_html
from fastapi.staticfiles import StaticFiles

from simselect.api.problems import MEDIA_TYPE
from simselect.contract.answers import Problem

DESCRIPTION = """
simselect tells simulation farms which design to simulate next.

To run an experiment from this page, send the examples as they stand:

1. **Create Experiment** makes `lines`, with designs a, b and c.
2. **Next Design** says which to simulate, or **Take Leases** hands out runs with seeds.
3. **Record Observations** takes the results. Repeat 2 and 3 until `state` is `finished`.
4. **Read Experiment** gives the best design and how sure that is.

If the server has tokens, press **Authorize** first.
"""
_ERRORS = {
    "401": "The token is missing or not valid.",
    "403": "The token's role is too low, or the request came from a foreign page.",
    "404": "No such experiment, series or lease.",
    "409": "It conflicts with what is stored.",
    "413": "The body is too large.",
    "422": "A field is wrong; `errors` names it.",
    "503": "The database is busy, away, read-only or full; retry after `Retry-After` seconds.",
}
_KEY = {
    "name": "Idempotency-Key",
    "in": "header",
    "description": "A repeat with the same key gets the first answer, for 24 hours, if the"
    " request changed anything.",
    "schema": {"type": "string", "minLength": 1, "maxLength": 255},
}


def _complete(operation: dict[str, Any], method: str, path: str) -> None:
    role = operation.pop("x-role", None)
    statuses = {"503"} if role or path == "/readyz" else set()
    if role:
        operation["security"] = [{"token": []}, {}]
        operation["description"] += f"\n\nRole: {role}."
        statuses |= {"401", "403"}
    if path.startswith(("/v1/experiments", "/v1/series")):
        statuses |= {"404", "409", "422"}
    if body := operation.get("requestBody"):
        statuses.add("413")
        body["required"] = "/leases" not in path
    if method == "post":
        operation.setdefault("parameters", []).append(_KEY)
    content = {MEDIA_TYPE: {"schema": {"$ref": "#/components/schemas/Problem"}}}
    for status in sorted(statuses):
        operation["responses"][status] = {"description": _ERRORS[status], "content": content}


def install(app: FastAPI) -> None:
    """Call this once all routes are in."""
    generate = app.openapi

    def document() -> dict[str, Any]:
        if app.openapi_schema:
            return app.openapi_schema
        spec = generate()
        schemas = spec["components"]["schemas"]
        problem = Problem.model_json_schema(ref_template="#/components/schemas/{model}")
        schemas.update(problem.pop("$defs"), Problem=problem)
        for unused in ("HTTPValidationError", "ValidationError"):
            schemas.pop(unused, None)
        spec["components"]["securitySchemes"] = {"token": {"type": "http", "scheme": "bearer"}}
        spec["servers"] = [{"url": "."}]  # Beside this document, under whatever path that is.
        for path, operations in spec["paths"].items():
            for method, operation in operations.items():
                _complete(operation, method, path)
        return spec

    async def page() -> Response:
        return get_swagger_ui_html(
            openapi_url="openapi.json",
            title="simselect",
            swagger_js_url="swagger/swagger-ui-bundle.js",
            swagger_css_url="swagger/swagger-ui.css",
            swagger_favicon_url="swagger/favicon-32x32.png",
            swagger_ui_parameters={"tryItOutEnabled": True, "validatorUrl": None},
        )

    app.openapi = document  # type: ignore[method-assign]
    app.add_api_route("/docs", page, include_in_schema=False)
    app.mount("/swagger", StaticFiles(directory=str(files("fastapi_swagger") / "resources")))
