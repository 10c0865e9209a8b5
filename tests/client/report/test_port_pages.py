"""The report of a terminal with a quay, trains and dedicated stock, in a browser."""

import pytest
from playwright.sync_api import expect

from bucketwheel.client import Plan, render_check_report, render_comparison
from tests.client.report.test_cycle_pages import box, point_at, report
from tests.support.cycle_plans import response_for
from tests.support.instances import message_from
from tests.support.plans import checked, solved
from tests.support.port_plans import broken_port_schedules, small_port
from tests.support.random_ports import RAILS, random_port


def test_the_quay_shows_an_outage_the_windows_and_the_wait_for_the_tide(show):
    page = show(report(*small_port()))
    ground = box(page.locator("#chart .pad .ground"))

    def minutes(kind):
        shape = box(page.locator(f"#chart {kind}"))
        return [445 * (shape[x] - ground["x"]) / ground["width"] for x in ("left", "right")]

    assert minutes(".outage") == pytest.approx([20, 200], abs=1)
    assert minutes(".loaded") == pytest.approx([240, 445], abs=1)
    assert minutes(".window")[0] == pytest.approx(30, abs=1)
    assert minutes(".side2 .delivery") == pytest.approx([0, 190], abs=1)
    point_at(page, page.locator("#chart .outage"))
    expect(page.locator("#details")).to_contain_text("Berth North is out of use")
    point_at(page, page.locator("#chart text", has_text="Cape"))
    expect(page.locator("#details p")).to_contain_text(
        ["Cape", "Berth South", "Sails: 400 min, on tide high", "2 h 40 min for the tide"]
    )


def test_the_slider_tells_the_level_the_stacker_and_who_waits_for_the_tide(show):
    page = show(report(*small_port()))
    page.get_by_role("slider").fill("160")
    expect(page.locator("#states li")).to_contain_text(
        ["Stacker stacking grade", "Berth North: out of use", "Stock grade: 12,000 t of 20,000 t"]
    )
    fuller = box(page.locator("#yard .coal.level"))
    page.get_by_role("slider").fill("380")
    expect(page.locator("#states li")).to_contain_text(
        ["Berth North: Brig, waiting to sail", "Berth South: Cape, waiting for the tide"]
    )
    emptier = box(page.locator("#yard .coal.level"))
    assert emptier["width"] == fuller["width"]
    assert emptier["height"] == pytest.approx(fuller["height"] / 4, abs=0.1)


def test_the_arrow_keys_step_through_deliveries_and_parcels_by_name(show):
    page = show(report(*small_port(lambda name: f"<b>{name}")))
    page.locator("#chart").press("ArrowRight")
    expect(page.locator("#details")).to_contain_text("<b>Stacker stacks <b>T1 on <b>built")
    for _ in range(4):
        page.locator("#chart").press("ArrowRight")
    expect(page.locator("#details p")).to_contain_text(
        ["reclaims <b>P1 from <b>grade", "12,000 t", "For <b>Brig", "Leaves 3,000 t"]
    )
    expect(page.locator("b")).to_have_count(0)


def test_the_tables_give_the_tides_part_the_berths_and_the_trains(show):
    page = show(report(*small_port()))
    expect(page.locator("#waits")).to_contain_text("1 h 20 min for the tide")
    expect(page.locator("#sailings tbody tr").first.locator("td")).to_have_text(
        ["0 min", "120 min", "240 min", "400 min", "South", "high"]
    )
    expect(page.locator("#work tbody tr").last).to_contain_text("6,000T3")
    expect(page.locator("#machines .use").last).to_contain_text("stacking, 3 h")


def test_the_work_list_has_room_for_its_clock_times(show):
    page = show(report(*small_port(planStart="2027-03-01T00:00:00Z")))
    cells = page.locator("#work td.n")
    assert not any(cells.evaluate_all("all => all.map(td => td.scrollWidth > td.clientWidth)"))


def test_from_above_a_shared_pad_lies_between_its_rails(show):
    instance = message_from(random_port(1) | {"rails": RAILS[2]})
    page = show(report(instance, solved(instance).schedule))
    names = ["S1", "Pad A", "R1", "Pad B", "S2"]
    tops = [box(page.locator("#yard text", has_text=name))["y"] for name in names]
    assert tops == sorted(tops)
    expect(page.locator("#chart .pad")).to_have_count(2)


@pytest.mark.parametrize("name", broken_port_schedules())
def test_a_broken_schedule_is_shown_with_its_violations(show, name):
    instance, schedule = small_port()[0], broken_port_schedules()[name]
    page = show(render_check_report(instance, schedule, checked(instance, schedule)), width=420)
    for button in page.locator("[data-mark]").all():
        button.click()
    expect(page.locator("#violations li").first).to_be_visible()
    expect(page.locator("#states")).to_contain_text("Berth North")


def test_a_comparison_names_the_parcel_its_berth_and_its_sailing(show):
    (instance, old), (_, new) = (
        small_port(quay=[{"id": n} for n in ("North", "South", "East")]),
        small_port(),
    )
    old.loadings[1].berth = "East"
    old.loadings[1].sail_time, old.loadings[1].delay = 505, old.loadings[1].delay + 60
    plans = [
        Plan(name, instance, response_for(instance, each))
        for name, each in (("old", old), ("new", new))
    ]
    page = show(render_comparison(plans))
    expect(page.locator(".moves tbody tr > *")).to_have_text(
        ["P1 from grade", "Brig", "at berth North, not East; sails 1 h earlier"]
    )
    expect(page.locator("#figures")).to_contain_text("Mean wait for the tide")
