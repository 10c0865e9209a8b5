"""An instance as the sheets of a workbook."""

import math
from collections.abc import Sequence
from datetime import UTC, datetime, timedelta
from typing import Any

from bucketwheel.client.files.errors import FileError
from bucketwheel.client.files.tables import layout
from bucketwheel.client.files.tables.cells import Number
from bucketwheel.client.files.tables.clocks import clock_cell, find_zone, unknown_zone
from bucketwheel.client.files.tables.drop_downs import setting_lists, table_lists
from bucketwheel.client.files.tables.instance_rows import Values, instance_rows
from bucketwheel.client.files.tables.layout import Column, Layout
from bucketwheel.client.files.tables.lost_formats import LEAST_DATE, YEAR
from bucketwheel.client.files.tables.names import write_name, write_names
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
UNWRITTEN = {
    layout.STOCKPILES: {"end", *(column.field for column in layout.VESSEL_COLUMNS)},
    layout.VESSELS: {"stockpiles"},
    layout.CLOSURES: {"end"},
}
# Safely inside a spreadsheet's, and after the last zone whose offset had seconds in it.
CALENDAR = (datetime(1974, 1, 1, tzinfo=UTC), datetime(9000, 1, 1, tzinfo=UTC))
IN_MINUTES = 'General" min"'
ADVICE = (
    "Edit the sheets, then run: bucketwheel solve FILE.xlsx --report plan.html",
    "A time is a date and time, or a number of minutes from the plan start.",
    "A heading may name another unit, such as Tonnes (kt) or Max pause (h).",
    "Add any sheet, column or setting that is listed below when you need it.",
)


def instance_pages(instance: Instance) -> list[Page]:
    start, tables = _local_start(instance), instance_rows(instance)
    pages = [_settings(tables.pop(layout.SETTINGS)[0], start)]
    for sheet, rows in tables.items():
        if rows or not sheet.extra:
            pages.append(_page(sheet, rows, start, instance))
    return [*pages, _guide()]


def _settings(values: Values, start: datetime | None) -> Page:
    lines: list[tuple[Column, Any]] = []
    for column in _used(layout.SETTINGS, [values]):
        value = values.get(column.field)
        repeated = value and column.field == layout.REPEATED_SETTING
        lines += [(column, each) for each in (value if value and repeated else [value])]
    return Page(
        layout.SETTINGS.title,
        ("Setting", "Value", "Meaning"),
        [(_title(column), _cell(value, column, start), column.help) for column, value in lines],
        drop_downs=setting_lists([column for column, _ in lines]),
    )


def _page(
    sheet: Layout, rows: Sequence[Values], start: datetime | None, instance: Instance
) -> Page:
    columns = _used(sheet, rows)
    return Page(
        sheet.title,
        [_title(column) for column in columns],
        [[_cell(row.get(column.field), column, start) for column in columns] for row in rows],
        [i for i, column in enumerate(columns) if column.kind in (Kind.NAME, Kind.NAMES)],
        table_lists(columns, len(rows), instance),
    )


def _guide() -> Page:
    rows = [
        (sheet.title, _title(column), column.help)
        for sheet in layout.SHEETS
        for column in _written(sheet)
        if column.extra or sheet is not layout.SETTINGS
    ]
    advice = [("All", None, line) for line in ADVICE]
    return Page(layout.GUIDE, ("Sheet", "Column or setting", "Meaning"), [*advice, *rows])


def _written(sheet: Layout) -> list[Column]:
    return [column for column in sheet.columns if column.field not in UNWRITTEN.get(sheet, ())]


def _used(sheet: Layout, rows: Sequence[Values]) -> list[Column]:
    return [
        column
        for column in _written(sheet)
        if not column.extra or any(row.get(column.field) is not None for row in rows)
    ]


def _title(column: Column) -> str:
    return column.title + UNITS.get(column.kind, "")


def _cell(value: Any, column: Column, start: datetime | None) -> Value:
    if value is None:
        return None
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
        case Kind.DIRECTION:
            return "left" if value else "right"
        case Kind.DATE:
            return clock_cell(start) if start else str(value.ToJsonString())
    if not math.isfinite(value):
        raise FileError(f"{column.field} is {value}, which a workbook cannot hold")
    if column.kind is Kind.MOMENT and start and abs(value) <= YEAR and value % 1 == 0:
        # Added in UTC, since the local clock may change on the way.
        when = start.astimezone(UTC) + timedelta(minutes=value)
        return clock_cell(when.astimezone(start.tzinfo))
    # Bare, these would look like a time of day or a date that has lost its format.
    if column.kind in (Kind.MOMENT, Kind.DURATION) and (0 < value < 1 or value >= LEAST_DATE):
        return Number(value, IN_MINUTES)
    return float(value)


def _local_start(instance: Instance) -> datetime | None:
    """The plan's start on the yard's clock, if a date cell shows it exactly."""
    zone = find_zone(instance.time_zone) if instance.time_zone else UTC
    if zone is None:
        raise FileError(f"time_zone: {unknown_zone(instance.time_zone)}")
    if not instance.HasField("plan_start"):
        return None
    try:
        start = instance.plan_start.ToDatetime(UTC)
    except ValueError as error:
        raise FileError(f"plan_start: {error}") from None
    exact = instance.plan_start.nanos == 0 and start.second == 0
    return start.astimezone(zone) if exact and CALENDAR[0] <= start <= CALENDAR[1] else None
