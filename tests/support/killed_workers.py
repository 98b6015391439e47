"""A farm on a worse day: its workers are processes, and are killed with results in hand."""

import json
import os
import signal
import subprocess
import sys
import time
from collections import Counter
from contextlib import suppress
from pathlib import Path

from simselect import Client
from tests.support.api import fresh
from tests.support.faults import audit
from tests.support.servers import environment


class _Farm:
    def __init__(self, servers, name, folder, batch):
        self._name, self._folder, self.spool = name, folder, folder / "spool"
        self._kinds = [(each.url, batch) for each in servers * (2 // len(servers))]
        self._kinds.append((servers[0].url, "crashing"))
        self._workers = []

    def start(self):
        module = [sys.executable, "-m", "tests.support.audited_worker"]
        with (self._folder / "log").open("a") as log:
            self._workers = [
                subprocess.Popen(
                    [*module, url, self._name, self._folder, str(slots)],
                    env=environment(SIMSELECT_SPOOL=str(self.spool)),
                    cwd=Path(__file__).parents[2],
                    stderr=log,
                    start_new_session=True,
                )
                for url, slots in self._kinds
            ]

    def alive(self):
        return all(each.poll() is None for each in self._workers)

    def wait(self):
        return [each.wait(120) for each in self._workers]

    def kill(self):
        for each in self._workers:
            with suppress(ProcessLookupError):
                os.killpg(each.pid, signal.SIGKILL)
        return len(self.wait())

    def in_hand(self):
        """Results in the spool that no server has acknowledged."""
        entries = [json.loads(line) for line in self._lines(self.spool.rglob("*.jsonl"))]
        sent = {lease for each in entries for lease in each.get("sent", ())}
        return len({each["lease"] for each in entries if "lease" in each} - sent)

    def noted(self, kind):
        return set(map(float, self._lines(self._folder.glob(f"*.{kind}"))))

    def _lines(self, paths):
        for path in paths:
            with suppress(FileNotFoundError):
                yield from path.read_text().split("\n")[:-1]


def worse_day(servers, folder, *, observations, rounds, batch, fail_over=None, seconds=200):
    """Check that what reached a worker's disk is stored exactly once, and count the faults."""
    # No lease runs out, so every result has a replication to itself.
    experiment = Client(servers[0].url, patience=120).create(
        name=fresh(), goal="maximize", grid={"x": range(8)}, procedure="equal", lease_seconds=86400
    )
    farm, events = _Farm(servers, experiment.name, folder, batch), Counter()
    deadline = time.monotonic() + seconds

    def reach(observed, failures=0):
        while (now := experiment.status()).observed < observed or now.failures < failures:
            assert farm.alive() and time.monotonic() < deadline, (folder / "log").read_text()
            time.sleep(0.2)

    try:
        for turn in range(rounds):
            farm.start()
            server, before = servers[turn % len(servers)], experiment.status()
            reach(before.observed + observations // (rounds + 1), before.failures + 1)
            if fail_over and turn == rounds // 2:
                fail_over()
                events["failovers"] += 1
                reach(experiment.status().observed + batch)
            with server.frozen():
                events["freezes"] += 1
                time.sleep(1)
                events["workers killed"] += farm.kill()
                if turn % 2 == 0:  # With it go the requests that it had not read yet.
                    server.kill()
            if turn % 2 == 0:
                server.start()
                events["servers killed"] += 1
            events["results in hand"] += farm.in_hand()
        farm.start()
        reach(max(observations, experiment.status().observed + 1))
        experiment.change(cancel=True)
        assert farm.wait() == [0] * 3
    finally:
        farm.kill()

    stored, kept = audit(experiment), farm.noted("kept")
    assert len(set(stored)) == len(stored) >= observations
    assert kept <= set(stored), f"{len(kept - set(stored))} results were lost"
    assert set(stored) <= farm.noted("made")
    assert not farm.in_hand()
    reasons = Counter(each.reason for each in experiment.failures())
    assert set(reasons) == {"the run's process died (signal 9)"}, reasons
    return events + Counter({"simulator crashes": reasons.total(), "stored": len(stored)})
