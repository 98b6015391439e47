"""A farm on a bad day: real workers, a bad network, and servers that are killed."""

import http.client
import json
import math
import random
import statistics
import threading
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor

import httpx

from simselect import Client
from tests.support.api import fresh


class Network(httpx.BaseTransport):
    """Sends each request to any replica, doubles some, and drops some answers."""

    def __init__(self, servers):
        self._ports = [each.port for each in servers]
        self._own, self._random = threading.local(), random.Random(0)
        self.acknowledged, self.events, self.surprises = set(), Counter(), []

    def _send(self, request):
        port, connections = self._random.choice(self._ports), vars(self._own)
        if port not in connections:
            connections[port] = http.client.HTTPConnection("127.0.0.1", port, timeout=60)
        path, connection = request.url.raw_path.decode(), connections[port]
        try:
            connection.request(request.method, path, request.content, dict(request.headers))
            response = connection.getresponse()
            status, body = response.status, response.read()
        except (OSError, http.client.HTTPException) as error:
            connection.close()
            self.events["connection errors"] += 1
            raise httpx.ReadError(str(error)) from None
        if status == 200 and path.endswith("/observations") and json.loads(body)["recorded"]:
            (observation,) = json.loads(request.content)["observations"]
            self.acknowledged.add(observation.get("outputs", observation)["value"])
        elif status not in (200, 201, 503) and not (status == 409 and path.endswith("/renew")):
            self.surprises.append(body)
        return httpx.Response(status, content=body)

    def handle_request(self, request):
        response, chance = self._send(request), self._random.random()
        if chance < 0.03:
            self.events["dropped answers"] += 1
            raise httpx.ReadError("dropped")
        if chance < 0.06:
            self.events["doubled requests"] += 1
            return self._send(request)
        return response


def audit(experiment):
    """The stored values, once the statistics are found to follow from them."""
    log = list(experiment.observations())
    assert len({(each.design, each.replication) for each in log}) == len(log)
    for design in experiment.designs():
        values = [each.value for each in log if each.design == design.name]
        assert design.count == len(values)
        assert math.isclose(design.mean, statistics.fmean(values), rel_tol=1e-9)
        assert math.isclose(design.variance, statistics.variance(values), rel_tol=1e-9)
    return [each.value for each in log]


def bad_day(servers, *, workers, budget, kills, postgres=None, lease_seconds=2, seconds=200):
    """Run an experiment through the faults, check that nothing is lost, and count the faults."""
    network, noise, stop = Network(servers), random.Random(1), threading.Event()
    client, witness = Client(servers[0].url, patience=120), Client(servers[0].url)
    client._connection._http._transport = network
    settings = {"goal": "maximize", "grid": {"x": range(8)}, "lease_seconds": lease_seconds}
    leased = client.create(name=fresh(), budget=budget, **settings)
    # Results without a lease have only their idempotency key to keep them from doubling.
    loose = client.create(name=fresh(), **settings)
    loose_count = 0

    def simulate(params, seed):
        if noise.random() < 0.002:
            time.sleep(lease_seconds * 1.2)
        return noise.gauss(10 + params["x"] / 10, 3)  # No two runs give the same value.

    def meddle():
        nonlocal loose_count
        while loose_count < 16 or not stop.wait(0.05):
            loose.record([{"design": f"x={loose_count % 8}", "value": noise.gauss(10, 1)}])
            loose_count += 1
            if loose_count % 4 == 0 and len(network.acknowledged) < 0.9 * budget:
                network.events["lost leases"] += len(leased.lease(2).leases)

    def reach(share):
        while len(network.acknowledged) - loose_count < share * budget:
            assert not stop.wait(0.01), "time is up"
            for each in filter(lambda job: job.done(), jobs):
                each.result()

    timer = threading.Timer(seconds, stop.set)
    timer.start()
    with ThreadPoolExecutor(workers + 1) as pool:
        try:
            jobs = [
                pool.submit(leased.run, simulate, worker=f"w{at}", stop=stop)
                for at in range(workers)
            ]
            meddler = pool.submit(meddle)
            for turn in range(kills):
                reach((turn + 1) / (kills + 2))
                if postgres and turn == kills // 2:
                    postgres.stop()
                    postgres.start()
                    network.events["PostgreSQL crashes"] += 1
                servers[turn % len(servers)].kill()
                servers[turn % len(servers)].start()
                network.events["kills"] += 1
            assert {each.result().finish_reason for each in jobs} == {"budget"}
        finally:
            stop.set()
            timer.cancel()
        meddler.result()

    assert not network.surprises
    stored = [audit(witness.experiment(each.name)) for each in (leased, loose)]
    assert list(map(len, stored)) == [budget, loose_count]
    assert sorted(stored[0] + stored[1]) == sorted(network.acknowledged)
    return network.events
