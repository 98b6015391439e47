"""Cycles a second beside Optuna and a bare route; flatness with history; many designs.

Cases take turns, and each figure is the median of its rounds. Durability and the log are on.
"""

import itertools
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import partial
from statistics import median, quantiles

from benchmarks import peer, report
from benchmarks.load import STOP, Loop, Plain, crowd, rate
from tests.support.postgres import Postgres
from tests.support.servers import Server

ROUNDS = 11
# Many cases share a round, so short turns keep the machine's drift out of their ratios.
_TURNS, _TURN = 41, 0.15
MYOPIC = ("apcs-b", "aeoc-b", "apcs-s")
_DASHBOARD = ("", "/designs?limit=20", "/history?points=150", "/workers", "/leases", "/failures")


def in_turns(cases: Mapping[str, Callable[[], float]], rounds: int = ROUNDS) -> dict[str, float]:
    found = [[case() for case in cases.values()] for _ in range(rounds)]
    return dict(zip(cases, map(median, zip(*found, strict=True)), strict=True))


@contextmanager
def embedded() -> Iterator[tuple[Server, str]]:
    with tempfile.TemporaryDirectory() as folder, Server(f"{folder}/simselect.db") as server:
        yield server, folder


def one() -> None:
    command = [sys.executable, "-m", "benchmarks.floor"]
    with embedded() as (server, folder), Server(f"{folder}/floor.db", command=command) as floor:
        stores = f"sqlite:///{folder}/peer.db", f"{folder}/journal"
        peers = {
            f"Optuna, {name}": partial(peer.cycles, peer.storage(place), seconds=_TURN)
            for name, place in zip(("SQLite", "journal"), stores, strict=True)
        }
        peers["the floor"] = partial(rate, partial(Plain(floor), "/", {"value": 1}), _TURN)
        cases = {"auto": {}, "auto, confidence stop": STOP}
        cases |= {name: {"procedure": name} for name in MYOPIC}
        ours = {name: Loop(server, **settings).cycle for name, settings in cases.items()}
        for count, name in itertools.product((64, 1000), ("auto", *MYOPIC)):
            ours[f"{name}, batches of {count:,}"] = partial(
                Loop(server, **cases[name]).cycle, count
            )
        timed = {name: partial(rate, each, _TURN) for name, each in ours.items()}
        found = in_turns(peers | timed, _TURNS)
    report.head("One client", "case", "cycles a second", *(f"x {name}" for name in peers))
    for name, value in found.items():
        ratios = (f"{value / found[each]:.2f}" if name in ours else "" for each in peers)
        report.row(name, f"{value:,.0f}", *ratios)


def _crowd(title: str, server: Server, peer_url: str) -> None:
    times: list[float] = []
    store, threads = peer.storage(peer_url), 1 if title == "SQLite" else 64

    def many() -> float:
        cycles, more = crowd(Loop(server), 64)
        times.extend(more)
        return cycles

    cases = {"one": lambda: crowd(Loop(server), 1, 1)[0], "many": many}
    cases |= {str(count): partial(peer.cycles, store, count) for count in {1, threads}}
    alone, together, *peers = in_turns(cases).values()
    cuts = quantiles(times, n=100)
    figures = (alone, together, 1000 * cuts[49], 1000 * cuts[98], max(peers), together / max(peers))
    report.row(title, *(f"{each:,.0f}" for each in figures))


def clients() -> None:
    names = ("1 client", "64 clients", "p50 ms", "p99 ms", "Optuna at its best", "x Optuna")
    report.head("Cycles a second on one experiment", "database", *names)
    with embedded() as (server, folder):
        _crowd("SQLite", server, f"sqlite:///{folder}/peer.db")
    with Postgres() as postgres, Server(postgres.new_database()) as server:
        _crowd("PostgreSQL", server, postgres.new_database())


def _after_a_cycle(loop: Loop, paths: tuple[str, ...], times: int) -> float:
    """Milliseconds to read `paths`, with nothing cached; with no paths, those of the cycle."""
    spent = []
    for _ in range(times):
        began = time.perf_counter()
        loop.cycle()
        began = time.perf_counter() if paths else began
        for path in paths:
            loop.send(loop.path + path)
        spent.append(time.perf_counter() - began)
    return 1000 * median(spent)


