"""Facts beat the plan, the plan fills in where there are none, and the past is never judged."""

from datetime import timedelta

import pytest
from google.protobuf.json_format import ParseDict

from bucketwheel.client import InvalidInputError, Replan
from bucketwheel.client.costs import costs_of
from bucketwheel.v1.instance_pb2 import Stockpile
from tests.support.plans import schedule_from
from tests.support.port_plans import small_port
from tests.support.replanning import PLAN, WEST, left, pile, quay, spans, stacked, told


@pytest.mark.parametrize("fact", [{"eta": 30}, {"actual": {"arrivalTime": 30}}])
def test_a_ship_that_came_late_pushes_back_only_what_waited_for_her(client, fact):
    new = client.replan(told(quay(), Tern=fact), PLAN, 250)
    assert spans(new) == {"c": (250, 330), "d": (250, 300)}
    (tern,) = new.replanning.history.departures
    assert (tern.start_time, tern.end_time, tern.delay) == pytest.approx((-220, -20, 0))


def test_a_ship_that_the_plan_has_loading_may_not_have_come_at_all(client):
    new = client.replan(quay(), PLAN, 40, eta={"Tern": 90})
    assert spans(new)["a"] == (90, 190)
    assert not new.replanning.instance.vessels[0].berthed


def test_a_stockpile_that_is_light_ends_sooner(client):
    yard = quay(reclaimRateTph=6000)
    yard.stockpiles[0].ClearField("reclaim_time")
    new = client.replan(told(yard, a={"tonnes": 9800}), PLAN, 49)
    assert (spans(new)["a"], left(new, "a").tonnes) == ((49, 98), pytest.approx(4900))


def test_tonnes_left_of_a_stockpile_that_is_not_begun_are_its_weight(client):
    yard = told(quay(), b={"tonnes": 10_000, "reclaimed": {"tonnesLeft": 9800}})
    first = client.replan(yard, PLAN, 40)
    assert (left(first, "b").tonnes, left(first, "b").length) == (9800, 100)
    assert spans(client.replan(yard, first, 110))["b"] == (150, 198)


@pytest.mark.parametrize(
    "facts",
    [
        {"a": {"reclaimed": {"endTime": 170}}},
        {"a": {"reclaimed": {"startTime": 70}}},
        {"a": {"tonnes": 1000, "reclaimed": {"tonnesLeft": 200}}},
        {"a": {"tonnes": 1000, "reclaimed": {"tonnesLeft": 600, "asOf": 110}}},
        {"West": {"downtimes": [{"startTime": 20, "endTime": 90}]}},
    ],
    ids=["expected end", "start", "tonnes left", "tonnes left earlier", "breakdown last night"],
)
def test_loading_that_the_plan_has_finished_may_be_running_late(client, facts):
    new = client.replan(told(quay(), **facts), PLAN, 150)
    assert (spans(new)["a"], spans(new)["b"]) == ((150, 170), (170, 270))
    assert new.replanning.instance.rails[0].reclaimers[0].position == pytest.approx(80)


def test_a_pass_that_ended_late_holds_up_the_next(client):
    new = client.replan(told(quay(), a={"reclaimed": {"endTime": 130}}), PLAN, 150)
    assert (spans(new)["b"], left(new, "b").start) == ((150, 230), pytest.approx(120))


def test_a_machine_that_is_still_down_stands_where_it_stopped(client):
    yard = told(quay(), West={"downtimes": [{"startTime": 20, "endTime": 200}]})
    new = Replan.of(client.replan(yard, PLAN, 150))
    assert (spans(new.response)["a"], left(new.response, "a").start) == ((200, 280), 20)
    assert [(each.kind, each.minutes) for each in new.concessions] == [("pause", 150)]


def test_a_machine_that_is_seen_on_its_pass_shows_how_far_that_is(client):
    new = client.replan(told(quay(), West={"seen": {"position": 25}}), PLAN, 40)
    assert spans(new)["a"] == (40, 115)


