"""Small invented files in other tools' manners, with the right answers in cases.json."""

import json
from pathlib import Path

import pytest
from typer.testing import CliRunner

from simselect.cli import app
from simselect.contract.errors import Refusal
from tests.support.servers import simselect

FOLDER = Path(__file__).parents[1] / "data" / "layouts"
CASES = {each["name"]: each for each in json.loads((FOLDER / "cases.json").read_text())}


def has(text, words):
    return any(word.casefold() in " ".join(text.split()).casefold() for word in words or ())


@pytest.mark.parametrize("case", CASES.values(), ids=CASES)
def test_it_gives_the_answer_or_names_the_cause(case, monkeypatch):
    monkeypatch.chdir(FOLDER)
    arguments = ["analyze", *case["files"], *case["options"]]
    done = CliRunner().invoke(app, [*arguments, "--json"])
    if done.exception:
        assert isinstance(done.exception, Refusal) and has(str(done.exception), case["or_refusal"])
        return
    found = json.loads(done.stdout)
    assert (found["design_count"], found["observed"]) == (case["designs"], case["observed"])
    assert found["best"]["mean"] == pytest.approx(case["best_mean"], rel=1e-6)
    assert not case["mention"] or has(CliRunner().invoke(app, arguments).stdout, case["mention"])


def test_json_is_utf_8_on_any_terminal():
    arguments = "analyze", FOLDER / "g14.csv", "--goal=minimize", "--json"
    done = simselect(*arguments, env={"PYTHONIOENCODING": "cp1252"}, encoding="utf-8")
    assert json.loads(done.stdout)["best"]["name"] == "größer"


def test_the_advice_says_when_it_only_fills_the_first_stage():
    arguments = ["analyze", f"{FOLDER}/g27.csv", "--goal=minimize", "--procedure=aeoc-b"]
    assert "All of them only fill" in CliRunner().invoke(app, [*arguments, "--runs=9"]).stdout
    assert "18 of them only fill" in CliRunner().invoke(app, [*arguments, "--runs=50"]).stdout
    assert "first stage" not in CliRunner().invoke(app, arguments[:-1]).stdout