def history() -> None:
    report.head("Milliseconds by observations stored", "request", "1,000", "1,000,000", "ratio")
    with embedded() as (small, _), embedded() as (large, _):
        old = Loop(large, **STOP | {"indifference": 1e-6}).grow(10**6)
        for name, paths in (("cycle", ()), ("status", ("",)), ("dashboard", _DASHBOARD)):
            measure = partial(_after_a_cycle, paths=paths, times=40 if paths else 200)
            cases = {"new": lambda: measure(Loop(small, **STOP).grow(1000))}  # noqa: B023
            new, aged = in_turns(cases | {"old": partial(measure, old)}).values()
            report.row(name, f"{new:.2f}", f"{aged:.2f}", f"{aged / new:.2f}")


def _batch(loop: Loop, count: int) -> tuple[int, str, str]:
    given, spent = [], []
    for _ in range(5):
        began = time.perf_counter()
        loop.cycle(count)
        spent.append(1000 * (time.perf_counter() - began))
        given.append(len(loop.leases))
    return min(given), f"{median(spent):,.0f}", f"{max(spent):,.0f}"


def designs() -> None:
    names = ("25 designs", "100,000", "ratio", "its median cycle", "its dashboard", "server MB")
    report.head("Mean milliseconds a cycle", "procedure", *names)
    batches = []
    for name, settings in (
        ("auto, confidence stop", STOP),
        ("auto", {}),
        *((name, {"procedure": name}) for name in MYOPIC),
        ("aeoc-b, confidence stop", STOP | {"procedure": "aeoc-b"}),
        ("apcs-s, PGS stop", {"procedure": "apcs-s", "stop": {"pgs": 0.999999}}),
    ):
        with embedded() as (server, _):
            few, many = Loop(server, **settings), Loop(server, 100_000, **settings)
            cases = {"few": partial(rate, few.cycle, 0.3), "many": partial(rate, many.cycle, 1)}
            small, large = (1000 / each for each in in_turns(cases).values())
            page, usual = _after_a_cycle(many, _DASHBOARD, 3), _after_a_cycle(many, (), 41)
            figures = (f"{each:.1f}" for each in (small, large, large / small, usual))
            report.row(name, *figures, f"{page:.0f}", f"{server.megabytes():.0f}")
            if "stop" not in settings:
                batches += [(name, count, *_batch(many, count)) for count in (64, 1000)]
    names = ("asked", "fewest given", "median ms", "most ms")
    report.head("Batches among 100,000 designs", "procedure", *names)
    for each in batches:
        report.row(*each)


def _rotation(title: str, server: Server, counts: tuple[int, ...]) -> None:
    loops, send, done = [], Plain(server), threading.Event()

    def rotate(case: str) -> None:
        times = [_after_a_cycle(each, (), 1) for each in itertools.chain(loops, loops)]
        cuts = quantiles(times[len(loops) :], n=100)
        report.row(title, case, f"{cuts[49]:.1f}", f"{cuts[98]:.1f}", f"{server.megabytes():.0f}")

    def keep_busy(large: Loop) -> None:
        while not done.is_set():
            large.cycle()

    for count in counts:
        while len(loops) < count:
            loops.append(Loop(server, **STOP))
            loops[-1].send = send
        rotate(f"{count:,}")
    del loops[1000:]
    with ThreadPoolExecutor() as pool:
        busy = pool.submit(keep_busy, Loop(server, 100_000, **STOP))
        try:
            rotate("1,000, beside a busy one of 100,000 designs")
        finally:
            done.set()
        busy.result()


def experiments() -> None:
    names = ("database", "experiments", "p50 ms", "p99 ms", "server MB")
    report.head("Small experiments in rotation", *names)
    with embedded() as (server, _):
        _rotation("SQLite", server, (1000, 3000))
    with Postgres() as postgres, Server(postgres.new_database()) as server:
        _rotation("PostgreSQL", server, (1000,))


if __name__ == "__main__":
    parts = (one, clients, history, designs, experiments)
    report.run({each.__name__: each for each in parts})