def test_an_idle_machine_is_where_it_is_seen_but_only_on_that_day(client):
    yard = told(quay(), East={"seen": {"position": 300}})
    first = client.replan(yard, PLAN, 40)
    second = client.replan(yard, first, 1000)
    positions = [x.replanning.instance.rails[1].reclaimers[0].position for x in (first, second)]
    assert positions[0] == 300
    assert positions[1] in (0, 100)


def test_a_sailing_shows_that_the_loading_is_over(client):
    new = client.replan(told(quay(), Tern={"actual": {"sailTime": 140}}), PLAN, 150)
    assert spans(new).keys() == {"c", "d"}


def test_a_pass_that_began_early_cuts_short_the_one_before_it(client):
    new = client.replan(told(quay(), b={"reclaimed": {"startTime": 80}}), PLAN, 90)
    assert spans(new)["b"] == (90, 180)
    assert "a" not in spans(new)
    assert any("'a' was taken as done" in warning for warning in new.warnings)


def test_cargo_that_was_loaded_out_of_turn_is_not_judged_and_loses_no_coal(client):
    new = client.replan(told(quay(), b={"reclaimed": {"startTime": 5}}), PLAN, 40)
    assert list(new.replanning.instance.vessels[0].stockpiles) == ["b", "a"]
    assert left(new, "a").length == 100


@pytest.mark.parametrize("fact", [{"stacked": {"startTime": 45}}, {"stackStart": 45}])
def test_stacking_that_began_late_ends_late(client, fact):
    rest = left(client.replan(*stacked(c=fact), 50), "c")
    assert (rest.start, rest.stack_start, rest.stack_time) == (200, -5, 60)


@pytest.mark.parametrize("fact", [{"stacked": {"notBegun": True}}, {"earliestStack": 120}])
def test_stacking_that_has_not_begun_is_decided_again_but_keeps_its_place(client, fact):
    new = client.replan(*stacked(c=fact), 100)
    (place,) = (each for each in new.schedule.placements if each.stockpile == "c")
    assert not left(new, "c").HasField("start")
    assert (place.start, place.stack_start >= 0, new.replanning.moved) == (200, True, ["c"])


def test_a_later_fact_corrects_what_an_earlier_replanning_assumed(client):
    first = client.replan(*stacked(), 100)
    assert not left(first, "c").HasField("stack_time")
    yard, _ = stacked(c={"stacked": {"startTime": 80}})
    assert left(client.replan(yard, first, 10), "c").stack_start == -30
    yard, _ = stacked(c={"stacked": {"notBegun": True}})
    assert not left(client.replan(yard, first, 10), "c").HasField("start")


def test_later_coal_counts_from_the_end_of_its_stacking_and_is_remembered(client):
    yard, plan = stacked()
    first = Replan.of(client.replan(yard, plan, 50, ready={"c": timedelta(hours=8)}))
    assert spans(first.response)["c"] == (570, 670)
    assert [change.stockpile for change in first.changes] == ["c"]
    assert spans(client.replan(yard, first.response, 100))["c"] == (570, 670)
    edited = told(yard, c={"readyTime": 300})
    assert spans(client.replan(edited, first.response, 100))["c"] == (300, 400)


def test_what_it_costs_compares_a_vessel_with_herself_whatever_coal_she_takes(client):
    yard = quay()
    yard.vessels[2].eta = 1040
    routes = {"West": WEST, "East": [(0, 1040, 0, 0), (1040, 1140, 0, 100, "d")]}
    plan = client.solve(yard, warm_start=schedule_from(routes))
    yard.vessels[1].stockpiles[0], yard.vessels[2].stockpiles[0] = "d", "c"
    yard.vessels[2].eta = 200
    _, slips, summary = costs_of(client.replan(yard, plan, 40))
    assert [(slip.vessel, slip.minutes) for slip in slips] == [("Auk", pytest.approx(-840))]
    assert summary == "The mean delay is the same."


def test_a_late_train_holds_up_its_stockpile_and_its_ship(client):
    yard, plan = small_port()
    new = client.replan(told(yard, T2={"readyTime": 100}), plan, 130)
    assert spans(new)["T2 to built"] == (130, 160)
    assert left(new, "built").stock == pytest.approx(9000)


