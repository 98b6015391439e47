"""Prometheus metrics. Labels hold route templates, never users' names."""

import os
from functools import cache
from typing import Any

from prometheus_client import REGISTRY, CollectorRegistry, Counter, Histogram, generate_latest
from prometheus_client.multiprocess import MultiProcessCollector

_METHODS = {"GET", "POST", "PATCH", "DELETE"}
_REQUESTS = Counter("simselect_requests", "Requests answered", ["method", "route", "status"])
_SECONDS = Histogram(
    "simselect_request_seconds",
    "Time to answer",
    ["method", "route"],
    buckets=(0.001, 0.0025, 0.005, 0.01, 0.025, 0.1, 0.25, 1, 5),
)
_EVENTS = {
    event: Counter(f"simselect_{event}", f"{text} committed by this server")
    for event, text in (
        ("observations", "Observations"),
        ("leases", "Leases"),
        ("failures", "Failed runs"),
    )
}


@cache
def _series(method: str, route: str, status: int) -> tuple[Any, Any]:
    return _REQUESTS.labels(method, route, status), _SECONDS.labels(method, route)


def answered(method: str, route: str, status: int, seconds: float) -> None:
    requests, times = _series(method if method in _METHODS else "other", route, status)
    requests.inc()
    times.observe(seconds)


def committed(event: str, count: int) -> None:
    _EVENTS[event].inc(count)


def render() -> bytes:
    if "PROMETHEUS_MULTIPROC_DIR" not in os.environ:
        return generate_latest(REGISTRY)
    registry = CollectorRegistry()
    MultiProcessCollector(registry)  # type: ignore[no-untyped-call]
    return generate_latest(registry)
