"""The layout of the chart: heading, panels, berths, usage and time axis. Sizes are points."""

import math
from collections.abc import Sequence
from dataclasses import replace
from statistics import median

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from bucketwheel.client.charts import heading, palette
from bucketwheel.client.charts.berths import draw_berths, row_titles
from bucketwheel.client.charts.clocks import axis_title
from bucketwheel.client.charts.fonts import text_width
from bucketwheel.client.charts.gauges import draw_usage
from bucketwheel.client.charts.ground import clipped
from bucketwheel.client.charts.pads import draw_pad
from bucketwheel.client.charts.scene import Scene
from bucketwheel.client.charts.strips import draw_pads, pad_width
from bucketwheel.client.charts.time_axis import time_ticks
from bucketwheel.client.charts.tracks import draw_tracks, machine_label
from bucketwheel.client.charts.usage import Usage, usages_of
from bucketwheel.client.spans import Span

_WIDTH, _UPPER_AXIS, _FOOT = 760, 20, 46
_ABOVE_RAIL, _ABOVE_PAD, _ABOVE_BERTHS, _BESIDE_PADS = 18, 16, 10, 6
_USAGE_HEIGHT, _ABOVE_USAGE = 17, 6
# A typical stockpile is wide enough for its name if a page lasts this many times as long as it.
_LIVES_A_PAGE = 16
_PASSES_A_PAGE = 120
"""Where stockpiles stay, or trains come, it is the passes that need the room."""
_SAILINGS_A_PAGE = 30
_MOST_PAGES = 6


def pages_of(scene: Scene) -> list[Span]:
    """The plan's time, in as many equal parts as it needs to be read."""
    first, last = scene.times
    lives = [
        life[1] - life[0]
        for pile in scene.piles
        if scene.by_pad and not pile.dedicated and (life := clipped(pile.life, scene.times))
    ]
    count = 1
    if len(lives) > 2 * _LIVES_A_PAGE:
        count = min(math.ceil((last - first) / median(lives) / _LIVES_A_PAGE), _MOST_PAGES)
    if scene.deliveries or scene.levels:
        passes = scene.deliveries + sum(len(vessel.parcels) for vessel in scene.instance.vessels)
        count = max(count, min(math.ceil(passes / _PASSES_A_PAGE), _MOST_PAGES))
    if scene.by_pad and scene.has_sailings:
        count = max(count, min(math.ceil(len(scene.visits) / _SAILINGS_A_PAGE), _MOST_PAGES))
    length = (last - first) / count
    return [(first + page * length, first + (page + 1) * length) for page in range(count)]


def draw_sheet(scene: Scene, pages: Sequence[Span] = ()) -> Figure:
    """The given parts of the plan's time, or else all of them, one under the other."""
    pages, usages = pages or pages_of(scene), usages_of(scene)
    head = heading.height_of(scene)
    height = head + len(pages) * _page_height(scene, usages)
    sheet = Figure(figsize=(_WIDTH / 72, height / 72), dpi=72)
    heading.draw_heading(sheet, scene)
    for number, times in enumerate(pages):
        top = height - head - number * _page_height(scene, usages)
        _draw_page(_Column(sheet, replace(scene, times=times), top), usages)
    return sheet


