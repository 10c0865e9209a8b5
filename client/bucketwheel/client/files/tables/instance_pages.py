"""An instance as the sheets of a workbook."""

import math
from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime, timedelta
from typing import Any

from google.protobuf.message import Message

from bucketwheel.client.files.errors import FileError, quote
from bucketwheel.client.files.tables import layout
from bucketwheel.client.files.tables.layout import Column, Layout
from bucketwheel.client.files.tables.names import write_name, write_names
from bucketwheel.client.files.tables.notation import YEAR
from bucketwheel.client.files.tables.units import Kind
from bucketwheel.client.files.tables.xlsx_writing import Page, Value
from bucketwheel.v1.instance_pb2 import Instance, Objective

UNITS = {
    Kind.LENGTH: " (m)",
    Kind.DURATION: " (min)",
    Kind.MOMENT: " (min or date)",
    Kind.SPEED: " (m/min)",
    Kind.RATE: " (t/h)",
}
# Other ways of saying the same, which are read but not written.
UNWRITTEN = {layout.STOCKPILES: {"end", "eta", "max_pause"}, layout.VESSELS: {"stockpiles"}}
CALENDAR = (datetime(1950, 1, 1), datetime(9000, 1, 1))  # Safely inside a spreadsheet's.
ADVICE = (
    "Edit the sheets, then run: bucketwheel solve FILE.xlsx --report plan.html",
    "A time is a date and time, or a number of minutes from the plan start.",
    "A heading may name another unit, such as Tonnes (kt) or Max pause (h).",
)


def instance_pages(instance: Instance) -> list[Page]:
    start = _start_as_date(instance)
    settings = _fields(instance)
    downtimes = [
        _fields(downtime, reclaimer=machine.id)
        for rail in instance.rails
        for machine in rail.reclaimers
        for downtime in machine.downtimes
    ]
    return [
        Page(
            layout.SETTINGS.title,
            ("Setting", "Value", "Meaning"),
            [(_title(c), _value(settings, c, start), c.help) for c in layout.SETTINGS.columns],
        ),
        _page(layout.STOCKPILES, _stockpiles(instance), start),
        _page(layout.VESSELS, [_fields(v, id=v.id, eta=v.eta) for v in instance.vessels], start),
        _page(layout.RECLAIMERS, list(_reclaimers(instance)), start),
        _page(layout.DOWNTIMES, [{"start_time": 0, "end_time": 0} | d for d in downtimes], start),
        _guide(),
    ]


def _fields(message: Message, **more: object) -> dict[str, Any]:
    return {field.name: value for field, value in message.ListFields()} | more


def _stockpiles(instance: Instance) -> list[dict[str, Any]]:
    rows = [_fields(pile, id=pile.id, length=pile.length) for pile in instance.stockpiles]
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


def _reclaimers(instance: Instance) -> Iterator[dict[str, Any]]:
    for number, rail in enumerate(instance.rails, start=1):
        shared = {"rail": str(number), "pads": rail.pads or None}
        yield from [_fields(m, id=m.id, **shared) for m in rail.reclaimers] or [shared]


def _written(sheet: Layout) -> list[Column]:
    return [column for column in sheet.columns if column.field not in UNWRITTEN.get(sheet, ())]


def _page(sheet: Layout, rows: Sequence[Mapping[str, Any]], start: datetime | None) -> Page:
    columns = _written(sheet)
    return Page(
        sheet.title,
        [_title(column) for column in columns],
        [[_value(row, column, start) for column in columns] for row in rows],
        [i for i, column in enumerate(columns) if column.kind in (Kind.NAME, Kind.NAMES)],
    )


def _guide() -> Page:
    tables = [sheet for sheet in layout.SHEETS if sheet is not layout.SETTINGS]
    rows = [(sheet.title, c.title, c.help) for sheet in tables for c in _written(sheet)]
    advice = [("All", None, line) for line in ADVICE]
    return Page(layout.GUIDE, ("Sheet", "Column", "Meaning"), [*advice, *rows])


def _title(column: Column) -> str:
    return column.title + UNITS.get(column.kind, "")


def _value(row: Mapping[str, Any], column: Column, start: datetime | None) -> Value:
    value = row.get(column.field)
    if value is None:
        return 0 if column.field in layout.REQUIRED_SETTINGS else None
    if column.field == "objective":
        name = Objective.Name(value) if value in Objective.values() else str(value)
        return name.removeprefix("OBJECTIVE_").lower().replace("_", "-")
    match column.kind:
        case Kind.NAME:
            return write_name(value)
        case Kind.NAMES:
            return write_names(value)
        case Kind.YES_NO:
            return "yes"
        case Kind.DATE:
            return start or str(value.ToJsonString())
    return _number(value, column, start)


def _number(value: float, column: Column, start: datetime | None) -> Value:
    if not math.isfinite(value):
        raise FileError(f"{column.field} is {value}, which a workbook cannot hold")
    if column.kind is Kind.MOMENT and start and abs(value) <= YEAR and value % 1 == 0:
        return start + timedelta(minutes=value)
    return value


def _start_as_date(instance: Instance) -> datetime | None:
    """The plan's start, if a date cell shows it exactly."""
    if not instance.HasField("plan_start"):
        return None
    try:
        start = instance.plan_start.ToDatetime()
    except ValueError as error:
        raise FileError(f"plan_start: {error}") from None
    exact = instance.plan_start.nanos == 0 and start.second == 0
    return start if exact and CALENDAR[0] <= start <= CALENDAR[1] else None
