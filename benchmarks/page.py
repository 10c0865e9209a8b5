"""The planning page in Chromium, on months of 80 vessels with trains and a tide."""

import json
import statistics
import tempfile
from pathlib import Path

from playwright.sync_api import Page, expect, sync_playwright

from benchmarks.any_terminal import any_terminal
from benchmarks.measuring import table
from scripts.tools import TOOLS
from tests.support.planning_page import QUIET_BROWSER, Site, running_site

VESSELS, DRAGS, MOVES_IN_A_DRAG = 80, 8, 40
SETTLING_MILLISECONDS = 20_000
"""For the service to load its solvers, as it does while a planner looks for a workbook."""

# Times are the browser's own, from the event to the frame after the page has changed.
_STOPWATCH = """([event, selector]) => {
  window.lap = new Promise((stop, fail) => addEventListener(event, ({ timeStamp }) => {
    setTimeout(() => fail(new Error(`${selector} did not come`)), 60000);
    const look = () => document.querySelector(selector)
      ? requestAnimationFrame(() => stop((performance.now() - timeStamp) / 1000))
      : requestAnimationFrame(look);
    look();
  }, { once: true, capture: true }));
}"""
_FRAME_COUNTER = """() => {
  window.frameRate = new Promise((stop) => addEventListener("pointerdown", ({ timeStamp }) => {
    let frames = 0;
    const count = () => { frames++; pending = requestAnimationFrame(count); };
    let pending = requestAnimationFrame(count);
    addEventListener("pointerup", (up) => {
      cancelAnimationFrame(pending);
      stop((1000 * frames) / (up.timeStamp - timeStamp));
    }, { once: true, capture: true });
  }, { once: true, capture: true }));
}"""


def run(months: int = 4) -> None:
    with (
        tempfile.TemporaryDirectory() as folder,
        running_site(Path(folder)) as site,
        sync_playwright() as playwright,
    ):
        path = str(TOOLS["chromium"].find())
        browser = playwright.chromium.launch(executable_path=path, args=QUIET_BROWSER)
        page = browser.new_page(viewport={"width": 1920, "height": 1080})
        expect.set_options(timeout=60_000)
        page.wait_for_timeout(SETTLING_MILLISECONDS)
        rows = [_month(site, page, seed) for seed in range(1, months + 1)]
    header = (
        "seed, trains, first plan s, slowest drag frames/s, median verdict s, slowest verdict s"
    )
    print(table(header.split(", "), rows))


def _month(site: Site, page: Page, seed: int) -> list[object]:
    yard, name = any_terminal(VESSELS, seed, kind="trains", has_quay=True), f"month {seed}.json"
    site.upload(name, json.dumps(yard).encode())
    page.goto(site.link(view="yard", yard=name))
    expect(page.locator(".verdict")).to_contain_text(f"{VESSELS} vessels")
    page.evaluate(_STOPWATCH, ["click", "#chart .pad"])
    page.get_by_role("button", name="Solve", exact=True).click()
    first_plan = page.evaluate("() => window.lap")
    page.get_by_role("button", name="Stop").click()
    expect(page.get_by_role("button", name="Improve")).to_be_visible()
    free = [pile["id"] for pile in yard["stockpiles"] if "start" not in pile]
    piles = free[:: len(free) // DRAGS][:DRAGS]
    drags = [_drag(page, pile, turn % 2 == 0) for turn, pile in enumerate(piles)]
    rates, verdicts = zip(*drags, strict=True)
    trains = sum(len(pile.get("deliveries", ())) for pile in yard["stockpiles"])
    seconds = (f"{each:.2f}" for each in (statistics.median(verdicts), max(verdicts)))
    return [seed, trains, f"{first_plan:.2f}", f"{min(rates):.0f}", *seconds]


def _drag(page: Page, stockpile: str, moves_ground: bool) -> tuple[float, float]:
    """Moves a stockpile along its pad, or else its pass in time, and undoes that."""
    key = f"pile:{stockpile}" if moves_ground else f"pass:stockpile:{stockpile}"
    page.locator("#subject").select_option(key)
    outline = page.locator(".selected")
    expect(page.get_by_role("form")).to_have_attribute("aria-label", f"Change {stockpile}")
    page.evaluate("() => scrollTo(0, 0)")
    if moves_ground:
        outline.evaluate("shape => shape.scrollIntoView({ block: 'center' })")
    box, verdict = outline.bounding_box(), page.locator("#verdict")
    assert box
    # A pass's outline begins with its bar in the machines' rows.
    x, y = box["x"] + box["width"] / 2, box["y"] + (box["height"] / 2 if moves_ground else 8)
    rise = 0
    if moves_ground:  # away from the nearer end of its pad
        rise = -20 if float(page.get_by_label("From (m)").input_value()) < 100 else 20
    step = verdict.get_attribute("data-step") or ""
    page.mouse.move(x, y)
    page.evaluate(_FRAME_COUNTER)
    page.evaluate(_STOPWATCH, ["pointerup", f'#verdict:not([data-step="{step}"])'])
    page.mouse.down()
    page.mouse.move(x + 40, y + rise, steps=MOVES_IN_A_DRAG)
    page.mouse.up()
    # Awaited in the page, since Playwright's own polling would take the time that is measured.
    figures = page.evaluate("() => window.frameRate"), page.evaluate("() => window.lap")
    page.keyboard.press("Control+z")
    expect(verdict).to_have_attribute("data-step", step)
    page.wait_for_timeout(1000)  # a planner's look at it, in which the plan's file is written
    return figures
