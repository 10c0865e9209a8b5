"""What was done, joined to the new plan, passes the checker against the original yard."""

import random
from collections import Counter

import pytest

from bucketwheel.client import remaining_instance, remaining_schedule, replan
from bucketwheel.client.timetable import work_list
from bucketwheel.v1.schedule_pb2 import Move, Schedule
from tests.support.random_yards import random_yard

QUICK = {"time_limit": 2, "gap_limit": 1}


def joined(old, minute, new):
    """The old schedule until the minute, and the new one from then on."""
    whole = Schedule()
    later = {route.reclaimer: route.moves for route in new.routes}
    for route in old.routes:
        moves = whole.routes.add(reclaimer=route.reclaimer).moves
        moves.extend(_until(move, minute) for move in route.moves if _is_begun(move, minute))
        for move in later[route.reclaimer]:
            _append(moves, move, minute)
    places = {place.stockpile: place for place in new.placements}
    done = {
        move.stockpile for route in old.routes for move in route.moves if _is_begun(move, minute)
    }
    for place in old.placements:
        kept = whole.placements.add()
        kept.CopyFrom(place)
        if place.stockpile not in done:
            kept.pad, kept.start = places[place.stockpile].pad, places[place.stockpile].start
            if places[place.stockpile].HasField("stack_start"):
                kept.stack_start = places[place.stockpile].stack_start + minute
            if place.HasField("stack_start") and place.stack_start < minute:
                assert kept.stack_start == pytest.approx(place.stack_start)
                assert (kept.pad, kept.start) == (place.pad, pytest.approx(place.start))
    return whole


def _is_begun(move, minute):
    return move.start_time < minute or move.end_time <= minute


def _until(move, minute):
    part = Move()
    part.CopyFrom(move)
    if move.end_time > minute:
        share = (minute - move.start_time) / (move.end_time - move.start_time)
        part.end_time = minute
        part.end_position = move.start_position + share * (move.end_position - move.start_position)
    return part


def _append(moves, move, minute):
    """A pass that runs on at once is one pass. Any other seam is for the checker to judge."""
    if move.end_time == 0 and not move.stockpile and moves and moves[-1].stockpile:
        if move.end_position == pytest.approx(moves[-1].end_position, abs=1e-6):
            return
        if move.start_position != pytest.approx(moves[-1].end_position, abs=1e-6):
            return  # With ignore_travel, a jump from where the remainder had to put the machine.
    if (
        moves
        and move.stockpile
        and moves[-1].stockpile == move.stockpile
        and move.start_time < 1e-7
    ):
        moves[-1].end_time, moves[-1].end_position = move.end_time + minute, move.end_position
        return
    here, now = (moves[-1].end_position, moves[-1].end_time) if moves else (move.start_position, 0)
    if now < minute:
        moves.add(start_time=now, end_time=minute, start_position=here, end_position=here)
    is_jump = move.end_time == 0 and not move.stockpile
    moves.append(move)
    moves[-1].start_time += minute
    moves[-1].end_time += minute
    if is_jump or abs(move.start_position - here) < 1e-9:
        moves[-1].start_position = here


def plans(client, seed, count):
    rng = random.Random(seed)
    for _ in range(count):
        yard = random_yard(rng)
        response = client.solve(yard, time_limit=0.5, gap_limit=1)
        if response.HasField("schedule"):
            plan = response.schedule
            jobs = work_list(yard, plan)
            corner = rng.choice([time for job in jobs for time in (job.start_time, job.end_time)])
            anywhere = rng.uniform(0, max(job.end_time for job in jobs))
            yield rng, yard, response, rng.choice([corner, corner * (1 - 1e-9), anywhere, anywhere])


def test_with_no_news_the_joined_plan_is_feasible_and_no_worse(client):
    seen = Counter()
    for rng, yard, old, minute in plans(client, seed=1, count=60):
        freeze = rng.choice([0, 0, rng.uniform(0, 30)])
        new = replan(client, yard, old.schedule, minute, freeze=freeze, **QUICK)
        assert new.concessions == []
        # A search from nothing is free to use whatever the remainder has failed to forbid.
        afresh = client.solve(new.instance, time_limit=0.2, gap_limit=0.5)
        for response in (new.response, afresh):
            if response is new.response or response.HasField("schedule"):
                verdict = client.check(yard, joined(old.schedule, new.minute, response.schedule))
                assert [each.message for each in verdict.violations] == [], (yard, minute)
                assert response is afresh or verdict.objective <= old.objective + 1e-4
        rest = remaining_instance(yard, old.schedule, minute)
        assert client.check(rest, remaining_schedule(yard, old.schedule, minute)).feasible
        for part in (new.instance, *new.instance.stockpiles, *new.instance.vessels):
            seen.update(field.name for field, _ in part.ListFields())
    carried = "fixed_pass footprint keeps_spacing stack_start berths_free_at berthed resume_by"
    assert set(carried.split()) <= seen.keys()


def test_after_any_breakdown_there_is_a_plan_and_it_keeps_all_but_the_concessions(client):
    conceded = 0
    for rng, yard, old, minute in plans(client, seed=2, count=12):
        machine = rng.choice(old.schedule.routes).reclaimer
        news = {"down": {machine: rng.uniform(1, 60)}, "freeze": rng.choice([0, 20])}
        new = replan(client, yard, old.schedule, minute, **news, **QUICK)
        assert new.response.HasField("schedule"), (new.response.explanation, yard, minute, news)
        assert client.check(new.instance, new.response.schedule).feasible
        named = {each.subject for each in new.concessions}
        before = {vessel.id: vessel for vessel in yard.vessels}
        for vessel in (each for each in new.instance.vessels if each.id not in named):
            assert vessel.max_pause == before[vessel.id].max_pause
            if before[vessel.id].HasField("deadline"):
                assert vessel.deadline == before[vessel.id].deadline - new.minute
        conceded += bool(new.concessions)
    assert conceded
