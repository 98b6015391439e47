"""Requests that are retried until they are answered, and take effect once."""

import json
import math
import os
import random
import secrets
import threading
import time
from collections.abc import Iterable, Iterator, Mapping
from datetime import datetime, timedelta
from pathlib import Path
from typing import IO, Any

import httpx

from simselect.client import network
from simselect.client.designs import rows_of
from simselect.client.notices import Notices

HELD_SECONDS = 25  # How long a request asks to be held: within what proxies commonly allow.
_PASSING = {408, 429, 502, 503, 504}
_TOLD_PATIENCE = 5.0  # A shorter wait ends in its error soon enough.


class ServiceError(Exception):
    """The service refused a request or, with `status` None, could not be reached."""

    def __init__(
        self, detail: str, status: int | None = None, errors: Iterable[dict[str, str]] = ()
    ) -> None:
        super().__init__(detail)
        self.status = status
        self.errors = list(errors)


class Refused(ServiceError):
    """By the service itself, and not by something in between."""


class Stopped(Exception):
    pass


def _plain(value: Any) -> Any:
    if (rows := rows_of(value)) is not None:
        return rows
    if hasattr(value, "tolist"):  # NumPy's arrays and scalars.
        return value.tolist()
    if isinstance(value, datetime):
        return value.isoformat()
    if isinstance(value, timedelta):
        return value.total_seconds()
    if isinstance(value, Mapping):
        return dict(value)
    if isinstance(value, Iterable) and not isinstance(value, bytes):
        return list(value)
    raise TypeError(f"{value!r} cannot be sent as JSON")


class Connection:
    def __init__(
        self,
        url: str,
        token: str | None,
        timeout: float,
        patience: float,
        ca_file: str | os.PathLike[str] | None,
        transport: httpx.BaseTransport | None = None,
    ) -> None:
        self.patience = patience
        self.spool: Path | None = None  # In place of the user's, if the database will not last.
        try:
            address = httpx.URL(url if "://" in url else f"http://{url}")
        except httpx.InvalidURL as error:
            raise ServiceError(f"the URL cannot be read: {error}") from None
        if address.scheme not in ("http", "https") or not address.host:
            raise ServiceError("the URL must look like http://127.0.0.1:8000")
        if token and not (token.isascii() and token.strip().isprintable()):
            raise ServiceError("the token holds characters that no token has")
        self.url = str(address.copy_with(userinfo=b"")).rstrip("/")
        self._notices, self._proxy = Notices(self.url), network.proxy_for(address)
        try:
            context = network.trusting(ca_file)
        except OSError as error:
            file = ca_file or "SSL_CERT_FILE"
            raise ServiceError(f"cannot read certificates from {file}: {error}") from None
        try:
            self._http = httpx.Client(
                base_url=address,
                headers={"Authorization": f"Bearer {token.strip()}"} if token else {},
                timeout=httpx.Timeout(timeout, connect=min(timeout, 5)),
                verify=context,
                proxy=self._proxy and self._proxy.url,
                trust_env=False,
                transport=transport,
            )
        except (ImportError, ValueError, httpx.InvalidURL):
            raise ServiceError(
                f"cannot use {self._proxy}; add {address.host} to no_proxy, name an http:// proxy,"
                " or for socks5:// install httpx[socks]"
            ) from None

    def close(self) -> None:
        self._http.close()

    def call(
        self,
        method: str,
        path: str,
        body: Any = None,
        *,
        patience: float | None = None,
        stop: threading.Event | None = None,
        held: float = 0,
        key: str | None = None,
        **options: Any,
    ) -> Any:
        """The answer's JSON. Once `stop` is set, a try that fails raises `Stopped`.

        The service may hold the request for `held` seconds, which is then no sign of trouble.
        """
        if held:
            usual = self._http.timeout
            options["timeout"] = httpx.Timeout((usual.read or 0) + held, connect=usual.connect)
        headers = {"Idempotency-Key": key or secrets.token_hex(16)} if method == "POST" else {}
        if body is not None:
            options["content"] = json.dumps(body, default=_plain)
            headers["Content-Type"] = "application/json"
        patience = self.patience if patience is None else patience
        deadline, pause, tried = time.monotonic() + patience, 0.05, False
        while True:
            try:
                with self._notices.waiting(held):
                    response = self._http.request(method, path, headers=headers, **options)
            except httpx.TransportError as cause:
                error = self._unreachable(cause)
                if network.is_untrusted(cause):
                    raise error from None
            else:
                if response.is_success:
                    self._notices.answered()
                    return self._json(response)
                if tried and (method, response.status_code) == ("DELETE", 404):
                    return None  # The try whose answer was lost did it.
                error = self._refusal(response)
                if error.status not in _PASSING:
                    raise error
                if (after := response.headers.get("retry-after", "")).isdecimal():
                    pause = max(pause, 2 * min(int(after), 30))
            if time.monotonic() >= deadline:
                raise error
            if patience > _TOLD_PATIENCE:
                limit = "until it answers" if patience == math.inf else f"for {patience:g} s"
                self._notices.tell("away", f"{error} (trying again {limit})")
            # Jitter keeps a farm from returning all at once.
            if (stop or threading.Event()).wait(random.uniform(pause / 2, pause)):
                raise Stopped
            pause, tried = min(2 * pause, 3.0), True

    def _json(self, response: httpx.Response) -> Any:
        try:
            return response.json() if response.content else None
        except ValueError:
            raise self._refusal(response) from None

    def _refusal(self, response: httpx.Response) -> ServiceError:
        status = response.status_code
        try:
            problem = response.json()
            return Refused(problem["detail"], status, problem["errors"])
        except (ValueError, KeyError, TypeError):
            who = response.url.host + (f" or {self._proxy}" if self._proxy else "")
            return ServiceError(f"{who} answered {status}; is simselect at that URL?", status)

    def _unreachable(self, cause: Exception) -> ServiceError:
        why = str(cause) or type(cause).__name__
        if network.is_untrusted(cause):
            return ServiceError(
                f"the certificate of {self.url} is not trusted ({why}); if your company signs its"
                " own, name its CA file with --ca-file or SIMSELECT_CA_FILE"
            )
        if self._proxy:
            return ServiceError(
                f"cannot reach {self.url} through {self._proxy} ({why}); if the proxy is not"
                " needed, add the host to no_proxy"
            )
        return ServiceError(
            f"cannot reach {self.url} ({why}); is `simselect serve` running there?"
            " `simselect run` and `Client.local()` need no server"
        )

    def pages(self, path: str, key: str, **query: Any) -> Iterator[Any]:
        cursor = ""
        while cursor is not None:
            page = self.call("GET", path, params={"limit": 1000, "cursor": cursor, **query})
            yield from page[key]
            cursor = page["next_cursor"]

    def download(self, path: str, target: IO[bytes], **query: Any) -> None:
        try:
            with self._notices.waiting(), self._http.stream("GET", path, params=query) as response:
                if not response.is_success:
                    response.read()
                    raise self._refusal(response)
                target.writelines(response.iter_bytes())
        except httpx.TransportError as cause:
            raise self._unreachable(cause) from None
