"""Import, export and analyze, through a real server and the command line."""

import csv
import gzip
import io
import json
import random
import statistics
import time
from contextlib import closing

import pytest

from simselect import Client
from simselect.contract.importing import Import
from simselect.experiments.runtime import staging
from simselect.experiments.runtime.service import Service
from simselect.experiments.runtime.staging import Staging
from simselect.experiments.transfer import uploads
from simselect.store.database import Database
from tests.support.api import Api, checked, fresh, result
from tests.support.servers import simselect

PILOT = "design,value\na,1.5\na,2.5\nb,7.5\nb,3.5\n"


def upload(api, data, status=200, **query):
    return api.post("/import", status=status, content=data, params=query)


def test_the_same_results_do_not_count_twice(create):
    api = create()
    assert upload(api, PILOT)["recorded"] == 4
    resaved = PILOT.replace(",", ";").replace(".", ",").encode("utf-16")
    assert [upload(api, resaved)[key] for key in ("recorded", "duplicates")] == [0, 4]
    assert upload(api, PILOT + "new,4.5\n")["recorded"] == 1
    assert api.get()["design_count"] == 4


def test_names_that_look_the_same_are_one_design(create):
    api = create(designs=["old\u00a0line", "Cafe\u0301"])
    upload(api, "design,value\nold line,1.5\nold\u00a0line,2.5\nCafé,3.5")
    assert [each["count"] for each in api.designs().values()] == [1, 2]


def test_an_import_is_all_or_nothing(server):
    api = Api(server, fresh())
    files = [("file", ("good.csv", PILOT)), ("file", ("bad.csv", PILOT + "b,oops\n"))]
    answer = api.post("/import", status=422, files=files, params={"goal": "maximize"})
    assert answer["detail"].startswith("bad.csv: line 6")
    api.get(status=404)
    upload(api, PILOT, 201, goal="maximize")
    api.post("/import", status=422, files=[("file", ("more.csv", "design,value\na,9")), files[1]])
    assert api.get()["observed"] == 4


def test_summaries_and_half_widths(create):
    api = create()
    upload(api, "Design,N,Mean,SD\na,30,5.2,2\nTotal,30,5.2,2")
    upload(api, "Scenario,Mean,HalfWidth\nb,4,2.262157163\nc,NaN,NaN", replications=10)
    found = {name: (each["count"], each["variance"]) for name, each in api.designs().items()}
    assert found == {"a": (30, 4), "b": (10, pytest.approx(10)), "c": (0, None)}


def test_too_many_rows_are_refused(create):
    assert "2,000,000" in upload(create(), gzip.compress(b"a,1\n" * 2_100_000), 413)["detail"]


def test_formulas_stay_text_and_come_back_as_they_were(create):
    names = ["=1+1", "@SUM(A1)", "-x", "'=quoted"]
    api, other = create(designs=names), create(designs=names)
    api.values(**{name: [-1.5, at] for at, name in enumerate(names)})
    for content in ("designs", "observations"):
        sent = api.http.get(f"{api.path}/export", params={"content": content, "format": "csv"})
        rows = list(csv.reader(io.StringIO(sent.content.decode("utf-8-sig"))))[1:]
        assert {row[0] for row in rows} == {f"'{name}" for name in names}
        assert api.get("/export", content=content)[content] == api.all(content)
    upload(other, sent.content)
    assert other.designs() == api.designs()


def test_a_running_experiment_moves_from_sqlite_to_postgresql(sqlite_server, postgresql_server):
    limits = [{"output": "wip", "max": 5}]
    old = Api.create(sqlite_server, objective="rate", constraints=limits, budget=60)
    slow, broken, *rest = old.lease(20, worker="node")
    old.record(*(result(each, {"rate": each["seed"] / 7e8, "wip": 3.5}) for each in rest))
    old.post(f"/leases/{broken['id']}/fail", {"reason": "crash"})
    old.post("/designs/retire", {"designs": ["c"]})
    archive, new = old.http.get(f"{old.path}/export").content, Api(postgresql_server, old.name)

    upload(new, archive[: archive.rindex(b"{")], 422)
    upload(new, archive, 201)
    upload(new, archive, 409)
    assert new.get() == old.get()
    for key in ("designs", "observations", "failures", "history", "leases"):
        assert new.all(key) == old.all(key)
    answers = [
        each.record(result(slow, {"rate": 1, "wip": 1}), next={"count": 5}) for each in (old, new)
    ]
    assert [each["id"] for each in answers[0]["leases"]] == [
        each["id"] for each in answers[1]["leases"]
    ]


def test_analyze_needs_no_server(tmp_path):
    for name, values in (("old", "5.1 4.7 5.6 5.0"), ("new", "4.1 4.9 4.2 4.6")):
        rows = (f"{at},{value}" for at, value in enumerate(values.split(), 1))
        (tmp_path / f"{name}.csv").write_text("\n".join(["Replication,Value", *rows]))
    done = simselect("analyze", *tmp_path.glob("*.csv"), "--goal=minimize", "--runs=30", "--json")
    found = json.loads(done.stdout)
    assert [(each["name"], each["mean"]) for each in found["designs"]] == [
        ("new", pytest.approx(4.45)),
        ("old", pytest.approx(5.1)),
    ]
    assert sum(each["runs"] for each in found["plan"]) == 30
    assert 0.95 < found["measures"]["apcs_s"] < 0.99


