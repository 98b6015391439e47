"""Any replica gives the same answer, whatever it has cached."""

import json
import tempfile
from contextlib import ExitStack, closing

import pytest
from hypothesis import Phase, example, given, settings
from hypothesis import strategies as st

from simselect.contract.loop import LeaseRequest, Observations
from simselect.contract.settings import NewExperiment
from simselect.experiments.actions import create, lease
from simselect.experiments.actions.fail import FailedRun, fail
from simselect.experiments.actions.record import record
from simselect.experiments.reports import next_run, ranking
from simselect.experiments.reports.status import status
from simselect.experiments.runtime.service import Service
from simselect.store import schema
from simselect.store.database import Database
from tests.support.api import ROOT, checked, fresh, result

KINDS = [{"common_random_numbers": True}, {"procedure": "kn"}, {"procedure": "apcs-b"}]
steps = st.tuples(st.sampled_from(["report", "give up", "late"]), st.integers(0, 9), st.booleans())


def answers(service):
    snapshot = service.snapshot("e")
    advice = service.read("e", lambda each: next_run.next_design(each, None, None))
    found = status(snapshot), ranking.ranked(snapshot, 0, 9), advice
    # Sums made in another order differ in their last digits.
    return [
        json.loads(each.model_dump_json(), parse_float=lambda x: f"{float(x):.6g}")
        for each in found
    ]


@pytest.mark.parametrize("kind", KINDS, ids=str)
@settings(max_examples=15, phases=[Phase.explicit, Phase.generate])
@given(st.lists(steps, min_size=10, max_size=30))
@example([("give up", 0, False), *[("report", 0, True)] * 9, ("late", 0, False)])
def test_a_cached_experiment_answers_as_a_freshly_loaded_one(kind, script):
    with tempfile.TemporaryDirectory() as folder, ExitStack() as stack:

        def replica():
            return stack.enter_context(closing(Service(Database(f"{folder}/own.db"))))

        def do(action, request):
            return json.loads(replicas[second].write("e", action, request).result().body)

        replicas, held, lost = [replica(), replica()], [], []
        schema.upgrade(replicas[0].database)
        given = {"name": "e", "goal": "minimize", "designs": ["a", "b", "c"], "seed": 1, **kind}
        given |= {"indifference": 0.01, "stop": {"confidence": 0.9}, "initial_samples": 2}
        replicas[0].create(create.prepare(NewExperiment(**given)), create.confirm, None)
        for step, pick, second in script:  # noqa: B007 - `do` reads it.
            held += do(lease.take, LeaseRequest(count=max(4 - len(held), 1)))["leases"]
            if not (source := lost if step == "late" and lost else held):
                break
            one = source.pop(pick % len(source))
            if step == "give up":
                lost.append(one)
                for again in (True, True, False):
                    do(fail, FailedRun(one["id"], "it crashed"))
                    one = ((again and do(lease.take, LeaseRequest())["leases"]) or [one])[0]
            else:
                value = one["seed"] % 997 / 100 + ord(one["design"]) * one["replication"] % 1.37
                do(record, Observations(observations=[result(one, value)]))
            assert answers(replicas[0]) == answers(replicas[1])
        assert answers(replicas[0]) == answers(replica())


def test_a_request_that_changed_nothing_stores_nothing(create, server):
    def rows():
        with closing(Database(server.database)) as database, database.engine.connect() as each:
            keys = "SELECT count(*) FROM idempotency_keys"
            return each.exec_driver_sql(f"SELECT sum(version), ({keys}) FROM experiments").one()

    body = {"name": fresh(), "goal": "maximize", "designs": ["a", "b"]}
    checked(server.http.post(ROOT, json=body), 201)
    api = create(max_pending=1)
    (done,) = api.lease()
    api.record(result(done, 1), next={})
    before, key = rows(), {"Idempotency-Key": fresh()}
    for headers in (key, {}):
        assert api.post("/leases", headers=headers)["leases"] == []
        api.post("/observations", {"observations": [], "next": {}}, headers=headers)
        api.post("/observations", {"observations": [result(done, 1)]}, headers=headers)
        api.post(f"/leases/{done['id']}/release", headers=headers)
        checked(server.http.post(ROOT, json=body, headers=headers), 200)
    assert rows() == before
