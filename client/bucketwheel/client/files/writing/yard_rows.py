"""An instance as the rows of each sheet, with their values by the fields of its columns."""

from collections.abc import Iterator
from typing import Any

from google.protobuf.message import Message

from bucketwheel.client.files.errors import FileError, quote
from bucketwheel.client.files.schema.columns import Layout, messages_at
from bucketwheel.client.files.schema.yard import RECLAIMERS, STOCKPILES
from bucketwheel.v1.instance_pb2 import Instance

Values = dict[str, Any]


def rows_of(sheet: Layout, instance: Instance) -> list[Values]:
    if sheet is RECLAIMERS:
        return list(_reclaimers(instance))
    above, _, field = sheet.path.rpartition(".")
    rows = [
        _values(message, sheet) | ({sheet.owner: holder.id} if sheet.owner else {})
        for holder in messages_at(instance, above).values()
        for message in (getattr(holder, field) if field else [holder])
    ]
    if sheet is STOCKPILES:
        _add_vessels(rows, instance)
    return rows


def _values(message: Message, sheet: Layout) -> Values:
    given = {field.name: value for field, value in message.ListFields()}
    values = {}
    for column in (column for column in sheet.columns if column.written):
        field, _, leaf = (column.stored_as or column.field).partition(".")
        if field in given or column.zero:
            value = getattr(message, field)
            values[column.field] = getattr(value, leaf) if leaf else value
    return values


def _add_vessels(stockpiles: list[Values], instance: Instance) -> None:
    by_id = {row["id"]: row for row in stockpiles}
    for vessel in instance.vessels:
        for turn, name in enumerate(vessel.stockpiles, start=1):
            if name not in by_id or "vessel" in by_id[name]:
                raise FileError(
                    f"vessel {quote(vessel.id)} loads stockpile {quote(name)}, "
                    f"which {'is loaded twice' if name in by_id else 'does not exist'}"
                )
            by_id[name].update(vessel=vessel.id, loading_order=turn)


def _reclaimers(instance: Instance) -> Iterator[Values]:
    for number, rail in enumerate(instance.rails, start=1):
        shared = {"rail": str(number), "pads": rail.pads or None}
        yield from [_values(each, RECLAIMERS) | shared for each in rail.reclaimers] or [shared]
