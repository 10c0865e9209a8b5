"""Decodes work lists. A pass that is missing or repeated is for the checker to name."""

from collections.abc import Collection, Sequence
from typing import Literal

from bucketwheel.core.model import Instance
from bucketwheel.core.operations import Operation
from bucketwheel.core.tasks import Task
from bucketwheel.core.tolerance import slack
from bucketwheel.core.wording import quoted
from bucketwheel.server.codec.faults import LONGEST_PLAN, POSITION, Faults, Range
from bucketwheel.server.limits import Limits
from bucketwheel.v1 import schedule_pb2 as pb

_MOMENT = Range(-LONGEST_PLAN, LONGEST_PLAN, "min")

_Figure = Literal["start_time", "start", "stack_start", "sail_time"]
_Rows = Sequence[tuple[str, Task, Operation]]
"""Each task with its path and its pass."""


def decode_work_list(
    messages: Sequence[pb.Task], instance: Instance, limits: Limits, field: str, *, lenient: bool
) -> tuple[Task, ...]:
    """Raises `LimitExceeded`, or `InvalidInput` with every fault.

    `lenient` is for the plan of an earlier instance: rows with unknown ids are dropped.
    """
    limits.enforce("deliveries", deliveries := sum(bool(each.delivery) for each in messages), field)
    limits.enforce("parcels", parcels := sum(bool(each.parcel) for each in messages), field)
    limits.enforce("stockpiles", len(messages) - deliveries - parcels, field)
    known: dict[str, Collection[str]] = {
        "stockpile": instance.stockpile_by_id,
        "reclaimer": instance.reclaimer_by_id,
        "pad": {"", *instance.pads},
        "berth": {"", *(berth.id for berth in instance.quay)},
    }
    faults, tasks = Faults(""), []
    for index, message in enumerate(messages):
        path = f"{field}[{index}]"
        faults.refuse_unknown_fields(message, path)
        unknown = [kind for kind, ids in known.items() if getattr(message, kind) not in ids]
        if not unknown and (one := instance.operations.find(message)):
            tasks.append((path, _task(faults, path, message), one))
        elif not lenient:
            for kind in unknown:
                faults.add(f"{path}.{kind}", _unknown_id(message, kind))
            if not unknown:
                faults.add(*_no_such_pass(path, message))
    if not lenient:
        _check_sailings(faults, instance, tasks)
        _check_places(faults, tasks)
    faults.raise_any()
    return tuple(task for _, task, _ in tasks)


def _no_such_pass(path: str, message: pb.Task) -> tuple[str, str]:
    pile = f"stockpile {quoted(message.stockpile)}"
    if message.delivery and message.parcel:
        return f"{path}.parcel", f"the task for {pile} names both a delivery and a parcel"
    for kind in ("delivery", "parcel"):
        if name := getattr(message, kind):
            return f"{path}.{kind}", f"{pile} has no {kind} {quoted(name)}"
    return f"{path}.parcel", f"{pile} is dedicated, so its task needs a parcel or a delivery"


def _check_sailings(faults: Faults, instance: Instance, tasks: _Rows) -> None:
    """The tasks of one vessel may not differ in its berth or its sailing."""
    operations = instance.operations
    vessels = {one: vessel.id for vessel in instance.vessels for one in operations.cargo(vessel)}
    said: dict[tuple[str, str], object] = {}
    for path, task, one in tasks:
        for field in ("berth", "sail_time"):
            if (value := getattr(task, field)) is None:
                continue
            if one not in vessels:
                faults.add(f"{path}.{field}", f"{one.name} loads no vessel, so it has no {field}")
            elif said.setdefault((vessels[one], field), value) != value:
                fault = f"the tasks of vessel {quoted(vessels[one])} differ in their {field}"
                faults.add(f"{path}.{field}", fault)


def _check_places(faults: Faults, tasks: _Rows) -> None:
    """The deliveries and parcels of a stockpile may not differ in where it lies."""
    pads: dict[str, str] = {}
    starts: dict[str, float] = {}
    for path, task, one in tasks:
        if not (one.pile.deliveries or one.pile.dedicated):
            continue
        name, start, fields = task.stockpile, None if one.is_rest else task.start, []
        if task.pad and pads.setdefault(name, task.pad) != task.pad:
            fields.append("pad")
        if start is not None and abs(starts.setdefault(name, start) - start) > slack(start):
            fields.append("start")
        for field in fields:
            fault = f"the tasks of stockpile {quoted(name)} differ in their {field}"
            faults.add(f"{path}.{field}", fault)


def _task(faults: Faults, path: str, message: pb.Task) -> Task:
    def figure(field: _Figure, allowed: Range) -> float | None:
        """As `Faults.optional`, but it puts nothing into words unless there is a fault."""
        if not message.HasField(field):
            return None
        value: float = getattr(message, field)
        if allowed.low <= value <= allowed.high:
            return value
        owner = f"the task for stockpile {quoted(message.stockpile)}"
        return faults.number(f"{path}.{field}", value, allowed, owner)

    return Task(
        stockpile=message.stockpile,
        reclaimer=message.reclaimer,
        start_time=figure("start_time", _MOMENT),
        rightward=not message.leftward if message.HasField("leftward") else None,
        pad=message.pad or None,
        start=figure("start", POSITION),
        stack_start=figure("stack_start", _MOMENT),
        delivery=message.delivery,
        parcel=message.parcel,
        berth=message.berth or None,
        sail_time=figure("sail_time", _MOMENT),
    )


def _unknown_id(message: pb.Task, kind: str) -> str:
    task = "a task" if kind == "stockpile" else f"the task for {quoted(message.stockpile)}"
    if name := getattr(message, kind):
        return f"{task} names {kind} {quoted(name)}, which does not exist"
    return f"{task} needs a {kind}"
