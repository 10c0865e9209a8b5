"""The page in Chromium, against a real service."""

import json
import re
import subprocess
from pathlib import Path

import openpyxl
import pytest
from playwright.sync_api import expect, sync_playwright

from benchmarks.any_terminal import any_terminal
from bucketwheel.client import read_schedule, read_work_list, write_instance
from bucketwheel.client.files.examples import example
from tests.support.planning_page import QUIET_BROWSER, running_site
from tests.support.tools import require

ROOT = Path(__file__).parents[2]
AXE = ROOT / "browser/node_modules/axe-core/axe.min.js"
MARKUP = "<img src=x onerror=window.ran=1>"
DROP = """([name, content]) => {
  const dataTransfer = new DataTransfer();
  dataTransfer.items.add(new File([new Uint8Array(content)], name));
  dispatchEvent(new DragEvent("drop", { dataTransfer, cancelable: true }));
}"""
"""The content is its bytes, or else their number."""


# Playwright runs an event loop while it is open, so it must close before the asyncio tests.
@pytest.fixture(scope="module")
def browser():
    path = require("chromium")
    require("npm")
    subprocess.run(["make", "--silent", "browser/node_modules/.ready"], cwd=ROOT, check=True)
    expect.set_options(timeout=90_000)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=QUIET_BROWSER)


@pytest.fixture
def tab(browser):
    """Opens a link. An error, a breach of the policy or a call elsewhere fails the test."""
    faults, contexts = [], []

    def tab(link, **options):
        contexts.append(
            browser.new_context(**{"viewport": {"width": 1400, "height": 1000}} | options)
        )
        page, origin = contexts[-1].new_page(), link.split("/#")[0]
        page.set_default_timeout(90_000)
        page.on("console", lambda said: "Failed to load" in said.text or faults.append(said.text))
        page.on("pageerror", lambda error: faults.append(error.stack))
        page.on("request", lambda sent: origin in sent.url or faults.append(sent.url))
        page.goto(link)
        return page

    yield tab
    for context in contexts:
        context.close()
    assert faults == []


def button(page, name):
    return page.get_by_role("button", name=name, exact=True)


def field(page, label):
    return page.locator("input, select").and_(page.get_by_label(label, exact=True)).last


def card(page, title):
    return page.get_by_role("region", name=title, exact=True)


def audit(page):
    if not page.evaluate("() => 'axe' in window"):
        page.evaluate(AXE.read_text())
    found = page.evaluate("() => axe.run({ resultTypes: ['violations'] })")["violations"]
    grave = [each for each in found if each["impact"] in ("serious", "critical")]
    assert [(each["id"], each["nodes"][0]["html"]) for each in grave] == []
    assert page.evaluate("() => document.documentElement.scrollWidth <= innerWidth")


def middle(locator):
    box = locator.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def drag(page, start, end):
    page.mouse.move(*start)
    page.mouse.down()
    page.mouse.move(*end, steps=4)
    expect(page.locator(".ghost text")).to_be_visible()
    page.mouse.up()


def on_chart(page, text, kind=""):
    return page.locator(f"#chart text{kind}").filter(has_text=re.compile(f"^{text}$")).first


def reach(page, target):
    """By the Tab key alone."""
    expect(target).to_be_enabled()
    element = target.element_handle()
    ahead = "it => Boolean(document.activeElement.compareDocumentPosition(it) & 4)"
    key = "Tab" if element.evaluate(ahead) else "Shift+Tab"
    for _ in range(60):
        if element.evaluate("it => it === document.activeElement"):
            return
        page.keyboard.press(key)
    pytest.fail(f"the Tab key does not lead to {target}")


def press(page, target):
    reach(page, target)
    page.keyboard.press("Enter")


def type_into(page, label, text):
    reach(page, field(page, label))
    page.keyboard.type(text)


