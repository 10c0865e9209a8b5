"""A schedule's work list as CSV or xlsx."""

import csv
import io
from datetime import datetime

from bucketwheel.client.timetable import moment, work_list
from bucketwheel.v1.instance_pb2 import Instance
from bucketwheel.v1.schedule_pb2 import Schedule

HEADER = ("Machine", "Stockpile", "Direction", "Start (min)", "End (min)", "Vessel")
PLACE_HEADER = ("Pad", "From (m)", "To (m)")
CLOCK_HEADER = ("Start (UTC)", "End (UTC)")
FORMULA_STARTS = tuple("=+-@\uff1d\uff0b\uff0d\uff20")
DECIMALS = 6  # The checker's own precision.

Value = str | float | datetime | None


def work_list_csv(instance: Instance, schedule: Schedule) -> bytes:
    header, rows = _table(instance, schedule)
    text = io.StringIO()
    csv.writer(text).writerows([header, *([_as_text(value) for value in row] for row in rows)])
    return text.getvalue().encode("utf-8-sig")  # Without the mark, Excel assumes a code page.


def work_list_xlsx(instance: Instance, schedule: Schedule) -> bytes:
    from bucketwheel.client.files.tables.xlsx_writing import Page, workbook_bytes

    return workbook_bytes([Page("Work list", *_table(instance, schedule))])


def _table(instance: Instance, schedule: Schedule) -> tuple[list[str], list[list[Value]]]:
    dated = instance.HasField("plan_start")
    rows = []
    for job in work_list(instance, schedule):
        times = [round(minute, DECIMALS) for minute in (job.start_time, job.end_time)]
        ends = [round(place, DECIMALS) for place in (job.start_position, job.end_position)]
        clocks = [moment(instance, minute) for minute in times] if dated else []
        what: list[Value] = [job.reclaimer, job.stockpile, job.direction]
        rows.append([*what, *times, job.vessel or None, job.pad, *ends, *clocks])
    return [*HEADER, *PLACE_HEADER, *(CLOCK_HEADER if dated else ())], rows


def _as_text(value: Value) -> str:
    if isinstance(value, str):
        # CSV has no types, so an apostrophe is all that keeps a spreadsheet from calculating.
        risky = value.lstrip().startswith(FORMULA_STARTS) or value.startswith(("\t", "\r", "\n"))
        return f"'{value}" if risky else value
    if isinstance(value, float):
        return f"{value:z.{DECIMALS}f}".rstrip("0").rstrip(".")
    return "" if value is None else str(value)
