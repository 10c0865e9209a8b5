"""A comparison in words, for the terminal and as a page."""

from collections import Counter
from collections.abc import Callable, Sequence
from typing import NamedTuple

from bucketwheel.client.changes import Aspect, Change
from bucketwheel.client.charts.wording import counted
from bucketwheel.client.comparison import Comparison, Plan, objective_name
from bucketwheel.client.delays import CAUSES, Stay, Waits, mean_waits
from bucketwheel.client.report.templates import render
from bucketwheel.client.timetable import clock, duration, in_clock_time, local_moment, zone_label
from bucketwheel.v1.solver_service_pb2 import STATUS_INFEASIBLE, STATUS_OPTIMAL

_KINDS: dict[Aspect, str] = {
    "added": "new",
    "dropped": "dropped",
    "machine": "to another machine",
    "order": "out of turn",
    "direction": "in the other direction",
    "place": "to another place",
    "stacking": "stacked at another time",
    "time": "reclaimed at another time",
    "berth": "to another berth",
    "sailing": "sailing at another time",
}


class Difference(NamedTuple):
    """A vessel's delay in one plan."""

    delay: str
    change: str
    """From the first plan, such as "+2 h". Empty if there is none."""


def comparison_page(comparison: Comparison) -> str:
    delays = (stay.delay for stays in comparison.stays.values() for stay in stays if stay)
    return render(
        "comparison.html",
        styles="page tables print",
        scripts="tables",
        comparison=comparison,
        figures=figure_rows(comparison),
        longest=max(delays, default=0),
        differences=differences,
        reasons=reasons(comparison),
        moves_in_brief=moves_in_brief,
    )


def figure_rows(comparison: Comparison) -> dict[str, list[str]]:
    """By label, a cell for each plan. Rows that would be empty are left out."""
    plans = comparison.plans

    def row(cell: Callable[[Plan], str]) -> list[str]:
        return [cell(plan) if plan.response.HasField("schedule") else "" for plan in plans]

    rows = {"Status": [_status(plan) for plan in plans]}
    for number, plan in enumerate(plans):
        cells = rows.setdefault(objective_name(plan.instance), [""] * len(plans))
        if plan.response.HasField("objective"):
            cells[number] = duration(plan.response.objective)
    rows["Lower bound"] = row(lambda plan: duration(plan.response.lower_bound))
    rows |= _wait_rows(comparison)
    if len({plan.instance.plan_start.ToSeconds() for plan in plans}) > 1:
        rows["Starts"] = row(lambda plan: _moment(plan, 0))
    rows["All is done"] = row(lambda plan: _moment(plan, plan.response.schedule.makespan))
    rows["Time zone"] = row(
        lambda plan: zone_label(plan.instance) if plan.instance.HasField("plan_start") else ""
    )
    return {label: cells for label, cells in rows.items() if any(cells)}


def differences(stays: Sequence[Stay | None]) -> list[Difference]:
    first = stays[0]
    cells = []
    for stay in stays:
        gain = stay.delay - first.delay if stay and first else 0.0
        change = "+" * (gain > 0) + duration(gain) if abs(gain) >= 0.5 else ""
        cells.append(Difference(duration(stay.delay) if stay else "-", change))
    return cells


def reasons(comparison: Comparison) -> list[str]:
    """Why plans have no schedule."""
    return [
        f"{name}: {' '.join(in_clock_time(instance, response.explanation).splitlines())}"
        for name, instance, response in comparison.plans
        if response.explanation
    ]


def moves_in_brief(changes: Sequence[Change]) -> str:
    if not changes:
        return "Nothing moved."
    counts = Counter(aspect for change in changes for aspect in change.aspects)
    subject, wording = counted(len(changes), "stockpile"), _KINDS
    if any(change.delivery or change.parcel for change in changes):
        subject, wording = (
            counted(len(changes), "pass", "passes"),
            _KINDS | {"time": "at another time"},
        )
    kinds = ", ".join(
        f"{counts[kind]:,} {words}" for kind, words in wording.items() if counts[kind]
    )
    return f"{subject} changed: {kinds}."


def _status(plan: Plan) -> str:
    response = plan.response
    if not response.HasField("schedule"):
        return "no plan exists" if response.status == STATUS_INFEASIBLE else "no plan found"
    return "optimal" if response.status == STATUS_OPTIMAL else "feasible"


def _wait_rows(comparison: Comparison) -> dict[str, list[str]]:
    means: list[Waits | None] = []
    for stays in zip(*comparison.stays.values(), strict=True):
        own = [stay for stay in stays if stay]
        means.append(mean_waits(own).rounded() if own else None)
    return {
        f"Mean wait {words}": [duration(getattr(mean, cause)) if mean else "" for mean in means]
        for cause, words in CAUSES.items()
        if any(mean and getattr(mean, cause) for mean in means)
    }


def _moment(plan: Plan, minute: float) -> str:
    if local_moment(plan.instance, minute):
        return clock(plan.instance, minute)
    return f"after {duration(minute)}" if minute else ""
