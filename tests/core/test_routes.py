from dataclasses import replace
from functools import cache
from itertools import pairwise
from random import Random

import pytest

from bucketwheel.core import Feature, Move, Pass, build_schedule, passes_of, variants
from bucketwheel.core.checker import check
from bucketwheel.server.conformance.exhaustive import best_schedule
from bucketwheel.server.conformance.samples import random_instance
from tests.support.instances import instance_from


@cache
def built():
    """Routes around tightly timed passes, good and bad, under any mix of rules."""
    rng, found = Random(0), []
    for _ in range(700):
        variant = rng.choice(sorted(variants()) + 2 * sorted(variants(reclaimers=2)))
        share = rng.random()
        features = {feature for feature in Feature if rng.random() < share} - {
            Feature.IGNORE_TRAVEL
        }
        instance = random_instance(rng, variant, features, rng.randint(0, 6))
        if schedule := best_schedule(instance, effort=rng.choice((30, 150))):
            found.append((instance, schedule))
    assert len(found) > 400
    return found


def speed_of(move):
    return (move.end_position - move.start_position) / (move.end_time - move.start_time)


def test_routes_are_feasible():
    for instance, schedule in built():
        assert check(instance, schedule).violations == (), instance


def test_no_move_is_empty_split_in_two_or_a_last_wait():
    for instance, schedule in built():
        for moves in (route.moves for route in schedule.routes):
            assert all(move.end_time - move.start_time > 1e-6 for move in moves), instance
            assert not moves or speed_of(moves[-1]) != 0
            for one, two in pairwise(moves):
                assert (
                    one.stockpile or two.stockpile or speed_of(one) != pytest.approx(speed_of(two))
                )


def test_journeys_are_at_travel_speed():
    for instance, schedule in built():
        for move in (move for route in schedule.routes for move in route.moves):
            if not move.stockpile and speed_of(move):
                assert abs(speed_of(move)) == pytest.approx(instance.travel_speed), instance


def shortened_detours(instance, route):
    """The route with a journey that is undone by the next, or that is its last, cut a bit short."""
    moves = route.moves
    journeys = [index for index, move in enumerate(moves) if speed_of(move)]
    for first, second in pairwise([*journeys, len(moves)]):
        out, rest = moves[first], moves[second : second + 1]
        if out.stockpile or any(m.stockpile or speed_of(m) * speed_of(out) > 0 for m in rest):
            continue
        place = out.end_position - (1e-3 if speed_of(out) > 0 else -1e-3)
        changed = [out._replace(end_position=place)]
        changed += [Move(*wait[:2], place, place) for wait in moves[first + 1 : second]]
        changed += [back._replace(start_position=place) for back in rest]
        yield replace(route, moves=(*moves[:first], *changed, *moves[second + 1 :]))


def test_no_detour_could_be_any_shorter():
    detours = 0
    for instance, schedule in built():
        for route in schedule.routes:
            for shorter in shortened_detours(instance, route):
                routes = tuple(shorter if each is route else each for each in schedule.routes)
                assert not check(instance, replace(schedule, routes=routes)).feasible, instance
                detours += 1
    assert detours > 300


def test_the_passes_of_a_schedule_build_it_again():
    for instance, schedule in built():
        again = build_schedule(instance, passes_of(check(instance, schedule).schedule))
        assert again.routes == schedule.routes
        assert sorted(again.placements) == sorted(schedule.placements)


def test_an_idle_machine_gives_way_just_far_enough_and_comes_home():
    machines = [{"id": "busy"}, {"id": "idle", "home": 6}]
    piles = [{"id": "P", "pad": "A", "start": 0, "length": 8}]
    yard = {"padLength": 20, "travelSpeed": 2, "safetyGap": 1, "stockpiles": piles}
    instance = instance_from({**yard, "rails": [{"reclaimers": machines}]})
    busy, idle = build_schedule(instance, [Pass.over(instance.stockpiles[0], "busy", 0)]).routes
    assert busy.moves == (Move(0, 8, 0, 8, "P"), Move(8, 12, 8, 0))
    assert idle.moves == (Move(0, 1.5, 6, 9), Move(1.5, 8, 9, 9), Move(8, 9.5, 9, 6))


def test_a_tiny_journey_late_in_a_plan_still_takes_time():
    piles = [{"id": "P", "pad": "A", "start": 1e-8, "length": 1, "readyTime": 1e7}]
    yard = {"padLength": 9, "travelSpeed": 1000, "stockpiles": piles}
    instance = instance_from(yard)
    schedule = build_schedule(
        instance, [Pass.over(instance.stockpiles[0], "R0", 1e7, rightward=False)]
    )
    assert check(instance, schedule).feasible
    assert all(move.end_time > move.start_time for move in schedule.routes[0].moves)
