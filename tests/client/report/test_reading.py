"""How a report reads: in local time, on a laptop, on a phone and on paper."""

import re

import pytest
from playwright.sync_api import expect

from bucketwheel.client.charts.clocks import when
from bucketwheel.client.charts.scene import scene_of
from bucketwheel.client.comparison import Plan
from bucketwheel.client.report import render_comparison, render_report
from bucketwheel.v1 import solver_service_pb2 as service
from tests.support.cycle_plans import long_cycle, response_for, small_cycle
from tests.support.plans import small_terminal

SHIPS = {"Tern": "Pacific Endeavour", "Skua": "Hunter Navigator", "Petrel": "Stocktonbreakwater"}
A4_WIDTH, LETTER_HEIGHT = 703, 965  # In pixels, within the margins.
SPLIT_WORDS = """cells => cells.flatMap(cell => {
  const text = document.createTreeWalker(cell, NodeFilter.SHOW_TEXT).nextNode();
  return [...text.data.matchAll(/\\w+/g)].filter(word => {
    const range = new Range();
    range.setStart(text, word.index);
    range.setEnd(text, word.index + word[0].length);
    return range.getClientRects().length > 1;
  }).map(word => word[0]);
})"""


def report(instance, schedule, **fields):
    response = response_for(instance, schedule)
    response.MergeFrom(service.SolveResponse(**fields))
    return render_report(instance, response)


def in_sydney(start):
    return small_cycle(planStart=start, timeZone="Australia/Sydney")


def named_ships():
    instance, schedule = small_cycle(lambda name: SHIPS.get(name, name))
    instance.vessels[0].eta = -30
    instance.vessels[1].deadline, instance.vessels[1].weight = 900, 2
    return instance, schedule


def comparison(name=str):
    instance, schedule = small_cycle(name)
    early, _ = small_cycle(name)
    early.vessels[2].eta = 30
    later = small_cycle(name)[1]
    later.placements[0].stack_start = 180
    base = Plan(name("base"), instance, response_for(instance, schedule))
    return render_comparison([base, Plan(name("early"), early, response_for(early, later, 180))])


def print_view(page):
    page.set_viewport_size({"width": A4_WIDTH, "height": 500})
    page.emulate_media(media="print")
    page.evaluate("() => dispatchEvent(new Event('beforeprint'))")


@pytest.mark.parametrize("browser_zone", ["UTC", "America/Los_Angeles"])
def test_times_are_local_to_the_yard_whatever_the_browsers_zone(show, browser_zone):
    page = show(report(*in_sydney("2027-03-31T19:00:00Z")), timezone_id=browser_zone)
    expect(page.locator("main > p")).to_contain_text("Thu 01 Apr 2027 at 06:00")
    expect(page.locator("main > p")).to_contain_text("Australia/Sydney")
    expect(page.locator("#now")).to_have_text("Thu 01 Apr 06:00")
    expect(page.locator("#chart")).to_contain_text("Time (Australia/Sydney)")
    expect(page.locator("#chart .time").first).to_have_text("06:00")
    expect(page.locator("#work tbody td").first).to_have_text("Thu 01 Apr 06:00")


@pytest.mark.parametrize(
    ("start", "note", "clocks", "ticks"),
    [
        (
            "2027-04-03T14:00:00Z",
            "back 1 h on Sun 04 Apr at 03:00, from AEDT to AEST",
            ["01:30", "02:30 AEDT", "02:30 AEST", "03:30"],
            ["01:00", "Sun 04 Apr", "02:00", "02:00", "AEST", "03:00"],
        ),
        (
            "2027-10-02T15:00:00Z",
            "forward 1 h on Sun 03 Oct at 02:00, from AEST to AEDT",
            ["01:30", "03:30", "04:30", "05:30"],
            ["01:00", "Sun 03 Oct", "03:00", "AEDT", "04:00", "05:00"],
        ),
    ],
)
def test_times_are_right_across_a_change_of_the_clocks(show, start, note, clocks, ticks):
    plan = in_sydney(start)
    page = show(report(*plan), timezone_id="Europe/Berlin")
    expect(page.locator("main > p")).to_contain_text(note)
    assert page.locator("#chart .time").all_text_contents()[:6] == ticks
    for minute, words in zip((30, 90, 150, 210), clocks, strict=True):
        page.get_by_role("slider").fill(str(minute))
        assert page.locator("#now").inner_text() == when(scene_of(*plan), minute)
        expect(page.locator("#now")).to_have_text(re.compile(f"{words}$"))


def test_a_time_beyond_the_picture_has_its_own_offset(show):
    instance, schedule = in_sydney("2027-03-31T19:00:00Z")
    instance.vessels[1].deadline = 7 * 1440
    page = show(report(instance, schedule))
    page.locator("#chart text:text-is('Skua')").hover()
    expect(page.get_by_role("tooltip")).to_contain_text("Deadline: Thu 08 Apr 05:00")


