import re

import pytest
from playwright.sync_api import expect

from bucketwheel.client.report import render_check_report, render_report
from bucketwheel.plugins import preemptive
from bucketwheel.v1 import solver_service_pb2 as service
from tests.support.instances import message_from
from tests.support.plans import broken_schedules, checked, small_terminal, solved, yard


def terminal_report(name=str, **fields):
    instance, schedule = small_terminal(name)
    response = service.SolveResponse(
        status=service.STATUS_OPTIMAL, schedule=schedule, objective=220, lower_bound=220, **fields
    )
    return render_report(instance, response)


def centre(locator):
    # Measured in one step, since a redraw replaces every element of the chart.
    expect(locator.first).to_be_attached()
    box = locator.evaluate_all("found => found[0].getBoundingClientRect().toJSON()")
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def first_tick(page):
    return page.locator("#chart .time").first


def test_the_slider_moves_the_machines_and_the_vessels(show):
    page = show(terminal_report())
    west, states = page.locator("#yard .side0 .body"), page.locator("#states")
    home, _ = centre(west)
    east_home, _ = centre(page.locator("#yard .side1 .body"))
    page.get_by_role("slider").fill("50")
    expect(page.locator("#now")).to_have_text("Mon 04 Jan 23:50")
    expect(states.locator("li")).to_have_text(
        ["West reclaiming low at 100 m", "East down at 400 m", "Berth 1: Tern", "Waiting: Skua"]
    )
    assert centre(west)[0] == pytest.approx(home + (east_home - home) / 4, abs=1)
    assert centre(page.locator("#yard .coal.side0"))[0] > centre(west)[0]
    page.get_by_role("slider").press("End")
    expect(states).to_contain_text("Berth 1: free")
    assert centre(west)[0] == pytest.approx(home)


def test_play_runs_the_clock_until_paused(show):
    page = show(terminal_report())
    page.get_by_role("button", name="Play").click()
    expect(page.locator("#now")).not_to_have_text("Mon 04 Jan 23:00")
    page.get_by_role("slider").fill("219.9")
    expect(page.locator("#now")).to_have_text("Tue 05 Jan 02:40")
    expect(page.locator("#play")).to_have_text("Play")


@pytest.mark.parametrize(
    ("target", "words"),
    [
        (".side0 .pass", "West reclaims low.*23:00 to Tue 05 Jan 00:40.*pad A9,000 tFor Tern"),
        (".label:text-is('high')", "East reclaims high"),
        (".downtime", "East is down.*1 h"),
        (".pile.side1:not([d=''])", "highFrom 300 m to 400 m on pad B"),
        ("text:text-is('Skua')", "Skua.*Delay: 2 h 10 min"),
    ],
)
def test_hovering_shows_details(show, target, words):
    page = show(terminal_report())
    page.mouse.move(*centre(page.locator(f"#chart {target}")))
    expect(page.get_by_role("tooltip")).to_have_text(re.compile(words))
    page.mouse.move(0, 0)
    expect(page.locator("#details")).to_be_hidden()


def test_the_wheel_zooms_about_the_pointer_and_dragging_pans(show):
    page = show(terminal_report())
    east = page.locator("#chart .side1 .pass")
    x, y = centre(east)
    page.mouse.move(x, y)
    page.keyboard.down("Control")
    page.mouse.wheel(0, -300)
    page.keyboard.up("Control")
    expect(first_tick(page)).to_have_text("00:00")
    assert centre(east) == pytest.approx((x, y), abs=2)
    page.mouse.down()
    page.mouse.move(x + 180, y)
    page.mouse.move(1190, y)
    page.mouse.up()
    expect(first_tick(page)).not_to_have_text("00:00")
    page.get_by_role("button", name="Whole plan").click()
    expect(first_tick(page)).to_have_text("23:00")


def test_the_keyboard_steps_through_passes_and_zooms(show):
    page = show(terminal_report())
    page.locator("#chart").focus()
    for words in ("West reclaims low", "East reclaims high"):
        page.keyboard.press("ArrowRight")
        expect(page.get_by_role("tooltip")).to_contain_text(words)
    page.keyboard.press("+")
    expect(page.locator("#chart .label:text-is('East down')")).to_have_count(0)
    page.keyboard.press("0")
    expect(page.locator("#chart .label:text-is('East down')")).to_have_count(1)


def test_a_tap_shows_details_and_a_pinch_zooms(show):
    page = show(terminal_report(), width=390, has_touch=True)
    x, y = centre(page.locator("#chart .side0 .pass"))
    page.touchscreen.tap(x, y)
    expect(page.get_by_role("tooltip")).to_contain_text("West reclaims low")
    fingers = page.context.new_cdp_session(page)
    for kind, apart in (("touchStart", 20), ("touchMove", 40), ("touchMove", 80)):
        points = [{"x": 250 + way * apart, "y": y} for way in (-1, 1)]
        fingers.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
    expect(first_tick(page)).not_to_have_text("23:00")


