"""Metrics, shutdown, and the limits under a memory cap."""

import json
import os
import resource
import socket
import sys
from concurrent.futures import ThreadPoolExecutor

import httpx
import pytest
from prometheus_client.parser import text_string_to_metric_families
from typer.testing import CliRunner

from simselect.cli import app, serve
from tests.support.api import ROOT, Api, checked
from tests.support.nginx import nginx
from tests.support.servers import Server, until


def test_metrics_add_up_across_processes_and_hold_no_names(database):
    with Server(database, "--workers=2") as server:
        until(lambda: server.log.count("startup complete") == 2)
        server.http.headers["Connection"] = "close"
        api = Api.create(server)
        with ThreadPoolExecutor(8) as pool:
            list(pool.map(lambda at: api.values(a=[at, 1]), range(60)))
        server.http.get(f"/{api.name}")
        texts = [server.http.get("/metrics").text for _ in range(4)]
    for text in texts:
        samples = [s for each in text_string_to_metric_families(text) for s in each.samples]
        assert [s.value for s in samples if s.name == "simselect_observations_total"] == [120]
        assert api.name not in text


def test_a_request_under_way_is_answered_before_shutdown(tmp_path):
    with Server(f"sqlite:///{tmp_path}/own.db") as server:
        api = Api.create(server)
        body = json.dumps({"observations": [{"design": "a", "value": 1}]})
        head = f"POST {api.path}/observations HTTP/1.1\r\nHost: localhost\r\n"
        head += f"Expect: 100-continue\r\nContent-Length: {len(body)}\r\n\r\n"
        with socket.create_connection(("127.0.0.1", server.port)) as connection:
            connection.sendall(head.encode())
            assert b" 100 " in connection.recv(1000)
            server.process.terminate()
            until(lambda: "Waiting for connections" in server.log)
            connection.sendall(body.encode())
            assert b" 200 " in connection.recv(1000)
        server.process.wait(60)
        server.start()
        assert api.get()["observed"] == 1


@pytest.mark.skipif(sys.platform != "linux", reason="the cap is set with prlimit")
def test_the_limits_hold_under_a_memory_cap(tmp_path):
    def chunks(piece, megabytes):
        yield b'{"observations": ['
        for _ in range(megabytes):
            yield piece * (2**20 // len(piece))

    with Server(f"sqlite:///{tmp_path}/own.db") as server:
        resource.prlimit(server.process.pid, resource.RLIMIT_DATA, (2**30, 2**30))
        api = Api.create(server)

        def send(body):
            with httpx.Client(base_url=server.url, trust_env=False, timeout=120) as http:
                return http.post(f"{api.path}/observations", content=body)

        bodies = [chunks(b" ", 70), chunks(b"[],", 60), chunks(b"0,", 60), b" " * (65 * 2**20)]
        with ThreadPoolExecutor(4) as pool:
            for answer in pool.map(send, bodies):
                checked(answer, 413)
        checked(send(chunks(b"[", 0)), 422)
        axis = list(range(1000))
        grid = {"goal": "maximize", "grid": dict.fromkeys("abcd", axis)}
        assert "1,000,000,000,000" in checked(server.http.post(ROOT, json=grid), 422)["detail"]
        largest = Api.create(server, grid={"a": axis, "b": axis[:200]})
        assert len(largest.lease(10_000)) == 10_000
        assert server.megabytes() < 700


@pytest.mark.parametrize("path", ["/healthz", "/readyz", "/", "/docs", ROOT, f"{ROOT}/absent"])
def test_head_is_get_without_the_body(sqlite_server, path):
    head, get = sqlite_server.http.head(path), sqlite_server.http.get(path)
    assert (head.status_code, head.content) == (get.status_code, b"")
    assert head.headers["content-length"] == get.headers["content-length"]


def test_the_port_that_kubernetes_puts_in_the_environment_is_passed_over(monkeypatch, tmp_path):
    ports = []
    monkeypatch.setattr(serve, "_check_port", lambda host, port: sys.exit(ports.append(port)))
    monkeypatch.setattr(os, "environ", os.environ.copy())
    for given in ("tcp://10.0.0.7:80", "8123"):
        arguments = ["serve", f"--database={tmp_path}/own.db"]
        assert CliRunner().invoke(app, arguments, env={"SIMSELECT_PORT": given}).exit_code == 0
    assert ports == [8000, 8123]


def test_a_refused_body_gets_its_own_answer_through_the_examples_nginx(tmp_path):
    token = {"SIMSELECT_ADMIN_TOKEN": "an-admin-token-for-this-test"}
    with Server(f"{tmp_path}/own.db", **token) as server, nginx(server, tmp_path) as url:
        http = httpx.Client(base_url=url, trust_env=False, timeout=60)
        checked(http.post(ROOT, content=b" " * 40 * 2**20), 401)
        http.headers["Authorization"] = f"Bearer {token['SIMSELECT_ADMIN_TOKEN']}"
        for body in (b" " * 66 * 2**20, (b" " * 2**20 for _ in range(66))):
            assert "64 MB" in checked(http.post(ROOT, content=body), 413)["detail"]
