"""A running plant: what a series' memory is worth, how often a switch is wrong, and the server."""

import random
import socket
import statistics
import tempfile
import time
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from datetime import datetime
from typing import Any

import numpy as np

from benchmarks import report
from benchmarks.load import Loop, Plain
from benchmarks.studies import SEED
from simselect.contract.answers import Lease
from simselect.study.runs import estimate
from simselect.study.tables import shown
from simselect.study.twins import BUDGET, TWINS, Shift, shifts
from tests.support.api import ROOT
from tests.support.memory import InMemory
from tests.support.postgres import Postgres
from tests.support.receiver import Receiver, finishes_under_kills
from tests.support.servers import Server, until

_SERIES = 20


def _series(name: str, count: int, **settings: Any) -> list[list[Shift]]:
    """From shift 20 on."""
    return [[*shifts(TWINS[name], count, SEED + at, **settings)][20:] for at in range(_SERIES)]


def _losses(series: list[list[Shift]], pick: Callable[[Shift], Any]) -> Any:
    return np.array([[shift.landscape.loss(pick(shift)) for shift in each] for each in series])


def _after(shift: Shift) -> Any:
    return shift.after.best.params


def memory() -> None:
    report.head("Shifts 20 to 39", "plant", "pick", "within the indifference", "mean loss")
    for name, twin in TWINS.items():
        ours, fresh = _series(name, 40), _series(name, 40, memory=False)
        for label, loss in (
            ("series", _losses(ours, _after)),
            ("series, before any run", _losses(ours, lambda each: each.before.best.params)),
            ("nominal design", _losses(ours, lambda _, twin=twin: twin.nominal)),
            ("new search", _losses(fresh, _after)),
        ):
            good = loss <= ours[0][0].after.indifference
            report.row(
                name, label, *(shown(estimate(each.mean(axis=1)), 2) for each in (good, loss))
            )


def change() -> None:
    report.head(
        "Mean loss after a hidden change", "plant", "pick", *(f"shift {at + 1}" for at in range(5))
    )
    for name in TWINS:
        ours, fresh = (_series(name, 25, change_at=20, memory=each) for each in (True, False))
        for label, loss in (
            ("series, before any run", _losses(ours, lambda each: each.before.best.params)),
            ("series", _losses(ours, _after)),
            ("new search", _losses(fresh, _after)),
        ):
            report.row(name, label, *(shown(estimate(each), 2) for each in loss.T))


_MARGIN = 0.5
_TEN = {"designs": [f"d{each}" for each in range(10)], "budget": 1000}
_SEARCH = {"space": {"x": {"min": 0, "max": 60}}, "budget": 400}
_CASES: dict[str, dict[str, Any]] = {
    "2 designs, 200 runs": {"designs": ["d0", "d1"], "budget": 200},
    "10 designs, 1,000 runs": _TEN,
    "the same, with a deadline after about 600; good results come first": _TEN
    | {"budget": None, "deadline": 15},
    "the same, lognormal": _TEN | {"noise": "lognormal"},
    "the same, common random numbers": _TEN | {"common_random_numbers": True},
    "10 designs, 300 runs of `aeoc-b`": _TEN | {"procedure": "aeoc-b", "budget": 300},
    "10 designs, to confidence 0.9": _TEN
    | {"budget": None, "stop": {"confidence": 0.9}, "indifference": 0.4},
    "search, 400 runs": _SEARCH,
}


def _switched(seed: int, gain: float, noise: str = "normal", **settings: Any) -> tuple[bool, int]:
    """Every rival is right at the margin, but for one design or hill that has `gain`."""

    def simulate(lease: Lease) -> float:
        luck, own = random.Random(lease.seed), random.Random(f"{lease.seed} {lease.design}")
        z = 0.8 * luck.gauss(0, 1) + 0.6 * own.gauss(0, 1)
        at = lease.params.get("x", 0) / 10 if lease.params else int(lease.design[1:])
        mean = min(at, 1) * _MARGIN + max(1 - abs(at - (4 if lease.params else 1)), 0) * (
            gain - _MARGIN
        )
        return mean + ((np.exp(z) - 1.649) / 2.161 if noise == "lognormal" else z)

    baseline = {"design": "x=0" if "space" in settings else "d0", "margin": _MARGIN}
    run, out = InMemory(baseline=baseline, seed=SEED + seed, **settings), []
    while run.experiment.progress.state == "running":
        out += [{"lease": each.id, "value": simulate(each)} for each in run.lease(40)]
        late = [each for each in out[-40:] if each["value"] < 0] if "deadline" in settings else []
        run.wait(1)
        run.record(*(each for each in out if each not in late))
        out = late
    decision = run.experiment.progress.decision
    return decision["recommendation"]["action"] == "switch", decision["observed"]


