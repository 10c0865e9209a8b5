"""The folder's yards and plans. The page asks for this every second, so it is cheap."""

from typing import Any

from bucketwheel.client.files.examples import KINDS
from bucketwheel.client.timetable import duration
from bucketwheel.v1.solver_service_pb2 import STATUS_INFEASIBLE
from bucketwheel.web.planning.desk import Desk
from bucketwheel.web.store.contents import CONVENTIONS, Yard
from bucketwheel.web.store.folder import SUFFIXES
from bucketwheel.web.store.history import Record, Step

Json = dict[str, Any]


def listing(desk: Desk) -> Json:
    yards = desk.sync.run()
    digests = {yard.name: yard.digest for yard in yards}
    return {
        "id": desk.history.folder_id,
        "name": desk.folder.root.name.encode(errors="replace").decode(),
        "examples": KINDS,
        "suffixes": SUFFIXES,
        "mostBytes": CONVENTIONS.max_bytes,
        "yards": [_yard(yard) for yard in yards],
        "plans": [_plan(desk, record, digests.get(record.yard)) for record in desk.plans.listed()],
    }


def version_of(desk: Desk, record: Record, step: Step) -> str:
    """It changes whenever the plan's view would."""
    parts = record.name, step.id, record.tip, desk.folder.stamp(record.yard), record.standing
    return " ".join([*parts, record.search.job if record.search else "", record.trouble])


def _yard(yard: Yard) -> Json:
    return {"name": yard.name, "version": yard.stamp, "hasFaults": bool(yard.faults)}


def _plan(desk: Desk, record: Record, digest: str | None) -> Json:
    standing = desk.searches.standing(record)
    return {
        "name": record.name,
        "yard": record.yard,
        "version": version_of(desk, record, standing.step),
        "outcome": _outcome(record, standing.step, digest),
        "isSolving": bool(record.search),
        "isProposed": record.standing == "proposed",
        "replannedFrom": record.replanned_from and record.replanned_from[0],
        "progress": standing.progress if record.search else [],
        "unwritten": desk.sync.unwritten.get(record.name, ""),
    }


def _outcome(record: Record, step: Step, digest: str | None) -> str:
    """As it was when the step was made. A file from elsewhere is not taken at its word."""
    response = step.response
    if not response.HasField("schedule"):
        if record.search:
            return ""
        return "no plan exists" if response.status == STATUS_INFEASIBLE else "no plan"
    if not step.digest:
        return ""
    made_for = record.yard_digest if response.HasField("replanning") else step.digest
    if made_for and made_for != digest:
        return "yard changed"
    return duration(response.objective) if response.HasField("objective") else "clashes"