def test_analyze_says_what_its_verdict_rests_on(tmp_path):
    lost = {"a": 0, "b": 9}
    rows = (f"{name},{100 * (at >= lost[name])}" for name in lost for at in range(60))
    (file := tmp_path / "yields.csv").write_text("\n".join(["design,yield", *rows]))
    asked = "analyze", file, "--goal=maximize", "--indifference=20", "--confidence=0.95"
    untold = simselect(*asked).stdout
    assert "basis: measured" in untold and "warning (never_varied)" in untold
    told = json.loads(simselect(*asked, "--range=0:100", "--json").stdout)
    assert (told["confidence"]["basis"], told["warnings"]) == ("proved", [])
    assert "must look like" in simselect(*asked, "--range=100", check=False).stderr


def test_the_commands_create_from_a_table_import_export_and_list(sqlite_server, tmp_path):
    def run(*arguments):
        return simselect(*arguments, cwd=tmp_path, env={"SIMSELECT_URL": sqlite_server.url}).stdout

    name, copy = fresh(), fresh()
    (tmp_path / "settings.toml").write_text(f'name = "{name}"\ngoal = "maximize"')
    (tmp_path / "designs.csv").write_text("Name;rate;code\na;1,5;007\nb;2,25;x")
    (tmp_path / "pilot.csv").write_text(PILOT)
    run("create", "settings.toml", "--designs", "designs.csv")
    assert "a (2), b (2)" in run("import", name, "pilot.csv")
    run("export", name, "-o", "whole.json.gz")
    run("import", copy, "whole.json.gz")
    assert "best: b, mean 5.5" in run("status", copy)
    assert Api(sqlite_server, copy).designs()["a"]["params"] == {"rate": 1.5, "code": "007"}
    assert copy in run("list")
    checked(sqlite_server.http.delete(f"/v1/experiments/{copy}"), 204)


def runs_of(values):
    return "design,value\n" + "".join(
        f"{name},{each}\n" for name in values for each in values[name]
    )


@pytest.mark.parametrize("digits", [0, 3])
def test_a_file_that_grew_or_was_edited_never_doubles_the_evidence(create, digits):
    luck, api = random.Random(1), create()

    def draw():
        return {name: [round(luck.gauss(9, 2), digits) for _ in range(12)] for name in "ab"}

    first, other = draw(), draw()
    upload(api, runs_of(first))
    grown = {name: [*each, 20, 21] for name, each in first.items()}
    answer = upload(api, runs_of(grown))
    assert (answer["recorded"], answer["duplicates"]) == (4, 24)
    edited = runs_of(grown | {"b": [99, *grown["b"][1:]]})
    assert "line 16 differs" in upload(api, edited, 409)["detail"]
    assert upload(api, edited, repeats="skip")["recorded"] == 1
    assert upload(api, runs_of(other))["recorded"] == 24
    assert upload(api, runs_of(other), repeats="add")["recorded"] == 24


def many(count=25_000):
    luck = random.Random(2)
    return {name: [1e9 + luck.expovariate(1) for _ in range(count)] for name in ("a", "new")}


def test_a_large_import_is_stored_in_parts_and_counts_as_a_small_one_would(create, server):
    values, api = many(), create(common_random_numbers=True)
    (held,), made = api.lease(), Api(server, fresh())
    assert upload(api, runs_of(values))["recorded"] == 50_000
    assert upload(made, runs_of(values), 201, goal="maximize")["designs_added"] == 2
    assert upload(made, runs_of(values))["duplicates"] == 50_000
    api.record(result(held, 1e9))
    for each, name in ((api, "new"), (made, "a")):
        found = each.designs()[name]
        exact = statistics.fmean(values[name]), statistics.variance(values[name])
        assert (found["mean"], found["variance"]) == pytest.approx(exact, rel=1e-12)
    last = made.get("/observations", cursor=49_999)["observations"]
    assert [(each["replication"], each["value"]) for each in last] == [(25_000, values["new"][-1])]


@pytest.mark.parametrize("name", ["old", "new"])
def test_a_large_import_that_dies_leaves_nothing_and_holds_up_only_its_own(
    database, monkeypatch, name
):
    store = Staging.store

    def die(self, parts):
        store(self, [next(parts)])
        assert [each.name for each in client.experiments()] == ["other", "old"]
        other.record([{"design": "a", "value": 1}])
        assert old.status().observed == 0 and not [*old.observations()]
        raise SystemExit

    monkeypatch.setattr(staging, "_SILENCE", 1.0)
    with Client.local(database) as client, closing(Service(Database(database))) as dying:
        old, other = (
            client.create(name=each, goal="maximize", designs=["a", "b"])
            for each in ("old", "other")
        )
        arguments = (
            dying,
            name,
            [("runs.csv", runs_of(many()).encode())],
            Import(goal="maximize"),
            None,
        )
        with monkeypatch.context() as killed, pytest.raises(SystemExit):
            killed.setattr(Staging, "store", die)
            killed.setattr(Staging, "close", lambda _: None)
            uploads.upload(*arguments)
        assert old.record([{"design": "a", "value": 1}]).recorded == 1  # It waits, and clears up.
        time.sleep(1)
        monkeypatch.undo()
        uploads.upload(*arguments)
        with dying.database.engine.connect() as connection:
            assert (
                connection.exec_driver_sql("SELECT count(*) FROM observations").scalar() == 50_002
            )
