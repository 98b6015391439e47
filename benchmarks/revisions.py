"""This tree against another revision, named by AGAINST: the same answers, and the same speed."""

import json
import os
import random
import re
import statistics
import subprocess
import tempfile
import time
from collections import Counter
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

from benchmarks import report
from tests.support.api import ROOT, Api, result
from tests.support.postgres import Postgres
from tests.support.servers import Server

_HERE, _AGAINST = Path(__file__).parents[1], os.environ.get("AGAINST", "HEAD")
_SURE = {"indifference": 0.3, "stop": {"confidence": 0.95}}
_LIMIT = {"objective": "value", "constraints": [{"output": "wip", "max": 3, "tolerance": 0.3}]}
_KINDS: list[dict[str, Any]] = [
    {"procedure": "apcs-b", "budget": 300},
    {"procedure": "kn", **_SURE},
    {"common_random_numbers": True, "goal": "minimize", **_SURE},
    {"select": 2, "max_pending": 12, **_LIMIT, **_SURE},
    {"outputs": {"value": {"range": [-1, 5]}}, **_SURE},
    {"outputs": {"value": {"exact": True}}},
]
_CHANGES: list[dict[str, Any]] = [
    *({"procedure": each} for each in ("kn", "auto", "aeoc-b")),
    *({"pause": True}, {"pause": False}, {"pause": False}, {"cancel": True}, {"tails": None}),
    *({"budget": 5000}, {"indifference": 0.05}, {"outputs": None}),
]
_READS = ["", "/next", "/next?procedure=ocba", "/posterior", "/history?points=5", "/export"]
_READS += [f"/{each}?limit=3&cursor=2" for each in ("designs", "observations", "history", "leases")]
_READS += ["/failures", "/workers", "/designs?search=1"]
_READS += [
    f"/export?content={a}&format={b}" for a in ("designs", "observations") for b in ("csv", "json")
]
# Times, and what the experiment's random nonce signs.
_VARYING = re.compile(r"\d{4}-\d\d-\d\dT[\d:.+Z]+|\b1\d{9}\.\d+|-[0-9a-f]{12}\b|\b[0-9a-f]{32}\b")


@contextmanager
def checked_out() -> Iterator[Path]:
    """The source of that revision."""
    with tempfile.TemporaryDirectory() as folder:
        archive = subprocess.check_output(["git", "archive", _AGAINST], cwd=_HERE)
        subprocess.run(["tar", "-x", "-C", folder], input=archive, check=True)
        yield Path(folder) / "service"


@contextmanager
def _trees() -> Iterator[dict[str, str]]:
    with checked_out() as other:
        yield {_AGAINST: str(other), "this tree": str(_HERE / "service")}


def _request(noise: random.Random, held: list[Any]) -> tuple[str, str, dict[str, Any]]:
    def outputs(lease: Any) -> dict[str, float]:
        return {"value": noise.gauss(lease["params"].get("x", 0) / 4, 1), "wip": noise.gauss(2, 1)}

    design, worker, kind = f"x={noise.randrange(6)}", noise.choice("abc"), noise.random()
    if held and kind < 0.5:
        some = noise.sample(held, min(len(held), noise.randint(1, 3)))
        held[:] = [each for each in held if each not in some or noise.random() < 0.05]
        body = {"observations": [result(each, outputs(each)) for each in some]}
        more = {"next": {"count": 2, "worker": worker}} if kind < 0.4 else {}
        return "POST", "/observations", {"json": body | more}
    if held and kind < 0.6:
        verb = noise.choice(["fail"] * 4 + ["renew", "release"])
        body = {"reason": "crash"} if verb == "fail" else {}
        return "POST", f"/leases/{noise.choice(held[-3:])['id']}/{verb}", {"json": body}
    if kind < 0.7:
        return "POST", "/leases", {"json": {"count": noise.randint(1, 3), "worker": worker}}
    if kind < 0.9:
        return "GET", noise.choice(_READS), {}
    summary = {"design": design, "count": 5, "mean": noise.random(), "variance": 1}
    table = "design,value,wip\n" + "".join(f"x={at % 3},{at % 5},2\n" for at in range(9))
    return noise.choice(
        [
            *[("PATCH", "", {"json": noise.choice(_CHANGES)})] * 4,
            ("POST", "/designs", {"json": {"grid": {"x": [noise.randrange(7)]}}}),
            ("POST", "/designs/retire", {"json": {"designs": [design]}}),
            ("POST", "/designs/restore", {"json": {"designs": [design]}}),
            ("POST", "/observations", {"json": {"observations": [summary]}}),
            ("POST", "/import?design=design&value=value", {"content": table}),
        ]
    )


