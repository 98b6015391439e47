"""An experiment's life against a simple model, through two servers on one database."""

import itertools
import statistics
import time
from collections import Counter

import pytest
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    initialize,
    invariant,
    precondition,
    rule,
    run_state_machine_as_test,
)

from tests.support.api import Api, result
from tests.support.servers import Server

VALUES, PICK = st.integers(-3, 3), st.integers(0, 100)


def run_of(lease):
    return lease["design"], lease["replication"]


class Life(RuleBasedStateMachine):
    def __init__(self, servers):
        super().__init__()
        self.servers, self.turns = servers, itertools.cycle([0, 1, 1, 0, 0, 0, 1])
        self.values, self.retired = {"a": [], "b": []}, set()
        self.given, self.live, self.results, self.seeds = [], {}, {}, {}
        self.failures, self.state = Counter(), "running"

    @property
    def api(self):
        return Api(self.servers[next(self.turns)], self.name)

    @property
    def observed(self):
        return sum(map(len, self.values.values()))

    def review(self):
        if self.observed >= self.budget:
            self.state = "finished"

    @initialize(
        procedure=st.sampled_from(["auto", "apcs-b", "aeoc-b", "apcs-s", "ocba", "aoap", "equal"]),
        budget=st.integers(4, 30),
        most=st.integers(1, 12),
        common=st.booleans(),
    )
    def create(self, procedure, budget, most, common):
        self.budget, self.most, self.common = budget, most, common
        given = {"procedure": procedure, "budget": budget, "common_random_numbers": common}
        self.name = Api.create(self.servers[0], designs=["a", "b"], max_pending=most, **given).name

    @rule(count=st.integers(1, 6), lapse=st.sampled_from([False, False, True]))
    def lease(self, count, lapse):
        self.api.patch(lease_seconds=0.001 if lapse else 600)
        leases = self.api.lease(count)
        time.sleep(0.005 * lapse)
        room = min(count, min(self.most, self.budget - self.observed) - len(self.live))
        assert len(leases) == max(room, 0) * (self.state == "running")
        for each in leases:
            run = run_of(each)
            assert run not in self.live and run not in self.results and run[0] not in self.retired
            assert self.seeds.setdefault(run, each["seed"]) == each["seed"]
            if not lapse:
                self.live[run] = each["id"]
        self.given += leases
        streams = {run[1] if self.common else run for run in self.seeds}
        assert len(set(self.seeds.values())) == len(streams)

    @precondition(lambda self: self.given)
    @rule(at=PICK, value=VALUES)
    def report(self, at, value):
        lease = self.given[-1 - at % len(self.given)]
        earlier = self.results.get(run_of(lease))
        if earlier and earlier[0] == lease["id"] and earlier[1] != value:
            self.api.record(result(lease, value), status=409)
            return
        assert self.api.record(result(lease, value))["duplicates"] == bool(earlier)
        if not earlier:
            self.results[run_of(lease)] = lease["id"], value
            self.values[lease["design"]].append(value)
            self.live.pop(run_of(lease), None)
            self.review()

    @precondition(lambda self: self.live)
    @rule(at=PICK, failed=st.booleans())
    def give_back(self, at, failed):
        run = sorted(self.live)[at % len(self.live)]
        failed &= self.failures[run] < 2
        self.failures[run] += failed
        path = f"/leases/{self.live.pop(run)}/{'fail' if failed else 'release'}"
        assert [self.api.post(path)["returned"] for _ in range(2)] == [True, False]

    @rule(design=st.sampled_from("abc"), value=VALUES)
    def report_without_a_lease(self, design, value):
        known = design in self.values
        given = [{"design": each, "value": value} for each in ("a", design)]
        self.api.record(*given, status=200 if known else 422)
        for each in ("a", design) * known:
            self.values[each].append(value)
        self.review()

    @rule()
    def add_a_design(self):
        self.api.post("/designs", {"designs": ["c"]})
        self.values.setdefault("c", [])

    @rule(design=st.sampled_from("ab"))
    def retire_or_restore(self, design):
        action = "restore" if design in self.retired else "retire"
        possible = self.retired | {design} != set(self.values)
        possible |= action == "restore"
        self.api.post(f"/designs/{action}", {"designs": [design]}, 200 if possible else 409)
        self.retired ^= {design} if possible else set()

    @rule(change=st.sampled_from(["pause", "resume", "resume", "cancel", "budget"]))
    def change(self, change):
        if change == "budget":
            self.budget += 7
            self.api.patch(budget=self.budget)
            self.state = self.state.replace("finished", "running")
        elif change == "cancel":
            self.api.patch(cancel=True)
            self.state = "finished"
        else:
            self.api.patch(pause=change == "pause")
            paused = self.state.replace("running", "paused")
            self.state = paused if change == "pause" else "running"
        self.review()

    @invariant()
    def agrees(self):
        status, designs = self.api.get(), self.api.designs()
        found = [status[key] for key in ("state", "observed", "pending", "failures")]
        assert found == [self.state, self.observed, len(self.live), self.failures.total()]
        means = {name: statistics.fmean(each) for name, each in self.values.items() if each}
        for name, values in self.values.items():
            assert designs[name]["mean"] == pytest.approx(means.get(name))
            spread = statistics.variance(values) if values[1:] else None
            assert designs[name]["variance"] == pytest.approx(spread)
        running = [mean for name, mean in means.items() if name not in self.retired]
        if running and not self.common:
            assert status["best"]["mean"] == pytest.approx(max(running))


def test_the_service_follows_the_model(server):
    with Server(server.database) as twin:
        run_state_machine_as_test(
            lambda: Life([server, twin]), settings=settings(max_examples=40, stateful_step_count=40)
        )
