"""Makespan bounds from work and travel on each rail, with collisions ignored.

A machine that covers some distance needs that distance at travel speed, plus the *effort* of its
passes: the time by which each is slower than travelling. The more work it takes, the
further it must go. Only passes that no other rail can take are counted.
"""

import math
from bisect import bisect_left
from collections.abc import Sequence
from itertools import accumulate

from bucketwheel.core.bounds.access import Access, Crew, Machine, is_partial
from bucketwheel.core.bounds.capacity import Calendar
from bucketwheel.core.bounds.holds import was_there
from bucketwheel.core.bounds.subset_sums import SubsetSums
from bucketwheel.core.model import Instance
from bucketwheel.core.operations import Operation

_HALVINGS = 40


def tour_bound(access: Access) -> float:
    bound = 0.0
    for crew in access.crews:
        if work := [each for each in access.confined.get(crew, ()) if not is_partial(each)]:
            rail_bound = _alone if len(crew) == 1 else _shared
            bound = max(bound, rail_bound(access, crew, work))
    return bound


def _alone(access: Access, crew: Crew, work: Sequence[Operation]) -> float:
    instance, (machine,) = access.instance, crew
    spans = [each.pile.span for each in work if each.pile.start is not None]
    back = min((left for left, _ in spans), default=math.inf)
    front = max((right for _, right in spans), default=-math.inf)
    width = _least_width(instance, machine, work) if len(spans) < len(work) else 0.0
    effort = sum(access.minutes[x.number] - x.pile.length / instance.travel_speed for x in work)
    travel = _distance(instance, machine, back, front, width) / instance.travel_speed
    return Calendar(crew, instance.leeway).finish(0.0, travel + effort)


def _least_width(instance: Instance, machine: Machine, work: Sequence[Operation]) -> float:
    """How long a stretch of the pads a lone machine sweeps, wherever the stockpiles are put."""
    # One that is yet to be built may take the ground of another, and so adds no width.
    lengths = [each.pile.length for each in work if _is_apart(each)]
    total = sum(lengths)
    if len(machine.rail.pads) == 1 or not lengths:
        return total
    from_left_end = max(machine.reclaimer.position, machine.reclaimer.home) <= 0
    if instance.fixed_order and from_left_end and not instance.open_end:
        # The lemma of Angelelli et al.: the order splits into a way out and a way back, and taking
        # both pads on one way costs as much doubling back as it saves in reach.
        return min(max(out, total - out) for out in accumulate(lengths))
    return SubsetSums(lengths).larger_half()


def _shared(access: Access, crew: Crew, work: Sequence[Operation]) -> float:
    """The left machine's time rises with its share of the work, and the right one's falls."""
    instance = access.instance
    shares, effort_per_share = _shares(access, work)
    left, right = (_Tour(access, machine, work, shares, effort_per_share) for machine in crew)
    free = [share for each, share in zip(work, shares, strict=True) if _is_free(access, each)]
    total = sum(free)
    low, high = 0.0, total
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        if left.finish(middle) < right.finish(total - middle):
            low = middle
        else:
            high = middle
    # Whatever the pivot, the left machine takes at most `below` or at least `above`.
    sums = SubsetSums([] if instance.preemptive else free)
    return max(
        left.finish(0.0),
        right.finish(0.0),
        *(
            min(right.finish(total - below), left.finish(above))
            for below, above in (sums.around(low), sums.around(high))
        ),
    )


def _is_free(access: Access, operation: Operation) -> bool:
    return len(access.able[operation.number]) > 1


def _is_apart(operation: Operation) -> bool:
    """No two such passes cover the same ground."""
    return operation.is_whole and was_there(operation.pile)


def _shares(access: Access, work: Sequence[Operation]) -> tuple[list[float], float]:
    """A measure of each pass, and the effort in one unit of it.

    At a common speed the measure is length, whose sums are round and which counts even when
    reclaiming is as fast as travelling.
    """
    lengths = [each.pile.length for each in work]
    # The terminal's fastest stacker, if it works elsewhere, may be faster than travel.
    times = [access.minutes[x.number] if x.delivery else x.duration for x in work]
    paces = [time / length for time, length in zip(times, lengths, strict=True)]
    travel_pace = 1 / access.instance.travel_speed
    if math.isclose(min(paces), max(paces), rel_tol=1e-9):
        return lengths, max(0.0, min(paces) - travel_pace)
    return [max(0.0, t - x * travel_pace) for t, x in zip(times, lengths, strict=True)], 1.0


class _Tour:
    """One of two machines. Positions are multiplied by its sign, to grow towards the other."""

    def __init__(
        self,
        access: Access,
        machine: Machine,
        work: Sequence[Operation],
        shares: Sequence[float],
        effort_per_share: float,
    ) -> None:
        self.instance, self.machine = access.instance, machine
        self.calendar = Calendar((machine,), access.instance.leeway)
        self.effort_per_share = effort_per_share
        self.own_share = density = 0.0
        # It passes the hindmost stockpile even if the other machine takes it: they cannot cross.
        self.back, self.own_front = math.inf, -math.inf
        choices = []
        for each, share in zip(work, shares, strict=True):
            pile, able = each.pile, access.able[each.number]
            density = max(density, share / pile.length)
            near = far = -math.inf
            if pile.start is not None:
                near = -pile.start - pile.length if machine.side else pile.start
                far, self.back = near + pile.length, min(self.back, near)
            if len(able) > 1:
                choices.append((near if self.instance.preemptive else far, share))
            elif machine in able:
                self.own_share, self.own_front = self.own_share + share, max(self.own_front, far)
        choices.sort()
        self.fronts = [-math.inf, *(front for front, _ in choices)]
        self.within = list(accumulate((share for _, share in choices), initial=0.0))
        self.noise = 1e-10 * self.within[-1]
        # More work takes a wider sweep only if no ground is used twice.
        apart = density and all(map(_is_apart, work))
        self.width_per_share = 1 / (density * len(machine.rail.pads)) if apart else 0.0

    def finish(self, free_share: float) -> float:
        """The earliest end of its day if it takes so much of the work that either could take."""
        needed = bisect_left(self.within, free_share - self.noise, hi=len(self.within) - 1)
        front = max(self.own_front, self.fronts[needed])
        share = self.own_share + free_share
        width = share * self.width_per_share if share > self.noise else 0.0
        distance = _distance(self.instance, self.machine, self.back, front, width)
        moving = distance / self.instance.travel_speed + share * self.effort_per_share
        return self.calendar.finish(0.0, moving)


def _distance(
    instance: Instance, machine: Machine, back: float, front: float, width: float
) -> float:
    """The shortest route that gets to `back` and `front` and sweeps `width` metres of the pads."""
    start = machine.sign * machine.reclaimer.position
    end = start if instance.open_end else machine.sign * machine.reclaimer.home
    low, high = min(start, end), max(start, end)
    behind, ahead = max(0.0, low - back), max(0.0, front - high)
    pad_low = -instance.pad_length if machine.side else 0.0
    swept_anyway = min(high, pad_low + instance.pad_length) - max(low, pad_low)
    detour = max(behind + ahead, width - swept_anyway if width else 0.0)
    if instance.open_end:
        return max(detour, behind + ahead + min(behind, ahead))
    return high - low + 2 * detour
