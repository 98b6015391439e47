import os
from functools import partial

import pytest
from hypothesis import HealthCheck, settings

from simselect import Client
from tests.support.api import Api
from tests.support.postgres import Postgres
from tests.support.servers import Server

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=[*HealthCheck]
)
settings.load_profile("seeded")
KINDS = ["sqlite", "postgresql"]


@pytest.fixture(scope="session")
def postgres():
    with Postgres() as cluster:
        yield cluster


@pytest.fixture(scope="session")
def sqlite_server(tmp_path_factory):
    with Server(f"sqlite:///{tmp_path_factory.mktemp('server')}/test.db") as server:
        yield server


@pytest.fixture(scope="session")
def postgresql_server(postgres):
    with Server(postgres.new_database()) as server:
        yield server


@pytest.fixture(params=KINDS)
def server(request):
    """A shared server on each database in turn."""
    return request.getfixturevalue(f"{request.param}_server")


@pytest.fixture(params=KINDS)
def database(request, tmp_path):
    """The URL of an empty database of each kind in turn."""
    if request.param == "sqlite":
        return f"sqlite:///{tmp_path}/own.db"
    return request.getfixturevalue("postgres").new_database()


@pytest.fixture
def create(server):
    return partial(Api.create, server)


@pytest.fixture
def client(sqlite_server):
    with Client(sqlite_server.url) as client:
        yield client


@pytest.fixture(autouse=True)
def spool(tmp_path, monkeypatch):
    for key in [key for key in os.environ if key.startswith("SIMSELECT_")]:
        monkeypatch.delenv(key)
    monkeypatch.setenv("SIMSELECT_SPOOL", str(tmp_path / "spool"))
    return tmp_path / "spool"