def switch() -> None:
    columns = "decisions", "`switch` at the margin", "at twice the margin", "its mean runs"
    report.head("Keep or switch", "experiment", *columns)
    for label, settings in _CASES.items():
        count = 100 if "space" in settings or "procedure" in settings else 200
        wrong, right = (
            np.array(
                [_switched(seed, times * _MARGIN, **settings) for seed in range(count // times)],
                float,
            )
            for times in (1, 2)
        )
        shares = shown(estimate(wrong[:, 0])), shown(estimate(right[:, 0]), 2)
        report.row(label, count, *shares, f"{right[:, 1].mean():.0f}")


def _databases() -> Iterator[tuple[str, str]]:
    with tempfile.TemporaryDirectory() as folder, Postgres() as postgres:
        yield "SQLite", f"{folder}/own.db"
        yield "PostgreSQL", postgres.new_database()


def kills() -> None:
    report.head("1,000 finishes, each under one id", "database", "servers killed", "requests")
    for name, database in _databases():
        report.row(name, *finishes_under_kills(database, 1000, 2))


def deadlines() -> None:
    report.head("Seconds past the deadline", "database", "finish, median", "most", "event, most")
    for name, database in _databases():
        with ExitStack() as stack:
            arrivals: deque[float] = deque()
            hook = Receiver(
                lambda _, arrivals=arrivals: (arrivals.append(time.time()), 204, {})[1:]
            )
            stack.enter_context(hook)
            both = [Plain(stack.enter_context(Server(database, **hook.settings))) for _ in "12"]
            for number in range(200):
                given = {"goal": "maximize", "designs": ["a", "b"], "webhook": hook.url}
                both[number % 2](ROOT, given | {"deadline": 0.2 + number % 7})
                time.sleep(0.03)
            until(lambda arrivals=arrivals: len(arrivals) >= 200)
            ends = [
                (each["deadline_at"], each["decision"]["decided_at"])
                for each in (event["data"] for event in hook.events())
            ]
        due, decided = np.array(
            [[datetime.fromisoformat(at).timestamp() for at in each] for each in ends]
        ).T
        cells = np.median(decided - due), max(decided - due), max(np.sort(arrivals) - np.sort(due))
        report.row(name, *(f"{each:.3f}" for each in cells))


def _rate(loop: Loop, seconds: float = 1.5) -> float:
    cycles, end = 0, time.perf_counter() + seconds
    while time.perf_counter() < end:
        loop.cycle()
        cycles += 1
    return cycles / seconds


def waiting() -> None:
    """Half wait for the busy experiment itself, and half for work in an idle series."""
    report.head("Cycles a second", "database", "alone", "beside 500 waiting", "ratio")
    for name, database in _databases():
        with Server(database) as server:
            loop, rates = Loop(server), []
            for _ in range(5):
                alone = _rate(loop)
                with ExitStack() as stack:
                    for start in [f"GET {loop.path}", "POST /v1/series/idle/leases"] * 250:
                        line = stack.enter_context(
                            socket.create_connection(("127.0.0.1", server.port))
                        )
                        line.sendall(f"{start}?wait=4 HTTP/1.1\r\nHost: localhost\r\n\r\n".encode())
                    time.sleep(1.5)
                    rates.append((alone, _rate(loop)))
                time.sleep(3)
        alone, beside = np.median(rates, axis=0)
        report.row(name, f"{alone:.0f}", f"{beside:.0f}", f"{beside / alone:.2f}")


def _shift(send: Plain, series: str, luck: np.random.Generator) -> tuple[float, float]:
    """Milliseconds until its first `best`, and of all its requests."""
    twin, spent = TWINS["stock"], []
    landscape = twin.landscape(False, **(context := twin.state(luck)))

    def timed(path: str, body: Any) -> Any:
        began, answer = time.perf_counter(), send(path, body)
        spent.append(1000 * (time.perf_counter() - began))
        return answer

    given = {"series": series, "context": context, "budget": BUDGET}
    path, results = f"{ROOT}/{timed(ROOT, landscape.settings | given)['name']}/observations", []
    while leases := timed(path, {"observations": results, "next": {"count": 8}})["leases"]:
        values = landscape.simulate(*([each[key] for each in leases] for key in ("params", "seed")))
        results = [{"lease": a["id"], "value": b} for a, b in zip(leases, values, strict=True)]
    return spent[0], sum(spent)


def age() -> None:
    """The two series' next 15 shifts are timed in turns."""
    with tempfile.TemporaryDirectory() as folder, Server(f"{folder}/own.db") as server:
        send, luck, ages = Plain(server), np.random.default_rng(SEED), (50, 1000)
        for each in ages:
            for _ in range(each):
                _shift(send, f"s{each}", luck)
        times = np.array([[_shift(send, f"s{each}", luck) for each in ages] for _ in range(15)])
        report.head("A series' age", "shift", "ms to create", "ms in all", "server MB")
        for each, column in zip(ages, times.transpose(1, 2, 0), strict=True):
            cells = (f"{statistics.median(row):.0f}" for row in column)
            report.row(f"{each:,}", *cells, f"{server.megabytes():.0f}")


if __name__ == "__main__":
    parts = (memory, change, switch, kills, deadlines, waiting, age)
    report.run({each.__name__: each for each in parts})
