"""Tokens, roles, and what a foreign page can do to a server without them."""

import json
from pathlib import Path

import pytest

from simselect.cli.common import Failure
from simselect.cli.serve import _prepare
from tests.support.api import ROOT, Api, checked
from tests.support.servers import Server, simselect

ROLES = ["reader", "worker", "admin"]


def test_every_route_asks_for_its_role_and_tokens_can_be_revoked(database):
    def token(*arguments):
        return simselect("token", *arguments, "--database", database).stdout.strip()

    def send(method, path, role=None):
        headers = {"Authorization": f"Bearer {tokens[role]}"} if role else {}
        return server.http.request(method, path, headers=headers).status_code

    with Server(database) as server:
        api = Api.create(server)
        tokens = {role: token("create", role, "--role", role) for role in ROLES}
        for template, methods in server.http.get("/openapi.json").json()["paths"].items():
            for method in methods if not template.endswith("z") else ():
                path = template.format(series="s", name="absent", lease="x")
                for_workers = method == "post" and not ("designs" in path or "import" in path)
                least = 0 if method == "get" else 1 if for_workers else 2
                assert send(method, path) == 401
                refused = [send(method, path, role) in (401, 403) for role in ROLES]
                assert refused == [at < least for at in range(3)], (method, path)
        body = {"goal": "maximize", "designs": ["a", "b"]}
        worker = {"Authorization": f"Bearer {tokens['worker']}"}
        checked(server.http.post(ROOT, json=body, headers=worker), 403)
        token("revoke", "worker")
        assert [send("GET", api.path, role) for role in ROLES] == [200, 401, 200]
        kept = server.log + token("list", "--json")
    if database.startswith("sqlite"):
        folder = Path(database.removeprefix("sqlite:///")).parent
        kept += "".join(each.read_text("latin-1") for each in folder.glob("own.db*"))
    assert not any(each in kept for each in tokens.values())


@pytest.mark.parametrize(
    "headers",
    [{"Host": "foreign.example"}, {"Origin": "http://foreign.example"}, {"Origin": "null"}],
)
def test_a_foreign_page_cannot_drive_a_server_without_tokens(sqlite_server, headers):
    api = Api.create(sqlite_server)
    answer = api.post("/leases", status=403, headers=headers)
    assert answer["errors"][0]["field"] in headers and api.get()["pending"] == 0
    assert api.post("/leases", headers={"Origin": sqlite_server.url})["leases"]


def test_listening_beyond_loopback_needs_tokens(tmp_path):

    # The check alone: were it broken, running `serve` here would open a port to the network.
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("SIMSELECT_DATABASE", f"{tmp_path}/own.db")
        with pytest.raises(Failure, match="without tokens"):
            _prepare("0.0.0.0")
        patch.setenv("SIMSELECT_ALLOW_ANONYMOUS", "1")
        _prepare("0.0.0.0")


def test_log_lines_are_json_with_the_request_id_and_no_password(postgres):
    url = postgres.new_database().replace("postgres@", "postgres:hush-hush@")
    with Server(url) as server:
        answer = server.http.get(ROOT, headers={"X-Request-ID": "trace-1"})
        server.http.get("/healthz")
        lines = [json.loads(line) for line in server.log.splitlines()]
        assert "hush" not in server.log
    assert answer.headers["x-request-id"] == "trace-1"
    assert [each["route"] for each in lines if each.get("request_id") == "trace-1"] == [ROOT]
