"""The columns of a work list and its stacking list, with the headings that people give them."""

from pathlib import Path

from bucketwheel.client.files.conventions import StrPath
from bucketwheel.client.files.schema.columns import Column, Layout
from bucketwheel.client.files.schema.port import BERTH_NAMES, PARCEL_NAMES, TRAIN_NAMES
from bucketwheel.client.files.schema.units import Kind
from bucketwheel.client.files.schema.yard import PADS, RECLAIMER_NAMES

_BOTH = (
    Column("id", "Stockpile", Kind.NAME, "", "stockpile id, pile, pile id"),
    Column("pad", "Pad", Kind.NAME, shared=True, refers_to=PADS),
    Column("start", "From", Kind.LENGTH),
    Column("end", "To", Kind.LENGTH),
    Column("planned_start", "Planned start", Kind.MOMENT),
    Column("planned_end", "Planned end", Kind.MOMENT),
    Column("vessel", "Vessel", Kind.NAME, "", "ship"),
    Column("tonnes", "Tonnes", Kind.MASS),
)
WORK_LIST = Layout("Work list", "", "id", (
    Column("reclaimer", "Machine", Kind.NAME, "", RECLAIMER_NAMES, shared=True,
           refers_to="Reclaimers"),
    Column("leftward", "Direction", Kind.DIRECTION),
    Column("stack_start", "Stacked from", Kind.MOMENT, "", "stack start, stacking start"),
    Column("work", "Work", Kind.NAME),
    Column("delivery", "Train", Kind.NAME, "", TRAIN_NAMES, refers_to="Trains", beside=("Trains",)),
    Column("parcel", "Parcel", Kind.NAME, "", PARCEL_NAMES, refers_to="Parcels",
           beside=("Parcels",)),
    Column("berth", "Berth", Kind.NAME, "", BERTH_NAMES, shared=True, refers_to="Berths",
           beside=("Berths",)),
    Column("planned_berth", "Planned berth", Kind.NAME, beside=("Berths",)),
    Column("planned_sailing", "Planned sailing", Kind.MOMENT),
    *_BOTH,
))  # fmt: skip
STACKING_LIST = Layout("Stacking list", "", "id", (
    Column("stream", "Stream", Kind.NAME),
    Column("rate", "Rate", Kind.RATE),
    Column("planned_pad", "Planned pad", Kind.NAME, refers_to=PADS),
    Column("planned_from", "Planned from", Kind.LENGTH),
    *_BOTH,
))  # fmt: skip
TIMES = Layout("", "", "start", (
    Column("start", "Start", Kind.MOMENT, "", "start time, starts"),
    Column("end", "End", Kind.MOMENT, "", "end time, ends, finish"),
))  # fmt: skip
"""A list may have each of these several times: in minutes, in UTC and in local time."""
TIMES_WITH_SAILING = Layout("", "", "start", (
    *TIMES.columns,
    Column("sailing", "Sails", Kind.MOMENT, "", "sail, sails at, departure, etd", shared=True),
))  # fmt: skip

FOR_INFORMATION = ("work", "vessel", "tonnes", "stream", "rate")
"""The yard settles these, so an edit of them changes nothing."""


def stacking_path(work_list_path: StrPath) -> Path:
    path = Path(work_list_path)
    return path.with_name(f"{path.stem}.stacking{path.suffix}")
