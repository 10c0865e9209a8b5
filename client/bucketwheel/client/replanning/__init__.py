"""Planning again from some minute of a plan, which becomes minute 0 of the next one."""

from bucketwheel.client.replanning.remaining import remaining_instance, remaining_schedule
from bucketwheel.client.replanning.replan import Concession, Replan, replan

__all__ = ["Concession", "Replan", "remaining_instance", "remaining_schedule", "replan"]
