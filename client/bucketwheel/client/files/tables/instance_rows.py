"""An instance as the rows of each sheet, with their values by the fields of its columns."""

from collections.abc import Iterator
from typing import Any

from google.protobuf.message import Message

from bucketwheel.client.files.errors import FileError, quote
from bucketwheel.client.files.tables import layout
from bucketwheel.v1.instance_pb2 import Instance, Vessel

Values = dict[str, Any]


def instance_rows(instance: Instance) -> dict[layout.Layout, list[Values]]:
    machines = [machine for rail in instance.rails for machine in rail.reclaimers]
    return {
        layout.SETTINGS: [_values(instance, *layout.REQUIRED_SETTINGS)],
        layout.STOCKPILES: _stockpiles(instance),
        layout.VESSELS: [_vessel(vessel) for vessel in instance.vessels],
        layout.RECLAIMERS: list(_reclaimers(instance)),
        layout.DOWNTIMES: [
            _values(downtime, "start_time", "end_time") | {"reclaimer": machine.id}
            for machine in machines
            for downtime in machine.downtimes
        ],
        layout.STREAMS: [_values(stream, "id", "rate_tph") for stream in instance.stacker_streams],
        layout.CLOSURES: [
            _values(closure, "pad", "start", "length", "start_time")
            for closure in instance.closures
        ],
    }


def _values(message: Message, *always: str) -> Values:
    """The fields that are set, and those that are shown even when they are zero."""
    given = {field.name: value for field, value in message.ListFields()}
    return given | {name: getattr(message, name) for name in always}


def _stockpiles(instance: Instance) -> list[Values]:
    rows = [_values(pile, "id", "length") for pile in instance.stockpiles]
    for row in rows:
        for name in row.keys() & {"fixed_pass", "footprint"}:
            part = row.pop(name)
            row.update({f"{name}.{f.name}": getattr(part, f.name) for f in part.DESCRIPTOR.fields})
    by_id = {row["id"]: row for row in rows}
    for vessel in instance.vessels:
        for turn, name in enumerate(vessel.stockpiles, start=1):
            if name not in by_id or "vessel" in by_id[name]:
                raise FileError(
                    f"vessel {quote(vessel.id)} loads stockpile {quote(name)}, "
                    f"which {'is loaded twice' if name in by_id else 'does not exist'}"
                )
            by_id[name].update(vessel=vessel.id, loading_order=turn)
    return rows


def _vessel(vessel: Vessel) -> Values:
    row = _values(vessel, "id", "eta")
    return row | {"delay_weight": row.get("weight")}


def _reclaimers(instance: Instance) -> Iterator[Values]:
    for number, rail in enumerate(instance.rails, start=1):
        shared = {"rail": str(number), "pads": rail.pads or None}
        yield from [_values(machine, "id") | shared for machine in rail.reclaimers] or [shared]
