"""What lies on the pads, and when."""

import math
from typing import NamedTuple

from bucketwheel.client.delays import ready_times, stack_starts
from bucketwheel.client.spans import Span, is_sane
from bucketwheel.v1.instance_pb2 import Instance
from bucketwheel.v1.schedule_pb2 import Schedule


class Pile(NamedTuple):
    id: str
    pad: str
    start: float
    end: float
    held: Span
    """The stretch that it keeps from others: its footprint."""
    stacking: Span | None
    ready_time: float
    reclaiming: Span | None
    side: int | None = None
    """Which machine of its rail takes it, 0 or 1. None if both do, or neither."""
    is_there: bool = True
    """It holds its ground from the outset, even if it is added to."""
    dedicated: bool = False

    @property
    def life(self) -> Span:
        """When it holds its ground."""
        return (
            self.stacking[0] if self.stacking and not self.is_there else -math.inf,
            self.reclaiming[1] if self.reclaiming else math.inf,
        )

    @property
    def phases(self) -> dict[str, Span]:
        """Its life, cut into the palette's PHASES. Some may be empty, or all if it stays."""
        if self.dedicated:
            return dict.fromkeys(("stacking", "waiting", "reclaiming"), (math.inf, math.inf))
        begin, end = self.life
        taken = self.reclaiming[0] if self.reclaiming else end
        built = min(self.stacking[1], taken) if self.stacking else begin
        return {"stacking": (begin, built), "waiting": (built, taken), "reclaiming": (taken, end)}


class Closed(NamedTuple):
    pad: str
    start: float
    end: float
    start_time: float
    end_time: float
    """Infinite if it never ends."""


def clipped(span: Span, limits: Span) -> Span | None:
    start, end = max(span[0], limits[0]), min(span[1], limits[1])
    return (start, end) if start < end else None


def piles_of(instance: Instance, schedule: Schedule) -> list[Pile]:
    """The stockpiles that have a place."""
    places = {
        pile.id: (pile.pad, pile.start) for pile in instance.stockpiles if pile.HasField("start")
    }
    places.update((place.stockpile, (place.pad, place.start)) for place in schedule.placements)
    stacked, ready = stack_starts(instance, schedule), ready_times(instance, schedule)
    passes, deliveries = _pass_times(schedule)
    piles = []
    for pile in instance.stockpiles:
        pad, start = places.get(pile.id, ("", math.nan))
        if not is_sane(start):
            continue
        covered = held = start, start + pile.length
        if pile.HasField("footprint"):
            held = pile.footprint.start, pile.footprint.start + pile.footprint.length
        begin = stacked.get(pile.id)
        stacking = deliveries.get(pile.id) if begin is None else (begin, begin + pile.stack_time)
        reclaiming, is_there = passes.get(pile.id), pile.stock > 0 or not stacking
        if pile.dedicated:
            stacking, reclaiming = None, None
        own = Pile(pile.id, pad, *covered, held, stacking, ready[pile.id], reclaiming)
        piles.append(own._replace(is_there=is_there, dedicated=pile.dedicated))
    return piles


def closures_of(instance: Instance) -> list[Closed]:
    """Those that are in force at some time from minute 0 on."""
    closures = (
        Closed(
            closure.pad,
            closure.start,
            closure.start + closure.length,
            closure.start_time,
            closure.end_time if closure.HasField("end_time") else math.inf,
        )
        for closure in instance.closures
    )
    return [closure for closure in closures if closure.end_time > 0]


def _pass_times(schedule: Schedule) -> tuple[dict[str, Span], dict[str, Span]]:
    """From each stockpile's first piece to its last, and from its first delivery to its last."""
    spans: tuple[dict[str, Span], dict[str, Span]] = {}, {}
    for route in schedule.routes:
        for move in route.moves:
            if (pile := move.stockpile) and is_sane(start := move.start_time, end := move.end_time):
                own = spans[bool(move.delivery)]
                first, last = own.get(pile, (start, end))
                own[pile] = min(first, start), max(last, end)
    return spans
