"""Replanning, and what-ifs."""

import pytest

from bucketwheel.client import read_instance, read_response, write_instance
from bucketwheel.client.files.examples import example
from tests.support.planning_page import RefusedError


def entry(topic, subject, *values):
    return {"topic": topic, "subject": subject, "values": values}


def replan(site, plan, at, *entries):
    terms = {"freeze": 0, "change_cost": 30, "seconds": 120}
    return site.cut_short(site.act(plan, "replan", at=at, entries=entries, **terms)["name"])


def accept(site, plan, at, *entries):
    accepted = site.act(replan(site, plan, at, *entries), "accept")
    site.view("folder")
    return accepted


def visit(plan, name):
    return next(each for each in plan["drawing"]["data"]["visits"] if each["name"] == name)


def test_a_proposal_has_no_file_until_it_is_accepted(site, planned):
    plan, before = planned(), (site.folder / "yard.xlsx").read_bytes()
    proposal = replan(site, plan, "2027-03-01 12:00", entry("eta", "Petrel", "+20h"))
    assert proposal["name"] == "plan from 01 Mar 1200.json"
    assert proposal["proposal"]["news"][1] == "Petrel will arrive 20 h later."
    shifts = {each["name"]: each for each in proposal["proposal"]["effects"]["vessels"]}
    assert shifts["Petrel"]["why"].startswith("arrives 20 h later")
    assert not (site.folder / proposal["name"]).exists()
    assert site.act(proposal, "reject") == plan

    accepted = site.act(replan(site, plan, "+6h", entry("eta", "Petrel", "+20h")), "accept")
    site.view("folder")
    assert accepted["proposal"] is None
    assert b'"replanning"' in (site.folder / accepted["name"]).read_bytes()
    assert (site.folder / "yard.xlsx").read_bytes() == before
    later = site.act(accepted, "edit", edit={"kind": "vessel", "id": "Petrel", "start": "+1h"})
    assert visit(later, "Petrel")["t0"] == pytest.approx(visit(accepted, "Petrel")["t0"] + 60)


@pytest.mark.parametrize("is_dated", [True, False])
def test_a_fact_that_was_typed_still_holds_on_the_next_day(site, planned, is_dated):
    yard = example("yard")
    if not is_dated:
        yard.ClearField("plan_start")
    plan = planned(yard)
    arrival = visit(plan, "Petrel")["eta"] + 30
    for elapsed, at, entries in (
        (900, "+15h", [entry("arrived", "Petrel", "+30min")]),
        (960, "+1h", []),
        (1020, "+1h", []),
    ):
        plan = accept(site, plan, at, *entries)
        assert visit(plan, "Petrel")["eta"] == pytest.approx(arrival - elapsed)


@pytest.mark.parametrize("is_dated", [True, False])
def test_an_arrival_that_was_typed_holds_for_the_commands_too(site, planned, client, is_dated):
    yard = example("yard")
    if not is_dated:
        yard.ClearField("plan_start")
    plan = planned(yard)
    arrival = visit(plan, "Petrel")["eta"] + 30
    plan = accept(site, accept(site, plan, "+1h"), "+14h", entry("arrived", "Petrel", "+30min"))
    response = read_response(site.folder / plan["name"])
    for elapsed in (910, 920):
        response = client.replan(yard, response, 10, solver="greedy", time_limit=60)
        etas = {vessel.id: vessel.eta for vessel in response.replanning.instance.vessels}
        assert etas["Petrel"] == pytest.approx(arrival - elapsed)


def test_typed_facts_go_with_the_plans_file_and_into_a_workbook(site, planned, tmp_path):
    facts = entry("berthed", "Petrel", "2"), entry("stacking_ended", "S4", "2027-03-03 06:00")
    plan = accept(site, planned(), "+15h", *facts)
    (site.folder / plan["name"]).rename(site.folder / "renamed.json")
    site.view("folder")
    assert site.view("plan", "renamed.json")["hasTypedFacts"]
    (path := tmp_path / "a.xlsx").write_bytes(
        site.ask("download", "renamed.json", **{"as": "yard"})
    )
    stated = example("yard")
    next(x for x in stated.vessels if x.id == "Petrel").actual.berth = "2"
    next(x for x in stated.stockpiles if x.id == "S4").stacked.end_time = 2880
    assert read_instance(path) == stated


