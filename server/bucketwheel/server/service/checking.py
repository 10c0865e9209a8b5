"""Answers a CheckRequest."""

from bucketwheel.core import Instance
from bucketwheel.core.checker import check
from bucketwheel.server.codec import (
    decode_schedule,
    decode_work_list,
    encode_schedule,
    encode_violation,
)
from bucketwheel.server.errors import Fault, InvalidInput
from bucketwheel.server.limits import Limits
from bucketwheel.v1 import solver_service_pb2 as pb


def answer_check(request: pb.CheckRequest, instance: Instance, limits: Limits) -> pb.CheckResponse:
    made = None
    if request.work_list and request.HasField("schedule"):
        raise InvalidInput([Fault("work_list", "cannot go with a schedule: give one of the two")])
    if request.work_list:
        from bucketwheel.server.work_lists.judging import check_work_list  # it brings in NumPy

        tasks = decode_work_list(request.work_list, instance, limits, "work_list", lenient=False)
        verdict, made = check_work_list(instance, tasks)
    elif request.HasField("schedule"):
        verdict = check(instance, decode_schedule(request.schedule, limits))
    else:
        return pb.CheckResponse(feasible=True)
    return pb.CheckResponse(
        feasible=verdict.feasible,
        violations=map(encode_violation, verdict.violations),
        makespan=verdict.makespan,
        objective=verdict.objective,
        schedule=encode_schedule(made) if made else None,
    )
