"""The simulation models against exact values, and the study's command."""

import csv
import json
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

from simselect.contract.settings import Settings
from simselect.experiments.model.atlas import space_atlas
from simselect.study import exact, models
from simselect.study.landscapes import LANDSCAPES
from tests.support.servers import simselect


def test_inventory_matches_its_exact_costs():
    published = [114.176, 112.742, 130.550, 130.699, 147.382]
    for design, cost in zip(models.inventory_designs(), published, strict=True):
        assert exact.inventory_cost(**design) == pytest.approx(cost, abs=1e-3)
        values = models.inventory([design] * 2000, range(2000))
        assert values.mean() == pytest.approx(cost, abs=4 * stats.sem(values))


def test_the_flow_line_matches_its_exact_throughput():
    with (Path(__file__).parents[1] / "data" / "flowline_exact.csv").open() as file:
        rows = list(csv.DictReader(file))
    assert len(rows) == len(models.flowline_designs())
    assert len(models.flowline_designs(50)) == 57_624
    for row in rows[::400]:
        throughput = float(row.pop("throughput"))
        design = {key: int(value) for key, value in row.items()}
        assert exact.flowline_throughput(**design) == pytest.approx(throughput, abs=1e-5)
        # The time a job takes is unbiased, though its inverse is not.
        times = 1 / models.flowline([design] * 400, range(400))
        assert times.mean() == pytest.approx(1 / throughput, abs=4 * stats.sem(times))


def test_a_study_of_ones_own_problem_matches_the_closed_form(tmp_path):
    own = ["study", "--means", "5,4", "--deviations", "3", "--goal", "minimize", "--budget", 60]
    own += ["--procedure", "equal", "--repetitions", 4000]
    found = json.loads(simselect(*own, "--json", "--plot", tmp_path / "plot.png").stdout)
    pcs = found["results"][0]["curve"][-1]["pcs"]
    assert pcs["value"] == pytest.approx(stats.norm.cdf(np.sqrt(30 / 18)), abs=3 * pcs["error"])
    assert (tmp_path / "plot.png").read_bytes().startswith(b"\x89PNG")
    assert f"{pcs['value']:.3f}" in simselect(*own).stdout


def test_a_study_to_the_stop_prints_and_draws(tmp_path):
    options = ["--confidence", 0.9, "--procedure", "auto,KN", "--repetitions", 50, "--workers", 4]
    assert "kn" in simselect("study", "two", *options, "--plot", tmp_path / "plot.svg").stdout
    assert "<svg" in (tmp_path / "plot.svg").read_text()
    assert "first stage" in simselect("study", "rosenbrock", "--budget", 20, check=False).stderr


@pytest.mark.parametrize("name", ["line-20", "peaks", "rules", "shuffled"])
def test_a_landscapes_optimum_is_the_best_of_all_its_designs(name):
    landscape = LANDSCAPES[name]
    if name == "line-20":
        best = np.loadtxt(
            Path(__file__).parents[1] / "data" / "flowline_exact.csv", delimiter=",", skiprows=1
        )[:, -1].max()
    else:
        atlas = space_atlas(Settings(**landscape.settings))
        best = max(landscape.mean(**json.loads(atlas.design(x).params)) for x in atlas.space.pool)
    assert landscape.optimum == pytest.approx(best)


def test_a_study_of_a_search():
    options = "--budget", 96, "--workers", 8, "--batch", 8, "--repetitions", 3
    (found,) = json.loads(simselect("study", "rules", *options, "--json").stdout)["results"]
    assert found["runs"]["value"] == 96 and found["loss"]["value"] < 1
    assert "aeoc-b" in simselect("study", "rules", *options, "--procedure", "aeoc-b").stdout