def test_markup_in_any_text_is_shown_as_text(show):
    markup = "</script><!--<img src=x onerror=alert(1)>\"'{{7*7}}"
    page = show(terminal_report(lambda name: markup + name, warnings=[markup], solver=markup))
    expect(page.locator("h1")).to_have_text(markup + "Quay")
    expect(page.locator("#warnings")).to_contain_text(markup)
    expect(page.locator("#work tbody th")).to_have_text([markup + "low", markup + "high"])
    page.locator("#chart").press("ArrowRight")
    expect(page.get_by_role("tooltip")).to_contain_text(f"reclaims {markup}low")
    expect(page.locator("img")).to_have_count(0)


def test_the_policy_stops_a_script_that_is_not_the_reports_own(browser):
    page = browser.new_page()
    page.set_content(terminal_report().replace("<main>", "<script>window.ran = 1</script><main>"))
    expect(page.locator("#chart .pass")).not_to_have_count(0)
    assert page.evaluate("() => window.ran") is None
    page.close()


def test_long_ids_do_not_widen_a_narrow_page(show):
    page = show(terminal_report(lambda name: "石\0W" * 3000 + name), width=360)
    assert page.evaluate("() => document.documentElement.scrollWidth") == 360


@pytest.mark.parametrize("width", [390, 1200])
@pytest.mark.parametrize("count", [4, 40, 400])
def test_labels_are_there_and_never_overlap(show, count, width):
    page = show(render_report(yard(count), solved(yard(count))), width)
    boxes = page.locator("#chart .label").evaluate_all(
        "labels => labels.map(label => label.getBoundingClientRect().toJSON())"
    )
    assert len(boxes) >= 4
    for index, one in enumerate(boxes):
        for other in boxes[:index]:
            across = min(one["right"], other["right"]) - max(one["left"], other["left"])
            down = min(one["bottom"], other["bottom"]) - max(one["top"], other["top"])
            assert min(across, down) < 2


def test_zooming_into_a_large_yard_makes_its_stockpiles_readable(show):
    page = show(render_report(yard(2000), solved(yard(2000))))
    names_on_pads = page.locator("#chart svg .small")
    expect(names_on_pads).to_have_count(0)
    page.get_by_role("slider").fill("20000")
    for _ in range(7):
        page.get_by_role("button", name="Zoom in").click()
    assert names_on_pads.count() > 10
    assert page.locator("#chart .label").count() > 2
    expect(page.locator("#work tbody tr")).to_have_count(2000)


def test_a_violation_is_marked_where_and_when_it_happens(show):
    instance, schedule = small_terminal()
    instance.stockpiles[1].ready_time = 170
    instance.ClearField("vessels")
    instance.ClearField("berths")
    verdict = checked(instance, schedule)
    page = show(render_check_report(instance, schedule, verdict))
    start_of_pass = page.locator("#chart .side1 .pass").bounding_box()
    ring = centre(page.locator("#chart .ring"))
    assert ring == pytest.approx((start_of_pass["x"], start_of_pass["y"]), abs=8)
    page.get_by_role("button", name="Show violation 1").click()
    expect(page.get_by_role("tooltip")).to_contain_text("not ready until Tue 05 Jan 01:50")
    expect(page.locator("#now")).to_have_text("Tue 05 Jan 01:40")
    expect(page.locator("#yard .ring")).to_have_count(1)


@pytest.mark.parametrize("name", broken_schedules())
def test_a_check_report_survives_a_broken_schedule(show, name):
    instance, schedule = small_terminal()[0], broken_schedules()[name]
    verdict = checked(instance, schedule)
    page = show(render_check_report(instance, schedule, verdict))
    expect(page.locator("#violations li")).to_have_count(len(verdict.violations))
    expect(page.locator(".headline")).to_contain_text("cannot be run")
    page.locator("[data-mark], #zoom-in").evaluate_all("found => found.forEach(b => b.click())")
    page.get_by_role("slider").press("End")
    expect(page.locator("#yard .machine")).to_have_count(2)


@pytest.mark.parametrize(
    ("status", "headline"),
    [(service.STATUS_INFEASIBLE, "No schedule exists"), (service.STATUS_UNKNOWN, "one may exist")],
)
def test_with_no_schedule_the_page_gives_the_explanation(show, status, headline):
    response = service.SolveResponse(status=status, explanation="Pad <A> is too full.")
    page = show(render_report(yard(4), response))
    expect(page.locator(".verdict")).to_contain_text(headline)
    expect(page.locator(".verdict")).to_contain_text("Pad <A> is too full.")
    expect(page.locator("#chart")).to_have_count(0)


def test_an_empty_yard_shows_its_machines_at_home(show):
    page = show(render_report(yard(0), solved(yard(0))))
    page.locator("#chart").press("ArrowRight")
    expect(page.locator("#states li")).to_have_text(["R0 waiting at 0 m", "R1 waiting at 100 m"])


def test_the_pieces_of_a_preemptive_schedule_clear_their_stockpile(show):
    stockpile = {"id": "shared", "pad": "A", "start": 0, "length": 10}
    instance = message_from(
        {"padLength": 10, "travelSpeed": 5, "preemptive": True, "stockpiles": [stockpile]}
    )
    page = show(render_report(instance, solved(instance, preemptive)))
    coal = page.locator("#yard .coal:not([d=''])")
    expect(page.locator("#work tbody th")).to_have_text(["shared", "shared"])
    expect(coal).to_have_count(1)
    page.get_by_role("slider").press("End")
    expect(coal).to_have_count(0)
