import pytest
from playwright.sync_api import expect, sync_playwright

from tests.support.servers import program

QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]
QUIET += ["--no-first-run", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]


@pytest.fixture(scope="module")
def browser():
    expect.set_options(timeout=30_000)
    path = program("chromium", "chromium-browser", "google-chrome")
    with sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=path, args=QUIET)


@pytest.fixture
def page(browser):
    """Fails its test on a script error, a dialog, a blocked resource or a foreign request."""
    context, faults = browser.new_context(viewport={"width": 1280, "height": 900}), []
    page = context.new_page()
    page.on("pageerror", faults.append)
    page.on("dialog", faults.append)
    page.on("console", lambda each: "Content Security" in each.text and faults.append(each.text))
    local = ("http://127.0.0.1:", "blob:", "data:")
    page.on("request", lambda each: each.url.startswith(local) or faults.append(each.url))
    yield page
    context.close()
    assert not faults
