"""The dashboard and /docs in real Chromium, with no internet."""

import random
import re

import pytest
from playwright.sync_api import expect

from tests.support.api import Api, fresh, result
from tests.support.nginx import nginx
from tests.support.servers import Server, simselect

MARKUP = "<img src=x onerror=alert(1)><b>A</b>"


def test_it_watches_an_experiment_finish_and_shows_markup_as_text(page, sqlite_server):
    designs = [{"name": MARKUP, "params": {MARKUP: MARKUP}}, "</td>b", "c"]
    api = Api.create(sqlite_server, designs=designs, indifference=0.5, stop={"confidence": 0.95})
    page.goto(sqlite_server.url)
    page.get_by_role("link", name=api.name).click()
    expect(page.locator("#leader")).to_contain_text("No results yet")

    noise = random.Random(1)
    first, second = api.lease(2, worker=MARKUP)
    api.post(f"/leases/{first['id']}/fail", {"reason": MARKUP})
    for part in ("#workers", "#leases", "#failures"):
        expect(page.locator(part)).to_contain_text(MARKUP)
    expect(page.locator("#sureness")).to_contain_text("95% confidence not yet reached")
    api.record(result(second, 0))
    status = api.run(lambda lease: noise.gauss(lease["design"] == MARKUP, 1))

    expect(page.locator("#state")).to_have_text("finished: confidence")
    expect(page.locator("#leader .big")).to_have_text(MARKUP)
    expect(page.locator("#sureness")).to_contain_text("95% confidence reached")
    expect(page.locator("#distance")).to_contain_text(f"{status['observed']} runs spent")
    expect(page.locator("#means .dot")).to_have_count(3)
    expect(page.locator("#shares .mark")).to_have_count(3)
    expect(page.locator("canvas:visible")).to_have_count(2)
    expect(page.locator("#designs tr.selected")).to_contain_text(MARKUP)
    assert page.locator("main img, main b").count() == 0


def test_plain_success_is_shown_only_without_a_warning(page, sqlite_server):
    stated = {"value": {"range": [0, 9]}}
    sure = {"indifference": 2, "stop": {"confidence": 0.9}, "outputs": stated}
    api = Api.create(sqlite_server, designs=[MARKUP, "b", "c"], **sure)
    api.run(lambda lease: 7 * (lease["design"] == "b") + lease["seed"] / 2**31)
    page.goto(f"{sqlite_server.url}/#/{api.name}")
    expect(page.locator("#sureness .good")).to_have_text("90% confidence reached")
    expect(page.locator("#sureness")).to_contain_text("This level is proved")
    api.values(**{MARKUP: [-1]})
    expect(page.locator("#warnings")).to_contain_text(MARKUP)
    expect(page.locator("#sureness")).to_contain_text("measured in studies")
    expect(page.locator("#sureness .good, #state.good")).to_have_count(0)


def test_the_controls_work_by_keyboard_on_a_narrow_screen(page, sqlite_server):
    api = Api.create(sqlite_server, budget=6, designs=["a" * 300, "b", "c"])
    api.values(**{"a" * 300: [5, 6], "b": [1, 2], "c": [1, 3]})
    page.set_viewport_size({"width": 360, "height": 700})
    page.goto(f"{sqlite_server.url}/#/{api.name}")
    expect(page.locator("#sureness")).to_contain_text("not an error rate")
    for _ in ("What the words mean", "Budget"):
        page.keyboard.press("Tab")
    page.keyboard.type("50\n")
    expect(page.locator("#distance")).to_contain_text("44 runs left")
    page.keyboard.press("Shift+Tab")
    for state in ("paused", "running"):
        page.keyboard.press("Enter")
        expect(page.locator("#state")).to_have_text(state)
    with page.expect_download() as download:
        page.get_by_role("button", name="Observations").press("Enter")
    assert len(download.value.path().read_text().splitlines()) == 7
    assert page.evaluate("document.documentElement.scrollWidth") <= 360


def test_an_upload_names_the_option_it_needs(page, sqlite_server, tmp_path):
    (file := tmp_path / "pilot.csv").write_text("design,cost,wip\na,1,9\na,2,8\nb,4,7\nb,5,9\n")
    page.goto(sqlite_server.url)
    page.get_by_label("New experiment").fill(name := fresh())
    page.get_by_label("Goal").select_option("minimize")
    page.get_by_label("CSV, TSV or xlsx").set_input_files(file)
    page.get_by_role("button", name="Upload").click()
    expect(page.locator(".outcome")).to_contain_text("--value one of: cost, wip")
    page.get_by_label("value").fill("cost")
    page.get_by_role("button", name="Upload").click()
    page.locator(".outcome").get_by_role("link", name=name).click()
    expect(page.locator("#leader .big")).to_have_text("a")


