"""Which stockpiles are on the ground at minute 0. No two of them can share it."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping

from bucketwheel.core.tolerance import TOLERANCE
from bucketwheel.core.wording import figure, quoted
from bucketwheel.server.replanning.activities import Activities, Place
from bucketwheel.server.replanning.clocks import refusal
from bucketwheel.server.replanning.situation import Situation
from bucketwheel.v1.instance_pb2 import Stockpile

Places = Mapping[str, Place | None]


def is_on_ground(pile: Stockpile, activities: Activities) -> bool:
    whole, building = activities.by_key.get(("stockpile", pile.id)), activities.building(pile)
    is_built = not building or pile.stock > 0 or any(each.is_begun for each in building)
    return activities.places[pile.id] is not None and (
        not whole or (is_built and not whole.is_done)
    )


def held_by(pile: Stockpile, places: Places) -> tuple[float, float]:
    if pile.HasField("footprint"):
        return pile.footprint.start, pile.footprint.start + pile.footprint.length
    place = places[pile.id]
    assert place
    return place.start, place.start + pile.length


def overlap(one: Stockpile, other: Stockpile, places: Places) -> float:
    """Metres, for two on one pad; negative if they lie apart."""
    (low, high), (left, right) = held_by(one, places), held_by(other, places)
    return min(high, right) - max(low, left)


def clear_the_ground(situation: Situation, activities: Activities) -> set[str]:
    """Returns the stockpiles that lie closer to another than the spacing allows."""
    crowded = set()
    for one, other in _neighbours(situation, activities):
        if (shared := overlap(one, other, activities.places)) > 2 * TOLERANCE:
            _part(situation, activities, one, other)
        elif shared + situation.yard.stockpile_spacing > TOLERANCE:
            crowded |= {one.id, other.id}
    return crowded


def _neighbours(
    situation: Situation, activities: Activities
) -> Iterator[tuple[Stockpile, Stockpile]]:
    pads, places = defaultdict(list), activities.places
    for pile in situation.yard.stockpiles:
        if (place := places[pile.id]) and is_on_ground(pile, activities):
            pads[place.pad].append(pile)
    for piles in pads.values():
        near: list[Stockpile] = []
        for pile in sorted(piles, key=lambda pile: held_by(pile, places)):
            reach = held_by(pile, places)[0] - situation.yard.stockpile_spacing
            near = [other for other in near if held_by(other, places)[1] > reach]
            for other in near:
                if is_on_ground(other, activities) and is_on_ground(pile, activities):
                    yield other, pile
            near.append(pile)


def _unstack(
    situation: Situation, activities: Activities, pile: Stockpile, other: Stockpile
) -> bool:
    """What only the plans have stacked cannot have been, if the coal before it is still there."""
    building, whole = activities.building(pile), activities.by_key.get(("stockpile", pile.id))
    if not (building and whole) or whole.is_begun or pile.stock:
        return False
    before = situation.plan.passes.get(("stockpile", other.id))
    was_to_follow = not before or before.move.start_time < min(each.start for each in building)
    is_stated = any(each.facts.ListFields() or each.stated_start is not None for each in building)
    if is_stated or not was_to_follow or not activities.was_planned(other):
        return False
    for each in building:
        each.start, each.end, each.left = math.inf, math.inf, 1.0
    situation.warnings.append(
        f"Stockpile {quoted(pile.id)} was taken as not yet stacked, as {quoted(other.id)} still "
        "lies there."
    )
    return True


def _part(situation: Situation, activities: Activities, *pair: Stockpile) -> None:
    """One that only the plan has under way must be gone, if the other lies there."""
    for pile in pair:
        whole = activities.by_key.get(("stockpile", pile.id))
        if whole and whole.is_running and not whole.is_unfinished_in_fact:
            whole.finish(0.0)
            situation.warnings.append(
                f"Stockpile {quoted(pile.id)} was taken as reclaimed, as another lies there."
            )
            return
    if any(_unstack(situation, activities, *each) for each in (pair, pair[::-1])):
        return
    newer = max(pair, key=lambda pile: [each.start for each in activities.building(pile)[:1]])
    older, place = pair[newer is pair[0]], activities.places[newer.id]
    assert place
    number = [pile.id for pile in situation.yard.stockpiles].index(newer.id)
    raise refusal(
        f"instance.stockpiles[{number}].start",
        f"stockpiles {quoted(newer.id)} and {quoted(older.id)} would both lie on pad "
        f"{quoted(place.pad)} at {figure(place.start)} m now; say where {quoted(newer.id)} "
        f"really is, or when {quoted(older.id)} was reclaimed",
    )
