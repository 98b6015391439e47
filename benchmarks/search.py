"""How good a search's pick is, beside Optuna's, and what a search costs a server."""

import statistics
import tempfile
import threading
import time
from contextlib import suppress
from functools import cache
from typing import Any

import numpy as np

from benchmarks import report
from benchmarks.load import Loop, Plain
from benchmarks.studies import SEED
from simselect.study.landscapes import LANDSCAPES, Landscape
from simselect.study.runs import estimate
from simselect.study.searches import Farm, Outcome, repeated, summary
from simselect.study.tables import shown
from tests.support.api import ROOT
from tests.support.servers import Server

TUNED = ("line-50", "peaks", "cliff", "shuffled")
SHAPES = ("policies", "rules", "three-of-ten", "peaks", "cliff")
_LINES = (("line-20", 400), ("line-50", 800), ("line-128", 1000))
_COLUMNS = ("within the indifference", "mean loss", "mean `model.pgs`", "designs tried")
_SHAPE_BUDGET = 200


def label(name: str) -> str:
    return name + " (t)" * (name in TUNED)


@cache
def searched(name: str, budget: int, repetitions: int = 100) -> list[Outcome]:
    return repeated(LANDSCAPES[name], repetitions, SEED, Farm(), budget=budget)


def _row(name: str, budget: int) -> None:
    found = summary(searched(name, budget))
    cells = shown(found["good"], 2), shown(found["loss"]), f"{found['believed']['value']:.2f}"
    tried = f"{found['designs']['value']:,.0f}"
    report.row(label(name), f"{found['indifference']:g}", f"{budget:,}", *cells, tried)


def lines() -> None:
    report.head("Flow lines", "problem", "indifference", "runs", *_COLUMNS)
    for each in _LINES:
        _row(*each)


def shapes() -> None:
    report.head("Other shapes", "problem", "indifference", "runs", *_COLUMNS)
    for name in SHAPES:
        _row(name, _SHAPE_BUDGET)


def calibration() -> None:
    cells = [*_LINES, *((name, _SHAPE_BUDGET) for name in SHAPES)]
    outcomes = [each for cell in cells for each in searched(*cell)]
    belief = np.array([each.status.model.pgs for each in outcomes])
    good = np.array([each.loss <= each.status.indifference for each in outcomes])
    report.head("Calibration", "`model.pgs`", "searches", "its mean", "within the indifference")
    for low, high in ((0, 0.25), (0.25, 0.5), (0.5, 0.75), (0.75, 0.9), (0.9, 0.99), (0.99, 2)):
        among = (belief >= low) & (belief < high)
        cells = among.sum(), f"{belief[among].mean():.2f}", shown(estimate(good[among]), 2)
        report.row(f"{low:g} to {min(high, 1):g}", *cells)


def shuffled() -> None:
    landscape, budget = LANDSCAPES["shuffled"], 640
    grid = {"space": None, "grid": dict.fromkeys("xy", [*range(8)])}  # noqa: RUF024
    ours, plain = (
        searched("shuffled", budget, 200),
        repeated(landscape, 200, SEED, Farm(), budget=budget, **grid),
    )
    losses = [summary(each)["loss"] for each in (ours, plain)]
    warned = statistics.fmean(bool(each.status.warnings) for each in ours)
    report.head("Shuffled means: mean loss", "search", "`auto` without", "ratio", "`model_misfit`")
    report.row(
        *map(shown, losses), f"{losses[0]['value'] / losses[1]['value']:.2f}", f"{warned:.2f}"
    )


def confidence() -> None:
    report.head(
        "To confidence 0.95", "problem", "searches", "good among all", "mean runs", "most runs"
    )
    for name, repetitions in (("line-50", 30), ("peaks", 30)):
        farm = Farm(finalist_batch=256 if name == "line-50" else None)
        outcomes = repeated(LANDSCAPES[name], repetitions, SEED, farm, stop={"confidence": 0.95})
        found, most = summary(outcomes), max(each.status.observed for each in outcomes)
        cells = shown(found["good"], 2), shown(found["runs"], 0), f"{most:,}"
        report.row(label(name), repetitions, *cells)


def _suggested(trial: Any, name: str, landscape: Landscape) -> dict[str, Any]:
    """Optuna's spaces are boxes, so a parameter under a condition is a share of what is left."""

    def share(key: str, low: int, high: int) -> int:
        return min(low + int(trial.suggest_float(key, 0, 1) * (high - low + 1)), high)

    if name.startswith("line"):
        total = int(name.partition("-")[2])
        r1, b2 = trial.suggest_int("r1", 1, total - 2), trial.suggest_int("b2", 1, total - 1)
        r2 = share("r2", 1, total - 1 - r1)
        return {"r1": r1, "r2": r2, "r3": total - r1 - r2, "b2": b2, "b3": total - b2}
    if name == "policies":
        low = trial.suggest_int("s", 0, 80)
        return {"s": low, "S": share("S", max(low + 1, 20), 140)}
    params = {}
    for key, each in landscape.settings["space"].items():
        if isinstance(each, list):
            params[key] = trial.suggest_categorical(key, each)
        elif "step" in each:
            params[key] = trial.suggest_float(key, each["min"], each["max"], step=each["step"])
        else:
            params[key] = trial.suggest_int(key, each["min"], each["max"])
    return params


