"""What each dedicated stockpile holds at minute 0, and the loads that it then cannot serve."""

import math
from collections import defaultdict
from collections.abc import Iterator

from bucketwheel.core.tolerance import TOLERANCE, tonnes_slack
from bucketwheel.core.wording import figure, quoted
from bucketwheel.server.replanning.activities import Activities, Activity
from bucketwheel.server.replanning.hold_ups import signed_tonnes
from bucketwheel.server.replanning.situation import Situation
from bucketwheel.v1.instance_pb2 import Delivery, Instance, Parcel, Stockpile
from bucketwheel.v1.replanning_pb2 import Concession


def carry_levels(situation: Situation, activities: Activities, new: Instance) -> None:
    loads: dict[str, list[Activity]] = defaultdict(list)
    for each in (each for each in activities if each.pile.dedicated):
        loads[each.pile.id].append(each)
    piles = {pile.id: pile for pile in new.stockpiles}
    for old in (pile for pile in situation.yard.stockpiles if pile.dedicated):
        pile, level = piles[old.id], _level(situation, activities, old, loads[old.id])
        pile.stock = max(0.0, level)
        if pile.HasField("capacity"):  # what lies there is not judged
            pile.capacity = max(pile.capacity, pile.stock)
        in_turn = sorted(loads[old.id], key=lambda each: (not each.is_begun, each.planned_start))
        situation.concessions += _cut_parcels(new, pile, [each.load.id for each in in_turn])
        situation.concessions += _turn_trains_away(new, pile)


def _level(
    situation: Situation, activities: Activities, pile: Stockpile, loads: list[Activity]
) -> float:
    """Its stock, or else its last reading, and whatever has come and gone since."""
    memory, outset, facts = situation.memory, situation.clocks.yard_start, pile.reclaimed
    level, since = pile.stock, -math.inf
    if (old := memory.recall("stock", pile.id)) is not None:
        since = old.time if old.value == pile.stock else outset
    memory.note("stock", pile.id, value=pile.stock, time=max(since, -1e10))
    if facts.HasField("tonnes_left"):
        as_of = facts.as_of if facts.HasField("as_of") else None
        reading = memory.reading("level", pile.id, facts.tonnes_left, as_of)
        if reading and reading.time >= since:
            level, since = reading.value, reading.time
    for each in (each for each in loads if each.is_begun):
        share = _share_after(since, each.start, each.last_worked)
        level += signed_tonnes(each) * (1 - each.left) * share
    for work in activities.unlisted:
        if work.stockpile == pile.id:
            share = _share_after(max(since, outset), work.start_time, work.end_time)
            level += work.tonnes * (1 - work.share_left) * share * (1 if work.delivery else -1)
    return level


def _share_after(time: float, start: float, end: float) -> float:
    return 1.0 if time <= start else 0.0 if time >= end else (end - time) / (end - start)


def _parcels(new: Instance, pile: Stockpile) -> dict[str, tuple[str, Parcel]]:
    return {p.id: (v.id, p) for v in new.vessels for p in v.parcels if p.stockpile == pile.id}


def _surplus(new: Instance, pile: Stockpile) -> tuple[float, float]:
    """What is left in the end, and by how much rounding may have missed it."""
    coming = pile.stock + sum(train.tonnes for train in pile.deliveries)
    going = sum(parcel.tonnes for _, parcel in _parcels(new, pile).values())
    return coming - going, tonnes_slack(coming + going) / 2


def _cut_parcels(new: Instance, pile: Stockpile, in_turn: list[str]) -> Iterator[Concession]:
    """The last to be loaded go short."""
    (surplus, rounding), parcels = _surplus(new, pile), _parcels(new, pile)
    for vessel, parcel in (parcels[name] for name in reversed(in_turn) if name in parcels):
        if surplus >= -rounding:
            return
        cut = min(-surplus, parcel.tonnes - TOLERANCE)
        parcel.tonnes, surplus = parcel.tonnes - cut, surplus + cut
        sentence = (
            f"Vessel {quoted(vessel)} gets {figure(round(cut, 2))} t less in parcel "
            f"{quoted(parcel.id)}, as stockpile {quoted(pile.id)} runs out."
        )
        if cut >= 0.005:
            yield Concession(kind="cargo", subject=vessel, proven=True, sentence=sentence)


def _turn_trains_away(new: Instance, pile: Stockpile) -> Iterator[Concession]:
    surplus, rounding = _surplus(new, pile)
    while pile.HasField("capacity") and surplus > pile.capacity + rounding and pile.deliveries:
        train = pile.deliveries[-1]
        cut = min(train.tonnes, surplus - pile.capacity)
        sentence = (
            f"Stockpile {quoted(pile.id)} has no room for {figure(round(cut, 2))} t of delivery "
            f"{quoted(train.id)}, which are left out."
        )
        if cut >= 0.005:
            yield Concession(kind="delivery", subject=train.id, proven=True, sentence=sentence)
        train.tonnes, surplus = train.tonnes - cut, surplus - cut
        if train.tonnes < TOLERANCE:
            del pile.deliveries[-1]


def slow_to_travel(load: Delivery | Parcel, pile: Stockpile, least_tonnes: float) -> None:
    """A rest that is taken up anew runs from end to end, and no faster than a machine travels.

    It is timed as a load that large, and the level makes up for the tonnes that are not there.
    """
    if (extra := least_tonnes - load.tonnes) <= 0:
        return
    load.tonnes = least_tonnes
    if pile.dedicated:
        level = pile.stock + (-extra if isinstance(load, Delivery) else extra)
        if pile.HasField("capacity"):
            pile.capacity += max(0.0, -level, level - pile.capacity)
        pile.stock = max(0.0, level)
