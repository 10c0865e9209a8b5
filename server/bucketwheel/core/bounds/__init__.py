"""What can be proven about any instance in near-linear time, whichever solver is asked."""

from bucketwheel.core.bounds.access import Access
from bucketwheel.core.bounds.capacity import capacity_bound, narrow_stretch_bound
from bucketwheel.core.bounds.delay import delay_bound
from bucketwheel.core.bounds.duties import duty_obstacles, homecoming_bound
from bucketwheel.core.bounds.earliest import chain_bound, earliest_starts
from bucketwheel.core.bounds.orders import order_obstacles
from bucketwheel.core.bounds.space import reach_obstacles, space_obstacles
from bucketwheel.core.bounds.tours import tour_bound
from bucketwheel.core.model import Instance, Objective

__all__ = ["find_obstacle", "lower_bound", "work_bound"]


def lower_bound(instance: Instance) -> float:
    """No schedule has a lower objective."""
    access = Access(instance)
    if not all(access.takers.values()):
        return 0.0  # there is no schedule, and `find_obstacle` says why
    if instance.preemptive:
        return tour_bound(access)  # the others assume whole passes
    starts = earliest_starts(access)
    if instance.objective is Objective.VESSEL_DELAY:
        return delay_bound(access, starts)
    return max(
        homecoming_bound(instance),
        chain_bound(access, starts),
        tour_bound(access),
        capacity_bound(access, starts),
        narrow_stretch_bound(access),
    )


def work_bound(instance: Instance) -> float:
    """Far cheaper than `lower_bound`: no more passes run at once than there are machines."""
    if instance.objective is Objective.VESSEL_DELAY:
        return 0.0
    at_once = 1 if instance.fixed_order else len(instance.reclaimers)
    return sum(pile.duration for pile in instance.stockpiles) / at_once


def find_obstacle(instance: Instance) -> str | None:
    """Why there is certainly no schedule, for a planner. None does not mean that there is one."""
    access = Access(instance)
    for obstacles in (duty_obstacles, reach_obstacles, space_obstacles, order_obstacles):
        if obstacle := next(obstacles(access), None):
            return obstacle
    return None
