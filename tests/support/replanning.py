"""A small yard whose replannings can be followed by hand, and plans joined to their past."""

import pytest
from google.protobuf.json_format import ParseDict

from bucketwheel.client.timetable import work_list
from bucketwheel.v1.schedule_pb2 import Move, Schedule
from tests.support.instances import message_from
from tests.support.plans import schedule_from


def pile(name, pad, start, **more):
    return {"id": name, "pad": pad, "start": start, "length": 100, "reclaimTime": 100} | more


def quay(**changes):
    """West loads Tern from a and b, and then Skua from c. East, on its own rail, loads Auk."""
    return message_from(
        {
            "padLength": 400,
            "travelSpeed": 10,
            "planStart": "2027-03-31T19:00:00Z",
            "timeZone": "Australia/Sydney",
            "objective": "OBJECTIVE_VESSEL_DELAY",
            "openEnd": True,
            "rails": [
                {"pads": ["A"], "reclaimers": [{"id": "West"}]},
                {"pads": ["B"], "reclaimers": [{"id": "East"}]},
            ],
            "stockpiles": [
                *(pile(name, "A", start) for name, start in (("a", 0), ("b", 100), ("c", 200))),
                pile("d", "B", 0),
            ],
            "vessels": [
                {"id": "Tern", "eta": -10, "stockpiles": ["a", "b"], "maxPause": 30},
                {"id": "Skua", "eta": 200, "stockpiles": ["c"]},
                {"id": "Auk", "eta": 200, "stockpiles": ["d"]},
            ],
            "berths": 2,
        }
        | changes
    )


WEST = [(0, 100, 0, 100, "a"), (100, 200, 100, 200, "b"), (200, 300, 200, 300, "c")]
PLAN = schedule_from({"West": WEST, "East": [(0, 200, 0, 0), (200, 300, 0, 100, "d")]})


def told(yard, **facts):
    """Each is merged into the stockpile, vessel, machine, train or parcel of that id."""
    parts = [*yard.stockpiles, *yard.vessels, *(m for rail in yard.rails for m in rail.reclaimers)]
    parts += [train for each in yard.stockpiles for train in each.deliveries]
    parts += [parcel for vessel in yard.vessels for parcel in vessel.parcels]
    for name, fields in facts.items():
        ParseDict(fields, next(part for part in parts if part.id == name))
    return yard


def spans(response):
    """Of each pass that is left, in the yard's minutes."""
    new = response.replanning
    return {
        job.name: pytest.approx(
            (job.start_time + new.yard_minute, job.end_time + new.yard_minute), abs=0.01
        )
        for job in work_list(new.instance, response.schedule)
    }


def left(response, name):
    return next(each for each in response.replanning.instance.stockpiles if each.id == name)


def stacked(**facts):
    """Skua's stockpile is built from minute 30 to 90, where the plan has put it."""
    yard, plan = quay(), schedule_from({})
    plan.CopyFrom(PLAN)
    plan.placements.add(stockpile="c", pad="A", start=200, stack_start=30)
    yard.stockpiles[2].stack_time, yard.stockpiles[2].tonnes = 60, 6000
    yard.stockpiles[2].ClearField("start")
    return told(yard, **facts), plan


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
    loadings = {loading.vessel: loading for loading in new.loadings}
    for loading in (each for each in old.loadings if each.HasField("sail_time")):
        last, lead = (
            (loadings[loading.vessel], minute) if loading.vessel in loadings else (loading, 0)
        )
        whole.loadings.add(vessel=last.vessel, berth=last.berth, sail_time=last.sail_time + lead)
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
        and (moves[-1].stockpile, moves[-1].delivery) == (move.stockpile, move.delivery)
        and moves[-1].parcel == move.parcel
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
