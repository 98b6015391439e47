"""Optuna's ask and tell, with its random sampler on 25 choices."""

import time
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import optuna
from optuna.storages.journal import JournalFileBackend, JournalStorage

from benchmarks.load import rate

optuna.logging.set_verbosity(optuna.logging.ERROR)
_SPACE = {"x": optuna.distributions.CategoricalDistribution(range(25))}


def storage(place: str) -> Any:
    if "://" not in place:
        return JournalStorage(JournalFileBackend(place))
    url = place.replace("postgresql:", "postgresql+psycopg:")
    return optuna.storages.RDBStorage(url, engine_kwargs={"pool_size": 64})


def cycles(store: Any, threads: int = 1, seconds: float = 0.5) -> float:
    """A second, on a new study each time, since Optuna slows as one grows."""
    study = optuna.create_study(storage=store, sampler=optuna.samplers.RandomSampler(0))

    def cycle(_: int = 0) -> int:
        trial = study.ask(_SPACE)
        study.tell(trial, trial.params["x"])
        return 1

    if threads == 1:
        return rate(cycle, seconds)
    with ThreadPoolExecutor(threads) as pool:
        began = time.perf_counter()
        return sum(pool.map(cycle, range(2 * threads))) / (time.perf_counter() - began)
