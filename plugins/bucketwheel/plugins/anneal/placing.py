"""Moves that change where the trial's stockpiles lie. Each says whether it found room.

They favour what good layouts are made of: unbroken runs packed from a machine's own end of the
yard, and passes that begin where the machine's last one ended.
"""

import math

from bucketwheel.toolkit import Dice, Table, Yard, below, chance, fused, subroutine, uniform

from .edits import adjacent, exchange, put_beside, touch
from .pads import (
    LIFTED,
    drop,
    edge,
    index_of,
    lift,
    low_beyond,
    make_room,
    pull,
)
from .plans import Plan, Record
from .sequencing import contemporary


@fused
def any_loose(loose: Table, dice: Dice) -> int:
    return int(loose[below(dice, len(loose))])


@subroutine
def trade_places(yard: Yard, plan: Plan, status: Record, dice: Dice, loose: Table) -> bool:
    """Two stockpiles trade places, and with them their machines, directions and mostly ranks."""
    short, long = any_loose(loose, dice), any_loose(loose, dice)
    if yard.piles[short].length > yard.piles[long].length:
        short, long = long, short
    one, other = plan.jobs[short], plan.jobs[long]
    if short == long or not (_may_lie(yard, short, other.pad) and _may_lie(yard, long, one.pad)):
        return False
    narrow, wide = index_of(yard, plan, short), index_of(yard, plan, long)
    grows, shrinks = _outward(yard, dice, one), _outward(yard, dice, other)
    low = low_beyond(yard, short, edge(yard, plan, long, -shrinks), shrinks)
    vacated = edge(yard, plan, long, shrinks)
    other.low, one.low = low_beyond(yard, long, edge(yard, plan, short, -grows), grows), low
    plan.row[narrow], plan.row[wide] = long, short
    one.pad, other.pad = other.pad, one.pad
    one.rightward, other.rightward = other.rightward, one.rightward
    if yard.piles[short].pin < 0 and yard.piles[long].pin < 0:
        one.machine, other.machine = other.machine, one.machine
    touch(status, one)
    touch(status, other)
    if not yard.fixed_order and chance(dice, 0.5 if yard.vessels else 0.95):
        exchange(plan, status, short, long)
    if chance(dice, 0.85):
        hole = shrinks * (vacated - edge(yard, plan, short, shrinks))
        width = math.floor(hole / yard.step + 1e-6) * yard.step
        pull(yard, plan, status, wide, vacated, shrinks, width)
    return make_room(yard, plan, status, narrow) and make_room(yard, plan, status, wide)


@subroutine
def relocate(
    yard: Yard, plan: Plan, status: Record, dice: Dice, loose: Table, lifted: Table
) -> bool:
    """Lift a few stockpiles, so that they can use each other's room, and lay them down again."""
    wanted, count = 1 if chance(dice, 0.5) else 2 + below(dice, 3), 0
    number = any_loose(loose, dice)
    for _ in range(wanted):
        job = plan.jobs[number]
        if job.pad != LIFTED and not yard.piles[number].is_given:
            lift(yard, plan, status, number, _outward(yard, dice, job) * chance(dice, 0.7))
            lifted[count], count = number, count + 1
        number = any_loose(loose, dice)
        if yard.fixed_order and chance(dice, 0.5):
            number = min(len(plan.order) - 1, lifted[count - 1] + 1)
    laid = 0
    while laid < count and _lay_on_route(yard, plan, status, dice, lifted[laid]):
        laid += 1
    return laid == count


@fused
def _lay_on_route(yard: Yard, plan: Plan, status: Record, dice: Dice, number: int) -> bool:
    """Lay a stockpile where its machine comes from, or where it goes next."""
    job, pile, after = plan.jobs[number], yard.piles[number], chance(dice, 0.5)
    if not yard.fixed_order and chance(dice, 0.4 if yard.vessels else 0.9):
        anchor = contemporary(plan, dice, number)
        if not yard.vessels:
            anchor = below(dice, len(plan.order))
        put_beside(plan, status, number, anchor, after)
        job.machine = plan.jobs[anchor].machine
    elif chance(dice, 0.4):
        job.machine = below(dice, len(yard.machines))
    if pile.pin >= 0:
        job.machine = pile.pin
    machine, guide = yard.machines[job.machine], adjacent(plan, number, not after)
    pad = (
        pile.pad if pile.pad >= 0 else machine.first_pad if chance(dice, 0.5) else machine.last_pad
    )
    way = 1 if chance(dice, 0.5) else -1
    if chance(dice, 0.15) or (guide >= 0 and plan.jobs[guide].pad == LIFTED):
        place = uniform(dice) * yard.pad_length
    elif guide < 0:
        place = machine.position if after else machine.home
    else:
        onward = 1 if plan.jobs[guide].rightward == after else -1
        place = edge(yard, plan, guide, onward)
        way = onward if pad == plan.jobs[guide].pad else way
    if not 0 <= place + way * pile.length <= yard.pad_length:
        way = -way
    job.rightward = (way > 0) == after
    return drop(yard, plan, status, number, pad, place, way)


@subroutine
def slide(yard: Yard, plan: Plan, status: Record, dice: Dice, loose: Table) -> bool:
    """Slide a stockpile, to meet an adjacent pass or at random, perhaps with the run behind it."""
    number, after = any_loose(loose, dice), chance(dice, 0.5)
    job, guide = plan.jobs[number], adjacent(plan, number, after)
    if chance(dice, 0.5):
        distance = yard.step * (yard.pad_length / yard.step) ** uniform(dice) * (2 * after - 1)
    elif guide < 0:
        machine = yard.machines[job.machine]
        distance = machine.home - job.target if after else machine.position - job.origin
    else:
        met = plan.jobs[guide]
        distance = met.origin - job.target if after else met.target - job.origin
    index, way = index_of(yard, plan, number), 1 if distance > 0 else -1
    distance = math.floor(abs(distance) / yard.step + uniform(dice)) * yard.step
    if chance(dice, 0.6):
        pull(yard, plan, status, index, edge(yard, plan, number, -way), -way, distance)
    job.low = math.floor((job.low + way * distance) / yard.step + 0.5) * yard.step
    touch(status, job)
    return make_room(yard, plan, status, index)


@fused
def _outward(yard: Yard, dice: Dice, job: Record) -> int:
    """As a rule, the way that leads from this job's machine towards the other."""
    way = int(yard.machines[job.machine].sign)
    return way if chance(dice, 0.8) else -way


@fused
def _may_lie(yard: Yard, number: int, pad: int) -> bool:
    return bool(yard.piles[number].pad < 0 or yard.piles[number].pad == pad)
