"""The columns in which a planner says what really happened. Only replanning reads them.

Their headings are few and plain, so that a planner's own "Sailed" or "Status" stays the planner's.
"""

from bucketwheel.client.files.schema.columns import Column
from bucketwheel.client.files.schema.units import Kind


def _fact(field: str, title: str, kind: Kind, help_text: str, synonyms: str = "") -> Column:
    return Column(
        field, title, kind, f"A fact: {help_text}", synonyms, extra=True,
        needs_hour=kind is Kind.MOMENT, shared=field.startswith("actual."),
        refers_to="Reclaimers" if field.endswith(".reclaimer") else "",
    )  # fmt: skip


def _progress(part: str, work: str, left: str, as_of: str) -> tuple[Column, ...]:
    what = work.lower()
    return (
        _fact(f"{part}.start_time", f"{work} began", Kind.MOMENT, f"when its {what} began.",
              "loading began" * (work == "Reclaiming")),
        _fact(f"{part}.end_time", f"{work} ended", Kind.MOMENT,
              f"when its {what} ended, or is now expected to.",
              "loading ended" * (work == "Reclaiming")),
        _fact(f"{part}.not_begun", f"{work} not begun", Kind.YES_NO,
              f"its {what} has not begun, whatever the plan says."),
        _fact(f"{part}.tonnes_left", left, Kind.MASS, f"the tonnes that await {what}."),
        _fact(f"{part}.as_of", as_of, Kind.MOMENT,
              "when that was so. Empty: when it was first replanned with."),
    )  # fmt: skip


def _machine(part: str, title: str) -> tuple[Column, ...]:
    return (
        _fact(f"{part}.reclaimer", title, Kind.NAME, "the machine, if not the plan's."),
        _fact(f"{part}.leftward", "Actual direction", Kind.DIRECTION,
              "which way it ran, if not the plan's way: right or left."),
    )  # fmt: skip


STACKING_FACTS = _progress("stacked", "Stacking", "Tonnes to stack", "Stacking as of")
DELIVERY_FACTS = (*STACKING_FACTS, *_machine("stacked", "Stacked by"))
RECLAIMING_FACTS = (
    *_progress("reclaimed", "Reclaiming", "Tonnes left", "Reclaiming as of"),
    *_machine("reclaimed", "Reclaimed by"),
)
CALL_FACTS = (
    _fact("actual.arrival_time", "Actual arrival", Kind.MOMENT, "when the vessel arrived."),
    _fact("actual.berth", "Actual berth", Kind.NAME,
          "where it lies or lay: a berth's name, or else its number."),
    _fact("actual.sail_time", "Actual sailing", Kind.MOMENT, "when it sailed."),
)  # fmt: skip
MACHINE_FACTS = (
    _fact("seen.position", "Seen position", Kind.LENGTH, "where it stands."),
    _fact("seen.as_of", "Seen as of", Kind.MOMENT,
          "when it stood there. Empty: when it was first replanned with."),
)  # fmt: skip
