"""One plan: its picture, its verdict, and what its last step cost."""

from contextlib import suppress

from bucketwheel.client import FileError
from bucketwheel.client.changes import changes_between
from bucketwheel.client.charts.wording import counted, printable, shortened
from bucketwheel.client.comparison import objective_name
from bucketwheel.client.report.marks import marks_of
from bucketwheel.client.report.plan_data import plan_data
from bucketwheel.client.report.side_by_side import moves_in_brief
from bucketwheel.client.report.summary import Summary, solve_summary
from bucketwheel.client.timetable import in_clock_time
from bucketwheel.web.planning.desk import Desk
from bucketwheel.web.planning.facts import facts_in
from bucketwheel.web.planning.judging import Judged
from bucketwheel.web.store.contents import yard_named
from bucketwheel.web.store.history import Record, Step
from bucketwheel.web.views.costs import cost_of
from bucketwheel.web.views.listing import Json, version_of
from bucketwheel.web.views.proposal import proposal_view
from bucketwheel.web.views.subjects import handles_of

_LONGEST_CLASH = 400


def plan_view(desk: Desk, name: str) -> Json:
    record = desk.plans.named(name)
    standing = desk.searches.standing(record)
    step = standing.step
    version = version_of(desk, record, step)  # first, in case the yard is saved meanwhile
    judged = desk.judge.judged(record.yard, step)
    later, response = desk.history.next_step(record), judged.response
    summary = _summary(record, judged)
    view = {
        "name": name,
        "yard": record.yard,
        "version": version,
        "step": record.step,
        "isSolving": bool(record.search),
        "isPinnedSearch": bool(record.search and record.search.is_pinned),
        "tone": summary.tone,
        "headline": printable(summary.headline),
        "detail": [printable(line) for line in summary.detail.strip().splitlines()],
        "warnings": [printable(warning) for warning in summary.warnings],
        "trouble": [printable(line) for line in _trouble(desk, record)],
        "hasTypedFacts": any(facts_in(judged)),
        "objectiveName": objective_name(judged.instance),
        "objective": judged.verdict.objective if judged.verdict.HasField("objective") else None,
        "bound": response.lower_bound if response.HasField("lower_bound") else None,
        "progress": standing.progress,
        "undo": printable(step.label) if step.parent else None,
        "redo": later and printable(later.label),
        "pins": sorted(step.pins),
        "drawing": None,
        "cost": None,
        "proposal": proposal_view(desk, record, judged) if record.standing == "proposed" else None,
    }
    if judged.has_schedule:
        scene = judged.scene
        data = plan_data(scene, marks_of(scene, judged.verdict.violations))
        view["drawing"] = {"data": data, "handles": handles_of(scene)}
        view["cost"] = _cost(desk, record, step, judged)
    return view


def _summary(record: Record, judged: Judged) -> Summary:
    if judged.has_clashes:
        clashes = counted(len(judged.verdict.violations), "clash", "clashes")
        first = in_clock_time(judged.instance, judged.verdict.violations[0].message)
        return Summary(
            "bad", f"This plan cannot be run: {clashes}.", shortened(first, _LONGEST_CLASH)
        )
    if not judged.has_schedule and record.search:
        return Summary("fair", "Looking for a first plan…", "")
    if not judged.has_schedule and not judged.response.status:
        return Summary("fair", "There is no plan.", "")
    return solve_summary(judged.scene, judged.response)


def _trouble(desk: Desk, record: Record) -> list[str]:
    """A replanned plan is checked against its own remainder, which does not follow the workbook."""
    lines = record.trouble.splitlines()
    with suppress(FileError):
        if record.yard_digest not in ("", yard_named(desk.folder, record.yard).digest):
            lines.append(f"{record.yard} has changed since. Replan, in The day, to take that in.")
    return lines


def _cost(desk: Desk, record: Record, step: Step, judged: Judged) -> Json | None:
    if not step.parent or (parent := desk.history.step(step.parent)).response == step.response:
        return None
    before = desk.judge.judged(record.yard, parent)
    if not before.has_schedule or before.instance != judged.instance:
        return None
    plans = (before.instance, before.schedule), (judged.instance, judged.schedule)
    moved = "" if judged.is_by_hand else moves_in_brief(changes_between(*plans))
    return cost_of(before, judged) | {"moved": moved}
