"""A schedule's work list and stacking list, as CSV or xlsx."""

import csv
import io
from datetime import datetime

from bucketwheel.client.files.grid.cells import clock_cell
from bucketwheel.client.files.schema.work_lists import STACKING_LIST, WORK_LIST
from bucketwheel.client.stacking import stacking_list
from bucketwheel.client.timetable import local_moment, moment, tonnes_of, work_list
from bucketwheel.v1.instance_pb2 import Instance
from bucketwheel.v1.schedule_pb2 import Schedule

FORMULA_STARTS = tuple("=+-@\uff1d\uff0b\uff0d\uff20")
DECIMALS = 6  # The checker's own precision.

Value = str | float | datetime | None
Columns = dict[str, list[Value]]
Spans = list[tuple[float, float]]


def work_list_csv(instance: Instance, schedule: Schedule) -> bytes:
    return _csv(_work_columns(instance, schedule))


def stacking_list_csv(instance: Instance, schedule: Schedule) -> bytes | None:
    """None if nothing is stacked."""
    columns = _stacking_columns(instance, schedule)
    return _csv(columns) if columns["Stockpile"] else None


def work_list_xlsx(instance: Instance, schedule: Schedule) -> bytes:
    from bucketwheel.client.files.writing.xlsx import Page, workbook_bytes

    sheets = {WORK_LIST.title: _work_columns(instance, schedule)}
    if (stacking := _stacking_columns(instance, schedule))["Stockpile"]:
        sheets[STACKING_LIST.title] = stacking
    return workbook_bytes([Page(title, list(its), _rows(its)) for title, its in sheets.items()])


def _work_columns(instance: Instance, schedule: Schedule) -> Columns:
    """Programs read these by name and by place, so a new column goes at the end."""
    jobs = work_list(instance, schedule)
    spans = [(job.start_time, job.end_time) for job in jobs]
    columns: Columns = {
        "Machine": [job.reclaimer for job in jobs],
        "Stockpile": [job.stockpile for job in jobs],
        "Direction": [job.direction for job in jobs],
        **_minutes(spans, "Start (min)", "End (min)"),
        "Vessel": [job.vessel or None for job in jobs],
        "Pad": [job.pad for job in jobs],
        "From (m)": [job.start_position for job in jobs],
        "To (m)": [job.end_position for job in jobs],
        **_utc(instance, spans),
        "Tonnes": list(tonnes_of(instance, jobs)),
        **_local(instance, spans),
    }
    if stacked := {each.stockpile: each.start_time for each in stacking_list(instance, schedule)}:
        columns["Stacked from (min)"] = [stacked.get(job.stockpile) for job in jobs]
    return columns | _as_planned(spans)


def _stacking_columns(instance: Instance, schedule: Schedule) -> Columns:
    stackings = stacking_list(instance, schedule)
    spans = [(each.start_time, each.end_time) for each in stackings]
    return {
        "Stockpile": [each.stockpile for each in stackings],
        "Pad": [each.pad for each in stackings],
        "From (m)": [each.left_end for each in stackings],
        "To (m)": [each.right_end for each in stackings],
        **_minutes(spans, "Start (min)", "End (min)"),
        "Vessel": [each.vessel or None for each in stackings],
        "Stream": [each.stream or None for each in stackings],
        "Tonnes": [each.tonnes for each in stackings],
        "Rate (t/h)": [each.rate_tph for each in stackings],
        **_utc(instance, spans),
        **_local(instance, spans),
        **_as_planned(spans),
    }


def _minutes(spans: Spans, start: str, end: str) -> Columns:
    return {start: [span[0] for span in spans], end: [span[1] for span in spans]}


def _as_planned(spans: Spans) -> Columns:
    """A second copy of the minutes, by which a reader tells which time was changed by hand."""
    return _minutes(spans, "Planned start (min)", "Planned end (min)")


def _utc(instance: Instance, spans: Spans) -> Columns:
    if not instance.HasField("plan_start"):
        return {}
    return {
        title: [moment(instance, span[side]) for span in spans]
        for side, title in enumerate(("Start (UTC)", "End (UTC)"))
    }


def _local(instance: Instance, spans: Spans) -> Columns:
    if not instance.HasField("plan_start") or instance.time_zone in ("", "UTC"):
        return {}
    columns: Columns = {}
    for side, title in enumerate(("Start", "End")):
        moments = (local_moment(instance, span[side]) for span in spans)
        columns[f"{title} ({instance.time_zone})"] = [when and clock_cell(when) for when in moments]
    return columns


def _rows(columns: Columns) -> list[list[Value]]:
    return [
        [round(value, DECIMALS) if isinstance(value, float) else value for value in row]
        for row in zip(*columns.values(), strict=True)
    ]


def _csv(columns: Columns) -> bytes:
    text = io.StringIO()
    csv.writer(text).writerows([columns, *(map(_as_text, row) for row in _rows(columns))])
    return text.getvalue().encode("utf-8-sig")  # Without the mark, Excel assumes a code page.


def _as_text(value: Value) -> str:
    if isinstance(value, str):
        # CSV has no types, so an apostrophe is all that keeps a spreadsheet from calculating.
        risky = value.lstrip().startswith(FORMULA_STARTS) or value.startswith(("\t", "\r", "\n"))
        return f"'{value}" if risky else value
    if isinstance(value, float):
        return f"{value:z.{DECIMALS}f}".rstrip("0").rstrip(".")
    return "" if value is None else str(value)