def test_a_loaded_ship_that_waits_for_her_tide_keeps_her_berth_and_her_sailing(client):
    yard, plan = small_port()
    first = client.replan(yard, plan, 300)
    for new in (first, client.replan(yard, first, 50)):
        rest, now = new.replanning.instance, new.replanning.yard_minute
        assert [vessel.id for vessel in rest.vessels] == ["Brig"]
        assert (rest.quay[1].free_at + now, rest.other_sailings[0] + now) == (400, 400)
        assert new.schedule.loadings[0].sail_time + now == pytest.approx(445)


def test_a_ship_lies_where_the_facts_say_and_the_plans_other_ship_makes_room(client):
    yard, plan = small_port()
    new = client.replan(told(yard, Brig={"actual": {"berth": "South"}}), plan, 460)
    assert new.schedule.loadings[0].berth == "South"
    new = client.replan(told(yard, P1={"reclaimed": {"startTime": 250}}), plan, 300)
    assert list(new.replanning.instance.vessels[0].fits_berths) == ["South"]
    assert new.replanning.history.departures[0].sail_time <= 0


def test_a_level_that_is_too_low_short_loads_the_last_parcel(client):
    yard, plan = small_port()
    new = Replan.of(client.replan(told(yard, grade={"reclaimed": {"tonnesLeft": 5000}}), plan, 100))
    assert [(each.kind, each.subject) for each in new.concessions] == [("cargo", "Brig")]
    assert new.instance.vessels[1].parcels[0].tonnes == 11_000


def test_an_outage_and_a_trains_deadline_give_way_by_as_little_as_they_must(client):
    yard, plan = small_port()
    told(yard, T3={"deadline": 200}).quay[1].outages.add(start_time=300, end_time=900)
    new = Replan.of(client.replan(yard, plan, 125, down={"Stacker": 100}))
    given = {each.kind: each.minutes for each in new.concessions}
    assert given == pytest.approx({"outage": 100, "deadline": 90}, abs=1)


def test_the_last_tonnes_of_a_train_whose_machine_broke_down_can_still_be_planned(client):
    yard, plan = small_port()
    new = client.replan(yard, plan, 189, down={"Stacker": 30})
    grade = left(new, "grade")
    assert new.HasField("schedule")
    assert grade.stock + grade.deliveries[0].tonnes == pytest.approx(15_000)


@pytest.mark.parametrize(
    ("facts", "field", "words"),
    [
        (
            {"a": {"reclaimed": {"startTime": 30, "endTime": 20}}},
            "stockpiles[0].reclaimed.end_time",
            "'a' ended at Thu 01 Apr 06:20 AEDT, before it began",
        ),
        (
            {"a": {"reclaimed": {"startTime": 30, "notBegun": True}}},
            "stockpiles[0].reclaimed.not_begun",
            "has not begun, but began",
        ),
        (
            {"a": {"tonnes": 900, "reclaimed": {"endTime": 30, "tonnesLeft": 5}}},
            "stockpiles[0].reclaimed.tonnes_left",
            "but has 5 t left",
        ),
        (
            {"a": {"reclaimed": {"startTime": 5}}, "Tern": {"actual": {"arrivalTime": 30}}},
            "vessels[0].actual.arrival_time",
            "'Tern' arrived at .* stockpile 'a' began",
        ),
        (
            {"b": {"reclaimed": {"endTime": 140}}, "Tern": {"actual": {"sailTime": 90}}},
            "vessels[0].actual.sail_time",
            "'Tern' sailed at .* stockpile 'b' ended",
        ),
        (
            {"Tern": {"actual": {"arrivalTime": 9, "sailTime": 5}}},
            "vessels[0].actual.sail_time",
            "before it arrived",
        ),
        (
            {"Tern": {"actual": {"berth": "North"}}},
            "vessels[0].actual.berth",
            "a number from 1 to 2",
        ),
        (
            {"a": {"reclaimed": {"reclaimer": "Wets"}}},
            "stockpiles[0].reclaimed.reclaimer",
            "'Wets', which does not exist",
        ),
        (
            {"a": {"reclaimed": {"tonnesLeft": 5}}},
            "stockpiles[0].reclaimed.tonnes_left",
            "needs tonnes",
        ),
        (
            {"West": {"seen": {"position": 900}}},
            "rails[0].reclaimers[0].seen.position",
            "at most 400 m",
        ),
    ],
)
def test_facts_that_cannot_be_are_refused_by_name(client, facts, field, words):
    with pytest.raises(InvalidInputError, match=words) as caught:
        client.replan(told(quay(), **facts), PLAN, 150)
    assert caught.value.violations[0].field == f"instance.{field}"


