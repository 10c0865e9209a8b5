"""The columns of the two lists, with the headings that people give them."""

from bucketwheel.client.files.tables.layout import RECLAIMER_NAMES, Column, Layout
from bucketwheel.client.files.tables.units import Kind
from bucketwheel.client.files.work_lists import STACKING_SHEET, WORK_SHEET

_BOTH = (
    Column("id", "Stockpile", Kind.NAME, "", "stockpile id, pile, pile id"),
    Column("pad", "Pad", Kind.NAME, "", shared=True),
    Column("start", "From", Kind.LENGTH, ""),
    Column("end", "To", Kind.LENGTH, ""),
    Column("planned_start", "Planned start", Kind.MOMENT, ""),
    Column("planned_end", "Planned end", Kind.MOMENT, ""),
    Column("vessel", "Vessel", Kind.NAME, "", "ship"),
    Column("tonnes", "Tonnes", Kind.MASS, ""),
)
WORK_LIST = Layout(WORK_SHEET, "", "id", (
    Column("reclaimer", "Machine", Kind.NAME, "", RECLAIMER_NAMES, shared=True),
    Column("leftward", "Direction", Kind.DIRECTION, ""),
    Column("stack_start", "Stacked from", Kind.MOMENT, "", "stack start, stacking start"),
    *_BOTH,
))  # fmt: skip
STACKING_LIST = Layout(STACKING_SHEET, "", "id", (
    Column("stream", "Stream", Kind.NAME, ""),
    Column("rate", "Rate", Kind.RATE, ""),
    *_BOTH,
))  # fmt: skip
TIMES = Layout("", "", "start", (
    Column("start", "Start", Kind.MOMENT, "", "start time, starts"),
    Column("end", "End", Kind.MOMENT, "", "end time, ends, finish"),
))  # fmt: skip
"""A list may have each of these several times: in minutes, in UTC and in local time."""

FOR_INFORMATION = ("vessel", "tonnes", "stream", "rate")
"""The yard settles these, so they are not read."""
