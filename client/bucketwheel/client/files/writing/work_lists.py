"""A schedule's work list and stacking list, as CSV or xlsx."""

import csv
import io
from collections.abc import Sequence
from datetime import datetime

from bucketwheel.client.cargo import cargo_of
from bucketwheel.client.files.grid.cells import clock_cell
from bucketwheel.client.files.schema.work_lists import STACKING_LIST, WORK_LIST
from bucketwheel.client.stacking import Stacking, stacking_list
from bucketwheel.client.timetable import (
    Job,
    local_moment,
    moment,
    sailings_of,
    tonnes_of,
    work_list,
)
from bucketwheel.v1.instance_pb2 import Instance
from bucketwheel.v1.schedule_pb2 import Schedule

FORMULA_STARTS = tuple("=+-@\uff1d\uff0b\uff0d\uff20")
DECIMALS = 6  # The checker's own precision.

Value = str | float | datetime | None
Columns = dict[str, list[Value]]
Times = dict[str, list[float | None]]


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
    spans = _spans(jobs)
    columns: Columns = {
        "Machine": [job.reclaimer for job in jobs],
        "Stockpile": [job.stockpile for job in jobs],
        "Direction": [job.direction for job in jobs],
        **_minutes(spans),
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
    return columns | _as_planned(spans) | _loads(jobs) | _quay(instance, schedule, jobs)


def _loads(jobs: list[Job]) -> Columns:
    columns: Columns = {}
    if any(job.delivery for job in jobs):
        columns["Work"] = ["stack" if job.delivery else "reclaim" for job in jobs]
        columns["Train"] = [job.delivery or None for job in jobs]
    if any(job.parcel for job in jobs):
        columns["Parcel"] = [job.parcel or None for job in jobs]
    return columns


def _quay(instance: Instance, schedule: Schedule, jobs: list[Job]) -> Columns:
    """A vessel's berth stands on each of its passes, and its sailing on the last."""
    sailings = sailings_of(schedule)
    cargoes = [(sailings[x.id], cargo_of(x)) for x in instance.vessels if x.id in sailings]
    berths = {key: each.berth for each, cargo in cargoes for key in cargo if each.berth}
    last = {key: each.sail_time for each, cargo in cargoes for key in cargo[-1:]}
    sails: Times = {"Sails": [last.get(job.key) for job in jobs]}
    columns: Columns = {"Berth": [berths.get(job.key) for job in jobs]} if berths else {}
    if any(time is not None for time in last.values()):
        columns |= _minutes(sails) | _utc(instance, sails) | _local(instance, sails)
        columns |= _as_planned({"sailing": sails["Sails"]})
    return columns | ({"Planned berth": columns["Berth"]} if berths else {})


def _stacking_columns(instance: Instance, schedule: Schedule) -> Columns:
    stackings = stacking_list(instance, schedule)
    spans = _spans(stackings)
    return {
        "Stockpile": [each.stockpile for each in stackings],
        "Pad": [each.pad for each in stackings],
        "From (m)": [each.left_end for each in stackings],
        "To (m)": [each.right_end for each in stackings],
        **_minutes(spans),
        "Vessel": [each.vessel or None for each in stackings],
        "Stream": [each.stream or None for each in stackings],
        "Tonnes": [each.tonnes for each in stackings],
        "Rate (t/h)": [each.rate_tph for each in stackings],
        **_utc(instance, spans),
        **_local(instance, spans),
        **_as_planned(spans),
        "Planned pad": [each.pad for each in stackings],
        "Planned from (m)": [each.left_end for each in stackings],
    }


def _spans(rows: Sequence[Job | Stacking]) -> Times:
    return {"Start": [row.start_time for row in rows], "End": [row.end_time for row in rows]}


def _minutes(times: Times) -> Columns:
    return {f"{title} (min)": list(minutes) for title, minutes in times.items()}


def _as_planned(times: Times) -> Columns:
    """A second copy of the minutes, by which a reader tells which time was changed by hand."""
    return _minutes({f"Planned {title.lower()}": minutes for title, minutes in times.items()})


def _utc(instance: Instance, times: Times) -> Columns:
    if not instance.HasField("plan_start"):
        return {}
    return {
        f"{title} (UTC)": [None if x is None else moment(instance, x) for x in minutes]
        for title, minutes in times.items()
    }


def _local(instance: Instance, times: Times) -> Columns:
    if not instance.HasField("plan_start") or instance.time_zone in ("", "UTC"):
        return {}
    columns: Columns = {}
    for title, minutes in times.items():
        moments = (None if x is None else local_moment(instance, x) for x in minutes)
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
