import pytest
from playwright.sync_api import expect, sync_playwright

from tests.support.planning_page import QUIET_BROWSER
from tests.support.tools import require


# Playwright runs an event loop while it is open, so it must close before the asyncio tests.
@pytest.fixture(scope="module")
def browser():
    path = require("chromium")
    expect.set_options(timeout=30_000)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=QUIET_BROWSER)


@pytest.fixture
def show(browser, tmp_path):
    """Opens a report from a file. A console message, error or request fails the test."""
    faults, contexts = [], []

    def show(html, width=1200, **options):
        path = tmp_path / "report.html"
        path.write_text(html, encoding="utf-8")
        viewport = {"width": width, "height": 1400}
        contexts.append(browser.new_context(viewport=viewport, offline=True, **options))
        page = contexts[-1].new_page()
        page.on("console", lambda message: faults.append(message.text))
        page.on("pageerror", lambda error: faults.append(error.stack))
        page.on("request", lambda sent: sent.url == path.as_uri() or faults.append(sent.url))
        page.goto(path.as_uri())
        return page

    yield show
    for context in contexts:
        context.close()
    assert faults == []
