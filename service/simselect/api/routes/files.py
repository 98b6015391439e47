"""Files in and out."""

import asyncio
from collections.abc import AsyncGenerator, Iterator
from typing import Annotated, Literal

from fastapi import Query, Request, Response
from fastapi.responses import StreamingResponse
from starlette.datastructures import UploadFile
from starlette.formparsers import MultiPartException, MultiPartParser

from simselect.api.bodies import body_of
from simselect.api.routing import ExperimentName, Routes, request_key, respond, service_of
from simselect.contract import answers, fields, limits
from simselect.contract.errors import Invalid
from simselect.contract.importing import Import
from simselect.experiments.transfer import exporting, uploads

route = Routes("Files")

_BINARY = {"type": "string", "format": "binary"}
_UPLOAD = {
    "requestBody": {
        "content": {
            "text/csv": {
                "schema": {"type": "string"},
                "example": "design,value\na,5.1\na,4.8\nb,5.7\nb,6.0\n",
            },
            "multipart/form-data": {
                "schema": {
                    "type": "object",
                    "properties": {"file": {"type": "array", "items": _BINARY}},
                }
            },
        }
    }
}
_CREATED = {201: {"model": answers.Imported, "description": "The import created the experiment."}}
_MEDIA = {"csv": "text/csv; charset=utf-8", "json": "application/json"}


class Export(fields.Request):
    content: Literal["experiment", "designs", "observations"] = "experiment"
    format: Literal["json", "csv"] = "json"
    """A whole experiment is always JSON."""


async def _parts(request: Request, body: bytes) -> list[tuple[str, bytes]]:
    async def whole() -> AsyncGenerator[bytes, None]:
        yield body

    parser = MultiPartParser(request.headers, whole(), max_files=limits.IMPORT_FILES, max_fields=0)
    try:
        form = await parser.parse()
    except (MultiPartException, ValueError) as error:
        raise Invalid(
            f"must hold files only, with options in the query ({error})", "body"
        ) from None
    found = [each for _, each in form.multi_items() if isinstance(each, UploadFile)]
    files = [
        ((each.filename or "upload")[:200].replace("\0", ""), await each.read()) for each in found
    ]
    await form.close()
    if not files:
        raise Invalid("holds no file", "body")
    return files


@route(
    "POST", "/{name}/import", "admin", answers.Imported, responses=_CREATED, openapi_extra=_UPLOAD
)
async def import_files(
    request: Request, name: ExperimentName, options: Annotated[Import, Query()]
) -> Response:
    """Import results from CSV, TSV or xlsx, or a whole experiment from its export: one file as
    the body, or several as a form, gzipped or not. It is all or nothing, and results that an
    earlier import brought are passed over. Where a file is ambiguous, the 422 names the option
    that settles it (`--design` there is `design` here)."""
    async with body_of(request) as body:
        if request.headers.get("content-type", "").lower().startswith("multipart/form-data"):
            files = await _parts(request, body)
        else:
            files = [(options.filename or "upload", body)]
        # A form's boundary changes with each try, so the key covers the files alone.
        key = request_key(
            request, *(part for file, data in files for part in (file.encode(), data))
        )
        return respond(
            await asyncio.to_thread(uploads.upload, service_of(request), name, files, options, key)
        )


@route("GET", "/{name}/export", "reader", responses={200: {"content": {"text/csv": {}}}})
async def export_experiment(
    request: Request, name: ExperimentName, query: Annotated[Export, Query()]
) -> Response:
    """Download the whole experiment, which imports into any other server; or its designs or
    observations. In CSV, text that looks like a formula gets a leading apostrophe."""
    service = service_of(request)
    if query.content == "experiment" and query.format == "csv":
        raise Invalid("csv is for content=designs or content=observations", "format")

    def export() -> Iterator[bytes]:
        if query.content == "designs":
            return exporting.designs(service.snapshot(name), query.format)
        if query.content == "observations":
            return exporting.observations(service.records(name), query.format)
        return exporting.archive(service.records(name, with_imports=True))

    stream = await asyncio.to_thread(export)
    file = f"{name}-{query.content}.{query.format}"
    headers = {"Content-Disposition": f'attachment; filename="{file}"'}
    return StreamingResponse(stream, headers=headers, media_type=_MEDIA[query.format])
