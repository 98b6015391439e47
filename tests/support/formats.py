"""Stored formats that later releases must open. Run this module to add the current one."""

import json
import os
import random
import subprocess
import tempfile
from contextlib import closing
from pathlib import Path

from simselect.client.spool import Spool
from simselect.store import queries, schema, tokens
from simselect.store.backup import backup
from simselect.store.database import Database
from tests.support.api import ROOT, Api, result
from tests.support.postgres import Postgres
from tests.support.servers import Server

FORMATS = Path(__file__).parents[1] / "data" / "formats"
HEADERS = {"Authorization": "Bearer not-a-secret"}
SPOOLED_FOR = "http://127.0.0.1:8000"
PILOT = "design,value\na,1.5\na,2.5\nb,7.5\nb,3.5\n"


def outputs(lease):
    noise = random.Random(lease["seed"])
    return {"rate": noise.gauss(lease["params"]["x"], 0.2), "wip": lease["params"]["x"] + 0.5}


def _populate(server):
    """Returns a lease that ran out, whose result may still come."""
    plain = Api.create(server, name="plain", procedure="aeoc-b", designs=["a", "b", "Größe", "d"])
    plain.post("/import", content=PILOT)
    plain.record({"design": "Größe", "count": 30, "mean": 1e9 + 0.1, "variance": 0.4})
    plain.post("/designs/retire", {"designs": ["d"], "reason": "too costly"})

    shared = {"grid": {"x": [1, 2, 3]}, "objective": "rate", "indifference": 0.5}
    shared["stop"] = {"confidence": 0.9}
    Api.create(server, name="finished", procedure="kn", initial_samples=5, **shared).run(outputs)

    stated = {"rate": {"range": [0, 3]}, "wip": {"exact": True}}  # The range proves too narrow.
    told = Api.create(server, name="told", outputs=stated, lease_seconds=0.001, **shared)
    told.record(*(result(each, outputs(each)) for each in told.lease(12)[1:]))
    told.patch(pause=True)

    space = {"x": {"min": 0, "max": 3, "step": 0.1}, "rule": ["a", "b"]}
    common = {"space": space, "where": ["x != 2"], "objective": "rate", "budget": 120}
    for name, procedure, runs in (("searching", "auto", 32), ("finalists", "aeoc-b", 96)):
        search = Api.create(
            server, name=name, procedure=procedure, common_random_numbers=True, **common
        )
        while search.get()["observed"] < runs:
            search.record(*(result(each, outputs(each)) for each in search.lease(4)))

    shift = common | {
        "series": "line",
        "budget": 48,
        "baseline": {"design": "x=1.0,rule=a", "margin": 0.1},
    }
    Api.create(server, name="decided", context={"load": 1}, **shift).run(outputs, 8)
    Api.create(server, name="shift", context={"load": 2}, deadline="2999-01-01T00:00:00Z", **shift)
    Api.create(server, name="told-of", deadline=1e-3, webhook=f"{server.url}/nowhere").get(wait=9)

    limits = [{"output": "wip", "max": 3, "tolerance": 0.1}]
    more = {"constraints": limits, "common_random_numbers": True, "lease_seconds": 0.001}
    farm = Api.create(server, name="farm", **shared, **more)
    late, broken, *rest = farm.lease(12, worker="node-1")
    farm.record(*(result(each, outputs(each)) for each in rest))
    farm.post(f"/leases/{broken['id']}/fail", {"reason": "no licence"})
    farm.patch(pause=True)
    return result(late, outputs(late))


def answers(api):
    lists = ("designs", "observations", "failures", "history")
    found = {"status": api.get(), **{key: api.all(key) for key in lists}}
    if model := found["status"]["model"]:  # What a model makes of the results may improve.
        del model["pgs"], model["eoc"], found["status"]["warnings"]
        del found["status"]["best"], found["status"]["selected"]
        found["designs"].sort(key=lambda each: each["name"])
        for each in found["designs"]:
            del each["predicted"], each["rank"], each["selected"]
    return found


def _fill(url, folder, kind):
    with closing(Database(url)) as database:
        schema.upgrade(database)
        row = {"digest": tokens.digest("not-a-secret"), "name": "fixture", "role": "admin"}
        row |= {"created_at": 1.0, "revoked_at": None}
        database.write(lambda tx: tx.queue(queries.INSERT["tokens"], row))
    server = Server(url)
    server._env["SIMSELECT_WEBHOOK_URLS"] = server.url  # It refuses the event, which stays pending.
    with server:
        server.http.headers.update(HEADERS)
        late = _populate(server)
        apis = [Api(server, each["name"]) for each in server.http.get(ROOT).json()["experiments"]]
        expected = {"late": late, "experiments": {api.name: answers(api) for api in apis}}
        (folder / f"{kind}.json").write_text(json.dumps(expected) + "\n")
        if kind == "sqlite":
            os.environ["SIMSELECT_SPOOL"] = str(folder / "spool")
            with closing(
                Spool(SPOOLED_FOR, "farm", Api(server, "farm").get()["created_at"])
            ) as spool:
                spool.keep(late)
        for api in apis if kind == "sqlite" else ():
            export = server.http.get(f"{api.path}/export").content
            (folder / f"export-{api.name}.json").write_bytes(export)


def main():
    with tempfile.TemporaryDirectory() as scratch, Postgres() as postgres:
        with closing(Database(f"{scratch}/own.db")) as database:
            (folder := FORMATS / schema.upgrade(database)[1]).mkdir(parents=True)
            _fill(f"{scratch}/own.db", folder, "sqlite")
            backup(database, folder / "sqlite.db")
        _fill(url := postgres.new_database(), folder, "postgresql")
        dump = [postgres.bin / "pg_dump", "--no-owner", f"--file={folder}/postgresql.sql", url]
        subprocess.run(dump, check=True)


if __name__ == "__main__":
    main()
