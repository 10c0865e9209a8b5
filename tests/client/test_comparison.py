import pytest

from bucketwheel.client import InvalidInputError
from bucketwheel.client.changes import changes_between
from bucketwheel.client.comparison import Plan, compare_plans
from bucketwheel.v1 import solver_service_pb2 as service
from tests.support.cycle_plans import response_for, small_cycle
from tests.support.plans import schedule_from, small_terminal, yard


def plan(name, objective, bound, **changes):
    instance, schedule = small_cycle(**changes)
    instance.name = name
    response = service.SolveResponse(schedule=schedule, objective=objective, lower_bound=bound)
    return Plan(name, instance, response)


def verdict(*plans):
    [only] = compare_plans(plans).verdicts
    return only


def moved(old, new):
    return {change.stockpile: change.aspects for change in changes_between(old, new)}


def in_turn(**orders):
    """Each machine takes its stockpiles in that order, ten minutes each."""
    routes = {
        machine: [(10 * turn, 10 * turn + 10, 0, 1, pile) for turn, pile in enumerate(order)]
        for machine, order in orders.items()
    }
    return yard(0), schedule_from(routes)


def test_a_case_is_proven_better_only_below_the_others_bound():
    good = plan("good", 100, 0)
    for pair in ([good, plan("poor", 300, 190)], [plan("poor", 300, 190), good]):
        assert verdict(*pair).proven_better == "good"
        assert "no plan for poor can come within 1 h 30 min" in verdict(*pair).sentence
    for bound in (50, 100, 100.00001):
        assert verdict(good, plan("poor", 300, bound)).proven_better is None
    assert "3 h 20 min ahead of poor, but is not proven" in verdict(good, plan("poor", 300, 50))[1]


def test_level_plans_are_proven_equal_only_if_both_are_optimal():
    assert "proven equally good" in verdict(plan("a", 100, 100), plan("b", 100, 100)).sentence
    assert "proven" not in verdict(plan("a", 100, 100), plan("b", 100, 90)).sentence


@pytest.mark.parametrize(
    ("spoil", "why"),
    [
        (lambda instance: instance.ClearField("objective"), "different objectives"),
        (lambda instance: instance.vessels.pop(), "different vessels"),
        (lambda instance: setattr(instance.vessels[0], "weight", 2), "weigh the vessels"),
    ],
)
def test_unlike_objectives_prove_nothing(spoil, why):
    poor = plan("poor", 300, 300)
    spoil(poor.instance)
    assert verdict(plan("good", 100, 100), poor).proven_better is None
    assert why in verdict(plan("good", 100, 100), poor).sentence


def test_makespans_from_different_starts_are_compared_by_when_they_end():
    early = plan("early", 300, 300)
    late = plan("late", 100, 100, planStart="2027-01-05T03:00:00Z")
    for each in (early, late):
        each.instance.ClearField("objective")
    assert verdict(early, late).proven_better == "early"
    assert "within 40 min" in verdict(early, late).sentence


@pytest.mark.parametrize(
    ("status", "better"), [(service.STATUS_INFEASIBLE, "good"), (service.STATUS_UNKNOWN, None)]
)
def test_a_plan_beats_no_plan_only_if_none_exists(status, better):
    empty = Plan("empty", small_cycle()[0], service.SolveResponse(status=status))
    comparison = compare_plans([empty, plan("good", 100, 0)])
    assert comparison.verdicts[0].proven_better == better
    assert comparison.changes == {}
    assert [stay and stay.delay for stay in comparison.stays["Skua"]] == [None, 150]


@pytest.mark.parametrize("names", ["a", "aa"])
def test_one_plan_or_one_name_is_refused(names):
    instance, schedule = small_cycle()
    with pytest.raises(InvalidInputError):
        compare_plans([Plan(name, instance, response_for(instance, schedule)) for name in names])


def test_place_stacking_direction_and_time_are_told_in_words():
    instance, schedule = small_cycle()
    assert moved(small_cycle(), small_cycle()) == {}
    schedule.placements[0].pad, schedule.placements[0].stack_start = "B", 30
    move = schedule.routes[0].moves[2]
    move.start_time, move.end_time, move.start_position, move.end_position = 540, 640, 100, 300
    assert moved(small_cycle(), (instance, schedule)) == {
        "new": {
            "direction": "runs right, not left",
            "place": "on pad B at 100 m, not on pad A at 0 m",
            "stacking": "stacked 2 h earlier",
            "time": "starts 1 h 30 min later",
        }
    }


def test_only_the_stockpile_that_jumped_the_queue_is_out_of_turn():
    changes = moved(in_turn(R0="abcde"), in_turn(R0="aebcd"))
    assert {pile: how["order"] for pile, how in changes.items() if "order" in how} == {
        "e": "now after a"
    }


def test_machines_and_new_and_dropped_stockpiles_are_told():
    assert moved(in_turn(R0="abc"), in_turn(R0="a", R1="db")) == {
        "b": {"machine": "by R1, not R0"},
        "c": {"dropped": "no longer in the plan"},
        "d": {"added": "new, by R1"},
    }


@pytest.mark.parametrize("elapsed", [50, 130])
def test_the_rest_of_a_plan_from_a_later_start_has_not_moved(elapsed):
    instance, _ = small_terminal()
    instance.plan_start.seconds += 60 * elapsed
    west = [(0, 100 - elapsed, 2 * elapsed, 200, "low")] * (elapsed < 100)
    east = [(160 - elapsed, 210 - elapsed, 400, 300, "high")]
    rest = instance, schedule_from({"West": west, "East": east})
    assert moved(small_terminal(), rest) == moved(rest, small_terminal()) == {}
    instance.plan_start.seconds += 600
    assert moved(small_terminal(), rest)["high"] == {"time": "starts 10 min later"}