def test_all_five_by_mouse(site, tab, tmp_path):
    page = tab(site.link())
    expect(page.get_by_text("Plan a stockyard")).to_be_visible()
    audit(page)
    write_instance(example("yard"), path := tmp_path / "week.xlsx")
    book = openpyxl.load_workbook(path)
    length, book["Stockpiles"]["D3"] = book["Stockpiles"]["D3"].value, "long"
    book.save(path)
    page.evaluate(DROP, ["week.xlsx", list(path.read_bytes())])
    expect(page.locator("td.fault")).to_have_text("long")
    expect(button(page, "Solve")).to_be_disabled()
    audit(page)
    book["Stockpiles"]["D3"] = length
    book.save(site.folder / "week.xlsx")
    button(page, "Solve").click()

    verdict = page.locator("#verdict")
    expect(button(page, "Improve")).to_be_visible()
    expect(verdict).to_contain_text("optimal")
    x, y = middle(on_chart(page, "S4", ".pile-name"))
    drag(page, (x, y), (x + 250, y))
    expect(verdict).to_contain_text("cannot be run")
    expect(page.locator("#chart .mark").first).to_be_attached()
    expect(card(page, "Pinned")).to_contain_text("S4: stacking")
    stacking = field(page, "Stacked from").input_value()
    audit(page)
    button(page, "Undo").click()
    expect(verdict).to_contain_text("optimal")
    button(page, "Redo").click()
    button(page, "Mend").click()
    expect(card(page, "What it costs")).to_contain_text(re.compile(r"Mend\. The mean .* longer"))
    expect(field(page, "Stacked from")).to_have_value(stacking)

    page.get_by_role("link", name="The day").click()
    button(page, "Add news").click()
    field(page, "Vessel").select_option("Petrel")
    field(page, "At").fill("+20h")
    field(page, "From").fill("2027-03-01 09:00")
    page.reload()
    expect(field(page, "At")).to_have_value("+20h")
    audit(page)
    button(page, "Replan").click()
    expect(card(page, "Because")).to_be_visible()
    site.cut_short("week plan from 01 Mar 0900.json")
    expect(button(page, "Accept")).to_be_visible()
    expect(card(page, "What it costs")).to_contain_text("It arrives 20 h later")
    audit(page)
    button(page, "Accept").click()
    button(page, "Download or copy").click()
    audit(page)
    with page.expect_download() as report:
        button(page, "Report (HTML)").click()
    assert report.value.suggested_filename == "week plan from 01 Mar 0900 report.html"

    page.get_by_role("link", name="Compare").click()
    expect(verdict).to_contain_text("against week plan")
    expect(card(page, "Each vessel's delay")).to_contain_text("Petrel")
    audit(page)
    with page.expect_download() as comparison:
        button(page, "Download the comparison").click()
    assert "Petrel" in comparison.value.path().read_text()


def test_all_five_by_keyboard(site, tab):
    page = tab(site.link())
    verdict = page.locator("#verdict")
    press(page, page.get_by_role("button", name="yard stockpiles"))
    press(page, button(page, "Solve"))
    expect(button(page, "Improve")).to_be_visible()

    reach(page, page.locator("#chart"))
    page.keyboard.press("ArrowRight")
    expect(page.locator("#details")).to_contain_text("reclaims")
    page.keyboard.press("Enter")
    expect(field(page, "Machine")).to_be_focused()
    type_into(page, "Starts", "+9h\n")
    expect(card(page, "What it costs")).to_contain_text("Change the pass")
    press(page, button(page, "Pin machine"))
    expect(button(page, "Pin machine")).to_have_attribute("aria-pressed", "true")
    page.keyboard.press("Control+z")
    expect(button(page, "Pin machine")).to_have_attribute("aria-pressed", "false")
    press(page, button(page, "Mend"))
    expect(card(page, "What it costs")).to_contain_text("Mend.")
    press(page, button(page, "Download or copy"))
    with page.expect_download() as work:
        press(page, button(page, "Work lists (Excel)"))
    assert len(read_work_list(work.value.path(), example("yard"))) == 6

    press(page, page.get_by_role("link", name="The day"))
    press(page, button(page, "Add a fact"))
    type_into(page, "At", "+30min\n")
    expect(card(page, "Because")).to_contain_text("arrived at")
    press(page, button(page, "Reject"))
    expect(field(page, "At")).to_have_value("+30min")

    press(page, page.get_by_role("link", name="Compare"))
    press(page, button(page, "Suppose something"))
    type_into(page, "What", "Number of b")
    type_into(page, "Berths", "1\n")
    expect(verdict).to_contain_text("against what if plan")
    expect(card(page, "Side by side")).to_contain_text("optimal")