class _Column:
    """Hands out the axes of a page, row by row from the top."""

    def __init__(self, sheet: Figure, scene: Scene, top: float) -> None:
        self.scene, self.ticks = scene, time_ticks(scene)
        self.left, self.right = 0.0, 0.0
        """The margins."""
        self._sheet, self._bottom, self._height = sheet, top, 0.0

    def next_row(self, gap: float, height: float) -> None:
        self._bottom, self._height = self._bottom - gap - height, height

    def timed_axes(self, *, grid: bool = True) -> Axes:
        axes = self.axes(self.left, _WIDTH - self.left - self.right)
        first, last = self.scene.times
        margin = (last - first) * 0.004
        axes.set_xlim(first - margin, last + margin)
        if grid:
            times = [end for tick in (first, *self.ticks) for end in (tick, tick, math.nan)]
            ends = [0, 1, math.nan] * (len(times) // 3)
            upright = axes.get_xaxis_transform()
            axes.plot(times, ends, transform=upright, color=palette.GRID, lw=0.6, zorder=0)
        return axes

    def axes(self, left: float, width: float) -> Axes:
        across, up = self._sheet.bbox.size
        frame = left / across, self._bottom / up, width / across, self._height / up
        axes = self._sheet.add_axes(frame)
        axes.set(xticks=[], yticks=[], frame_on=False, autoscale_on=False)
        axes.tick_params(length=0, pad=5)
        return axes


def _draw_page(column: _Column, usages: list[Usage]) -> None:
    scene = column.scene
    axes = _draw_by_pad(column, usages) if scene.by_pad else _draw_by_rail(column)
    if scene.berths:
        column.next_row(_ABOVE_BERTHS, _berths_height(scene))
        axes = column.timed_axes()
        draw_berths(axes, scene)
    for usage in usages:
        column.next_row(_ABOVE_USAGE, _USAGE_HEIGHT)
        axes = column.timed_axes()
        draw_usage(axes, scene, usage)
    axes.set_xticks(list(column.ticks), list(column.ticks.values()))
    axes.set_xlabel(axis_title(scene))


def _draw_by_pad(column: _Column, usages: list[Usage]) -> Axes:
    scene = column.scene
    labels = (text_width(text, 7) for usage in usages for text in (usage.name, usage.caption))
    column.left, column.right = (
        max(_position_margin(scene), _quay_margin(scene), max(labels) + 17),
        26,
    )
    # The sheet is tall, so it has the time at its top as well.
    column.next_row(_UPPER_AXIS, 1)
    axes = column.timed_axes(grid=False)
    axes.set_xticks(list(column.ticks), list(column.ticks.values()))
    axes.tick_params(labeltop=True, labelbottom=False, pad=0)
    for pad in scene.pads:
        column.next_row(_ABOVE_PAD, _panel_height(scene))
        axes = column.timed_axes()
        draw_pad(axes, scene, pad)
    return axes


def _draw_by_rail(column: _Column) -> Axes:
    scene = column.scene
    margin, height = _position_margin(scene), _panel_height(scene)
    pads_width = pad_width(scene) * max(len(panel.pads) for panel in scene.panels)
    names = [machine_label(track) for panel in scene.panels for track in panel.tracks]
    margin = max(margin, _quay_margin(scene) - pads_width - _BESIDE_PADS)
    column.left = margin + pads_width + _BESIDE_PADS
    column.right = max(34, *(text_width(name, 10) + 16 for name in names))
    for panel in scene.panels:
        column.next_row(_ABOVE_RAIL, height)
        pads, axes = column.axes(margin, pads_width), column.timed_axes()
        draw_pads(pads, scene, panel)
        axes.set_ylim(pads.get_ylim())
        axes.hlines(pads.get_yticks(), *scene.times, color=palette.GRID, linewidth=0.6, zorder=0)
        draw_tracks(axes, scene, panel)
    return axes


def _position_margin(scene: Scene) -> float:
    return max(56, 32 + text_width(f"{scene.positions[1]:,.0f}", 8))


def _quay_margin(scene: Scene) -> float:
    return max((text_width(title, 8) + 12 for title in row_titles(scene)), default=0)


def _panel_count(scene: Scene) -> int:
    return len(scene.pads if scene.by_pad else scene.panels)


def _panel_height(scene: Scene) -> float:
    return {1: 330, 2: 205}.get(_panel_count(scene), 130 if scene.by_pad else 170)


def _berths_height(scene: Scene) -> float:
    return min((11 if scene.by_pad else 17) * len(row_titles(scene)), 170)


def _page_height(scene: Scene, usages: list[Usage]) -> float:
    gap = _ABOVE_PAD if scene.by_pad else _ABOVE_RAIL
    berths = _ABOVE_BERTHS + _berths_height(scene) if scene.berths else 0
    strips = berths + len(usages) * (_ABOVE_USAGE + _USAGE_HEIGHT)
    axes = _FOOT + (_UPPER_AXIS + 1 if scene.by_pad else 0)
    return _panel_count(scene) * (gap + _panel_height(scene)) + strips + axes
