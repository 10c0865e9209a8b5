"""The page of one plan."""

from collections import defaultdict
from functools import partial
from typing import Any

from bucketwheel.client.cargo import tonnages
from bucketwheel.client.changes import changes_of
from bucketwheel.client.charts.clocks import clock_changes, is_dated, when
from bucketwheel.client.charts.scene import Scene
from bucketwheel.client.charts.visits import idle_berths
from bucketwheel.client.costs import costs_of, later
from bucketwheel.client.delays import causes_in, mean_waits, weight_of
from bucketwheel.client.report.marks import Mark
from bucketwheel.client.report.plan_data import plan_data
from bucketwheel.client.report.summary import Summary
from bucketwheel.client.report.templates import render
from bucketwheel.client.report.time_use import time_use
from bucketwheel.client.stacking import stacking_list
from bucketwheel.client.timetable import Job, local_moment, tonnes_of, work_list, zone_label
from bucketwheel.v1.schedule_pb2 import Schedule
from bucketwheel.v1.solver_service_pb2 import SolveResponse


def render_page(
    scene: Scene,
    schedule: Schedule | None,
    summary: Summary,
    marks: list[Mark],
    replanned: SolveResponse | None = None,
) -> str:
    instance = scene.instance
    jobs: dict[str, list[tuple[Job, float | None]]] = defaultdict(list)
    work = work_list(instance, schedule or Schedule())
    for job, tonnes in zip(work, tonnes_of(instance, work), strict=True):
        jobs[job.reclaimer].append((job, tonnes))
    return render(
        "page.html",
        styles="page tables drawings print",
        scripts="tables" if schedule is None else "report",
        scene=scene,
        summary=summary,
        marks=marks,
        plan=None if schedule is None else plan_data(scene, marks),
        jobs=jobs,
        stackings=stacking_list(instance, schedule or Schedule()),
        has_tonnes=bool(tonnages(instance)),
        has_parcels=any(vessel.parcels for vessel in instance.vessels),
        shown_causes=causes_in(instance, [visit.stay for visit in scene.visits]),
        mean_waits=mean_waits([visit.stay for visit in scene.visits]).rounded(),
        has_idle_berths=bool(idle_berths(instance, scene.visits)),
        calendar=_calendar(scene),
        when=partial(when, scene),
        time_use=time_use,
        weight_of=weight_of,
        **(_replanning(replanned) if replanned else {"costs": None}),
    )


def _replanning(response: SolveResponse) -> dict[str, Any]:
    """Changed decisions come first: a mere shift in time mostly follows from them."""
    changes = sorted(
        changes_of(response), key=lambda each: each.aspects.keys() <= {"time", "sailing"}
    )
    return {
        "changes": changes,
        "moved": sum(bool(each.aspects.keys() & {"place", "stacking"}) for each in changes),
        "costs": costs_of(response),
        "later": later,
        "departures": response.replanning.history.departures[::-1],
    }


def _calendar(scene: Scene) -> str:
    start = local_moment(scene.instance, 0)
    if not (start and is_dated(scene)):
        return "Times count from the start of the plan."
    zone = zone_label(scene.instance)
    times = "UTC" if zone == "UTC" else f"local, in {zone}"
    changes = clock_changes(scene)
    sentence = f"The plan starts on {start:%a %d %b %Y at %H:%M}; times are {times}."
    return " ".join([sentence, *changes[:2]])