def test_news_of_a_vessel_takes_back_an_arrival_that_was_typed_by_mistake(site, planned):
    plan = accept(site, planned(), "+15h", entry("arrived", "Petrel", "+30min"))
    later = accept(site, plan, "+0min", entry("eta", "Petrel", "2027-03-02 21:00"))
    assert visit(later, "Petrel")["eta"] == pytest.approx(1440)


def test_a_replanned_plan_says_that_its_yard_has_changed_and_may_start_with_it(site, planned):
    yard, plan = example("yard"), accept(site, planned(), "+1h")
    assert plan["trouble"] == []
    yard.plan_start.seconds += 3600
    write_instance(yard, site.folder / "yard.xlsx")
    assert "yard.xlsx has changed since" in site.view("plan", plan["name"])["trouble"][0]
    later = accept(site, plan, "+15h", entry("arrived", "Petrel", "2027-03-01 21:30"))
    assert (visit(later, "Petrel")["eta"], later["trouble"]) == (pytest.approx(-30), [])


def test_every_kind_of_fact_reaches_the_new_plan(site, planned):
    plan = planned()
    facts = (
        entry("stacking_not_begun", "S4"),
        entry("seen", "R1", "1000"),
        entry("down", "R1", "+2h"),
    )
    data = replan(site, plan, "+1h 30min", *facts)["drawing"]["data"]
    assert data["rails"][0]["machines"][1]["downtimes"][0] == [0, 120, 1000]
    names = [each[0] for each in data["stockpiles"]]
    stackings = {names[each[0]]: each[6] for pad in data["pads"] for each in pad["piles"]}
    assert stackings["S4"][0] >= 0


@pytest.mark.parametrize(
    ("entries", "why"),
    [
        ([entry("eta", "Nobody", "+1h")], "Nobody"),
        ([entry("arrived", "Petrel", "whenever")], "Petrel: expected a time"),
        ([entry("pass_left", "stockpile:S1", "some")], "S1: expected a number"),
        ([entry("eta", "Petrel", "+1h"), entry("eta", "Petrel", "+2h")], "two pieces"),
        (
            [entry("arrived", "Petrel", "+2h"), entry("sailed", "Petrel", "2027-03-01 07:00")],
            "^400: sail time: .* before it arrived",
        ),
    ],
)
def test_entries_that_make_no_sense_are_refused_by_name(site, planned, entries, why):
    plan = planned()
    with pytest.raises(RefusedError, match=why):
        replan(site, plan, "+20h", *entries)
    assert len(site.view("folder")["plans"]) == 1


def test_a_what_if_is_a_workbook_of_its_own(site, planned):
    entries = [entry("berths", "", "1"), entry("downtime", "R0", "2027-03-05 06:00", "+2h")]
    other = site.act(planned(), "what-if", name="one berth", entries=entries, seconds=120)
    supposed = read_instance(site.folder / other["yard"])
    stop = supposed.rails[0].reclaimers[0].downtimes[-1]
    assert (supposed.berths, stop.start_time, stop.end_time) == (1, 5760, 5880)
    site.finished(other["name"])
    comparison = site.view("comparison", "plan.json", other["name"])
    assert dict(comparison["figures"])["Status"] == ["feasible", "optimal"]


def test_a_what_if_after_a_replanning_starts_from_what_is_left(site, planned):
    today = accept(site, planned(), "+20h", entry("eta", "Petrel", "+20h"))
    other = site.act(today, "what-if", name="x", entries=[entry("berths", "", "3")], seconds=120)
    left = read_response(site.folder / today["name"]).replanning.instance
    supposed = read_instance(site.folder / other["yard"])
    assert (supposed.plan_start, supposed.vessels) == (left.plan_start, left.vessels)


def test_a_what_if_that_the_service_refuses_leaves_no_file(site, planned):
    with pytest.raises(RefusedError, match=r"^400: berths"):
        site.act(planned(), "what-if", name="x", entries=[entry("berths", "", "0")], seconds=1)
    assert not (site.folder / "x.xlsx").exists()


def test_a_search_that_was_rejected_leaves_the_next_of_its_name_alone(site, planned):
    plan, terms = planned(), {"at": "+1h", "freeze": 0, "change_cost": 30, "seconds": 120}
    first = site.act(plan, "replan", entries=[entry("eta", "Petrel", "+20h")], **terms)
    site.act(first, "reject")
    second = replan(site, plan, "+1h", entry("eta", "Petrel", "+40h"))
    assert second["name"] == first["name"]
    assert visit(second, "Petrel")["eta"] == visit(plan, "Petrel")["eta"] + 39 * 60
