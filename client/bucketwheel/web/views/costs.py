"""What it costs to go from one plan to another."""

from bucketwheel.client.changes import Change
from bucketwheel.client.charts.wording import printable
from bucketwheel.client.delays import CAUSES, Stay
from bucketwheel.client.report.side_by_side import moves_in_brief
from bucketwheel.client.timetable import duration
from bucketwheel.web.planning.judging import Judged
from bucketwheel.web.views.listing import Json

_SAME_MINUTE = 0.5
_MOST_CHANGES = 500


def cost_of(old: Judged, new: Judged, elapsed: float = 0.0) -> Json:
    """The new plan starts `elapsed` minutes after the old."""
    before = {visit.vessel: visit.stay for visit in old.scene.visits}
    shifts = [
        (stay, was, stay.sail_time + elapsed - was.sail_time)
        for stay in (visit.stay for visit in new.scene.visits)
        if (was := before.get(stay.vessel.id))
    ]
    is_told = old.verdict.HasField("objective") and new.verdict.HasField("objective")
    return {
        "objective": new.verdict.objective - old.verdict.objective
        if is_told and not elapsed
        else None,
        "vessels": [
            {"name": printable(stay.vessel.id), "later": later, "why": _why(was, stay, elapsed)}
            for stay, was, later in sorted(shifts, key=lambda shift: -abs(shift[2]))
            if abs(later) >= _SAME_MINUTE
        ],
    }


def change_list(changes: list[Change]) -> Json:
    """Changed decisions first: a mere shift in time mostly follows from them."""

    def rank(change: Change) -> tuple[bool, bool]:
        aspects = change.aspects.keys()
        return aspects.isdisjoint({"place", "stacking"}), aspects <= {"time", "sailing"}

    cut = f" The first {_MOST_CHANGES} are listed." * (len(changes) > _MOST_CHANGES)
    rows = [
        {
            "subject": printable(change.subject),
            "vessel": printable(change.vessel),
            "what": printable("; ".join(change.aspects.values())),
        }
        for change in sorted(changes, key=rank)[:_MOST_CHANGES]
    ]
    return {"brief": moves_in_brief(changes) + cut, "changes": rows}


def _why(old: Stay, new: Stay, elapsed: float) -> str:
    """Waits that began before the new plan have lost their cause, and cannot be compared."""
    reasons = []
    if abs(late := new.vessel.eta + elapsed - old.vessel.eta) >= _SAME_MINUTE:
        reasons.append(f"arrives {duration(abs(late))} {'later' if late > 0 else 'earlier'}")
    for cause, words in list(CAUSES.items())[1:]:
        wait, was = getattr(new.waits, cause), getattr(old.waits, cause)
        if elapsed and new.vessel.eta < 0:
            reasons += [f"still waits {duration(wait)} {words}"] * (wait >= _SAME_MINUTE)
        elif abs(wait - was) >= _SAME_MINUTE:
            more = "longer" if wait > was else "less"
            reasons.append(f"waits {duration(abs(wait - was))} {more} {words}")
    return "; ".join(reasons)
