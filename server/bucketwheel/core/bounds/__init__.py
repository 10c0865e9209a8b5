"""What can be proven about any instance in near-linear time, whichever solver is asked."""

from itertools import chain

from bucketwheel.core.bounds.access import Access
from bucketwheel.core.bounds.capacity import capacity_bound, feed_bound, narrow_stretch_bound
from bucketwheel.core.bounds.deadlines import deadline_obstacles
from bucketwheel.core.bounds.delay import delay_bound
from bucketwheel.core.bounds.duties import duty_obstacles, homecoming_bound
from bucketwheel.core.bounds.earliest import Earliest, chain_bound
from bucketwheel.core.bounds.feeds import feed_obstacles
from bucketwheel.core.bounds.fixed_passes import fixed_pass_obstacles
from bucketwheel.core.bounds.ground import ground_obstacles
from bucketwheel.core.bounds.levels import level_obstacles
from bucketwheel.core.bounds.orders import order_obstacles
from bucketwheel.core.bounds.space import reach_obstacles, space_obstacles
from bucketwheel.core.bounds.tours import tour_bound
from bucketwheel.core.model import Instance, Objective
from bucketwheel.core.plugin import Bound

__all__ = ["find_obstacle", "lower_bound", "quick_bound", "work_bound"]


def lower_bound(instance: Instance) -> float:
    """No schedule has a lower objective."""
    return quick_bound(instance).value


def quick_bound(instance: Instance) -> Bound:
    """Likewise, with the bottleneck if it shows one."""
    access = Access(instance)
    if not all(access.able):
        return Bound(0.0)  # there is no schedule, and `find_obstacle` says why
    if instance.preemptive:
        return Bound(tour_bound(access))  # the others assume whole passes
    earliest = Earliest(access)
    if instance.objective is Objective.VESSEL_DELAY:
        return delay_bound(earliest)
    bound = max(
        homecoming_bound(instance),
        chain_bound(earliest),
        capacity_bound(earliest),
        feed_bound(earliest),
    )
    if instance.ignore_travel:
        return Bound(bound)
    return Bound(max(bound, tour_bound(access), narrow_stretch_bound(access)))


def work_bound(instance: Instance) -> float:
    """Far cheaper than `lower_bound`: no more passes run at once than there are machines."""
    if instance.objective is Objective.VESSEL_DELAY:
        return 0.0
    at_once = 1 if instance.fixed_order else len(instance.reclaimers)
    return sum(pile.duration for pile in instance.stockpiles) / at_once


def find_obstacle(instance: Instance) -> str | None:
    """Why there is certainly no schedule, for a planner. None does not mean that there is one."""
    access = Access(instance)
    earliest = Earliest(access)
    # Each is asked only if those before it found nothing, and may rely on that.
    obstacles = chain(
        duty_obstacles(access),
        reach_obstacles(access),
        level_obstacles(earliest.levels),
        feed_obstacles(access),
        space_obstacles(earliest),
        order_obstacles(access),
        fixed_pass_obstacles(access),
        ground_obstacles(earliest),
        deadline_obstacles(earliest),
    )
    return next(obstacles, None)
