"""What any release stored opens whole, and work goes on."""

import json
import shutil
import subprocess
from contextlib import closing
from pathlib import Path

import pytest
from scipy import stats

from simselect import Client
from simselect.store import tables
from simselect.store.database import Database
from tests.support.api import Api
from tests.support.formats import FORMATS, HEADERS, PILOT, SPOOLED_FOR, answers, outputs
from tests.support.servers import Server

each_format = pytest.mark.parametrize("folder", sorted(FORMATS.iterdir()), ids=lambda at: at.name)


def holds(found, expected):
    """Later releases may add fields and reword messages."""
    if isinstance(expected, dict):
        for key in expected.keys() - {"message", "headline"}:
            holds(found[key], expected[key])
    elif isinstance(expected, list):
        for pair in zip(found, expected, strict=True):
            holds(*pair)
    else:
        assert found == (pytest.approx(expected) if isinstance(expected, float) else expected)


def check(server, file):
    expected = json.loads(file.read_text())
    holds(
        {name: answers(Api(server, name)) for name in expected["experiments"]},
        expected["experiments"],
    )
    assert Api(server, "plain").post("/import", content=PILOT)["duplicates"] == 4
    farm = Api(server, "farm")
    assert farm.record(expected["late"])["recorded"] == 1
    farm.patch(pause=False)
    assert farm.lease()[0]["replication"] == 1  # The one that failed.
    assert Api.create(server).get()["observed"] == 0
    farm.patch(lease_seconds=600)
    assert farm.run(outputs, batch=4)["finish_reason"] == "confidence"
    for name in expected["experiments"].keys() & {"searching", "finalists"}:
        status = Api(server, name).run(outputs, batch=4)
        assert status["observed"] == 120 and status["best"]["params"]["x"] > 2.6
    if "shift" in expected["experiments"]:
        assert Api(server, "shift").run(outputs, 8)["recommendation"]["action"] == "switch"
    decided = Api(server, "finished").get()["decision"]
    Api(server, "finished").record({"design": "x=1", "outputs": {"rate": 1e6, "wip": 1}})
    assert Api(server, "finished").get()["decision"] == decided and decided["design"] == "x=3"


def check_shapes(url):
    """The stored skewness and ends are those of the log, be they from a migration."""
    with closing(Database(url)) as database, database.engine.connect() as connection:
        designs = connection.execute(tables.designs.select()).all()
        log = connection.execute(tables.observations.select()).all()
    for design in (each for each in designs if each.statistics != "{}"):
        rows = [row for row in log if (row.experiment, row.design) == design[:2]]
        rows = [row for row in rows if row.replication > design.searched]
        for name, (*_, skewness, low, high) in json.loads(design.statistics).items():
            values = [json.loads(row.outputs)[name] if row.outputs else row.value for row in rows]
            assert (low, high) == (min(values), max(values))
            exact = stats.skew(values) if high > low else 0
            assert skewness == (None if rows[0].count > 1 else pytest.approx(exact, abs=1e-9))


def test_the_current_schema_has_its_fixture():
    revisions = (Path(__file__).parents[2] / "migrations" / "versions").glob("*.py")
    assert {each.name[:4] for each in revisions} == {each.name for each in FORMATS.iterdir()}


@each_format
def test_a_database_opens(folder, database, postgres):
    kind = database.partition(":")[0]
    if kind == "sqlite":
        shutil.copy(folder / "sqlite.db", database.removeprefix("sqlite:///"))
    else:
        load = [postgres.bin / "psql", "-qv", "ON_ERROR_STOP=1", "-f", folder / "postgresql.sql"]
        subprocess.run([*load, database], check=True)
    with Server(database) as server:
        Api(server, "plain").get(status=401)
        server.http.headers.update(HEADERS)
        check(server, folder / f"{kind}.json")
    check_shapes(database)


@each_format
def test_a_spooled_result_is_sent(folder, tmp_path, spool):
    late = json.loads((folder / "sqlite.json").read_text())["late"]
    if folder.name == "0001":  # One file a result.
        (spool / "farm").mkdir(parents=True)
        (spool / "farm" / f"{late['lease']}.json").write_text(json.dumps(late))
    else:
        shutil.copytree(folder / "spool", spool)
    with Server(shutil.copy(folder / "sqlite.db", tmp_path)) as server:
        client = Client(server.url, token="not-a-secret")
        client._connection.url = SPOOLED_FOR  # Requests still go to our own server.
        farm = client.experiment("farm")
        before = farm.change(cancel=True).observed
        assert farm.run(lambda *_: 0).observed == before + 1
        assert list(farm.observations())[-1].outputs == late["outputs"]
    assert not list(spool.rglob("*.json*"))


@each_format
def test_an_export_imports(folder, database):
    with Server(database) as server:
        for file in folder.glob("export-*.json"):
            api = Api(server, file.stem.removeprefix("export-"))
            api.post("/import", status=201, content=file.read_bytes())
        check(server, folder / "sqlite.json")