def _comparable(answer: Any) -> Any:
    text = _VARYING.sub("0", answer.text)
    found = json.loads(text) if "json" in answer.headers.get("content-type", "") else text
    for part in found if isinstance(found, list) else ():
        part.get("leases", []).sort(key=str)  # An export's leases have no set order.
    return found


def _mixed_run(replicas: list[Server]) -> Iterator[tuple[str, int, Any]]:
    """Seeded requests of every kind, good and bad, each to either replica."""
    noise = random.Random(1)

    def send(method: str, path: str, **options: Any) -> tuple[Any, tuple[str, int, Any]]:
        answer = noise.choice(replicas).http.request(method, ROOT + path, **options)
        return answer, (method + path[:60], answer.status_code, _comparable(answer))

    for index, kind in enumerate(_KINDS * 2):
        name, held = f"e{index}", []
        body = {"name": name, "goal": "maximize", "grid": {"x": [0, 1, 2, 3]}, "seed": index}
        yield from (send("POST", "", json=body | kind)[1] for _ in range(2))
        for step in range(400):
            method, path, options = _request(noise, held)
            answer, seen = send(method, f"/{name}{path}", **options)
            held += answer.json().get("leases", []) if method == "POST" else []
            yield seen
            if step == 250:
                whole = send("GET", f"/{name}/export")[0].content
                yield send("DELETE", f"/{name}")[1]
                yield send("POST", f"/{name}/import", content=whole)[1]
        yield send("GET", "?limit=4")[1]


def answers() -> None:
    report.head("Answers to a mixed run", "database", "requests", "by status", "differing")
    with _trees() as trees, Postgres() as postgres, tempfile.TemporaryDirectory() as folder:
        for kind in ("SQLite", "PostgreSQL"):
            runs = []
            for at, tree in enumerate(trees.values()):
                url = f"{folder}/{at}.db" if kind == "SQLite" else postgres.new_database()
                with Server(url, PYTHONPATH=tree) as one, Server(url, PYTHONPATH=tree) as two:
                    # A replica on PostgreSQL reads the other's leases in no set order.
                    runs.append(list(_mixed_run([one, two] if kind == "SQLite" else [one])))
            differing = [pair for pair in zip(*runs, strict=True) if pair[0][1:] != pair[1][1:]]
            statuses = sorted(Counter(status for _, status, _ in runs[0]).items())
            report.row(kind, len(runs[0]), dict(statuses), len(differing))
            if differing:
                print(*differing[0], sep="\n")


def _rate(api: Api, batch: int, cycles: int) -> float:
    leases, start = api.lease(batch), time.perf_counter()
    for _ in range(cycles):
        results = (result(each, random.Random(each["seed"]).gauss(0, 1)) for each in leases)
        leases = api.record(*results, next={"count": batch})["leases"]
    rate = batch * cycles / (time.perf_counter() - start)
    api.record(*(result(each, 0) for each in leases))
    return rate


def speed() -> None:
    sure = {"indifference": 1e-3, "stop": {"confidence": 0.95}}
    cases = {
        "auto": ({}, 1),
        "auto, confidence": (sure, 1),
        "apcs-b": ({"procedure": "apcs-b"}, 1),
        "common random numbers": ({"common_random_numbers": True}, 1),
        "auto, batches of 64": ({}, 64),
    }
    with _trees() as trees, tempfile.TemporaryDirectory() as folder, ExitStack() as stack:
        report.head("Cycles a second: medians of 20 turns", "case", *trees, "ratio")
        servers = [
            stack.enter_context(Server(f"{folder}/{at}.db", PYTHONPATH=tree))
            for at, tree in enumerate(trees.values())
        ]
        for case, (settings, batch) in cases.items():
            apis = [Api.create(each, grid={"x": [*range(25)]}, **settings) for each in servers]
            turns = [
                [_rate(api, batch, 150 if batch == 1 else 20) for api in apis] for _ in range(20)
            ]
            rates = (f"{statistics.median(each):,.0f}" for each in zip(*turns, strict=True))
            report.row(case, *rates, f"{statistics.median(new / old for old, new in turns):.2f}")


if __name__ == "__main__":
    report.run({each.__name__: each for each in (answers, speed)})
