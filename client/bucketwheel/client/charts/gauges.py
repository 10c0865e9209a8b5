"""The strips under the panels that show an amount through time."""

from bisect import bisect_left, bisect_right
from operator import itemgetter

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Polygon

from bucketwheel.client.charts import palette
from bucketwheel.client.charts.scene import Scene
from bucketwheel.client.charts.usage import Usage
from bucketwheel.client.spans import Span


def draw_usage(axes: Axes, scene: Scene, usage: Usage) -> None:
    axes.set_ylim(0, usage.scale * 1.04)
    outline = (_level_outline if usage.is_level else _outline)(usage.steps, scene.times)
    fill = palette.LEVEL if usage.is_level else palette.GAUGE
    axes.add_artist(Polygon(outline, facecolor=fill, linewidth=0, alpha=0.75))
    axes.axhline(0, color=palette.RULE, linewidth=0.5, clip_on=False)
    if usage.limit:
        colour = palette.ALARM if usage.is_broken else palette.MUTED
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


def _level_outline(steps: list[tuple[float, float]], times: Span) -> list[tuple[float, float]]:
    minutes, amounts = zip(*steps, strict=True)
    ends = np.interp(times, minutes, amounts).tolist()
    inside = [step for step in steps if times[0] < step[0] < times[1]]
    return [(times[0], 0.0), (times[0], ends[0]), *inside, (times[1], ends[1]), (times[1], 0.0)]