def test_durations_are_days_hours_and_minutes(show):
    instance, schedule = long_cycle(2)
    instance.vessels[0].eta = 0.564103
    warning = "It gives way by 2393.435897 min."
    page = show(report(instance, schedule, warnings=[warning], lower_bound=1.14e-13))
    words = page.locator("main").inner_text()
    assert "gives way by 1 d 15 h 53 min" in words
    assert "V1 waits longest: 2 d 19 h." in words
    assert not re.search(r"\d\.\d+(e-\d+)? min|\d{3} min", words)
    page.get_by_role("slider").fill("3000")
    expect(page.locator("#now")).to_have_text("2 d 2 h")


def test_the_report_leads_with_the_ships_and_ends_with_the_solver(show):
    page = show(report(*small_cycle()))
    expect(page.locator(".headline")).to_have_text(
        "The 3 vessels are delayed by 2 h 30 min on average."
    )
    expect(page.locator("#waits li")).to_contain_text(
        ["1 h 37 min for coal", "13 min for a berth", "40 min for a reclaimer"]
    )
    words = page.locator("main").inner_text()
    assert words.index("Petrel") < words.index("Work list") < words.index("a-solver")


@pytest.mark.parametrize("plan", [small_cycle, small_terminal])
def test_a_laptop_has_a_time_axis_on_its_first_screen_and_while_the_chart_scrolls(show, plan):
    page = show(report(*plan(), warnings=["Mind the gap."] * 20))
    page.set_viewport_size({"width": 1280, "height": 600})
    tick = page.locator("#axis .time").first
    expect(tick).to_be_in_viewport(ratio=1)
    assert tick.bounding_box()["y"] + 15 < page.locator("#player").bounding_box()["y"]
    page.evaluate(
        "() => scrollBy(0, document.getElementById('chart').getBoundingClientRect().y + 150)"
    )
    expect(tick).to_be_in_viewport(ratio=0.9)


@pytest.mark.parametrize(
    "make",
    [lambda: report(*named_ships()), lambda: comparison(lambda name: SHIPS.get(name, name))],
    ids=["report", "comparison"],
)
def test_a_phone_breaks_no_name_and_says_where_columns_are_hidden(show, make):
    page = show(make(), width=340)
    assert page.evaluate("() => document.documentElement.scrollWidth") == 340
    assert page.locator("tbody th").evaluate_all(SPLIT_WORDS) == []
    is_cut = "frames => frames.map(frame => frame.scrollWidth > frame.clientWidth + 1)"
    cut = page.locator(".scroll").evaluate_all(is_cut)
    assert any(cut)
    for cue, is_shown in zip(page.locator(".cue").all(), cut, strict=True):
        expect(cue).to_be_visible(visible=is_shown)
    page.set_viewport_size({"width": 1400, "height": 900})
    expect(page.locator(".cue:visible")).to_have_count(0)


def test_a_name_stays_in_view_while_its_row_scrolls(show):
    page = show(report(*named_ships()), width=340)
    page.locator("#vessels td").last.scroll_into_view_if_needed()
    expect(page.locator("#vessels tbody th").last).to_be_in_viewport(ratio=0.95)


def test_in_print_nothing_covers_the_chart_and_every_column_fits(show):
    page = show(report(*named_ships()))
    print_view(page)
    chart, player = (page.locator(part).bounding_box() for part in ("#chart", "#player"))
    assert player["y"] >= chart["y"] + chart["height"]
    expect(page.get_by_role("slider")).to_be_hidden()
    assert page.locator("#chart .time").first.bounding_box()["height"] > 10
    assert page.evaluate("() => document.documentElement.scrollWidth") == A4_WIDTH


def test_four_pads_fit_on_one_printed_page_with_their_heading(show):
    instance, schedule = small_cycle()
    instance.rails.add(pads=["C", "D"]).reclaimers.add(id="North")
    schedule.routes.add(reclaimer="North")
    page = show(report(instance, schedule))
    print_view(page)
    assert page.locator("section:has(#chart)").bounding_box()["height"] < LETTER_HEIGHT


def test_a_comparison_shows_the_proof_the_delays_and_what_moved(show):
    page = show(comparison())
    expect(page.locator(".verdict")).to_have_text(
        "base is proven better than early: no plan for early can come within 30 min of it."
    )
    objective = page.locator("#figures tr", has_text="Mean vessel delay")
    expect(objective.locator("td")).to_have_text(["2 h 30 min", "3 h 10 min"])
    petrel = page.locator("#delays tr", has_text="Petrel")
    expect(petrel.locator("td.n")).to_have_text(["5 h", "7 h", "+2 h"])
    expect(page.locator(".moves tbody tr")).to_have_text(["newPetrelstacked 30 min later"])
    print_view(page)
    assert page.evaluate("() => document.documentElement.scrollWidth") == A4_WIDTH


def test_markup_in_a_comparison_is_shown_as_text(show):
    page = show(comparison(lambda name: "<img src=x>" + name))
    expect(page.locator(".verdict")).to_contain_text("<img src=x>base")
    expect(page.locator("img")).to_have_count(0)
