"""The OpenAPI document tells the truth."""

import json
import subprocess
import sys

from tests.support.api import ROOT, Api
from tests.support.servers import Server, environment

CHECKS = "not_a_server_error,status_code_conformance,content_type_conformance"
CHECKS += ",response_schema_conformance"


def test_every_route_has_a_description_and_examples_that_work(tmp_path):
    with Server(f"sqlite:///{tmp_path}/own.db") as server:
        paths = server.http.get("/openapi.json").json()["paths"]
        routes = [(path, *each) for path, methods in paths.items() for each in methods.items()]
        # Create first, results before the posterior, and delete last.
        order = {ROOT: 0, ROOT + "/{name}/observations": 1}
        routes.sort(key=lambda each: (each[1] == "delete", each[1] == "get", order.get(each[0], 2)))
        lines = Api(server, "lines")
        for path, method, operation in routes:
            assert len(operation["description"]) > 20
            content = operation.get("requestBody", {}).get("content")
            bodies = [None]
            if content and "text/csv" in content:
                bodies = [content["text/csv"]["example"]]
            elif content:
                examples = content["application/json"]["examples"].values()
                bodies = [json.dumps(each["value"]) for each in examples]
            for body in bodies:
                lease = ""
                if "{lease}" in path or "paste a lease" in (body or ""):
                    lease = lines.lease()[0]["id"]
                    body = body.replace("paste a lease's id", lease)
                if "posterior" in path:
                    lines.values(d=[1, 2, 3])
                url = path.format(
                    name="layout" if "response" in path else "lines", lease=lease, series="line-4"
                )
                answer = server.http.request(method, url, content=body)
                assert answer.is_success, (method, path, answer.text)


def test_schemathesis_finds_nothing(database, tmp_path):
    config = '[[operations]]\ninclude-method = "DELETE"\nparameters = {"path.name" = "spare"}\n'
    # These two would wait for minutes. Lease requests of a series are tried in its own tests.
    config = '"query.wait" = 0\n' + config
    config += '[[operations]]\ninclude-path = "/v1/series/{series}/leases"\nenabled = false\n'
    (tmp_path / "schemathesis.toml").write_text('[parameters]\n"path.name" = "lines"\n' + config)
    with Server(database, SIMSELECT_LOG_LEVEL="error") as server:
        Api.create(server, name="spare")
        Api.create(server, name="lines").values(a=[1, 2, 4], b=[2, 3, 7], c=[0, 1, 3])
        command = [sys.executable, "-m", "schemathesis.cli", "run", f"{server.url}/openapi.json"]
        command += [f"--checks={CHECKS}", "--max-examples=25", "--seed=1", "--no-color"]
        command += ["--phases=examples,coverage,fuzzing", "--suppress-health-check=all"]
        done = subprocess.run(
            command, cwd=tmp_path, env=environment(), capture_output=True, text=True
        )
        assert done.returncode == 0 and "passed" in done.stdout, done.stdout[-9000:] + server.log
