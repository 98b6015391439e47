"""Bad input names its field and changes nothing."""

import json

import pytest

from tests.support.api import ROOT, Api, checked, fresh
from tests.support.servers import Server

LIMITED = {"objective": "t", "constraints": [{"output": "w", "max": 1}]}
SETTINGS = [
    ({"goal": None}, "goal"),
    ({"gaol": "maximize"}, "gaol"),
    ({"name": "a/b"}, "name"),
    ({"name": ".."}, "name"),
    ({"designs": ["a"]}, "designs"),
    ({"designs": ["a", "a"]}, "designs[1]"),
    ({"designs": ["a", "b\0"]}, "designs[1].name"),
    ({"designs": ["a", {"name": "b", "params": {"x": "y" * 9000}}]}, "designs[1].params"),
    ({"designs": ["a", {"name": "b", "params": {"x": [[[[[[[[[1]]]]]]]]]}}]}, "designs[1].params"),
    ({"grid": {"x": [1, 2]}}, "designs"),
    ({"designs": None, "grid": {key: list(range(100)) for key in "abcdefgh"}}, "grid"),
    ({"initial_samples": 1}, "initial_samples"),
    ({"budget": True}, "budget"),
    ({"budget": 3}, "budget"),
    ({"indifference": -1}, "indifference"),
    ({"stop": {"confidence": 0.95}}, "indifference"),
    ({"stop": {"confidence": 0.95, "pgs": 0.9}}, "stop"),
    ({"procedure": "kn"}, "procedure"),
    ({"select": 3}, "select"),
    ({"select": 2, "procedure": "ocba"}, "procedure"),
    (LIMITED | {"objective": None}, "objective"),
    (LIMITED | {"procedure": "aeoc-b"}, "procedure"),
    (LIMITED | {"constraints": [{"output": "w"}]}, "constraints[0]"),
]
VALUES = ["NaN", "Infinity", "-Infinity", "1e151", "1e999", "true", "null", '"5"', "[1]"]
OBSERVATIONS = [
    *(f'{{"design": "a", "value": {each}}}' for each in VALUES),
    *(f'{{"design": "a", "values": [1, {each}]}}' for each in VALUES),
    '{"design": "z", "value": 1}',
    '{"design": "a"}',
    '{"lease": "0-1-1-000000000000", "value": 1}',
    '{"design": "a", "value": 1, "values": [1]}',
    '{"design": "a", "count": 3, "mean": 1, "variance": -1}',
    '{"design": "a", "outputs": {"other": 1}}',
]


def test_bad_settings(server):
    for change, field in SETTINGS:
        name = fresh()
        body = {"name": name, "goal": "maximize", "designs": ["a", "b", "c"]} | change
        assert checked(server.http.post(ROOT, json=body), 422)["errors"][0]["field"] == field
        Api(server, name).get(status=404)


def test_one_bad_observation_refuses_them_all(create):
    api = create()
    before = api.get()
    for bad in OBSERVATIONS:
        body = f'{{"observations": [{{"design": "b", "value": 1}}, {bad}], "next": {{}}}}'
        problem = api.post("/observations", status=422, content=body)
        assert problem["errors"][0]["field"].startswith("observations[1]"), bad
    for body in (b"{", b"\xff", b"[" * 100_000, b'{"observations": [{"design": "\\ud800"}]}'):
        api.post("/observations", status=422, content=body)
    assert api.get() == before


def test_bad_changes_queries_and_paths(create):
    api = create()
    before = api.get()
    for change in ({"goal": "minimize"}, {"procedure": None}, {"budget": 50, "procedure": "kn"}):
        api.patch(422, **change)
    for query in ({"limit": 1001}, {"cursor": "x"}, {"limt": 5}):
        api.get("/designs", 422, **query)
    api.get("/next", 422, procedure="best")
    api.post("/leases", {"count": 10_001}, 422)
    api.post("/leases/nothing/renew", status=404)
    api.get("%00", 404)
    api.get("/nothing", 404)
    checked(api.http.put(api.path), 405)
    assert api.get() == before


@pytest.mark.skipif("sys.platform != 'linux'")
def test_limits_hold_in_bounded_memory(tmp_path):
    def chunks():
        yield from [b" " * 2**20] * 70

    with Server(tmp_path / "test.db") as server:
        api = Api.create(server)
        api.post("/observations", status=413, content=b" " * (64 * 2**20 + 1))
        api.post("/observations", status=413, content=chunks())
        api.post("/import", status=413, content=chunks())
        api.post("/observations", status=413, content=b'{"observations":[' + b"{}," * 20_000_000)
        api.record(*[{"design": "a", "value": 1}] * 10_001, status=422)
        api.record(*[{"design": "a", "values": [1] * 6000}] * 2, status=422)
        many = json.dumps({"goal": "maximize", "designs": list(map(str, range(200_001)))})
        checked(server.http.post(ROOT, content=many), 422)
        assert api.record(*[{"design": "a", "value": 1}] * 10_000)["recorded"] == 10_000
        assert server.megabytes() < 500