def test_a_huge_constrained_experiment_is_paged_and_searched(page, sqlite_server):
    grid, limits = {"x": [*range(1000)], "y": [*range(100)]}, [{"output": "wip", "max": 12}]
    api = Api.create(sqlite_server, grid=grid, objective="rate", constraints=limits)
    api.record({"design": "x=5,y=5", "outputs": {"rate": 1, "wip": 13}})
    page.goto(f"{sqlite_server.url}/#/{api.name}")
    expect(page.locator("#leader")).to_contain_text("None is feasible")
    expect(page.locator("#designs")).to_contain_text("wip ≤ 12")
    page.get_by_role("button", name="Next").click()
    expect(page.locator("#shown")).to_have_text("21 to 40 of 100,000")
    page.get_by_label("Search").fill("X=999,y=9")
    expect(page.locator("#designs tbody tr")).to_have_count(11)
    sqlite_server.http.delete(api.path)
    expect(page.locator("#trouble")).to_contain_text("there is no experiment")


def test_tokens_roles_and_a_server_that_goes_away(page, tmp_path):
    database, admin = f"sqlite:///{tmp_path}/own.db", "an-admin-token-for-this-test"
    reader = simselect("token", "create", "r", "--role=reader", "--database", database).stdout
    with Server(database, SIMSELECT_ADMIN_TOKEN=admin) as server:
        page.goto(server.url)
        for token, shown in (("wrong", "not valid"), (reader.strip(), "No experiments yet")):
            page.get_by_label("Token").fill(token)
            page.keyboard.press("Enter")
            expect(page.locator("body")).to_contain_text(shown)
        server.http.headers["Authorization"] = f"Bearer {admin}"
        page.get_by_role("link", name=Api.create(server).name).click()
        expect(page.get_by_role("button", name="Whole experiment")).to_be_visible()
        expect(page.locator("#pause")).to_be_hidden()
        page.get_by_role("button", name="Sign out").click()
        page.get_by_label("Token").fill(admin)
        page.keyboard.press("Enter")
        expect(page.locator("#pause")).to_be_visible()

        docs = page.context.new_page()
        docs.goto(f"{server.url}/docs")
        docs.get_by_role("button", name="Authorize").click()
        docs.locator(".modal-ux input").fill(admin)
        docs.locator(".modal-ux button.authorize").click()
        docs.locator(".modal-ux .btn-done").click()
        docs.locator("[id$=create_experiment] .opblock-summary-control").click()
        docs.get_by_role("button", name="Execute").click()
        expect(docs.locator(".live-responses-table tbody .response-col_status")).to_have_text("201")
        docs.close()

        server.kill()
        expect(page.locator("#trouble")).to_contain_text("cannot be reached")
        server.start()
        expect(page.locator("#trouble")).to_be_hidden()


def test_the_dashboard_and_the_docs_work_under_a_sub_path(browser, sqlite_server, tmp_path):
    api = Api.create(sqlite_server)
    with (
        nginx(sqlite_server, tmp_path, under="/tools/simselect") as url,
        browser.new_context(ignore_https_errors=True) as context,
    ):
        page = context.new_page()
        page.goto(url)
        page.get_by_role("link", name=api.name).click()
        page.locator("#pause").click()
        expect(page.locator("#state")).to_have_text("paused")
        page.goto(f"{url}/docs")
        page.locator("[id$=read_role] .opblock-summary-control").click()
        page.get_by_role("button", name="Execute").click()
        expect(page.locator(".live-responses-table tbody .response-col_status")).to_have_text("200")


def test_a_search_shows_its_response_and_then_its_finalists(page, sqlite_server):
    space = {"x": {"min": 0, "max": 99}, MARKUP: [MARKUP, "plain"]}
    api, noise = (
        Api.create(sqlite_server, space=space, procedure="aeoc-b", budget=100),
        random.Random(1),
    )

    def simulate(lease):
        return noise.gauss(-abs(lease["params"]["x"] - 60) / 10, 0.3)

    page.goto(f"{sqlite_server.url}/#/{api.name}")
    expect(page.locator("#sureness")).to_contain_text("Too early")
    api.record(*(result(each, simulate(each)) for each in api.lease(40)))
    expect(page.locator("#sureness")).to_contain_text("belief, not an error rate")
    expect(page.locator("#response figure")).to_have_count(2)
    expect(page.locator("#response .column.selected .dot")).to_have_count(2)
    expect(page.locator("#finalists")).to_contain_text("None are chosen yet")
    status = api.run(simulate, batch=8)
    expect(page.locator("#finalists tbody tr")).to_have_count(len(status["model"]["finalists"]))
    expect(page.locator("#sureness")).to_contain_text("finalists")
    expect(page.locator("#leader")).to_contain_text("fresh runs")
    assert page.locator("main img, main b").count() == 0


