"""Where events may be sent, and sending one, signed as Standard Webhooks lays down."""

import asyncio
import base64
import binascii
import hmac
import re
import ssl
import time
from functools import cached_property
from urllib.parse import urlsplit

import httpx

from simselect.contract.errors import Invalid
from simselect.experiments.runtime.outbox import ATTEMPT_SECONDS, Event, Outcome

# Receivers read these differently, and could be led out of a listed path.
_ESCAPES = re.compile(r"\\|%(2e|2f|5c|25|00)|/\.\.?(/|;|%3b|$)", re.IGNORECASE)
_LEAST_KEY = 16


def _parsed(text: str) -> httpx.URL:
    try:
        url, written = httpx.URL(text), urlsplit(text)
        valid = url.scheme in ("http", "https") and url.host and written.port != 0
    except (httpx.InvalidURL, ValueError):
        valid = False
    if not valid:
        raise ValueError("must be a URL such as https://twin.example/decided")
    if "@" in written.netloc or "#" in text:
        raise ValueError("must hold no user, password or fragment")
    if _ESCAPES.search(written.path):
        raise ValueError("must have a plain path, without dot segments or encoded slashes")
    return url


def listed_urls(text: str) -> list[httpx.URL]:
    return [_parsed(each) for each in re.findall(r"[^\s,]+", text)]


def keys_of(secrets: str) -> list[bytes]:
    """Several are for changing over: an event is signed with each."""
    try:
        texts = (each.removeprefix("whsec_").rstrip("=") for each in secrets.split())
        keys = [base64.b64decode(each + "=" * (-len(each) % 4), validate=True) for each in texts]
    except (binascii.Error, ValueError):
        keys = [b""]
    if any(len(each) < _LEAST_KEY for each in keys):
        raise ValueError(
            f"must be whsec_ and at least {_LEAST_KEY} bytes in base64, as from"
            " `echo whsec_$(openssl rand -base64 32)`"
        )
    return keys


def _covers(listed: httpx.URL, url: httpx.URL) -> bool:
    def origin(each: httpx.URL) -> tuple[str, bytes, int]:
        return each.scheme, each.raw_host, each.port or (443 if each.scheme == "https" else 80)

    folder = listed.path.rstrip("/") + "/"
    return (
        origin(listed) == origin(url)
        and (url.path == listed.path or url.path.startswith(folder))
        and listed.query in (b"", url.query)
    )


class Webhooks:
    def __init__(self, urls: str = "", secrets: str = "") -> None:
        self._listed, self._keys = listed_urls(urls), keys_of(secrets)
        self.unsigned = bool(self._listed and not self._keys)

    def check(self, text: str) -> httpx.URL:
        try:
            url = _parsed(text)
        except ValueError as error:
            raise Invalid(str(error), "webhook") from None
        if not any(_covers(each, url) for each in self._listed):
            raise Invalid(
                "is not under a URL that the operator has listed in SIMSELECT_WEBHOOK_URLS",
                "webhook",
            )
        return url

    @cached_property
    def _transport(self) -> httpx.AsyncHTTPTransport:
        """Unlike a client, it has no redirects, proxies or cookies."""
        return httpx.AsyncHTTPTransport(verify=ssl.create_default_context())

    def _headers(self, event: Event) -> dict[str, str]:
        headers = {
            "content-type": "application/cloudevents+json; charset=utf-8",
            "user-agent": "simselect",
            "webhook-id": event.id,
            "webhook-timestamp": (now := str(int(time.time()))),
        }
        signed = f"{event.id}.{now}.{event.body}".encode()
        digests = (base64.b64encode(hmac.digest(key, signed, "sha256")) for key in self._keys)
        signature = " ".join(f"v1,{each.decode()}" for each in digests)
        return headers | ({"webhook-signature": signature} if signature else {})

    async def send(self, event: Event) -> Outcome:
        try:
            url = self.check(event.url)  # The list may have changed, or the experiment be imported.
            request = httpx.Request("POST", url, headers=self._headers(event), content=event.body)
            async with asyncio.timeout(ATTEMPT_SECONDS):
                response = await self._transport.handle_async_request(request)
                await response.aclose()
        except Invalid as refusal:
            return Outcome(str(refusal))
        except TimeoutError:
            return Outcome(f"no answer within {ATTEMPT_SECONDS:g} s")
        except (httpx.TransportError, OSError) as error:
            return Outcome(f"cannot be reached ({type(error).__name__}: {str(error)[:200]!r})")
        words = f"answered {response.status_code}"
        if response.is_success or response.status_code == httpx.codes.GONE:
            return Outcome(words, "delivered" if response.is_success else "failed")
        after = response.headers.get("retry-after", "")[:9]
        words += ", and redirects are not followed" * response.is_redirect
        return Outcome(words, pause=float(after) if after.isascii() and after.isdecimal() else 0.0)
