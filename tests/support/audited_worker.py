"""A worker that notes each value when it is made, and again once it is in the spool.

python -m tests.support.audited_worker URL EXPERIMENT FOLDER SLOTS|crashing
"""

import os
import random
import signal
import sys
from concurrent.futures import Executor, Future, ProcessPoolExecutor
from functools import cache, partial

from simselect import Client
from simselect.client.spool import Spool


@cache
def _file(folder, kind, process):
    return os.open(f"{folder}/{process}.{kind}", os.O_WRONLY | os.O_CREAT | os.O_APPEND)


def _note(folder, kind, value):
    os.write(_file(folder, kind, os.getpid()), f"{value!r}\n".encode())


def simulate(folder, crashes, params, seed):
    if crashes and seed % 20 == 0:
        os.kill(os.getpid(), signal.SIGKILL)
    # No two runs give the same value, so a second run cannot stand in for a lost result.
    _note(folder, "made", value := random.SystemRandom().gauss(10, 3))
    return value


class AtOnce(Executor):
    def submit(self, function, *arguments):
        future = Future()
        future.set_result(function(*arguments))
        return future


def main(url, name, folder, slots):
    keep = Spool.keep

    def noting(spool, observation):
        keep(spool, observation)
        _note(folder, "kept", observation["outputs"]["value"])

    Spool.keep = noting
    experiment, crashing = Client(url, patience=120).experiment(name), slots == "crashing"
    with ProcessPoolExecutor(2) if crashing else AtOnce() as executor:
        run = partial(simulate, folder, crashing)
        experiment.run(run, executor=executor, parallel=2 if crashing else int(slots))


if __name__ == "__main__":
    main(*sys.argv[1:])
