"""The strips under the panels: berths with their vessels, and the use of ground and streams."""

from bisect import bisect_left, bisect_right
from operator import itemgetter

from matplotlib.axes import Axes
from matplotlib.patches import Polygon

from bucketwheel.client.charts import palette
from bucketwheel.client.charts.fonts import fitted
from bucketwheel.client.charts.ground import Span, clipped
from bucketwheel.client.charts.scene import Scene
from bucketwheel.client.charts.strips import Box, draw_boxes
from bucketwheel.client.charts.usage import Usage
from bucketwheel.client.charts.visits import idle_berths


def draw_berths(axes: Axes, scene: Scene) -> None:
    def boxes(spans: list[tuple[Span, int]], half: float) -> list[Box]:
        shown = ((clipped(span, scene.times), berth) for span, berth in spans)
        return [(*span, berth - half, berth + half) for span, berth in shown if span]

    axes.set_ylim(scene.berths - 0.5, -0.5)
    loadings = [
        ((visit.stay.start_time, visit.stay.end_time), visit.berth) for visit in scene.visits
    ]
    draw_boxes(
        axes, boxes(idle_berths(scene.instance, scene.visits), 0.09), facecolor=palette.MUTED
    )
    style = {"facecolor": palette.NEUTRAL, "edgecolor": "white", "linewidth": 0.4}
    draw_boxes(axes, boxes(loadings, 0.42), **style)
    size = 6 if scene.by_pad else 7.5
    if axes.bbox.height / scene.berths < size + 2:
        axes.set_ylabel("Berths")
        return
    axes.set_yticks(range(scene.berths), [f"Berth {berth + 1}" for berth in range(scene.berths)])
    first, last = axes.get_xlim()
    for visit, (loading, berth) in zip(scene.visits, loadings, strict=True):
        start, end = clipped(loading, scene.times) or (first, first)
        room = (end - start) / (last - first) * axes.bbox.width - 1
        if label := fitted(visit.vessel, room, size):
            axes.text((start + end) / 2, berth, label, ha="center", va="center_baseline", size=size)


def draw_usage(axes: Axes, scene: Scene, usage: Usage) -> None:
    axes.set_ylim(0, usage.scale * 1.04)
    outline = _outline(usage.steps, scene.times)
    axes.add_artist(Polygon(outline, facecolor=palette.GAUGE, linewidth=0, alpha=0.75))
    axes.axhline(0, color=palette.RULE, linewidth=0.5, clip_on=False)
    if usage.limit:
        is_broken = usage.peak > usage.limit * 1.001
        colour = palette.ALARM if is_broken else palette.MUTED
        axes.axhline(usage.limit, color=colour, linewidth=0.5, dashes=(4, 4))
    left = -5 / axes.bbox.width
    axes.text(left, 0.56, usage.name, transform=axes.transAxes, ha="right", size=7)
    caption = axes.text(left, 0.08, usage.caption, transform=axes.transAxes, ha="right", size=6)
    caption.set_color(palette.MUTED)


def _outline(steps: list[tuple[float, float]], times: Span) -> list[tuple[float, float]]:
    first, last = times
    low = bisect_right(steps, first, key=itemgetter(0))
    amount = steps[low - 1][1] if low else 0.0
    corners = [(first, 0.0), (first, amount)]
    for minute, following in steps[low : bisect_left(steps, last, key=itemgetter(0))]:
        corners += [(minute, amount), (minute, following)]
        amount = following
    return [*corners, (last, amount), (last, 0.0)]
