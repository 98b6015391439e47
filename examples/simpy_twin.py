"""A digital twin of a packing hall asks, every shift, whether to change its crew or its lot size.

Start `simselect serve`, then run this. In a plant, the worker and the pipeline are two programs.
"""

import random
import secrets
import threading

import simpy

from simselect import Client

HOURS, SETUP_HOURS, HOURS_AN_ORDER = 40, 0.15, 0.05
WAGE, WAITING_COST = 30, 6


def simulate(params, seed, context):
    """The cost an hour of the crew, and of the orders that wait."""
    draw, hall = random.Random(seed), simpy.Environment()
    crew, waiting, waited = simpy.Resource(hall, params["crew"]), 0, 0.0

    def pack(lot):
        nonlocal waiting
        with crew.request() as turn:
            yield turn
            yield hall.timeout(SETUP_HOURS + lot * HOURS_AN_ORDER)
        waiting -= lot

    def arrive():
        nonlocal waiting, waited
        while True:
            for _ in range(params["lot"]):
                yield hall.timeout(gap := draw.expovariate(context["orders"]))
                waited += waiting * gap
                waiting += 1
            hall.process(pack(params["lot"]))

    hall.process(arrive())
    hall.run(HOURS)
    return WAGE * params["crew"] + WAITING_COST * waited / HOURS


client, series, stop = Client(), f"packing-{secrets.token_hex(3)}", threading.Event()
worker = threading.Thread(target=lambda: client.series(series).run(simulate, parallel=4, stop=stop))
worker.start()
try:
    running = {"crew": 4, "lot": 4}
    for shift, orders in enumerate([40, 41, 75, 76, 40]):
        experiment = client.create(
            name=f"{series}-{shift}",
            series=series,
            context={"orders": orders},
            goal="minimize",
            space={"crew": {"min": 2, "max": 10}, "lot": {"min": 2, "max": 20}},
            baseline={"params": running, "margin": 10},
            common_random_numbers=True,
            budget=60 if shift else 100,
            deadline=120,
            seed=shift,
        )
        advice = experiment.status(wait=150).decision.recommendation
        print(f"{orders} orders an hour: {advice.action} {advice.design}")
        running = advice.params
finally:
    stop.set()
    worker.join()
