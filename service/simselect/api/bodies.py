"""Reading request bodies within the limits, whether or not their length is announced."""

import asyncio
import re
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

from fastapi import Request
from starlette.requests import ClientDisconnect

from simselect.contract import limits
from simselect.contract.errors import Invalid, TooLarge, Unavailable
from simselect.contract.fields import Model, parse

SMALL = 256 * 2**10
_UPLOAD_SECONDS = 300
_TEXT = re.compile(rb'"(?:[^"\\]++|\\.)*+"?', re.DOTALL)
_ENDED = "ended early; send it again"
_TOO_LARGE = "is over 64 MB; send it in parts"


async def small_body(request: Request) -> bytes | None:
    """One that is announced as small, with none of `body_of`'s cost."""
    length = request.headers.get("content-length", "")
    if not (length.isdecimal() and int(length) <= SMALL):
        return None
    body = bytearray()
    while (message := await request.receive())["type"] == "http.request":
        body += message.get("body", b"")
        if not message.get("more_body"):
            return bytes(body)
    raise Invalid(_ENDED, "body")


@asynccontextmanager
async def body_of(request: Request) -> AsyncIterator[bytes]:
    """Large bodies take turns for as long as they are in use, which bounds the memory in all."""
    length = request.headers.get("content-length", "")
    if length.isdecimal() and int(length) > limits.BODY_BYTES:
        raise TooLarge(_TOO_LARGE, "body")
    stream, body = request.stream(), bytearray()

    async def read(most: int) -> bool:
        try:
            async for chunk in stream:
                body.extend(chunk)
                if len(body) > most:
                    return False
        except ClientDisconnect:
            raise Invalid(_ENDED, "body") from None
        return True

    if await read(SMALL):
        yield bytes(body)
        return
    async with request.app.state.large_bodies:
        try:
            async with asyncio.timeout(_UPLOAD_SECONDS):
                if not await read(limits.BODY_BYTES):
                    raise TooLarge(_TOO_LARGE, "body")
        except TimeoutError:
            raise Unavailable("the body came too slowly; send it again, or in parts") from None
        whole = bytes(body)
        body.clear()
        yield whole


def _values(body: bytes) -> int:
    # Containers weigh more than scalars once parsed.
    return body.count(b",") + 2 * (body.count(b"[") + body.count(b"{"))


def parse_json(model: type[Model], body: bytes, most_values: int) -> Model:
    if len(body) > SMALL and _values(body) > most_values:
        # Commas within text do not count; text is taken out only if there is not too much of it.
        texts = body.count(b'"') - body.count(b'\\"')
        if texts > 4 * most_values or _values(_TEXT.sub(b"", body)) > most_values:
            raise TooLarge(f"holds over {most_values:,} JSON values; send it in parts", "body")
    return parse(model, body.removeprefix(b"\xef\xbb\xbf").strip() or b"{}")
