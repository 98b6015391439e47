"""The way to the service: a company's proxy, and its certificate authority."""

import ipaddress
import os
import ssl
import urllib.request
from contextlib import suppress
from typing import NamedTuple

import httpx


class Proxy(NamedTuple):
    url: str
    variable: str

    def __str__(self) -> str:
        scheme, _, rest = self.url.partition("://")
        return f"the proxy {scheme}://{rest.rpartition('@')[2]} (from {self.variable})"


def _is_exempt(address: httpx.URL, no_proxy: str) -> bool:
    """By name, domain, address or range. httpx's own reading breaks on an IPv6 range."""
    host, entries = address.host, [each.strip() for each in no_proxy.split(",")]
    with suppress(ValueError):
        ip = ipaddress.ip_address(host)
        if ip.is_loopback or ip.is_unspecified:
            return True
        for entry in entries:
            with suppress(ValueError):
                if ip in ipaddress.ip_network(entry.replace("[", "").replace("]", ""), False):
                    return True
    port = address.port or {"http": 80, "https": 443}[address.scheme]
    names = (each.lower().rpartition("://")[2].lstrip("*.") for each in [*entries, "localhost"])
    targets = f".{host}", f".{host}:{port}"
    return "*" in entries or any(at.endswith(f".{name}") for name in names for at in targets)


def proxy_for(address: httpx.URL) -> Proxy | None:
    found = urllib.request.getproxies()
    scheme = address.scheme if found.get(address.scheme) else "all"
    if not (url := found.get(scheme)) or _is_exempt(address, found.get("no", "")):
        return None
    variable = f"{scheme}_proxy"
    source = variable if variable in os.environ else variable.upper()
    source = source if source in os.environ else "the system's settings"
    return Proxy(url if "://" in url else f"http://{url}", source)


def trusting(ca_file: str | os.PathLike[str] | None) -> ssl.SSLContext:
    """The usual authorities, and those in the file."""
    context = httpx.create_ssl_context()
    if ca_file:
        context.load_verify_locations(ca_file)
    return context


def is_untrusted(error: BaseException | None) -> bool:
    while error and not isinstance(error, ssl.SSLCertVerificationError):
        error = error.__cause__ or error.__context__
    return error is not None
