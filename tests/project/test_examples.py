"""Each example, against a real server."""

import sys

import pytest
import yaml

from tests.support.api import Api
from tests.support.servers import program


@pytest.mark.parametrize("worker", ["curl", "node", "slurm", "kubernetes"])
def test_a_worker_finds_the_best_buffer(worker, run, own_server, root):
    job = yaml.safe_load((root / "examples" / "kubernetes.yaml").read_text())
    command = {
        "curl": ["./curl_worker.sh"],
        "node": ["node", "node_worker.mjs"],
        "slurm": ["sh", "slurm.sbatch"],
        "kubernetes": job["spec"]["template"]["spec"]["containers"][0]["command"],
    }[worker]
    program(worker if worker in ("curl", "node") else "awk")
    own_server.http.post("/v1/experiments", content=(root / "examples/buffers.json").read_bytes())
    run(*command, folder="examples")
    status = Api(own_server, "buffers").get()
    assert (status["best"]["params"], status["finish_reason"]) == ({"buffer": 6}, "confidence")


def test_the_simpy_line_keeps_its_limit(run, own_server):
    run(sys.executable, "examples/simpy_line.py")
    api = Api(own_server, "simpy-line")
    status = api.get()
    assert (status["selected"], status["finish_reason"]) == (["first=3,second=8"], "confidence")
    faster = api.designs()["first=6,second=8"]
    assert faster["mean"] > status["best"]["mean"] and faster["probability_feasible"] < 0.05


def test_the_simpy_twin_follows_its_orders(run):
    said = [
        line.split()[-2:] for line in run(sys.executable, "examples/simpy_twin.py").splitlines()
    ]
    assert [action for action, _ in said] == ["keep", "keep", "switch", "keep", "switch"]
    crews = [int(design.removeprefix("crew=").partition(",")[0]) for _, design in said]
    assert crews[2] >= 5 and crews[4] < crews[2]
