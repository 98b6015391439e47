"""Requests that are retried until they are answered, and take effect once."""

import json
import random
import secrets
import time
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import IO, Any

import httpx

_PASSING = {408, 429, 502, 503, 504}


class ServiceError(Exception):
    """The service refused a request or, with `status` None, could not be reached."""

    def __init__(
        self, detail: str, status: int | None = None, errors: Iterable[dict[str, str]] = ()
    ) -> None:
        super().__init__(detail)
        self.status = status
        self.errors = list(errors)


def _refusal(response: httpx.Response) -> ServiceError:
    try:
        problem = response.json()
        return ServiceError(problem["detail"], response.status_code, problem["errors"])
    except (ValueError, KeyError, TypeError):
        detail = f"{response.url.host} answered {response.status_code}; is simselect at that URL?"
        return ServiceError(detail, response.status_code)


def _plain(value: Any) -> Any:
    if hasattr(value, "tolist"):  # NumPy's arrays and scalars.
        return value.tolist()
    if isinstance(value, Mapping):
        return dict(value)
    if isinstance(value, Iterable) and not isinstance(value, bytes):
        return list(value)
    raise TypeError(f"{value!r} cannot be sent as JSON")


class Connection:
    def __init__(self, url: str, token: str | None, timeout: float, patience: float) -> None:
        self.patience = patience
        try:
            address = httpx.URL(url if "://" in url else f"http://{url}")
        except httpx.InvalidURL as error:
            raise ServiceError(f"the URL cannot be read: {error}") from None
        if address.scheme not in ("http", "https") or not address.host:
            raise ServiceError("the URL must look like http://127.0.0.1:8000")
        if token and not (token.isascii() and token.strip().isprintable()):
            raise ServiceError("the token holds characters that no token has")
        self.url = str(address.copy_with(userinfo=b"")).rstrip("/")
        self._http = httpx.Client(
            base_url=address,
            headers={"Authorization": f"Bearer {token.strip()}"} if token else {},
            timeout=httpx.Timeout(timeout, connect=min(timeout, 5)),
            # A cluster's proxy settings must not catch requests to this machine.
            trust_env=address.host not in ("127.0.0.1", "localhost", "::1"),
        )

    def close(self) -> None:
        self._http.close()

    def call(
        self,
        method: str,
        path: str,
        body: Any = None,
        *,
        patience: float | None = None,
        on_retry: Callable[[ServiceError], None] | None = None,
        **options: Any,
    ) -> Any:
        """The answer's JSON. `on_retry` hears of each failed try, and may raise to give up."""
        headers = {"Idempotency-Key": secrets.token_hex(16)} if method == "POST" else {}
        if body is not None:
            options["content"] = json.dumps(body, default=_plain)
            headers["Content-Type"] = "application/json"
        deadline = time.monotonic() + (self.patience if patience is None else patience)
        pause, tried = 0.05, False
        while True:
            try:
                response = self._http.request(method, path, headers=headers, **options)
            except httpx.TransportError as cause:
                error = self._unreachable(cause)
            else:
                if response.is_success:
                    return self._json(response)
                if tried and (method, response.status_code) == ("DELETE", 404):
                    return None  # The try whose answer was lost did it.
                error = _refusal(response)
                if error.status not in _PASSING:
                    raise error
                if (after := response.headers.get("retry-after", "")).isdecimal():
                    pause = max(pause, 2 * min(int(after), 30))
            if on_retry:
                on_retry(error)
            if time.monotonic() >= deadline:
                raise error
            # Jitter keeps a farm from returning all at once.
            time.sleep(random.uniform(pause / 2, pause))
            pause, tried = min(2 * pause, 3.0), True

    def _json(self, response: httpx.Response) -> Any:
        try:
            return response.json() if response.content else None
        except ValueError:
            raise _refusal(response) from None

    def _unreachable(self, cause: Exception) -> ServiceError:
        why = str(cause) or type(cause).__name__
        return ServiceError(f"cannot reach {self.url} ({why}); is `simselect serve` running there?")

    def pages(self, path: str, key: str, **query: Any) -> Iterator[Any]:
        cursor = ""
        while cursor is not None:
            page = self.call("GET", path, params={"limit": 1000, "cursor": cursor, **query})
            yield from page[key]
            cursor = page["next_cursor"]

    def download(self, path: str, target: IO[bytes], **query: Any) -> None:
        try:
            with self._http.stream("GET", path, params=query) as response:
                if not response.is_success:
                    response.read()
                    raise _refusal(response)
                target.writelines(response.iter_bytes())
        except httpx.TransportError as cause:
            raise self._unreachable(cause) from None
