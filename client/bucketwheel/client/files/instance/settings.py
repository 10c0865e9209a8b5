"""An instance's settings, from their records."""

from collections.abc import Mapping
from typing import Any

from bucketwheel.client.files.errors import Findings, quote
from bucketwheel.client.files.table.headings import squash
from bucketwheel.client.files.table.records import Record
from bucketwheel.client.files.value.dates import NANOSECONDS
from bucketwheel.client.files.value.notation import Notation
from bucketwheel.client.zones import find_zone, unknown_zone
from bucketwheel.v1.instance_pb2 import Instance, Objective

OBJECTIVES = {squash(name.removeprefix("OBJECTIVE")): number for name, number in Objective.items()}
CLOCK_SETTINGS = ("time_zone", "plan_start")  # Other times are read by these.
TIMESTAMP_SECONDS = range(-62_135_596_800, 253_402_300_800)  # The years 1 to 9999.


def apply_settings(
    instance: Instance, records: Mapping[str, Record], notation: Notation, findings: Findings
) -> None:
    for path in (path for path in records if path.endswith("[0]")):
        del getattr(instance, path.removesuffix("[0]"))[:]
    notation.clock.count_from(instance)
    first = [path for path in CLOCK_SETTINGS if path in records]
    for path in dict.fromkeys([*first, *records]):
        with findings.gathering():
            ((field, value),) = notation.values(records[path]).items()
            _set(instance, field, value, records[path])
            notation.clock.count_from(instance)
    findings.raise_faults()


def _set(instance: Instance, field: str, value: Any, record: Record) -> None:
    if field == "plan_start":
        if value // NANOSECONDS not in TIMESTAMP_SECONDS:
            raise record.fault(field, "the year must be from 1 to 9999")
        instance.plan_start.FromNanoseconds(value)
    elif field == "objective":
        instance.objective = _objective(value, record)
    elif record.slots[field].column.repeated:
        getattr(instance, field).append(value)
    elif field == "time_zone" and not find_zone(value):
        raise record.fault(field, unknown_zone(value))
    else:
        setattr(instance, field, value)


def _objective(text: str, record: Record) -> Objective.ValueType:
    key = squash(text).removeprefix("objective").removeprefix("mean")
    if key not in OBJECTIVES:
        raise record.fault("objective", f"expected makespan or vessel-delay, not {quote(text)}")
    return OBJECTIVES[key]
