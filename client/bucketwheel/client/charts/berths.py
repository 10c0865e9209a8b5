"""The quay through time: a row for each berth with its vessels, and one for each tide."""

from collections.abc import Iterable
from typing import Any

from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from bucketwheel.client.charts import palette
from bucketwheel.client.charts.fonts import fitted
from bucketwheel.client.charts.ground import clipped
from bucketwheel.client.charts.pads import CLOSURE_STYLE
from bucketwheel.client.charts.scene import Scene
from bucketwheel.client.charts.strips import Box, draw_boxes
from bucketwheel.client.charts.visits import idle_berths, outages_of, tides_of
from bucketwheel.client.charts.wording import titled
from bucketwheel.client.spans import Span

SAILING_STYLE: dict[str, Any] = {
    "color": palette.INK,
    "lw": 0,
    "marker": ">",
    "ms": 5.5,
    "mew": 0.4,
    "mec": "white",
}


def row_titles(scene: Scene) -> list[str]:
    tides = tides_of(scene.instance, scene.times) if scene.berths else ()
    return [
        *(titled("Berth", name) for name in scene.berth_names),
        *(titled("Tide", name) for name in tides),
    ]


def draw_berths(axes: Axes, scene: Scene) -> None:
    def boxes(spans: Iterable[tuple[Span, int]], half: float) -> list[Box]:
        shown = ((clipped(span, scene.times), row) for span, row in spans)
        return [(*span, row - half, row + half) for span, row in shown if span]

    titles = row_titles(scene)
    axes.set_ylim(len(titles) - 0.5, -0.5)
    _draw_tides(axes, scene)
    draw_boxes(axes, boxes(outages_of(scene.instance, scene.times), 0.42), **CLOSURE_STYLE)
    loadings = [((stay.start_time, stay.end_time), berth) for stay, berth, _ in scene.visits]
    draw_boxes(
        axes, boxes(idle_berths(scene.instance, scene.visits), 0.09), facecolor=palette.MUTED
    )
    style = {"facecolor": palette.NEUTRAL, "edgecolor": "white", "linewidth": 0.4}
    draw_boxes(axes, boxes(loadings, 0.42), **style)
    if scene.has_sailings:
        waits = (((stay.end_time, stay.sail_time), berth) for stay, berth, _ in scene.visits)
        draw_boxes(axes, boxes(waits, 0.22), facecolor=palette.TIDE)
        _draw_sailings(axes, scene)
    size = 6 if scene.by_pad else 7.5
    if axes.bbox.height / len(titles) < size + 2:
        axes.set_ylabel("Berths")
        return
    axes.set_yticks(range(len(titles)), titles)
    first, last = axes.get_xlim()
    for visit, (loading, berth) in zip(scene.visits, loadings, strict=True):
        start, end = clipped(loading, scene.times) or (first, first)
        room = (end - start) / (last - first) * axes.bbox.width - 1
        if label := fitted(visit.vessel, room, size):
            axes.text((start + end) / 2, berth, label, ha="center", va="center_baseline", size=size)


def _draw_tides(axes: Axes, scene: Scene) -> None:
    """A window may be an instant, so each has a rim. A lone tide's run up behind the berths."""
    tides, (first, last) = tides_of(scene.instance, scene.times), scene.times
    for row, windows in enumerate(tides.values(), start=scene.berths):
        spans = [(max(start, first), min(end, last)) for start, end in windows]
        style = {"facecolor": palette.WATER, "edgecolor": palette.TIDE, "linewidth": 0.4}
        if len(tides) == 1:
            draw_boxes(
                axes, ((*span, -0.5, row) for span in spans), facecolor=palette.WATER, alpha=0.45
            )
        draw_boxes(axes, ((*span, row - 0.3, row + 0.3) for span in spans), **style)


def _draw_sailings(axes: Axes, scene: Scene) -> None:
    first, last = scene.times
    shown = [visit for visit in scene.visits if first <= visit.stay.sail_time <= last]
    times, berths = [visit.stay.sail_time for visit in shown], [visit.berth for visit in shown]
    axes.add_artist(Line2D(times, berths, clip_on=False, **SAILING_STYLE))
