"""A list of passes, and how far it has been timed."""

import math
from dataclasses import dataclass
from typing import NamedTuple, Protocol

from bucketwheel.core import Instance
from bucketwheel.toolkit.timing.draws import Draws, book_draw, no_draws
from bucketwheel.toolkit.timing.records import Job
from bucketwheel.toolkit.timing.tables import NONE, Table, array_of
from bucketwheel.toolkit.timing.yard import INBOUND, Yard


class Plan(NamedTuple):
    jobs: Table
    """By pass, and then for each machine one of no length, where it stands at minute 0."""
    order: Table
    """The passes by rank. A vessel's come in loading order."""


class AnyPlan(Protocol):
    """A search's own plan may have further tables."""

    @property
    def jobs(self) -> Table: ...

    @property
    def order(self) -> Table: ...


@dataclass(slots=True)
class Progress:
    rank: int = 0
    """The passes before it are timed."""
    frontier: int = NONE
    """Passes up to this rank have been timed since the last change, and may have been put off."""
    held: int = 0
    """How many passes before `rank` are put off for the sake of one that is not."""
    patience: int = 6
    """How often one pass may put off its vessel's previous one."""
    pushes_left: int = 1 << 30
    jumped: bool = False
    """Since the last push, some pass has had to skip a stretch of time."""
    books_draws: bool = True
    """If not, the caller has booked each stacking at its floor, and looks after those that move."""
    slips: bool = False
    """A pass may go before the other machine's passes, although it is listed after them."""


class Cursor(NamedTuple):
    """The yard after the passes that have been timed."""

    progress: Table
    """One record."""
    latest: Table
    """Each machine's last job."""
    routes: Table
    """Each machine's jobs, by turn."""
    berths: Table
    """When each is free: infinity while a vessel lies there."""
    tops: Table
    """Each pad's last job."""
    draws: Draws

    def as_arrays(self) -> "Cursor":
        """For compiled code."""
        tables = map(array_of, (Progress, int, int, float, int), self)
        return Cursor._make([*tables, Draws._make(map(array_of, (float, float, int), self.draws))])


def plan_of(yard: Yard, kind: type[Job] = Job) -> Plan:
    """With nothing listed yet, and with what the instance gives."""
    jobs = [kind(max(0, pile.pin), pile.rightward, pile.pad, pile.low) for pile in yard.piles]
    jobs += [
        kind(number, rank=NONE, origin=machine.position, target=machine.position)
        for number, machine in enumerate(yard.machines)
    ]
    return Plan(jobs, [NONE] * len(yard.piles))


def cursor_of(instance: Instance, yard: Yard, *, slips: bool = False) -> Cursor:
    """At the head of the list. Fixed stackings are booked on the feeds that are known for them."""
    size = len(yard.piles)
    stands = list(range(size, size + len(yard.machines)))
    berths = [*instance.berths_free_at, *(math.inf for v in instance.vessels if v.berthed)]
    berths = (berths + [0.0] * yard.berths)[: yard.berths]
    if instance.quay:
        held = {pile.berth for pile in yard.piles}
        berths = [math.inf if n in held else each.free_at for n, each in enumerate(instance.quay)]
    drawing = [pile for pile in yard.piles if pile.draw or pile.is_delivery]
    draws = no_draws(len(yard.feeds), len(drawing))
    for pile in sorted(drawing, key=lambda pile: pile.held_from):
        if pile.is_delivery and pile.is_fixed:
            machine = yard.machines[pile.pin]
            draw = pile.fixed_start, pile.duration * machine.stack_pace, machine.stack_rate
        elif pile.draw and not pile.stacks:
            draw = pile.held_from, pile.stack_time, pile.draw
        else:
            continue
        for feed in (INBOUND, yard.pads[pile.pad].feed if pile.pad >= 0 else NONE):
            book_draw(draws, feed, *draw)
    routes = [[stand] * (size + 1 if slips else 1) for stand in stands]
    return Cursor([Progress(slips=slips)], stands, routes, berths, [NONE] * len(yard.pads), draws)
