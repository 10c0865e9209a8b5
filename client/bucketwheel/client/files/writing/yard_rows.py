"""An instance as the rows of each sheet, with their values by the fields of its columns."""

from collections.abc import Iterator
from typing import Any

from google.protobuf.message import Message

from bucketwheel.client.files.errors import FileError, quote
from bucketwheel.client.files.schema.columns import Column, Layout, messages_at
from bucketwheel.client.files.schema.units import Kind
from bucketwheel.client.files.schema.yard import RECLAIMERS, STOCKPILES
from bucketwheel.v1.instance_pb2 import Instance

Values = dict[str, Any]


def rows_of(sheet: Layout, instance: Instance) -> list[Values]:
    if sheet is RECLAIMERS:
        return list(_reclaimers(instance))
    above, _, field = sheet.path.rpartition(".")
    rows = []
    for holder in messages_at(instance, above).values():
        for turn, message in enumerate(getattr(holder, field) if field else [holder], start=1):
            row = _values(message, sheet)
            if sheet.owner:
                row |= {sheet.owner: holder.id, "loading_order": turn}
            windows = getattr(message, sheet.windows) if sheet.windows else ()
            rows += [row | _values(window, sheet) for window in windows] or [row]
    if sheet is STOCKPILES:
        _add_vessels(rows, instance)
    return rows


def _values(message: Message, sheet: Layout) -> Values:
    given = {field.name for field, _ in message.ListFields()}
    values = {}
    for column in (column for column in sheet.columns if column.written):
        field, _, leaf = (column.stored_as or column.field).partition(".")
        if field in given or (column.zero and hasattr(message, field)):
            value = getattr(message, field)
            if not leaf:
                values[column.field] = value
            elif _is_worth_a_cell(value, leaf, column):
                values[column.field] = getattr(value, leaf)
    return values


def _is_worth_a_cell(part: Message, field: str, column: Column) -> bool:
    if part.DESCRIPTOR.fields_by_name[field].has_presence:
        return part.HasField(field)
    return column.kind not in (Kind.YES_NO, Kind.NAME) or bool(getattr(part, field))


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
