"""The client as a notebook uses it."""

import inspect
import subprocess
import sys
from collections import namedtuple
from concurrent.futures import ProcessPoolExecutor

import numpy as np
import pandas as pd
import pytest

from simselect import Client, ServiceError
from simselect.contract.settings import NewExperiment
from tests.support.servers import environment, free_port

DUSTY, MARKUP = "x=0.30000000000000004", "<b>A</b>"


@pytest.fixture(scope="module")
def local():
    with Client.local() as client:
        yield client


def simulate(params, seed):
    return pd.Series({"rate": params["x"] + np.float32(seed / 2**33), "count": np.int64(2)})


def names(client, designs):
    made = client.create(goal="maximize", designs=designs)
    return {each.name: each.params for each in made.designs()}


def test_rows_and_records_are_designs(local):
    table = pd.DataFrame({"x": [0.1 + 0.2, 1], "n": np.array([1, 2]), "rule": ["a", None]})
    first, second = {"x": 0.1 + 0.2, "n": 1, "rule": "a"}, {"x": 1.0, "n": 2}
    plain = {"x=0.3,n=1,rule=a": first, "x=1.0,n=2": second}
    assert names(local, table) == names(local, table.set_index(["x", "n"])) == plain
    assert names(local, [first | {"n": np.int64(1)}, {"params": second}]) == plain
    for named in (table.assign(name=["p", "q"]), table.set_axis(["p", "q"])):
        assert names(local, named) == {"p": first, "q": second}
    assert [*names(local, (namedtuple("Row", "x")(each) for each in (0.3, 0.1 + 0.2)))] == [
        "x=0.3",
        DUSTY,
    ]
    assert (
        [*names(local, pd.Series(["a", "b"]))]
        == [*names(local, np.array(["a", "b"]))]
        == ["a", "b"]
    )


def test_a_generated_name_is_tidy_and_the_long_one_still_works(local):
    grid = {"x": [0.1 + 0.2, 1 / 3, 0.7 + 0.1]}
    made = local.create(goal="maximize", grid=grid, baseline={"design": DUSTY})
    assert [each.name for each in made.designs()] == ["x=0.3", "x=0.3333333333333333", "x=0.8"]
    made.record([{"design": DUSTY, "value": 1}, {"design": "x=0.3", "value": 2}])
    assert made.retire_designs(["x=0.7999999999999999"]).retired_count == 1
    assert (made.status().best.count, made.status().best.params) == (2, {"x": 0.1 + 0.2})
    old = local.create(goal="maximize", designs=[{"name": DUSTY, "params": {"x": 0.1 + 0.2}}, "b"])
    assert old.add_designs(grid={"x": [0.1 + 0.2]}).design_count == 2
    searched = local.create(goal="maximize", space=grid)
    searched.record([{"design": each, "value": 1} for each in (DUSTY, "x=0.3")])
    assert [(each.name, each.count) for each in searched.designs()] == [("x=0.3", 2)]


def test_frames_have_a_column_for_each_parameter_and_output(local):
    made = local.create(
        goal="maximize", grid={"x": [1, 2], "seed": [7]}, objective="rate", budget=12
    )
    assert made.frame("failures").empty and "x" in made.frame("observations")
    made.fail(made.lease().leases[0].id, "why")
    made.run(simulate)
    designs, runs = made.frame("designs"), made.frame("observations")
    assert [*designs.x] == [2, 1] and [*designs["outputs.count"]] == [2, 2]
    assert [*designs.rate] == pytest.approx([*runs.groupby("x").rate.mean()[[2, 1]]])
    assert {*runs["params.seed"]} == {7} and runs.recorded_at.is_monotonic_increasing
    assert made.frame("history").iloc[-1][["x", "observed"]].tolist() == [2, 12]
    assert made.frame("failures")[["x", "reason"]].values.tolist() == [[1, "why"]]


def test_a_result_is_short_at_a_prompt_and_text_in_html(local):
    result = local.create(name="e", goal="maximize", designs=[MARKUP, "b"], budget=8).run(
        lambda *_: 1
    )
    assert repr(result).startswith("<Status e, finished: budget, 8 runs, best ")
    assert max(map(len, (repr(result), str(result), repr(result.best)))) < 150
    assert MARKUP not in result._repr_html_() and "&lt;b&gt;A" in result._repr_html_()


def test_every_setting_is_a_typed_keyword():
    typed = inspect.signature(Client.create).parameters
    assert all(typed[each].kind is typed[each].KEYWORD_ONLY for each in NewExperiment.model_fields)


def broken(params, seed):
    return params["missing"]


@pytest.mark.parametrize("processes", [False, True])
def test_a_failure_keeps_its_traceback_and_running_again_says_how_to_go_on(
    local, caplog, processes
):
    made = local.create(goal="maximize", grid={"x": [1, 2]}, objective="rate", budget=8)
    with ProcessPoolExecutor(2) as pool:
        assert made.run(broken, executor=pool if processes else None).finish_reason == "failed"
    reason = next(made.failures()).reason
    assert reason.startswith("KeyError: 'missing'\n") and 'return params["missing"]' in reason
    assert caplog.text.count("in broken") == 1 and "runner.py" not in reason
    assert made.run(simulate).observed == 0 and "experiment.change(pause=False)" in caplog.text
    made.change(pause=False)
    assert made.run(simulate).observed == 8


@pytest.mark.parametrize("during", ["a run", "a request"])
def test_an_interrupt_leaves_it_ready_to_go_on(local, monkeypatch, during):
    made = local.create(goal="maximize", grid={"x": [1, 2]}, objective="rate", budget=8)
    call, countdown = local._connection.call, iter([False] * 3 + [True])

    def interrupted(found):
        if next(countdown, False):
            raise KeyboardInterrupt
        return found

    if during == "a request":  # It took effect, and its answer is lost.
        monkeypatch.setattr(local._connection, "call", lambda *a, **b: interrupted(call(*a, **b)))
    with pytest.raises(KeyboardInterrupt):
        made.run(simulate if during == "a request" else lambda *run: interrupted(simulate(*run)))
    assert (made.status().pending, made.status().failures) == (0, 0)
    assert made.run(simulate).observed == 8


def test_a_local_database_lasts_and_keeps_its_deadlines(database, tmp_path):
    with Client.local(database) as first:
        first.create(name="e", goal="maximize", designs=["a", "b"], deadline=0.3)
    with Client.local(database) as second:
        assert second.experiment("e").status(wait=60).ended_by == "deadline"
    with pytest.raises(ServiceError, match="does not exist"):
        Client.local(tmp_path / "absent" / "own.db")


def test_a_program_that_never_closes_it_ends_quietly_and_leaves_nothing(tmp_path):
    script = "import simselect\nkept = simselect.Client.local()\n"
    script += "kept.create(goal='maximize', designs=['a', 'b'], budget=4).run(lambda *_: 1)"
    env = environment(TMPDIR=str(tmp_path), HOME=str(tmp_path))
    done = subprocess.run(
        [sys.executable, "-c", script], env=env, cwd=tmp_path, capture_output=True
    )
    assert (done.returncode, done.stderr, [*tmp_path.iterdir()]) == (0, b"", [])


def test_with_no_server_it_says_so_at_once(caplog, monkeypatch):
    def first_pause(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr("simselect.client.connection.random.uniform", first_pause)
    with pytest.raises(KeyboardInterrupt):
        Client(f"127.0.0.1:{free_port()}").experiment("e").status()
    assert "cannot reach" in caplog.text and "Client.local()" in caplog.text
