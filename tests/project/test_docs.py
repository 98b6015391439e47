"""The docs' examples run, their links lead somewhere, and they name what exists."""

import re
import sys
from pathlib import Path

import pytest

from simselect import Experiment
from simselect.contract.importing import Reading
from simselect.contract.settings import NewExperiment
from tests.support.api import Api
from tests.support.servers import program

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.M | re.S)


@pytest.mark.parametrize(
    "page",  # The tutorial is run from a wheel.
    [each for each in PAGES if blocks(each, "(?:sh|python)") and each.stem != "tutorial"],
    ids=lambda at: at.name,
)
def test_the_examples_run(page, run, own_server):
    program("curl")
    for language, command in (("sh", ["bash", "-euc"]), ("python", [sys.executable, "-c"])):
        code = "\n".join(blocks(page, language))
        run(*command, code.replace("http://127.0.0.1:8000", own_server.url))
    if page.name == "README.md":
        status = Api(own_server, "lines").get()
        assert (status["best"]["name"], status["finish_reason"]) == ("b", "budget")


@pytest.mark.parametrize("page", PAGES, ids=lambda at: at.name)
def test_links_lead_somewhere(page):
    for file, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / file if file else page
        assert target.exists(), file
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text().lower(), re.M)
            assert anchor in [re.sub(r"[^\w ]", "", each).replace(" ", "-") for each in headings]


def test_every_setting_option_and_method_is_documented():
    for page, names in (
        ("api", NewExperiment.model_fields),
        ("files", [f"--{name}" for name in Reading.model_fields]),
        ("python", [name for name in vars(Experiment) if not name.startswith("_")]),
    ):
        text = (ROOT / "docs" / f"{page}.md").read_text()
        assert [name for name in names if f"`{name}`" not in text] == []
