"""Plain keep-alive clients. A cycle is one stored observation and one new lease."""

import asyncio
import http.client
import json
import random
import time
from collections.abc import Callable
from typing import Any

from tests.support.api import ROOT, fresh
from tests.support.servers import Server

# The best designs tie, so this rule is checked on every cycle and never met.
STOP = {"indifference": 1e-3, "stop": {"confidence": 0.95}}
_NOISE = random.Random(0)


class Plain:
    def __init__(self, server: Server) -> None:
        self._connection = http.client.HTTPConnection("127.0.0.1", server.port)
        self._used = time.monotonic()

    def __call__(self, path: str, body: Any = None) -> Any:
        if time.monotonic() - self._used > 4:  # The server may have hung up by now.
            self._connection.close()
        data = None if body is None else json.dumps(body).encode()
        headers = {"Content-Type": "application/json"}
        self._connection.request("POST" if data else "GET", path, data, headers)
        response = self._connection.getresponse()
        answer, self._used = json.loads(response.read()), time.monotonic()
        assert response.status < 300, answer
        return answer


class Loop:
    """An experiment past its first stage: means rise to 5, the top tenth tie, deviation 1."""

    def __init__(self, server: Server, designs: int = 25, **settings: Any) -> None:
        self.server, self.send, self.designs = server, Plain(server), designs
        body = {"name": fresh(), "goal": "maximize", "grid": {"x": [*range(designs)]}} | settings
        first = self.send(ROOT, body | {"seed": 1})["initial_samples"]
        self.path, self.observed = f"{ROOT}/{body['name']}", 0
        self.leases: list[Any] = []
        for start in range(0, designs, 1000):
            self._send_values(dict.fromkeys(range(designs)[start : start + 1000], first))

    def _value(self, design: int) -> float:
        return _NOISE.gauss(5 * min(design / self.designs / 0.9, 1), 1)

    def _send_values(self, counts: dict[int, int]) -> None:
        given = [
            {"design": f"x={design}", "values": [self._value(design) for _ in range(count)]}
            for design, count in counts.items()
        ]
        self.observed += self.send(f"{self.path}/observations", {"observations": given})["recorded"]

    def grow(self, total: int) -> "Loop":
        """In steps that leave as long a history as single cycles would."""
        while (left := total - self.observed) > 0:
            step = min(self.observed // 98 + 1, left, 10_000)
            self._send_values({_NOISE.randrange(self.designs - 3, self.designs): step})
        return self

    def request(self, leases: list[Any], count: int) -> dict[str, Any]:
        results = [
            {"lease": each["id"], "value": self._value(each["params"]["x"])} for each in leases
        ]
        return {"observations": results, "next": {"count": count}}

    def cycle(self, count: int = 1) -> int:
        answer = self.send(f"{self.path}/observations", self.request(self.leases, count))
        assert answer["state"] == "running"
        self.leases = answer["leases"]
        return answer["recorded"]


def rate(work: Callable[[], int], seconds: float = 0.5) -> float:
    """Cycles a second; `work` says how many it did."""
    work()
    began, done = time.perf_counter(), 0
    while (spent := time.perf_counter() - began) < seconds:
        done += work()
    return done / spent


async def _client(loop: Loop, until: float, times: list[float]) -> None:
    reader, writer = await asyncio.open_connection("127.0.0.1", loop.server.port)
    start, leases = f"POST {loop.path}/observations HTTP/1.1\r\nHost: localhost\r\n", []
    while (began := time.perf_counter()) < until:
        body = json.dumps(loop.request(leases, 1))
        writer.write(f"{start}Content-Length: {len(body)}\r\n\r\n{body}".encode())
        head = await reader.readuntil(b"\r\n\r\n")
        size = int(head.partition(b"content-length:")[2].split()[0])
        answer = json.loads(await reader.readexactly(size))
        assert head.startswith(b"HTTP/1.1 200"), answer
        leases = answer["leases"]
        times += [time.perf_counter() - began] * answer["recorded"]
    writer.close()


def crowd(loop: Loop, clients: int, seconds: float = 2.0) -> tuple[float, list[float]]:
    """Cycles a second and each one's time, with every client on a connection of its own."""
    times: list[float] = []
    began = time.perf_counter()

    async def together() -> None:
        await asyncio.gather(*(_client(loop, began + seconds, times) for _ in range(clients)))

    asyncio.run(together())
    return len(times) / (time.perf_counter() - began), times
