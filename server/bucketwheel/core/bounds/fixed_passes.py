"""Fixed passes that collide with each other, or with a machine's start or downtimes."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise

from bucketwheel.core.bounds.access import Access, Crew, Machine
from bucketwheel.core.bounds.duties import Stop, stops_of
from bucketwheel.core.geometry import clearing_lag
from bucketwheel.core.model import Instance
from bucketwheel.core.passes import Pass
from bucketwheel.core.schedule import Move
from bucketwheel.core.wording import figure, quoted


def fixed_pass_obstacles(access: Access) -> Iterator[str]:
    instance = access.instance
    if not (passes := _fixed_passes(instance)):
        return
    duties = {
        machine: sorted(
            [Move(*stop, stop.position) for stop in stops_of(machine.reclaimer)]
            + passes[machine.reclaimer.id]
        )
        for machine in access.machines
    }
    for machine in access.machines:
        yield from _own_obstacles(access, machine, duties[machine])
    for crew in access.crews:
        if len(crew) == 2 and not instance.ignore_travel:
            yield from _mutual_obstacles(instance, crew, duties)


def _fixed_passes(instance: Instance) -> dict[str, list[Move]]:
    """By machine. In place of a stockpile's id, each move has the words for its pass."""
    passes: dict[str, list[Move]] = defaultdict(list)
    for each in instance.operations:
        if (fixed := each.fixed_pass) and each.reclaimer:
            machine = instance.reclaimer_by_id[each.reclaimer]
            made = Pass.making(each, machine, fixed.start_time, rightward=fixed.rightward)
            passes[each.reclaimer].append(Move(*made[:4], each.name))
    return passes


def _own_obstacles(access: Access, machine: Machine, duties: list[Move]) -> Iterator[str]:
    leeway = access.instance.leeway
    for earlier, later in pairwise(duties):
        distance = abs(later.start_position - earlier.end_position)
        spare = later.start_time - earlier.end_time
        if distance / access.speed > spare + leeway:
            journey = f"the journey takes {figure(distance / access.speed)} min"
            yield (
                f"Reclaimer {quoted(machine.reclaimer.id)} cannot keep both {_name(earlier)} and "
                f"{_name(later)}: {'they overlap in time' if spare < -leeway else journey}."
            )


def _mutual_obstacles(
    instance: Instance, crew: Crew, duties: dict[Machine, list[Move]]
) -> Iterator[str]:
    """Holds each duty against the other machine's latest, and so all that overlap in time."""
    latest: dict[int, Move] = {}
    for move, side in sorted((move, m.side) for m in crew for move in duties[m]):
        latest[side] = move
        if len(latest) == 2 and _collide(instance, latest[0], latest[1]):
            left, right = (quoted(machine.reclaimer.id) for machine in crew)
            gap = instance.safety_gap
            apart = f"stay {figure(gap)} m apart" if gap else "keep their order on the rail"
            yield (
                f"Reclaimer {left} cannot keep {_name(latest[0])} if {right} keeps "
                f"{_name(latest[1])}: they must {apart}."
            )


def _collide(instance: Instance, left: Move, right: Move) -> bool:
    """Whether neither starts long enough after the other."""
    speed, leeway = instance.travel_speed, instance.leeway
    gap = instance.safety_gap - leeway * speed
    one = left.start_position + gap, left.end_position + gap, left.end_time - left.start_time
    other = right.start_position, right.end_position, right.end_time - right.start_time
    left_first = clearing_lag(*one, *other, speed)
    right_first = clearing_lag(-other[0], -other[1], other[2], -one[0], -one[1], one[2], speed)
    return -right_first + leeway < right.start_time - left.start_time < left_first - leeway


def _name(duty: Move) -> str:
    if not duty.stockpile:
        return str(Stop(*duty[:3]))
    return (
        f"the fixed pass of {duty.stockpile} "
        f"(from minute {figure(duty.start_time)} to minute {figure(duty.end_time)})"
    )
