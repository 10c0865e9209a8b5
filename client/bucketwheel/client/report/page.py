"""The page of one plan."""

from collections import defaultdict
from functools import partial

from bucketwheel.client.charts.clocks import clock_changes, is_dated, when
from bucketwheel.client.charts.ground import drawable
from bucketwheel.client.charts.scene import Scene
from bucketwheel.client.charts.usage import draw_of
from bucketwheel.client.charts.visits import idle_berths
from bucketwheel.client.delays import mean_waits, weight_of
from bucketwheel.client.report.marks import Mark
from bucketwheel.client.report.plan_data import plan_data
from bucketwheel.client.report.summary import Summary
from bucketwheel.client.report.templates import render
from bucketwheel.client.report.time_use import time_use
from bucketwheel.client.timetable import Job, local_moment, work_list, zone_label
from bucketwheel.v1.instance_pb2 import Stockpile
from bucketwheel.v1.schedule_pb2 import Schedule

_DRAWING_SCRIPTS = (
    "plan drawing clocks view layout labels marks pads strips chart yard details actions events"
)


def render_page(
    scene: Scene, schedule: Schedule | None, summary: Summary, marks: list[Mark]
) -> str:
    instance = scene.instance
    jobs: dict[str, list[Job]] = defaultdict(list)
    for job in work_list(instance, schedule or Schedule()):
        jobs[job.reclaimer].append(job)
    stockpiles = {pile.id: pile for pile in instance.stockpiles}
    stacked = (pile for panel in scene.panels for pile in panel.piles if pile.stacking)
    return render(
        "page.html",
        styles="page tables drawings print",
        scripts="tables" if schedule is None else f"tables {_DRAWING_SCRIPTS}",
        scene=scene,
        summary=summary,
        marks=marks,
        plan=None if schedule is None else plan_data(scene, marks),
        jobs=jobs,
        stacked=sorted(stacked, key=lambda pile: pile.life),
        stockpiles=stockpiles,
        streams={pad: stream.id for stream in instance.stacker_streams for pad in stream.pads},
        mean_waits=mean_waits([visit.stay for visit in scene.visits]).rounded(),
        has_idle_berths=bool(idle_berths(instance, scene.visits)),
        calendar=_calendar(scene),
        when=partial(when, scene),
        draw_of=draw_of,
        tonnes_of=partial(_tonnes_of, stockpiles),
        time_use=time_use,
        weight_of=weight_of,
    )


def _tonnes_of(stockpiles: dict[str, Stockpile], job: Job) -> float:
    """A piece of a stockpile has its share."""
    pile = stockpiles.get(job.stockpile)
    share = abs(job.end_position - job.start_position) / pile.length if pile else 0.0
    return pile.tonnes * share if pile and drawable(share) else 0.0


def _calendar(scene: Scene) -> str:
    start = local_moment(scene.instance, 0)
    if not (start and is_dated(scene)):
        return "Times count from the start of the plan."
    zone = zone_label(scene.instance)
    times = "UTC" if zone == "UTC" else f"local, in {zone}"
    changes = clock_changes(scene)
    sentence = f"The plan starts on {start:%a %d %b %Y at %H:%M}; times are {times}."
    return " ".join([sentence, *changes[:2]])