def test_a_stockpile_is_dragged_to_another_pad_and_a_pass_to_another_machine(site, planned, tab):
    planned("trains")
    page = tab(site.link(view="plan", plan="plan.json"))
    field(page, "Change by hand").select_option("pile:HER-1")
    target = "A" if field(page, "Pad").input_value() == "B" else "B"
    x, y = middle(page.locator(".selected"))
    drag(page, (x, y), (x, middle(on_chart(page, f"Pad {target}"))[1] + 70))
    expect(field(page, "Pad")).to_have_value(target)
    assert float(field(page, "From (m)").input_value()) % 10 == 0
    button(page, "Pin every place").click()
    expect(card(page, "Pinned")).to_contain_text("JAE-1: place")

    field(page, "Change by hand").select_option("pass:stockpile:GAN-1")
    other = "SR2" if field(page, "Machine").input_value() == "SR1" else "SR1"
    starts, (x, y) = field(page, "Starts").input_value(), middle(on_chart(page, "GAN-1", ".small"))
    drag(page, (x, y), (x, middle(on_chart(page, other))[1]))
    expect(field(page, "Machine")).to_have_value(other)
    expect(field(page, "Starts")).to_have_value(starts)


def test_a_finger_drags_a_vessel_to_another_berth_once_it_has_tapped_it(site, planned, tab):
    handles = planned("tide")["drawing"]["handles"]
    ship = next(each["id"] for each in handles["vessels"] if not each["fits"])
    tablet = {"viewport": {"width": 820, "height": 1180}, "has_touch": True}
    page = tab(site.link(view="plan", plan="plan.json"), **tablet)
    x, y = middle(on_chart(page, ship))
    page.touchscreen.tap(x, y)
    berth = next(each for each in handles["berths"] if each != field(page, "Berth").input_value())
    goal = middle(page.locator("#chart text.tick", has_text=berth))[1]
    session = page.context.new_cdp_session(page)
    for kind, heights in (("Start", [y]), ("Move", [goal + 8]), ("Move", [goal]), ("End", [])):
        points = [{"x": x, "y": height} for height in heights]
        session.send("Input.dispatchTouchEvent", {"type": f"touch{kind}", "touchPoints": points})
    expect(field(page, "Berth")).to_have_value(berth)
    audit(page)


def test_a_plan_forms_live_and_outlasts_its_tab(site, tab):
    site.upload("month.json", json.dumps(any_terminal(40, 1, has_quay=True)).encode())
    page = tab(site.link())
    field(page, "Search for").select_option("1 h")
    button(page, "Solve").click()
    expect(page.locator("#chart .vessel")).to_be_visible()
    expect(card(page, "Searching…").locator("path.objective")).to_be_attached()
    page.close()
    page = tab(site.link(view="plan"))
    button(page, "Stop").click()
    button(page, "Improve").dispatch_event("click", {"detail": 2})  # the rest of a double click
    expect(page.locator("#saved")).to_have_text("Saved")
    assert not site.view("plan", "month plan.json")["isSolving"]
    site.view("folder")
    assert len(read_schedule(site.folder / "month plan.json").loadings) == 40


def delay_petrel(page, shift):
    field(page, "Change by hand").select_option("vessel:Petrel")
    field(page, "Loads from").fill(shift)
    button(page, "Apply").click()