def _optuna(name: str, sampler: Any, seed: int) -> tuple[float, float]:
    """The loss of its best trial, and its CPU seconds."""
    import optuna

    landscape, random, seconds = LANDSCAPES[name], np.random.default_rng([SEED, seed]), 0.0
    study = optuna.create_study(direction=landscape.settings["goal"], sampler=sampler(seed=seed))
    designs: list[dict[str, Any]] = []
    while len(designs) < _SHAPE_BUDGET:
        began, trials = time.process_time(), []
        for _ in range(Farm().workers):
            trials.append(study.ask())
            designs.append(_suggested(trials[-1], name, landscape))
        seconds += time.process_time() - began
        values = landscape.simulate(
            designs[-len(trials) :], random.integers(2**31, size=len(trials))
        )
        for trial, value in zip(trials, values, strict=True):
            study.tell(trial, value)
    return landscape.loss(designs[study.best_trial.number]), seconds


def peers() -> None:
    """With PyTorch installed (`.venv-benchmarks/bin/pip install torch`), GPSampler runs too."""
    import optuna

    optuna.logging.set_verbosity(optuna.logging.ERROR)
    samplers = {"TPE": (optuna.samplers.TPESampler, 30)}
    with suppress(ImportError):
        import torch

        torch.set_num_threads(1)
        samplers["GPSampler"] = optuna.samplers.GPSampler, 4
    columns = (cell for name in ("ours", *samplers) for cell in (name, "its CPU s"))
    report.head(f"Mean loss after {_SHAPE_BUDGET} runs", "problem", *columns)
    for name in (*(name for name, _ in _LINES), *SHAPES):
        found = [[(each.loss, each.seconds) for each in searched(name, _SHAPE_BUDGET, 30)]]
        for sampler, searches in samplers.values():
            found.append([_optuna(name, sampler, seed) for seed in range(searches)])
        cells = []
        for losses, seconds in (np.array(each).T for each in found):
            cells += [shown(estimate(losses), 2), f"{seconds.mean():.1f}"]
        report.row(label(name), *cells)


def _median_cycle(loop: Loop, seconds: float = 3) -> float:
    times, end = [], time.perf_counter() + seconds
    while (began := time.perf_counter()) < end:
        loop.cycle()
        times.append(time.perf_counter() - began)
    return 1000 * statistics.median(times)


def served() -> None:
    """Ten parameters spread the runs over many designs, so the model is as large as it gets."""
    landscape = LANDSCAPES["three-of-ten"]
    with tempfile.TemporaryDirectory() as folder, Server(f"{folder}/own.db") as server:
        send, small, leases = Plain(server), Loop(server), []
        path = f"{ROOT}/{send(ROOT, landscape.settings | {'seed': SEED})['name']}"

        def cycle(count: int) -> float:
            values = landscape.simulate([x["params"] for x in leases], [x["seed"] for x in leases])
            results = [{"lease": a["id"], "value": b} for a, b in zip(leases, values, strict=True)]
            began = time.perf_counter()
            leases[:] = send(
                f"{path}/observations", {"observations": results, "next": {"count": count}}
            )["leases"]
            return 1000 * (time.perf_counter() - began)

        while send(path)["observed"] < 5000:
            cycle(64)
        report.head(
            "A search with 5,000 results",
            "leases a request",
            "p50 ms",
            "p99 ms",
            "most ms",
            "small alone ms",
            "small beside it",
            "server MB",
        )
        for count, cycles in ((1, 1000), (64, 100)):
            times = [cycle(count) for _ in range(cycles)]
            alone, done = _median_cycle(small), threading.Event()
            busy = threading.Thread(target=lambda: [cycle(count) for _ in iter(done.is_set, True)])  # noqa: B023
            busy.start()
            beside = _median_cycle(small)
            done.set()
            busy.join()
            cells = *np.quantile(times, [0.5, 0.99, 1]), alone, beside
            report.row(count, *(f"{each:.1f}" for each in cells), f"{server.megabytes():.0f}")


if __name__ == "__main__":
    parts = (lines, shapes, calibration, shuffled, confidence, peers, served)
    report.run({each.__name__: each for each in parts})
