"""An instance as the sheets of a workbook."""

import math
import re
from collections.abc import Sequence
from datetime import UTC, datetime, timedelta
from typing import Any

from bucketwheel.client.defaults import rails_of, reclaimers_of
from bucketwheel.client.files.errors import FileError
from bucketwheel.client.files.grid.cells import Number, clock_cell, column_letter
from bucketwheel.client.files.schema.columns import Column, Layout, messages_at
from bucketwheel.client.files.schema.sheets import GUIDE, SHEETS
from bucketwheel.client.files.schema.units import BASE_UNITS, Kind
from bucketwheel.client.files.schema.yard import PADS, RECLAIMERS, SETTINGS
from bucketwheel.client.files.value.lost_formats import LEAST_DATE, YEAR
from bucketwheel.client.files.value.names import write_name, write_names
from bucketwheel.client.files.writing.xlsx import Page, Value
from bucketwheel.client.files.writing.yard_rows import Values, rows_of
from bucketwheel.client.zones import find_zone, unknown_zone
from bucketwheel.v1.instance_pb2 import Instance, Objective

# Safely inside a spreadsheet's, and after the last zone whose offset had seconds in it.
CALENDAR = (datetime(1974, 1, 1, tzinfo=UTC), datetime(9000, 1, 1, tzinfo=UTC))
IN_MINUTES = 'General" min"'
CHOICES = {Kind.YES_NO: '"yes,no"', Kind.DIRECTION: '"right,left"'}
SPARE_ROWS = 500
LONGEST_LIST = 255  # Excel calls a workbook with a longer one damaged.
PLAIN_NAME = re.compile(r"\w[\w .-]*")
ADVICE = (
    "Edit the sheets, then run: bucketwheel solve FILE.xlsx --report plan.html",
    "A time is a date and time, or a number of minutes from the plan start.",
    "A heading may name another unit, such as Tonnes (kt) or Max pause (h).",
    "Add any sheet, column or setting that is listed below when you need it.",
)


def instance_pages(instance: Instance) -> list[Page]:
    start = _local_start(instance)
    tables = {sheet: rows_of(sheet, instance) for sheet in SHEETS if not sheet.beside}
    pages = [_settings(tables.pop(SETTINGS)[0], start, instance)]
    for sheet, rows in tables.items():
        if rows or not sheet.known_by:
            pages.append(_page(sheet, rows, start, instance))
    return [*pages, _guide()]


def _settings(values: Values, start: datetime | None, instance: Instance) -> Page:
    lines: list[tuple[Column, Any]] = []
    for column in _used(SETTINGS, [values]):
        value = values.get(column.field)
        lines += [(column, each) for each in (value if value and column.repeated else [value])]
    return Page(
        SETTINGS.title,
        ("Setting", "Value", "Meaning"),
        [(_title(column), _cell(value, column, start), column.help) for column, value in lines],
        drop_downs={
            f"B{row}": formula
            for row, (column, _) in enumerate(lines, start=2)
            if (formula := _drop_down(column, instance))
        },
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
        {
            f"{column_letter(index)}2:{column_letter(index)}{len(rows) + SPARE_ROWS}": formula
            for index, column in enumerate(columns)
            if (formula := _drop_down(column, instance))
        },
    )


def _guide() -> Page:
    rows = [
        (sheet.title, _title(column), column.help)
        for sheet in SHEETS
        for column in sheet.columns
        if column.help and (column.extra or sheet is not SETTINGS)
    ]
    advice = [("All", None, line) for line in ADVICE]
    return Page(GUIDE, ("Sheet", "Column or setting", "Meaning"), [*advice, *rows])


def _used(sheet: Layout, rows: Sequence[Values]) -> list[Column]:
    return [
        column
        for column in sheet.columns
        if column.written
        and (not column.extra or any(row.get(column.field) is not None for row in rows))
    ]


def _title(column: Column) -> str:
    unit = BASE_UNITS.get(column.kind)
    return f"{column.title} ({unit})" if unit and column.kind is not Kind.MASS else column.title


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
    # No date stands for -0, which protobuf tells from 0.
    is_whole = value % 1 == 0 and (value != 0 or math.copysign(1, value) > 0)
    if column.kind is Kind.MOMENT and start and abs(value) <= YEAR and is_whole:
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


def _drop_down(column: Column, instance: Instance) -> str | None:
    """The formula of the list that its cells offer."""
    if column.field == "objective":
        return '"makespan,vessel-delay"'
    if not column.refers_to:
        return CHOICES.get(column.kind)
    if column.refers_to == PADS:
        return _spelt_out([*dict.fromkeys(pad for rail in rails_of(instance) for pad in rail.pads)])
    sheet = next(sheet for sheet in SHEETS if sheet.title == column.refers_to)
    rows = len(messages := messages_at(instance, sheet.path))
    if sheet.windows:  # Its rows repeat the names.
        return _spelt_out([message.id for message in messages.values()])
    if sheet is RECLAIMERS and not rows:
        return _spelt_out([machine.id for machine in reclaimers_of(instance)])
    # A range, so that the list grows as the planner adds rows.
    letter = column_letter(sheet.columns.index(sheet.column(sheet.key)))
    return f"{sheet.title}!${letter}$2:${letter}${rows + SPARE_ROWS}"


def _spelt_out(names: Sequence[str]) -> str | None:
    formula = f'"{",".join(names)}"'
    fits = names and len(formula) <= LONGEST_LIST and all(map(PLAIN_NAME.fullmatch, names))
    return formula if fits else None
