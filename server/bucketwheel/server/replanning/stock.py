"""The stockpiles that are left at minute 0, with the trains that they still await."""

from collections.abc import Collection, Iterator
from copy import deepcopy

from bucketwheel.core.tolerance import TOLERANCE
from bucketwheel.core.wording import quoted
from bucketwheel.server.replanning.activities import Activities, Activity
from bucketwheel.server.replanning.clocks import SAME
from bucketwheel.server.replanning.ground import is_on_ground
from bucketwheel.server.replanning.pieces import scale
from bucketwheel.server.replanning.situation import Situation
from bucketwheel.v1.instance_pb2 import Delivery, Instance, Parcel, Stockpile

_STACKING = ("stack_time", "stack_start", "earliest_stack")


def remaining_stock(
    situation: Situation, activities: Activities, unclaimed: Collection[str]
) -> Iterator[Stockpile]:
    for old in situation.yard.stockpiles:
        whole = activities.by_key.get(("stockpile", old.id))
        if whole and whole.is_done:
            continue
        pile = deepcopy(old)
        pile.ClearField("stacked")
        pile.ClearField("reclaimed")
        pile.ready_time = max(0.0, old.ready_time)
        is_there, place = is_on_ground(old, activities), activities.places[old.id]
        if is_there and place:
            settle(pile, *place, situation.yard)
        _carry_building(pile, activities.building(old))
        if whole:
            _carry_pass(pile, whole, situation.yard.pad_length)
        if old.id not in unclaimed:
            yield pile
        elif is_there:
            _leave_lying(pile, activities.building(old))
            yield pile
        if old.id in unclaimed and old.id not in situation.history.unclaimed:
            fate = "stays on its ground" if is_there else "is not stacked"
            situation.warnings.append(
                f"Stockpile {quoted(old.id)} has lost its vessel, and {fate} until it has another."
            )


def settle(pile: Stockpile, pad: str, start: float, instance: Instance) -> None:
    """Make a decided position a given one."""
    if not pile.HasField("start"):
        pile.pad, pile.start = pad, start
        pile.keeps_spacing = instance.stockpile_spacing > 0
        _keep_on_pad(pile, instance.pad_length)


def rest_of(each: Activity, load: Delivery | Parcel) -> None:
    """Makes a copy of a delivery or parcel into what is left of it."""
    load.ClearField("stacked" if isinstance(load, Delivery) else "reclaimed")  # type: ignore[arg-type]
    load.tonnes = max(TOLERANCE, load.tonnes * each.weight * each.left)
    if each.is_begun or load.fixed_pass.start_time < 0:
        load.ClearField("fixed_pass")


def _carry_building(pile: Stockpile, building: list[Activity]) -> None:
    del pile.deliveries[:]
    for each in sorted(building, key=lambda each: not each.is_begun):
        if each.kind == "stacking":
            _carry_stacking(pile, each)
        elif isinstance(each.load, Delivery) and not each.is_done:
            pile.deliveries.append(each.load)
            rest_of(each, train := pile.deliveries[-1])
            train.ready_time = 0.0 if each.is_begun else max(0.0, each.earliest)
    if not pile.HasField("stack_time"):
        pile.ClearField("earliest_stack")
    if not pile.dedicated:
        begun = [each for each in building if each.kind == "delivery" and each.is_begun]
        pile.stock += sum(max(SAME, each.load.tonnes * (1 - each.left)) for each in begun)
        pile.stock *= bool(pile.deliveries)


def _carry_stacking(pile: Stockpile, each: Activity) -> None:
    pile.earliest_stack = max(0.0, pile.earliest_stack)
    if each.is_done:
        for field in _STACKING:
            pile.ClearField(field)  # type: ignore[arg-type]
    elif each.is_begun:
        pile.stack_start, pile.earliest_stack = each.start, 0.0
        if abs(each.end - each.start - pile.stack_time) > TOLERANCE / 10:
            pile.stack_time = each.end - each.start
    elif pile.stack_start < max(0.0, each.earliest) or not pile.HasField("stack_start"):
        pile.ClearField("stack_start")
        pile.earliest_stack = max(pile.earliest_stack, each.earliest)


def _carry_pass(pile: Stockpile, whole: Activity, pad_length: float) -> None:
    if whole.weight != 1:
        scale(pile, whole.weight)
    if whole.is_begun or pile.fixed_pass.start_time < 0:
        pile.ClearField("fixed_pass")
    if not whole.is_begun:
        pile.ready_time = max(pile.ready_time, whole.facts.start_time)
        return
    if not pile.HasField("footprint"):
        pile.footprint.start, pile.footprint.length = pile.start, pile.length
    low, high = whole.rest
    scale(pile, (high - low) / pile.length)
    pile.start, pile.length, pile.ready_time = low, high - low, 0.0
    _keep_on_pad(pile, pad_length)


def _leave_lying(pile: Stockpile, building: list[Activity]) -> None:
    """As a dedicated stockpile on which no vessel draws."""
    stacked = (1 - min(1.0, each.left) for each in building if each.kind == "stacking")
    pile.stock = pile.stock or pile.tonnes * next(stacked, 1.0)
    for field in (*_STACKING, "reclaim_time", "fixed_pass", "reclaimer", "ready_time"):
        pile.ClearField(field)  # type: ignore[arg-type]
    pile.dedicated = True


def _keep_on_pad(pile: Stockpile, pad_length: float) -> None:
    """The checker lets a schedule stray by its tolerance, but an instance must be exact."""
    if pile.start < 0 or pile.start + pile.length > pad_length + 1e-9:
        pile.start = max(0.0, min(pile.start, pad_length - pile.length))
