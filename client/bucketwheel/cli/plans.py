"""A plan from a file: a schedule, a response or a work list."""

from pathlib import Path

from bucketwheel.cli.printing import complain
from bucketwheel.client import Client, Conventions, read_response, read_schedule
from bucketwheel.client.defaults import reclaimers_of
from bucketwheel.client.files.bytes import decode, is_json, is_workbook, read_bytes
from bucketwheel.client.files.edited_lists import EditedList, read_edited_list
from bucketwheel.client.files.errors import Findings, naming_file
from bucketwheel.client.files.json_files import JsonObject, parse_json
from bucketwheel.client.timetable import zoned_clock
from bucketwheel.v1.instance_pb2 import Instance
from bucketwheel.v1.schedule_pb2 import Schedule
from bucketwheel.v1.solver_service_pb2 import CheckResponse


def read_plan(path: Path, instance: Instance, conventions: Conventions) -> Schedule | EditedList:
    edited = read_edited_list(path, instance, conventions)
    return edited or read_schedule(path, conventions=conventions)


def yard_of_plan(path: Path, instance: Instance, conventions: Conventions) -> Instance:
    """What a saved plan is for. A replanned one is only for what was left of the yard."""
    if json_in(path, conventions) is None:
        return instance
    plan = read_response(path, conventions=conventions)
    rest = plan.replanning.instance
    has_clocks = plan.HasField("plan_start") and instance.HasField("plan_start")
    lead = (plan.plan_start.seconds - instance.plan_start.seconds) / 60 if has_clocks else 0.0
    is_later = abs(lead) > 1 / 30
    if plan.HasField("replanning") and (is_later if has_clocks else _stand_apart(instance, rest)):
        complain("Note", f"{path} was replanned, so it is held against the remainder in it")
        return rest
    if is_later:
        warning = (
            f"{path} starts at {zoned_clock(instance, lead)}, but is read from the yard's start"
        )
        complain("Warning", f"{warning}; `replan` goes by the plan's own clock")
    return instance


def json_in(path: Path, conventions: Conventions) -> JsonObject | None:
    with naming_file(path):
        data = read_bytes(path, conventions)
        if is_workbook(data):
            return None
        text = decode(data, conventions.encoding, Findings())
        return parse_json(text) if is_json(text, path) else None


def _stand_apart(one: Instance, other: Instance) -> bool:
    """Whether their machines start in different places, or their vessels come at other minutes."""
    machines = [[round(m.position, 2) for m in reclaimers_of(each)] for each in (one, other)]
    etas = [{(v.id, round(v.eta, 1)) for v in each.vessels} for each in (one, other)]
    return machines[0] != machines[1] or bool(etas[1] and etas[0].isdisjoint(etas[1]))


def judge(client: Client, instance: Instance, plan: Schedule | EditedList) -> CheckResponse:
    """The checker's verdict. It holds a schedule only if that was made of a work list."""
    if isinstance(plan, Schedule):
        return client.check(instance, plan)
    return client.check(instance, work_list=plan.tasks)


def schedule_of(plan: Schedule | EditedList, verdict: CheckResponse) -> Schedule:
    return plan if isinstance(plan, Schedule) else verdict.schedule
