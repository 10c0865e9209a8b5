"""A plan from a file: a schedule, a response or a work list."""

from pathlib import Path

from bucketwheel.client import Client, Conventions, read_schedule
from bucketwheel.client.files.edited_lists import EditedList, read_edited_list
from bucketwheel.v1.instance_pb2 import Instance
from bucketwheel.v1.schedule_pb2 import Schedule
from bucketwheel.v1.solver_service_pb2 import CheckResponse


def read_plan(path: Path, instance: Instance, conventions: Conventions) -> Schedule | EditedList:
    edited = read_edited_list(path, instance, conventions)
    return edited or read_schedule(path, conventions=conventions)


def judge(client: Client, instance: Instance, plan: Schedule | EditedList) -> CheckResponse:
    """The checker's verdict. It holds a schedule only if that was made of a work list."""
    if isinstance(plan, Schedule):
        return client.check(instance, plan)
    return client.check(instance, work_list=plan.tasks)


def schedule_of(plan: Schedule | EditedList, verdict: CheckResponse) -> Schedule:
    return plan if isinstance(plan, Schedule) else verdict.schedule
