"""The report of a yard with stacking, in a browser."""

import re

import pytest
from playwright.sync_api import expect

from bucketwheel.client.report import render_check_report, render_report
from tests.support.cycle_plans import long_cycle, response_for, small_cycle
from tests.support.plans import checked, schedule_from


def report(instance, schedule):
    return render_report(instance, response_for(instance, schedule))


def box(locator):
    return locator.first.evaluate("shape => shape.getBoundingClientRect().toJSON()")


def point_at(page, locator):
    found = box(locator)
    page.mouse.move(found["x"] + found["width"] / 2, found["y"] + found["height"] / 2)


def test_each_pad_shows_its_stockpiles_in_three_shades_and_its_closures(show):
    page = show(report(*small_cycle()))
    pad = page.locator("#chart .pad").nth(1)
    ground = box(pad.locator(".ground"))

    def minutes(kind):
        shape = box(pad.locator(kind))
        return [round(550 * (shape[x] - ground["x"]) / ground["width"]) for x in ("left", "right")]

    kinds = (".stacking", ".waiting", ".reclaiming", ".closed", ".side1 .pass")
    assert list(map(minutes, kinds)) == [[0, 100], [100, 160], [160, 210], [100, 300], [160, 210]]
    fills = pad.locator(".phase").evaluate_all("all => all.map(one => getComputedStyle(one).fill)")
    assert len(set(fills)) == 3


def test_the_slider_shows_a_stockpile_grow_and_shrink_on_ground_that_was_anothers(show):
    page = show(report(*small_cycle()))

    def coal_at(minute):
        page.get_by_role("slider").fill(str(minute))
        return box(page.locator("#yard .coal"))

    whole = coal_at(400)
    expect(page.locator("#yard .small")).to_have_text(["new"])
    for minute, share in ((200, 0.25), (300, 0.75)):
        assert coal_at(minute)["height"] == pytest.approx(share * whole["height"], abs=0.1)
    assert coal_at(525)["width"] == pytest.approx(whole["width"] / 4, abs=1)
    expect(page.locator("#yard .closed:not([d=''])")).to_have_count(0)
    coal_at(130)
    expect(page.locator("#yard .small")).to_have_text(["far"])
    expect(page.locator("#yard .closed:not([d=''])")).to_have_count(1)


def test_the_use_of_ground_streams_and_berths_is_drawn_and_told(show):
    page = show(report(*small_cycle()))
    expect(page.locator("#chart .usage")).to_have_count(5)
    page.get_by_role("slider").fill("215")
    expect(page.locator("#states li")).to_contain_text(
        [
            "Berth 1: turning round",
            "Waiting: Petrel",
            "Ground held: 200 m of 800 m",
            "Inbound: 3,000 t/h of 7,000 t/h",
            "Stream S1: 3,000 t/h of 4,000 t/h",
            "Stream S2: 0 t/h of 4,000 t/h",
        ]
    )


@pytest.mark.parametrize(
    ("target", "words"),
    [
        (".pile-name:text-is('new')", "Stacked: Tue 05 Jan 01:30 to .*3 h 20 min.*3,000 t/h"),
        (".closed:not([d=''])", "ClosedFrom 0 m to 100 m on pad B"),
        (".side1 .pass:not([d=''])", "East reclaims far"),
        ("text:text-is('Skua')", "Delay: 2 h 30 min1 h 30 min for coal40 min for a berth20 min"),
        (".amount >> nth=3", "Stream S1.*3,000 t/h of 4,000 t/hMean 1,091 t/h"),
    ],
)
def test_hovering_shows_details(show, target, words):
    page = show(report(*small_cycle()))
    point_at(page, page.locator(f"#chart {target}"))
    expect(page.get_by_role("tooltip")).to_have_text(re.compile(words))


def test_each_vessels_delay_is_split_and_its_terms_are_shown(show):
    instance, schedule = small_cycle()
    tern, skua, _ = instance.vessels
    tern.eta, tern.loaded_time, tern.berthed = -1500, 1380, True
    skua.deadline, skua.weight = 240, 2.5
    rows = show(report(instance, schedule)).locator("#vessels tbody tr")
    expect(rows.nth(0).locator("th")).to_have_text("Ternat its berth23 h loaded")
    expect(rows.nth(0).locator("td")).to_contain_text(["2 h", "2 h", "Sun 03 Jan 22:00"])
    expect(rows.nth(1).locator("td")).to_contain_text(
        ["2 h 30 min", "1 h 30 min", "40 min", "20 min", "03:0030 min to spare", "2.5"]
    )


def test_the_lists_give_tonnes_stacking_and_own_rates(show):
    instance, schedule = small_cycle()
    instance.rails[0].reclaimers[1].reclaim_rate_tph = 6000
    page = show(report(instance, schedule))
    expect(page.locator("#work tbody tr").first).to_contain_text("12,000")
    expect(page.locator("#stacking tbody tr").last.locator("th, td")).to_have_text(
        ["new", "Tue 05 Jan 01:30", "Tue 05 Jan 04:50", "A", "S1", "0", "200", "10,000", "3,000"]
    )
    expect(page.locator("#machines h3")).to_have_text(["West", "East 6,000 t/h"])


def test_a_move_that_takes_no_time_is_drawn_and_said_to(show):
    instance, schedule = small_cycle(ignoreTravel=True)
    east = [
        (0, 160, 400, 400),
        (160, 210, 400, 300, "far"),
        (210, 400, 300, 300),
        (400, 400, 300, 0),
    ]
    schedule.routes[1].CopyFrom(schedule_from({"East": east}).routes[0])
    page = show(report(instance, schedule))
    ground = box(page.locator("#chart .ground").nth(1))
    page.mouse.move(ground["x"] + ground["width"] * 400 / 550, ground["bottom"] - 40)
    expect(page.get_by_role("tooltip")).to_contain_text("East changes place in no time")
    page.get_by_role("slider").fill("400")
    expect(page.locator("#states")).to_contain_text("East waiting at 0 m")


def test_a_violation_is_marked_on_its_own_pad_and_told_in_clock_time(show):
    instance, schedule = small_cycle(timeZone="Australia/Sydney")
    instance.closures[0].start = 300
    page = show(render_check_report(instance, schedule, checked(instance, schedule)))
    expect(page.locator("#violations li")).to_contain_text("Tue 05 Jan 11:40")
    expect(page.locator("#violations li")).not_to_contain_text("minute")
    expect(page.locator("#chart .ring")).to_have_count(1)
    page.get_by_role("button", name="Show violation 1").click()
    assert box(page.locator("#chart .ring"))["y"] > box(page.locator("#chart .ground"))["bottom"]


def test_markup_in_the_names_of_pads_and_streams_is_shown_as_text(show):
    page = show(report(*small_cycle(lambda name: "<img src=x>" + name)))
    expect(page.locator("#chart")).to_contain_text("stream <img src=x>S1")
    expect(page.locator("#stacking")).to_contain_text("<img src=x>S1")
    expect(page.locator("img")).to_have_count(0)


def test_zooming_into_years_makes_their_stockpiles_readable(show):
    page = show(report(*long_cycle(400)))
    expect(page.locator("#chart .pile-name")).to_have_count(0)
    for _ in range(5):
        page.get_by_role("button", name="Zoom in").click()
    assert page.locator("#chart .pile-name").count() > 10


def test_the_page_grows_no_faster_than_the_plan():
    small, large = (len(report(*long_cycle(count))) for count in (200, 2000))
    assert large < 10 * small