def test_a_series_shows_its_decisions_against_context_and_baseline(page, sqlite_server):
    series = fresh()
    for best in (1, 3):
        given = {"context": {"demand": best, MARKUP: MARKUP}, "baseline": {"params": {"x": 1}}}
        api = Api.create(sqlite_server, series=series, grid={"x": [1, 3]}, budget=30, **given)
        api.run(
            lambda each: (
                each["seed"] / 2**31 - abs(each["params"]["x"] - each["context"]["demand"])
            ),
            5,
        )
    page.goto(f"{sqlite_server.url}/#/{api.name}")
    expect(page.locator("#recommendation")).to_contain_text("Switch to x=3")
    page.get_by_role("link", name=series).click()
    expect(page.locator("#latest")).to_contain_text("Switch to x=3")
    expect(page.locator("#plots h2")).to_have_text(
        ["Gain over the baseline", "Parameter x", "Context demand"]
    )
    expect(page.locator("#plots canvas:visible")).to_have_count(3)
    expect(page.locator("#decisions tbody tr").last).to_contain_text("keep: x=1")
    expect(page.locator("#decisions")).to_contain_text(MARKUP)
    assert page.locator("main img, main b").count() == 0


OVERFLOWING = """() => [...document.querySelectorAll("html, .scroll:not(#map), .bars, .card")]
    .filter((each) => each.scrollWidth > each.clientWidth + 1)
    .map((each) => each.id || each.className)"""
SPLIT_WORDS = """() => {
    const walker = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT), split = [];
    while (walker.nextNode()) for (const word of walker.currentNode.data.matchAll(/[a-z]{2,}/g)) {
        const range = new Range();
        range.setStart(walker.currentNode, word.index);
        range.setEnd(walker.currentNode, word.index + word[0].length);
        const lines = new Set([...range.getClientRects()].map((each) => each.top));
        if (lines.size > 1) split.push(word[0]);
    }
    return split;
}"""


@pytest.mark.parametrize("width", [1280, 360])
def test_a_manager_can_read_the_answer(page, sqlite_server, width):
    grid = {
        "first_buffer_capacity": [2, 4, 6],
        "second_buffer_capacity": [2, 4],
        "dispatching_rule": ["first_in_first_out"],
    }
    given = {"objective": "rate", "constraints": [{"output": "wip", "max": 9, "tolerance": 0.5}]}
    given |= {"common_random_numbers": True, "indifference": 0.2, "stop": {"confidence": 0.95}}
    api = Api.create(sqlite_server, grid=grid, budget=5000, **given)

    def simulate(lease):
        (x, y, _), own = (
            lease["params"].values(),
            random.Random(f"{lease['seed']}{lease['design']}"),
        )
        rate = x + y / 2 + random.Random(lease["seed"]).gauss(0, 9) + own.gauss(0, 0.3)
        return {"rate": rate, "wip": x + y + own.gauss(0, 0.2)}

    for _ in range(4):
        api.record(*(result(each, simulate(each)) for each in api.lease(4)))
    (held,) = api.lease(worker="node-17")
    page.set_viewport_size({"width": width, "height": 800})
    page.goto(f"{sqlite_server.url}/#/{api.name}")
    expect(page.locator("#distance")).to_contain_text("Time remaining: about")
    expect(page.locator("#leases")).to_contain_text("node-17")
    assert page.evaluate(OVERFLOWING) == []
    api.record(result(held, simulate(held)))
    status, best = api.run(simulate, 4), "first_buffer_capacity=6,second_buffer_capacity=2"

    expect(page.locator("#headline")).to_have_text(status["headline"])
    for part in (best, "more than the next", "95% sure", "assumes that runs are independent"):
        assert part in status["headline"]
    expect(page.locator("#map td[title]")).to_have_count(6)
    expect(page.locator("#map td.selected")).to_have_attribute("title", re.compile(best))
    expect(page.locator("#map td.outside")).to_have_count(1)
    expect(page.locator("#trades .dot")).to_have_count(6)
    shaded, chosen = (
        page.locator(f"#trades .{each}").bounding_box() for each in ("beyond", "selected")
    )
    assert chosen["x"] < shaded["x"]
    expect(page.locator("#gaps .interval")).to_have_count(5)
    expect(page.locator("#stopping canvas")).to_be_visible()
    assert [each["progress"] for each in api.all("history")][-1] == 1
    page.get_by_text("What the words mean").click()
    expect(page.get_by_text("Expected opportunity cost")).to_be_visible()
    assert (page.evaluate(OVERFLOWING), page.evaluate(SPLIT_WORDS)) == ([], [])

    page.get_by_role("link", name="simselect").click()
    expect(page.locator("tr", has_text=api.name)).to_contain_text(best)
    assert page.evaluate(OVERFLOWING) == []
