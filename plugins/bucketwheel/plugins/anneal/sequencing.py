"""Moves that change the order, machines and directions of the trial's passes."""

from bucketwheel.toolkit import Dice, Yard, below, chance, fused, subroutine

from .edits import adjacent, exchange, put_beside, touch
from .pads import index_of, locate
from .plans import Plan, Record


@subroutine
def vary(yard: Yard, plan: Plan, status: Record, dice: Dice, number: int) -> None:
    """Turn a pass round, or hand it to the other machine."""
    job = plan.jobs[number]
    other = yard.machines[job.machine].partner
    touch(status, job)
    if other >= 0 and yard.piles[number].pin < 0 and chance(dice, 0.5):
        job.machine, job.rightward = other, chance(dice, 0.5)
    else:
        job.rightward = not job.rightward


@subroutine
def neighbour(yard: Yard, plan: Plan, dice: Dice, number: int) -> int:
    """A stockpile that lies close by, as a rule on the same rail."""
    job = plan.jobs[number]
    machine = yard.machines[job.machine]
    pad = machine.first_pad if chance(dice, 0.5) else machine.last_pad
    index = locate(yard, plan, pad, job.low + yard.piles[number].length / 2)
    reach = 2 if chance(dice, 0.6) else 6
    low, high = max(0, index - reach), min(len(plan.row), index + reach)
    return int(plan.row[low + below(dice, high - low)])


@subroutine
def counterpart(yard: Yard, plan: Plan, dice: Dice, number: int) -> int:
    """A nearby stockpile that the other machine takes, or failing that any neighbour."""
    job, start = plan.jobs[number], neighbour(yard, plan, dice, number)
    other, middle = yard.machines[job.machine].partner, index_of(yard, plan, start)
    for distance in range(16 if other >= 0 else 0):
        for index in (middle - distance, middle + distance):
            if 0 <= index < len(plan.row) and plan.jobs[plan.row[index]].machine == other:
                return int(plan.row[index])
    return start


@fused
def join(plan: Plan, status: Record, dice: Dice, number: int, anchor: int) -> None:
    """Reclaim a stockpile on the way past another: on its leg, and by its machine."""
    job, host = plan.jobs[number], plan.jobs[anchor]
    heads_right = host.origin + host.target > 2 * plan.jobs[host.prior].target
    job.machine, job.rightward = host.machine, host.rightward
    after = (job.low > host.low) == heads_right
    if chance(dice, 0.3):
        job.rightward, after = chance(dice, 0.5), chance(dice, 0.5)
    put_beside(plan, status, number, anchor, after)


@fused
def move_run(yard: Yard, plan: Plan, status: Record, dice: Dice, number: int) -> None:
    """Move a few consecutive passes of one machine next to a neighbour, perhaps backwards."""
    anchor = neighbour(yard, plan, dice, number)
    machine, after, forwards = plan.jobs[anchor].machine, chance(dice, 0.5), chance(dice, 0.5)
    for _ in range(2 + below(dice, 2 if chance(dice, 0.5) else 8)):
        following = adjacent(plan, number, forwards)
        job = plan.jobs[number]
        job.machine, job.rightward = machine, job.rightward ^ (after != forwards)
        put_beside(plan, status, number, anchor, after)
        if following < 0 or following == anchor:
            return
        anchor, number = number, following


@fused
def swap(yard: Yard, plan: Plan, status: Record, dice: Dice, number: int, partner: int) -> None:
    """Two passes trade ranks, and mostly machines and directions too."""
    one, other = plan.jobs[number], plan.jobs[partner]
    exchange(plan, status, number, partner)
    if yard.machines[one.machine].partner == other.machine and chance(dice, 0.7):
        one.machine, other.machine = other.machine, one.machine
    if chance(dice, 0.7):
        one.rightward, other.rightward = other.rightward, one.rightward


@fused
def reverse(plan: Plan, status: Record, number: int, partner: int) -> None:
    """One machine does its work between two ranks backwards."""
    machine, ranks = plan.jobs[number].machine, (plan.jobs[number].rank, plan.jobs[partner].rank)
    low, high = min(ranks), max(ranks)
    while low <= high:
        one, other = plan.jobs[plan.order[low]], plan.jobs[plan.order[high]]
        if one.machine != machine:
            low += 1
        elif other.machine != machine:
            high -= 1
        else:
            one.rightward, other.rightward = not one.rightward, not other.rightward
            exchange(plan, status, plan.order[low], plan.order[high])
            low, high = low + 1, high - 1


@subroutine
def move_vessel(
    yard: Yard, plan: Plan, status: Record, dice: Dice, number: int, anchor: int, after: bool
) -> None:
    """List all of a vessel's passes together, beside another pass."""
    number = end_of_vessel(yard, number, False)
    while number >= 0:
        put_beside(plan, status, number, anchor, after)
        if chance(dice, 0.15):
            vary(yard, plan, status, dice, number)
        anchor, after, number = number, True, yard.piles[number].next


@fused
def end_of_vessel(yard: Yard, number: int, last: bool) -> int:
    while True:
        further = yard.piles[number].next if last else yard.piles[number].previous
        if further < 0:
            return number
        number = further


@fused
def contemporary(plan: Plan, dice: Dice, number: int) -> int:
    """A job that is close in the list."""
    return int(plan.order[_nearby(dice, plan.jobs[number].rank, len(plan.order))])


@fused
def _nearby(dice: Dice, index: int, count: int) -> int:
    """Another index if there is one: mostly a close one, now and then a distant one."""
    reach = count if chance(dice, 0.1) else 4 << below(dice, 3)
    low, high = max(0, index - reach), min(count - 1, index + reach)
    other = low + below(dice, high - low)
    return min(high, other + (other >= index))
