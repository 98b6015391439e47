"""Proxies and certificates. Nothing here leaves 127.0.0.1: the proxy is always our own."""

import os

import httpx
import pytest

from simselect import Client, ServiceError
from simselect.client.network import proxy_for
from tests.support.api import Api
from tests.support.nginx import nginx
from tests.support.servers import free_port, simselect


@pytest.fixture
def proxy(monkeypatch):
    """One that is dead."""
    for key in [key for key in os.environ if key.lower().endswith("_proxy")]:
        monkeypatch.delenv(key)
    monkeypatch.setenv("ALL_PROXY", f"http://me:secret@127.0.0.1:{(port := free_port())}")
    return f"http://127.0.0.1:{port}"


@pytest.mark.parametrize(
    ("url", "direct"),
    [
        *((f"http://{each}", True) for each in ("127.0.0.2", "[::1]", "LocalHost", "a.localhost")),
        *(
            (f"http://{each}", True)
            for each in ("[fd00::7]", "10.1.2.3", "a.plant.test", "b.test:81")
        ),
        *((f"http://{each}", False) for each in ("[fe00::7]", "11.1.2.3", "aplant.test", "b.test")),
    ],
)
def test_which_addresses_go_through_the_proxy(proxy, monkeypatch, url, direct):
    monkeypatch.setenv("no_proxy", "fd00::/8, 10.0.0.0/8,.plant.test,,b.test:81,not a host/")
    assert (proxy_for(httpx.URL(url)) is None) == direct


def test_a_dead_proxy_is_named_without_its_password(proxy, monkeypatch, sqlite_server):
    monkeypatch.setenv("no_proxy", "fd00::/8")
    with pytest.raises(ServiceError) as caught:
        list(Client("http://service.test", patience=0).experiments())
    assert f"the proxy {proxy} (from ALL_PROXY)" in str(caught.value)
    assert Client(sqlite_server.url).create(goal="maximize", designs=["a", "b"]).status()


@pytest.mark.parametrize("scheme", ["socks5", "socks4"])
def test_a_socks_proxy_gets_a_plain_message(proxy, scheme):
    env = {"ALL_PROXY": (socks := proxy.replace("http", scheme))}
    said = simselect("list", "--url=http://service.test", env=env, check=False).stderr
    assert f"the proxy {socks}" in said and "no_proxy" in said


def test_a_companys_certificate_under_a_sub_path(sqlite_server, tmp_path, spool):
    api = Api.create(sqlite_server, budget=6)
    with nginx(sqlite_server, tmp_path, under="/tools/simselect") as url:
        work = "work", api.name, f"--url={url}", "--", "echo", "{seed}"
        assert "--ca-file" in simselect(*work, check=False).stderr
        env = {"SIMSELECT_CA_FILE": str(tmp_path / "ca.pem"), "SIMSELECT_SPOOL": str(spool)}
        simselect(*work, env=env)
        assert api.name in simselect("list", f"--url={url}", f"--ca-file={tmp_path}/ca.pem").stdout
        assert Client(url, ca_file=tmp_path / "ca.pem").experiment(api.name).status().observed == 6
        with pytest.raises(ServiceError, match="cannot read certificates"):
            Client(url, ca_file=tmp_path / "nginx.conf")
