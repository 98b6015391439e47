"""Backup, crash and restore, by the commands in the docs."""

import os
import re
import shlex
import subprocess
from pathlib import Path

import pytest

from tests.support.api import Api, result
from tests.support.servers import Server, simselect


@pytest.fixture
def db(postgres):
    env = {"PATH": f"{postgres.bin}{os.pathsep}{os.environ['PATH']}"}

    def run(verb, file, database, *more, check=True):
        return simselect(
            "db", verb, file, "--database", database, *more, env=env, check=check
        ).stderr

    return run


def filled(server):
    api = Api.create(server, designs=["a", "Größe"], common_random_numbers=True)
    api.record(*(result(each, each["seed"] / 7) for each in api.lease(40)[1:]))
    return api


def everything(server):
    names = [each["name"] for each in server.http.get("/v1/experiments").json()["experiments"]]
    return [server.http.get(f"/v1/experiments/{name}/export").text for name in names]


def test_a_restore_after_a_crash_gives_back_exactly_the_backup(database, db, tmp_path):
    with Server(database) as server:
        api, file = filled(server), tmp_path / "backup"
        db("backup", file, database)
        backed_up = everything(server)
        for _ in range(20):
            filled(server)
        assert "in use" in db("restore", file, database, "--force", check=False)
        server.kill()
        assert "--force" in db("restore", file, database, check=False)
        server.start()
        assert "in use" in db("restore", file, database, "--force", check=False)  # Though idle.
        filled(server)
        server.kill()  # On SQLite, this leaves a -wal file.
        db("restore", file, database, "--force")
        server.start()
        assert everything(server) == backed_up
        assert api.values(a=[1])["recorded"] == 1 and filled(server)


def test_a_damaged_backup_is_refused_and_changes_nothing(database, db, tmp_path):
    with Server(database) as server:
        filled(server)
        db("backup", file := tmp_path / "backup", database)
        filled(server)
        before, whole = everything(server), file.read_bytes()
        server.kill()
        other = b"PGDMP" if database.startswith("sqlite") else b"SQLite format 3\0"
        for damaged in (whole[: len(whole) * 9 // 10], b"[{}]", other):
            file.write_bytes(damaged)
            assert "error" in db("restore", file, database, "--force", check=False)
        server.start()
        assert everything(server) == before


def test_a_corrupt_sqlite_file_is_replaced_only_by_force(db, tmp_path):
    with Server(target := tmp_path / "own.db") as server:
        filled(server)
        db("backup", file := tmp_path / "backup", target)
        backed_up = everything(server)
        server.kill()
        db("restore", file, tmp_path / "new.db")
        Path(f"{target}-wal").unlink()
        target.write_bytes(b"not a database" * 1000)
        assert "--force" in db("restore", file, target, check=False)
        db("restore", file, target, "--force")
        server.start()
        assert everything(server) == backed_up


def test_a_database_that_is_not_utf8_is_refused_and_the_remedy_works(postgres, db, tmp_path):
    with Server(url := postgres.new_database()) as server:
        filled(server)
        db("backup", tmp_path / "first", url)
        expected = everything(server)
    old, new = postgres.new_database("ENCODING LATIN1 TEMPLATE template0"), postgres.new_database()
    subprocess.run([postgres.bin / "pg_restore", "-d", old, tmp_path / "first"], check=True)
    refused = simselect("db", "upgrade", "--database", old, check=False).stderr
    assert "LATIN1" in refused and "--encoding UTF8" in refused
    db("backup", tmp_path / "second", old)
    db("restore", tmp_path / "second", new)
    with Server(new) as server:
        assert everything(server) == expected


def test_the_commands_for_compose_work_without_their_container(postgres, tmp_path):
    page = (Path(__file__).parents[2] / "docs" / "deployment.md").read_text()
    dump, restore = re.findall(r"^docker compose exec -T database (.*)", page, re.M)
    with Server(url := postgres.new_database()) as server:

        def run(line):
            line = line.replace("-U simselect -d simselect", f"-d {shlex.quote(url)}")
            subprocess.run(f"{postgres.bin}/{line}", shell=True, check=True, cwd=tmp_path)

        filled(server)
        run(dump)
        backed_up = everything(server)
        filled(server)
        server.kill()
        run(restore)
        server.start()
        assert everything(server) == backed_up
