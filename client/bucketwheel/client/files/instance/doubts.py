"""The last net: warnings for cells that are empty, or far off, where their neighbours are not."""

import math
from collections.abc import Mapping, Sequence
from datetime import timedelta
from statistics import median_low

from bucketwheel.client.files.errors import Findings, listing
from bucketwheel.client.files.schema.columns import Layout, messages_at
from bucketwheel.client.files.schema.sheets import SHEETS
from bucketwheel.client.files.schema.units import BASE_UNITS
from bucketwheel.client.files.schema.yard import DAY, STOCKPILES
from bucketwheel.client.files.table.records import Entry, Record
from bucketwheel.client.timetable import duration, local_moment
from bucketwheel.client.zones import find_zone
from bucketwheel.v1.instance_pb2 import Instance

_WEEK = 7 * 24 * 60
FACTOR = 100
FAR_IN_TIME = 14 * DAY


def name_blanks(entries: Sequence[Entry], layout: Layout, findings: Findings) -> None:
    for column in layout.columns:
        if column.blank:
            _name_blank(entries, column.field, column.blank, findings, expected=column.expected)


def name_blanks_of_stockpiles(
    entries: Sequence[Entry], instance: Instance, vessels_listed: bool, findings: Findings
) -> None:
    """With those whose meaning depends on the rest of their row."""
    _name_stock([entry for entry in entries if entry.values.get("dedicated")], findings)
    entries = [entry for entry in entries if not entry.values.get("dedicated")]
    railed = {pile.id for pile in instance.stockpiles if pile.deliveries}
    unrailed = [entry for entry in entries if entry.values["id"] not in railed]
    for column in (column for column in STOCKPILES.columns if column.blank):
        rows = unrailed if column.field == "stack_time" else entries
        _name_blank(rows, column.field, column.blank, findings)
    built = [entry for entry in entries if "stack_time" in entry.values]
    _name_blank(built, "stack_start", "the solver decides when stacking starts", findings)
    free = [entry for entry in built if "stack_start" not in entry.values]
    _name_blank(free, "earliest_stack", "stacking may start at minute 0", findings)
    if not vessels_listed:  # Its name may have been written once, over all its rows.
        _name_blank(entries, "vessel", "it is for no vessel", findings)
    by_length = f"its pass is timed by its length, at {instance.reclaim_speed or 1:g} m/min"
    untimed = [e for e in entries if "reclaim_time" not in e.values and "tonnes" not in e.values]
    for field in ("tonnes", "reclaim_time"):
        if untimed and (railed or any(field in entry.values for entry in entries)):
            _warn_of_blanks(untimed, field, by_length, findings)
            break
    timed = [e for e in entries if "reclaim_time" in e.values or "tonnes" in e.values]
    by_tonnes = "its pass is timed by its tonnes, or else its length"
    _name_blank(timed, "reclaim_time", by_tonnes, findings)


def _name_stock(dedicated: Sequence[Entry], findings: Findings) -> None:
    """A planner may take Tonnes for what a dedicated stockpile holds."""
    if empty := [e for e in dedicated if "stock" not in e.values and "tonnes" in e.values]:
        meaning = "this dedicated stockpile starts with none; its Tonnes are not its Stock"
        _warn_of_blanks(empty, "stock", meaning, findings)


def _name_blank(
    entries: Sequence[Entry], field: str, meaning: str, findings: Findings, expected: bool = False
) -> None:
    """A column that is mostly empty marks exceptions, and its blanks are meant."""
    if any(field in entry.record.slots for entry in (*entries[:1], *entries[-1:])):
        blank = [e for e in entries if field not in e.values and e.record.cell(field) is None]
        given = sum(field in entry.values for entry in entries)
        if blank and given >= (1 if expected else len(blank)):
            _warn_of_blanks(blank, field, meaning, findings)


def _warn_of_blanks(blank: Sequence[Entry], field: str, meaning: str, findings: Findings) -> None:
    others = [entry.record.row.number for entry in blank[1:]]
    likewise = f"; likewise in row{'s' * (len(others) > 1)} {listing(others)}" if others else ""
    findings.warn(f"{blank[0].record.place(field)}: empty, so {meaning}{likewise}")


def name_outliers(instance: Instance, origins: Mapping[str, Record], findings: Findings) -> None:
    for layout in SHEETS:
        messages = messages_at(instance, layout.path)
        for column in (c for c in layout.columns if c.written and (c.usual or c.clustered)):
            field = column.field
            values = {path: x for path, each in messages.items() if (x := getattr(each, field))}
            if column.usual:
                odd = _far_in_size(values, *column.usual, BASE_UNITS[column.kind])
            else:
                odd = _far_in_time(values)
            records = [origins.get(path or field) for path in odd]
            if records and records[0]:
                rows = [record.row.number for record in records[1:] if record]
                likewise = f"; see also rows {listing(rows)}" if rows else ""
                cause = next(iter(odd.values()))
                findings.warn(f"{records[0].place(field)}: {cause}{likewise}")


def name_drifting_shifts(instance: Instance, findings: Findings) -> None:
    """A plain step counts minutes, so its local hours move when the clocks change."""
    step, piles = instance.stack_step, instance.stockpiles
    starts = [pile.earliest_stack for pile in piles if pile.HasField("stack_time")]
    if instance.stack_by_clock or not (
        0 < step < math.inf and starts and find_zone(instance.time_zone)
    ):
        return
    last = max([0.0, *starts, *(vessel.eta for vessel in instance.vessels)])
    minutes = (min(last, week * _WEEK) for week in range(60))
    offsets = (when.utcoffset() for x in minutes if (when := local_moment(instance, x)))
    known = sorted({offset / timedelta(minutes=1) for offset in offsets if offset is not None})
    if known and (change := known[-1] - known[0]) % step:
        findings.warn(
            f"the clocks change during this plan, which moves the stack step's local times by "
            f"{duration(change)}; to keep their hours, set Stack by clock (--stack-by-clock)"
        )


def _far_in_size(
    values: Mapping[str, float], least: float, most: float, unit: str
) -> dict[str, str]:
    ranked = sorted(value for value in values.values() if value > 0)  # The server refuses the rest.
    odd = {}
    # Each is held against the middle of the others, so that even one of two stands out.
    lower, upper = ranked[(len(ranked) - 1) // 2 :][:1], ranked[len(ranked) // 2 :][:1]
    for path, value in values.items():
        if 0 < value < least or value > most:
            why = f"far from what terminals have ({least:,g} to {most:,})"
        elif value > 0 and (value >= FACTOR * lower[0] or FACTOR * value <= upper[0]):
            middle = lower[0] if value > lower[0] else upper[0]
            why = f"a hundred times off its neighbours (about {middle:,.10g})"
        else:
            continue
        odd[path] = f"{value:,.10g} {unit} is {why}; is its unit right?"
    return odd


def _far_in_time(values: Mapping[str, float]) -> dict[str, str]:
    """Times that are weeks from the rest, and a hundred times further than those are spread."""
    if len(values) < 2:
        return {}
    middle = median_low(values.values())
    distances = {path: abs(value - middle) for path, value in values.items()}
    far = max(FAR_IN_TIME, FACTOR * median_low(distances.values()))
    return {
        path: f"this is {duration(distance)} from its neighbours; is its date right?"
        for path, distance in distances.items()
        if distance > far
    }
