"""Results on disk: whose they are, and what becomes of them."""

import json
import os
import time
from contextlib import closing

import pytest

from simselect import Client
from simselect.client.spool import Spool
from tests.support.api import Api, result
from tests.support.servers import Server, spooled

CREATED = "2026-01-01T00:00:00Z"


def opened():
    return closing(Spool("http://127.0.0.1:1", "lines", CREATED))


def observation(number):
    return {"lease": f"0-{number}-1-0", "outputs": {"value": number}}


def test_a_living_workers_results_are_left_alone_and_a_dead_ones_are_adopted_once():
    with opened() as second, opened() as third:
        with opened() as first:
            for number in (1, 2, 3):
                first.keep(observation(number))
            first.forget([observation(2)["lease"]])
            assert second.adopt() == []
        first.keep(observation(4))  # A run that ends after its worker has.
        found = sorted(second.adopt(), key=lambda each: each["lease"])
        assert (found, third.adopt()) == ([observation(each) for each in (1, 3, 4)], [])


def test_a_torn_line_costs_only_itself(spool):
    with opened() as first:
        first.keep(observation(1))
    with next(spool.rglob("*.jsonl")).open("a") as file:
        file.write('{"lease": "0-2-1-0", "outp')
    with opened() as second:
        assert second.adopt() == [observation(1)]


def test_the_journal_stays_small_and_keeps_what_is_unsent(spool):
    with opened() as first:
        first.keep(observation(0))
        for number in range(1, 30_000):
            first.keep(observation(number))
            first.forget([observation(number)["lease"]])
        assert len(spooled(spool)) < 1.1 * 2**20
    with opened() as second:
        assert second.adopt() == [observation(0)]


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_a_forked_simulator_does_not_keep_its_workers_lock():
    with opened() as first:
        first.keep(observation(1))
        if not (child := os.fork()):
            time.sleep(2)
            os._exit(0)
    time.sleep(0.5)
    with opened() as second:
        assert second.adopt() == [observation(1)]
    os.waitpid(child, 0)


def test_a_folder_that_cannot_be_written_is_named_and_stops_no_work(client, spool, caplog):
    spool.write_text("")
    experiment = client.create(goal="maximize", designs=["a", "b"], budget=6)
    assert experiment.run(lambda params, seed: seed).observed == 6
    assert caplog.text.count("set SIMSELECT_SPOOL") == 1


def test_each_result_goes_to_its_own_service(sqlite_server, tmp_path, spool, caplog):
    ours = Api.create(sqlite_server)
    one, two = ours.lease(2)
    ours.patch(cancel=True)
    with closing(Spool(sqlite_server.url, ours.name, ours.get()["created_at"])) as kept:
        kept.keep(result(one, 1.5))
    (spool / ours.name / f"{two['id']}.json").write_text(json.dumps(result(two, 2.5)))

    with Server(f"{tmp_path}/other.db") as other:
        namesake = Api.create(other, name=ours.name)
        namesake.patch(cancel=True)
        assert Client(other.url).experiment(ours.name).run(print).observed == 0
        Client(sqlite_server.url).experiment(ours.name).run(print)
        assert sorted(each["value"] for each in ours.all("observations")) == [1.5, 2.5]

        # A copy has the same leases, so only the user can say whether it is the same service.
        with closing(Spool(sqlite_server.url, ours.name, ours.get()["created_at"])) as kept:
            kept.keep(result(one, 1.5))
        other.http.delete(namesake.path)
        whole = sqlite_server.http.get(f"{ours.path}/export").content
        namesake.post("/import", status=201, content=whole)
        Client(other.url).experiment(ours.name).run(print)
        assert "1.5" in spooled(spool) and "for another URL" in caplog.text
        advised = caplog.text.rpartition("rename the file to ")[2].split()[0]
        next(spool.rglob("*.jsonl")).rename(spool / ours.name / advised)
        Client(other.url).experiment(ours.name).run(print)
        assert not spooled(spool)
