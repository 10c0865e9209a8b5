"""Berths and tides, each of which takes a row for every window that it has."""

from decimal import Decimal
from itertools import pairwise
from statistics import median
from typing import NamedTuple

from bucketwheel.client.files.errors import Findings, quote
from bucketwheel.client.files.instance.doubts import name_blanks
from bucketwheel.client.files.instance.rows import agreed, complete, grouped
from bucketwheel.client.files.schema.port import BERTHS, HIGH_WATER
from bucketwheel.client.files.table.headings import squash
from bucketwheel.client.files.table.records import Entry

ONLY_TIDE = "Tide"  # The name of one whose sheet gives it none.
LOW = ("l", "lw", "low", "lowtide", "lowwater")
SIDES = (("start_time", "before", -1), ("end_time", "after", 1))
EBB = (5 * 60, 8 * 60)  # Minutes from a high water to the next low.
NARROWEST = 15  # A window of fewer minutes was likelier meant in hours.


class Windowed(NamedTuple):
    entry: Entry
    windows: list[Entry]


def gather_berths(entries: list[Entry], findings: Findings) -> list[Windowed]:
    berths = []
    for name, rows in _by_name(entries, None, findings).items():
        with findings.gathering():
            for row in rows:
                complete(row, BERTHS)
            free_at = agreed(rows, "free_at", "berth")
            values = {"id": name, "free_at": 0 if free_at is None else free_at}
            outages = [row for row in rows if "outage_end" in row.values]
            berths.append(Windowed(Entry(rows[0].record, values), outages))
    name_blanks([row for berth in berths for row in berth.windows], BERTHS, findings)
    return berths


def gather_tides(
    entries: list[Entry], published: list[Entry], findings: Findings
) -> list[Windowed]:
    """`published` are the rows of the High water sheet."""
    for entry in published:
        with findings.gathering():
            complete(entry, HIGH_WATER)
    published = [entry for entry in published if "high_water" in entry.values]
    _doubt_low_water(published, findings)
    tides = []
    for name, rows in _by_name(entries, ONLY_TIDE, findings).items():
        with findings.gathering():
            _doubt_low_water(rows, findings)
            windows = _windows(rows, published, findings)
            tides.append(Windowed(Entry(rows[0].record, {"id": name}), windows))
    used = {id(window.record) for tide in tides for window in tide.windows}
    if published and used.isdisjoint(id(row.record) for row in published):
        cause = "these times serve a tide that gives only Before and After, and none does"
        findings.warn(f"{published[0].record.place('high_water')}: {cause}")
    return tides


def _by_name(entries: list[Entry], name: str | None, findings: Findings) -> dict[str, list[Entry]]:
    """A row with no name goes on from the one above, and the first has `name`."""
    for entry in (entry for entry in entries if entry.values):
        if (name := entry.values.get("id", name)) is None:
            findings.fault(str(entry.record.fault("id", "the berth has no name")))
        else:
            entry.values["id"] = name
    return grouped(entries, "id")


def _is_low(row: Entry) -> bool:
    return squash(row.values.get("type", "")) in LOW


def _doubt_low_water(rows: list[Entry], findings: Findings) -> None:
    """Published tables list low water too."""
    timed = [row for row in rows if "high_water" in row.values and not _is_low(row)]
    times = sorted(row.values["high_water"] for row in timed)
    if len(times) > 2 and EBB[0] <= median(b - a for a, b in pairwise(times)) <= EBB[1]:
        findings.warn(
            f"{timed[0].record.place('high_water')}: these times are some six hours apart, and all "
            "were read as high water; delete those of low water, or mark them Low under Type"
        )


def _windows(rows: list[Entry], published: list[Entry], findings: Findings) -> list[Entry]:
    margins: dict[str, Decimal] = {}  # They hold until a later row states others.
    windows = []
    for row in rows:
        own = {field: row.values[field] for _, field, _ in SIDES if field in row.values}
        margins |= own
        _check_margins(row, own, findings)
        if row.values.keys() & {"high_water", "start_time", "end_time"} and not _is_low(row):
            windows.append(_window(row, margins))
    if windows or not margins:
        return windows
    if not published:
        cause = f"tide {quote(rows[0].values['id'])} needs times of High water, here or on a sheet"
        raise rows[0].record.fault("high_water", f"{cause} of that name")
    for _, field, _ in SIDES:
        if agreed(rows, field, "tide") is None:
            raise rows[0].record.fault(field, f"say how long {field} high water, if only 0")
    return [_window(row, margins) for row in published if not _is_low(row)]


def _check_margins(row: Entry, margins: dict[str, Decimal], findings: Findings) -> None:
    if margins.get("before", 0) < 0:
        cause = "give it with no minus; a window that opens after high water needs Opens and Closes"
        raise row.record.fault("before", cause)
    if len(margins) == len(SIDES) and 0 < (width := sum(margins.values())) < NARROWEST:
        cause = f"the window lasts {float(width):g} min; is its unit right?"
        findings.warn(f"{row.record.place('before')}: {cause}")


def _window(row: Entry, margins: dict[str, Decimal]) -> Entry:
    values, high_water = {}, row.values.get("high_water")
    for field, margin, sign in SIDES:
        if high_water is not None and margin in margins:
            values[field] = high_water + sign * margins[margin]
        if field in row.values:
            if margin in row.values and values.get(field, row.values[field]) != row.values[field]:
                raise row.record.fault(
                    field, f"differs from what High water and {margin.title()} give"
                )
            values[field] = row.values[field]
        elif high_water is None:
            raise row.record.fault(field, "a window needs both its ends, or its High water")
        elif field not in values:
            raise row.record.fault(margin, f"say how long {margin} high water, if only 0")
    return Entry(row.record, values)