def start_of_petrel(site, name):
    site.view("folder")
    return next(
        x.start_time for x in read_schedule(site.folder / name).loadings if x.vessel == "Petrel"
    )


def test_two_tabs_that_change_one_plan_both_keep_their_work(site, planned, tab):
    planned()
    start, link = start_of_petrel(site, "plan.json"), site.link(view="plan", plan="plan.json")
    first, second = tab(link), tab(link)
    expect(second.locator("#chart")).to_be_visible()
    second.context.set_offline(True)
    delay_petrel(first, "+1h")
    expect(card(first, "What it costs")).to_be_visible()
    delay_petrel(second, "+2h")
    second.context.set_offline(False)
    expect(second.get_by_role("alert")).to_contain_text("Your change is in plan copy.json")
    assert start_of_petrel(site, "plan.json") == pytest.approx(start + 60)
    assert start_of_petrel(site, "plan copy.json") == pytest.approx(start + 120)


def test_changes_outlast_a_lost_server_and_a_reload(site, planned, server, tab, tmp_path):
    planned()
    for name in ("yard.xlsx", "plan.json"):
        (tmp_path / name).write_bytes((site.folder / name).read_bytes())
    with running_site(tmp_path, "--server", server.address) as own:
        start = start_of_petrel(own, "plan.json")
        page = tab(link := own.link(view="plan", plan="plan.json"))
        delay_petrel(page, "+1h")
        expect(card(page, "What it costs")).to_be_visible()
        own.process.kill()
    delay_petrel(page, "+2h")
    delay_petrel(page, "+4h")
    expect(page.get_by_role("alert")).to_contain_text("kept in this browser")
    expect(page.locator("#saved")).to_have_text("2 to save")
    page.goto("about:blank")
    with running_site(tmp_path, "--server", server.address, "--port", own.port) as own:
        page.goto(link)
        expect(page.locator("#chart")).to_be_visible()
        expect(page.locator("#saved")).to_have_text("Saved")
        assert start_of_petrel(own, "plan.json") == pytest.approx(start + 7 * 60)
        assert len(own.view("folder")["plans"]) == 1


def test_the_plans_of_a_workbook_that_has_gone_stay_listed(site, planned, tab):
    planned()
    (site.folder / "yard.xlsx").unlink()
    files = tab(site.link()).locator(".files")
    expect(files).to_contain_text("yard.xlsx missing")
    expect(files.get_by_role("link", name="plan")).to_be_visible()


def test_names_stay_text(site, planned, tab):
    yard = example("yard")
    yard.vessels[0].id = yard.rails[0].reclaimers[1].id = MARKUP
    for pile in yard.stockpiles:
        pile.ClearField("reclaimer")
    plan = planned(yard)
    site.act(plan, "copy", name="&lt;b&gt; #1 100%")
    site.act(plan, "edit", edit={"kind": "vessel", "id": MARKUP, "start": "+20h"})
    page = tab(site.link(view="yard", plan="plan.json"))
    expect(page.locator(".cells")).to_contain_text(MARKUP)
    page.get_by_role("link", name="Plan", exact=True).click()
    expect(card(page, "What it costs")).to_contain_text(MARKUP)
    page.get_by_role("link", name="Compare").click()
    expect(card(page, "Side by side")).to_contain_text("&lt;b&gt; #1 100%")
    expect(card(page, "Each vessel's delay")).to_contain_text(MARKUP)
    assert page.locator("main img").count() == 0


def test_a_file_past_the_limit_is_refused_without_being_sent(site, tab):
    page, sent = tab(site.link()), []
    expect(page.get_by_text("Plan a stockyard")).to_be_visible()
    page.on("request", lambda request: sent.append(request.method))
    page.evaluate(DROP, ["huge.xlsx", 32 * 2**20 + 1])
    expect(page.get_by_role("alert")).to_contain_text("huge.xlsx is too large: the limit is 32 MB")
    assert "PUT" not in sent
