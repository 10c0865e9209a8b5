"""The files that a planner hands on. They are those that the commands write."""

from collections.abc import Sequence
from pathlib import PurePath

from bucketwheel.client import (
    InvalidInputError,
    render_check_report,
    render_comparison,
    render_report,
)
from bucketwheel.client.extras import require_extra
from bucketwheel.client.files.json_files import to_json
from bucketwheel.client.files.writing.formats import EXTRAS, SCHEDULE_FORMATS
from bucketwheel.client.files.writing.work_lists import stacking_list_csv
from bucketwheel.client.files.writing.xlsx import workbook_bytes
from bucketwheel.client.files.writing.yard_sheets import instance_pages
from bucketwheel.web.planning.desk import Desk
from bucketwheel.web.planning.facts import StatedYard, facts_in
from bucketwheel.web.planning.judging import Judged
from bucketwheel.web.store.contents import yard_named
from bucketwheel.web.views.comparison import judged_pair, plans_of

_TITLES = {
    "html": " report.html",
    "xlsx": " work.xlsx",
    "csv": " work.csv",
    "stacking": " work.stacking.csv",
    "pdf": " chart.pdf",
    "json": ".json",
    "yard": " yard.xlsx",
}


def download(desk: Desk, names: Sequence[str], form: str) -> tuple[str, bytes]:
    """The file's name and content."""
    if form == "comparison":
        pair = judged_pair(desk, names)
        for judged in pair.values():
            _refuse_clashes(judged)
        return "comparison.html", render_comparison(plans_of(pair)).encode()
    if form not in _TITLES or len(names) != 1:
        raise InvalidInputError(f"expected one plan, and one of {', '.join(_TITLES)}")
    name, judged = PurePath(names[0]).stem + _TITLES[form], desk.judged(names[0])
    if form == "yard":
        yard = StatedYard(yard_named(desk.folder, desk.plans.named(names[0]).yard).instance, judged)
        yard.recall(facts_in(judged))
        return name, workbook_bytes(instance_pages(yard.instance))
    return name, _content(judged, form)


def _content(judged: Judged, form: str) -> bytes:
    instance, schedule = judged.instance, judged.schedule
    if form == "json":
        return to_json(judged.response)
    if form == "html" and judged.has_schedule and (judged.has_clashes or judged.is_by_hand):
        return render_check_report(instance, schedule, judged.verdict).encode()
    if form == "html":
        return render_report(instance, judged.response).encode()
    _refuse_clashes(judged)
    if not judged.has_schedule:
        raise InvalidInputError("there is no plan yet")
    if form == "stacking":
        return stacking_list_csv(instance, schedule) or b""
    if extra := EXTRAS.get(f".{form}"):
        require_extra(extra)
    return SCHEDULE_FORMATS[f".{form}"](instance, schedule)


def _refuse_clashes(judged: Judged) -> None:
    if judged.has_clashes:
        raise InvalidInputError("a plan with clashes is not handed on; mend it first")
