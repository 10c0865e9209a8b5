"""A yard with something supposed in it."""

from collections.abc import Iterable

from bucketwheel.client import InvalidInputError
from bucketwheel.client.files.errors import quote
from bucketwheel.v1.instance_pb2 import Instance
from bucketwheel.web.planning.commands import Entry
from bucketwheel.web.planning.names import machine_named, named
from bucketwheel.web.planning.typed import naming, read_figure, read_minute

_COUNTS = ("berths", "shiploaders")
_FIGURES = ("reclaim_rate_tph", "inbound_rate_tph", "berth_turnaround")


def supposing(yard: Instance, entries: Iterable[Entry]) -> Instance:
    instance = Instance()
    instance.CopyFrom(yard)
    for entry in entries:
        with naming(entry.subject):
            _suppose(instance, entry)
    return instance


def _suppose(instance: Instance, entry: Entry) -> None:
    value = entry.first
    if entry.topic in _FIGURES:
        setattr(instance, entry.topic, read_figure(value))
    elif entry.topic in _COUNTS:
        if not (count := read_figure(value)).is_integer():
            raise InvalidInputError(f"expected a whole number, not {quote(value)}")
        setattr(instance, entry.topic, int(count))
    elif entry.topic == "eta":
        vessel = named(instance.vessels, entry.subject, "vessel")
        vessel.eta = read_minute(value, instance, vessel.eta)
    elif entry.topic == "downtime":
        machine_named(instance, entry.subject).downtimes.add(**_span(instance, entry))
    elif entry.topic == "outage":
        named(instance.quay, entry.subject, "berth").outages.add(**_span(instance, entry))
    else:
        raise InvalidInputError(f"{quote(entry.topic)} cannot be supposed")


def _span(instance: Instance, entry: Entry) -> dict[str, float]:
    start = read_minute(entry.first, instance, 0.0)
    return {"start_time": start, "end_time": read_minute(entry.last, instance, start, ends=True)}
