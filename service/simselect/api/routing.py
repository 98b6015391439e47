"""What every route shares: access, body limits, idempotency keys and documentation."""

import asyncio
import hashlib
import re
from collections.abc import Awaitable, Callable, Coroutine
from typing import Annotated, Any, TypeVar, get_type_hints

from fastapi import Body, FastAPI, Path, Request, Response
from fastapi.routing import APIRoute
from pydantic import BaseModel
from starlette.types import ASGIApp, Receive, Scope, Send

from simselect.api import problems
from simselect.api.bodies import SMALL, body_of, parse_json, small_body
from simselect.contract import limits
from simselect.contract.answers import Answer
from simselect.contract.errors import Invalid, NotFound, Refusal
from simselect.contract.fields import NAME_PATTERN
from simselect.contract.settings import AddDesigns
from simselect.experiments.runtime.replies import Reply, RequestKey
from simselect.experiments.runtime.service import Action, Service

T = TypeVar("T")
Endpoint = TypeVar("Endpoint", bound=Callable[..., Any])
ExperimentName = Annotated[
    str, Path(description="The experiment's name.", openapi_examples={"lines": {"value": "lines"}})
]
_NAME = re.compile(NAME_PATTERN)
_KEY = re.compile(r"[ -~]{1,255}")


def example(**bodies: Any) -> Any:
    return Body(openapi_examples={name: {"value": body} for name, body in bodies.items()})


def request_key(request: Request, *body: bytes) -> RequestKey | None:
    key = request.headers.get("idempotency-key")
    if key is None:
        return None
    if not _KEY.fullmatch(key):
        raise Invalid("must be 1 to 255 printable ASCII characters", "Idempotency-Key")
    digest = hashlib.sha256(
        request.scope["path"].encode() + b"?" + request.scope["query_string"] + b"\0"
    )
    for part in body:
        digest.update(part)
    return RequestKey(key, digest.hexdigest()[:32])


class Route(APIRoute):
    """An endpoint with a `body` is called directly. FastAPI's own way would read any amount,
    and parse it on the event loop."""

    def get_route_handler(self) -> Callable[[Request], Coroutine[Any, Any, Response]]:
        model = get_type_hints(self.endpoint).get("body")
        handler = self._with_body(model) if model else super().get_route_handler()
        role = (self.openapi_extra or {}).get("x-role")

        async def handle(request: Request) -> Response:
            if role:
                request.state.role = await request.app.state.access.role(request, role)
            for key, kind in (("name", "experiment"), ("series", "series")):
                name = request.path_params.get(key)
                if name is not None and not (len(name) <= 100 and _NAME.fullmatch(name)):
                    raise NotFound(f"no {kind} can have that name")
            return await handler(request)

        return handle

    def _with_body(self, model: type[BaseModel]) -> Callable[[Request], Awaitable[Response]]:
        most = limits.VALUES_WITH_DESIGNS if issubclass(model, AddDesigns) else limits.VALUES

        async def answer(request: Request, raw: bytes) -> Response:
            if len(raw) > SMALL:
                body = await asyncio.to_thread(parse_json, model, raw, most)
            else:
                body = parse_json(model, raw, most)
            request.state.key = request_key(request, raw) if request.method == "POST" else None
            return await self.endpoint(request=request, body=body, **request.path_params)

        async def handle(request: Request) -> Response:
            if (raw := await small_body(request)) is not None:
                return await answer(request, raw)
            async with body_of(request) as raw:
                return await answer(request, raw)

        return handle


class Shortcut:
    """Answers the busiest routes past FastAPI's own layers, which cost a tenth of a cycle."""

    def __init__(self, app: ASGIApp, routes: list[Route]) -> None:
        self._app, self._routes = app, [(each, each.get_route_handler()) for each in routes]

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        plain = scope.get("method") == "POST" and not scope.get("root_path")
        for route, handle in self._routes if plain else ():
            if found := route.path_regex.match(scope["path"]):
                scope.update(route=route, path_params=found.groupdict())
                try:
                    response = await handle(Request(scope, receive))
                except Refusal as refusal:
                    response = problems.refused(refusal)
                return await response(scope, receive, send)
        return await self._app(scope, receive, send)


class Routes:
    """Routes of one tag. They join the app's own router, which is quicker than a nested one."""

    def __init__(self, tag: str, prefix: str = "/v1/experiments") -> None:
        self._tag, self._prefix = tag, prefix
        self._routes: list[tuple[str, Callable[..., Any], dict[str, Any]]] = []

    def __call__(
        self, method: str, path: str, role: str | None, answer: Any = None, **options: Any
    ) -> Callable[[Endpoint], Endpoint]:
        def register(endpoint: Endpoint) -> Endpoint:
            extra = options.pop("openapi_extra", {}) | ({"x-role": role} if role else {})
            options.update(
                methods=[method], response_model=answer, tags=[self._tag], openapi_extra=extra
            )
            self._routes.append((self._prefix + path, endpoint, options))
            return endpoint

        return register

    def install(self, app: FastAPI) -> None:
        for path, endpoint, options in self._routes:
            app.router.add_api_route(
                path,
                endpoint,
                route_class_override=Route,
                operation_id=endpoint.__name__,
                **options,
            )


def service_of(request: Request) -> Service:
    return request.app.state.service


def respond(reply: Reply) -> Response:
    return Response(reply.body, reply.status, media_type="application/json")


async def reading(request: Request, work: Callable[[Service], Answer]) -> Response:
    service = service_of(request)
    return respond(
        await asyncio.wrap_future(service.readers.submit(lambda: Reply.of(work(service))))
    )


async def writing(
    request: Request,
    name: str,
    action: Action[T],
    given: T,
    *,
    repeatable: bool = True,
    brief: bool = False,
) -> Response:
    soon = asyncio.get_running_loop().call_soon if brief else None
    future = service_of(request).write(
        name, action, given, request.state.key, repeatable=repeatable, soon=soon
    )
    if brief:
        await asyncio.sleep(0)
    return respond(future.result() if future.done() else await asyncio.wrap_future(future))
