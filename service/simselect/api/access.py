"""Who may do what."""

import asyncio
import ipaddress
import math
import time
from functools import lru_cache
from urllib.parse import urlsplit

from fastapi import Request

from simselect.api.config import Config
from simselect.contract.errors import Forbidden, Unauthorized
from simselect.store import tokens
from simselect.store.database import Database


def is_loopback(host: str) -> bool:
    try:
        return host.lower() == "localhost" or ipaddress.ip_address(host).is_loopback
    except ValueError:
        return False


@lru_cache(maxsize=64)
def _names_this_machine(host: str) -> bool:
    try:
        return is_loopback(urlsplit(f"//{host}").hostname or "")
    except ValueError:
        return False


class Access:
    """With no token ever made, anyone on this machine is an admin; but no foreign web page is."""

    def __init__(self, database: Database, config: Config) -> None:
        self._database = database
        self._any_host = config.allow_anonymous
        token = config.admin_token
        self._fixed = {tokens.digest(token.get_secret_value()): "admin"} if token else {}
        self._roles: dict[str, str | None] = {}
        self._read_at = -math.inf
        self._reading: asyncio.Task[None] | None = None

    async def _read(self) -> None:
        try:
            started = time.monotonic()
            self._roles = await asyncio.to_thread(tokens.roles, self._database) | self._fixed
            self._read_at = started
        finally:
            self._reading = None

    async def role(self, request: Request, least: str) -> str:
        """The caller's role, which must be `least` or above."""
        if time.monotonic() - self._read_at > tokens.FRESH_SECONDS:
            self._reading = self._reading or asyncio.create_task(self._read())
            await asyncio.shield(self._reading)
        if not self._roles:
            self._check_browser(request)
            return "admin"
        scheme, _, token = request.headers.get("authorization", "").partition(" ")
        role = self._roles.get(tokens.digest(token.strip())) if scheme.lower() == "bearer" else None
        if role is None:
            raise Unauthorized("send a valid token as `Authorization: Bearer TOKEN`")
        if tokens.ROLES.index(role) < tokens.ROLES.index(least):
            raise Forbidden(f"this needs a token with the role {least}, and yours is a {role}'s")
        return role

    def _check_browser(self, request: Request) -> None:
        host, origin = request.headers.get("host", "localhost"), request.headers.get("origin")
        # A page can point a name of its own at 127.0.0.1, but cannot change the Host it sends.
        if not (self._any_host or _names_this_machine(host)):
            raise Forbidden(
                "a server without tokens answers only as localhost; create a token", "Host"
            )
        if origin is not None and origin.partition("://")[2].lower() != host.lower():
            raise Forbidden("pages from other sites may not use a server without tokens", "Origin")