def test_two_stockpiles_on_the_same_ground_are_refused_by_name(client):
    yard = quay()
    yard.stockpiles.add().CopyFrom(ParseDict(pile("e", "A", 250, stackTime=60), Stockpile()))
    with pytest.raises(InvalidInputError, match="'e' and 'c' would both lie on pad 'A'"):
        client.replan(told(yard, e={"stacked": {"startTime": 10}}), PLAN, 40)


def test_solve_says_that_it_does_not_read_facts(client):
    response = client.solve(told(quay(), Tern={"actual": {"arrivalTime": 30}}), gap_limit=1)
    assert "only replanning reads" in response.warnings[0]


def test_coal_that_is_still_there_undoes_the_stacking_that_was_to_follow_it(client):
    yard = quay()
    yard.stockpiles.append(ParseDict(pile("e", "A", 0, stackTime=60), Stockpile()))
    yard.vessels.add(id="Gull", eta=900, stockpiles=["e"])
    first = client.replan(yard, client.solve(yard, solver="greedy"), 890)
    assert not left(first, "e").HasField("stack_time")
    new = client.replan(told(yard, a={"reclaimed": {"notBegun": True}}), first, 10)
    assert "'e' was taken as not yet stacked" in new.warnings[0]
    assert left(new, "e").stack_time == 60


@pytest.mark.parametrize("stops", [[(20, 120), (100, 200)], [(20, 200), (60, 90)]])
def test_a_breakdown_may_run_into_another_stop(client, stops):
    downtimes = [{"startTime": start, "endTime": end} for start, end in stops]
    new = Replan.of(client.replan(told(quay(), West={"downtimes": downtimes}), PLAN, 150))
    assert spans(new.response)["a"] == (200, 280)
    assert [(each.kind, each.minutes) for each in new.concessions] == [("pause", 150)]


def test_a_breakdown_may_last_into_a_stop_that_is_yet_to_come(client):
    downtimes = [{"startTime": 20, "endTime": 100}, {"startTime": 60, "endTime": 200}]
    new = client.replan(told(quay(), West={"downtimes": downtimes}), PLAN, 40)
    assert spans(new)["a"] == (200, 280)


def test_more_tonnes_left_than_a_pass_was_to_have_are_not_lost(client):
    yard = told(quay(), a={"tonnes": 1000, "reclaimed": {"tonnesLeft": 1200}})
    first = client.replan(yard, PLAN, 40)
    assert (left(first, "a").tonnes, spans(first)["a"]) == (pytest.approx(1200), (40, 160))
    assert left(client.replan(yard, first, 60), "a").tonnes == pytest.approx(600)


@pytest.mark.parametrize("minutes", [220, 80])
def test_an_edited_time_counts_from_the_start_of_work_that_an_earlier_day_saw_begun(
    client, minutes
):
    first = client.replan(quay(), PLAN, 40)
    second = client.replan(yard := told(quay(), a={"reclaimTime": minutes}), first, 10)
    assert spans(second)["a"] == (50, minutes)
    assert spans(client.replan(yard, second, 10))["a"] == (60, minutes)
    first = client.replan(*stacked(), 60)
    rest = left(client.replan(stacked(c={"stackTime": minutes})[0], first, 10), "c")
    assert (rest.stack_start, rest.stack_time) == pytest.approx((-40, minutes))
