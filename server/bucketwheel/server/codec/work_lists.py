"""Decodes work lists. A stockpile that is missing or repeated is for the checker to name."""

from collections.abc import Collection, Sequence

from bucketwheel.core.model import Instance
from bucketwheel.core.tasks import Task
from bucketwheel.core.wording import quoted
from bucketwheel.server.codec.faults import LONGEST_PLAN, POSITION, Faults, Range
from bucketwheel.server.limits import Limits
from bucketwheel.v1 import schedule_pb2 as pb

_MOMENT = Range(-LONGEST_PLAN, LONGEST_PLAN, "min")


def decode_work_list(
    messages: Sequence[pb.Task], instance: Instance, limits: Limits, field: str, *, lenient: bool
) -> tuple[Task, ...]:
    """Raises `LimitExceeded`, or `InvalidInput` with every fault.

    `lenient` is for the plan of an earlier instance: rows with unknown ids are dropped.
    """
    limits.enforce("stockpiles", len(messages), field)
    known: dict[str, Collection[str]] = {
        "stockpile": instance.stockpile_by_id,
        "reclaimer": instance.reclaimer_by_id,
        "pad": {"", *(pad for rail in instance.rails for pad in rail.pads)},
    }
    faults, tasks = Faults(""), []
    for index, message in enumerate(messages):
        path = f"{field}[{index}]"
        faults.refuse_unknown_fields(message, path)
        unknown = [kind for kind, ids in known.items() if getattr(message, kind) not in ids]
        if not unknown:
            tasks.append(_task(faults, path, message))
        elif not lenient:
            for kind in unknown:
                faults.add(f"{path}.{kind}", _unknown_id(message, kind))
    faults.raise_any()
    return tuple(tasks)


def _task(faults: Faults, path: str, message: pb.Task) -> Task:
    owner = f"the task for stockpile {quoted(message.stockpile)}"
    return Task(
        stockpile=message.stockpile,
        reclaimer=message.reclaimer,
        start_time=faults.optional(message, f"{path}.start_time", _MOMENT, owner),
        rightward=not message.leftward if message.HasField("leftward") else None,
        pad=message.pad or None,
        start=faults.optional(message, f"{path}.start", POSITION, owner),
        stack_start=faults.optional(message, f"{path}.stack_start", _MOMENT, owner),
    )


def _unknown_id(message: pb.Task, kind: str) -> str:
    task = "a task" if kind == "stockpile" else f"the task for {quoted(message.stockpile)}"
    if name := getattr(message, kind):
        return f"{task} names {kind} {quoted(name)}, which does not exist"
    return f"{task} needs a {kind}"
