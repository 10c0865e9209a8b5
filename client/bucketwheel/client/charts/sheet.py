"""The layout of the chart: a heading, a panel for each rail, and the berths. Sizes are points."""

from statistics import fmean

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from bucketwheel.client.charts import palette
from bucketwheel.client.charts.fonts import text_width
from bucketwheel.client.charts.scene import Scene
from bucketwheel.client.charts.strips import draw_berths, draw_pads, pad_width
from bucketwheel.client.charts.time_axis import time_axis
from bucketwheel.client.charts.tracks import draw_tracks, machine_label
from bucketwheel.client.charts.wording import shortened
from bucketwheel.client.timetable import clock, figure

_WIDTH = 760
_HEADING, _FOOT = 46, 46
_ABOVE_PANEL, _ABOVE_BERTHS, _BESIDE_PADS = 22, 12, 6


def draw_sheet(scene: Scene) -> Figure:
    panel_height = {1: 330, 2: 205}.get(len(scene.panels), 170)
    berths_height = min(17 * scene.berths, 170)
    top = _FOOT + len(scene.panels) * (panel_height + _ABOVE_PANEL)
    top += berths_height + _ABOVE_BERTHS if scene.berths else 0
    sheet = Figure(figsize=(_WIDTH / 72, (top + _HEADING) / 72), dpi=72)
    _draw_heading(sheet, scene)

    margin = max(56, 32 + text_width(f"{scene.positions[1]:,.0f}", 8))
    pads_width = pad_width(scene) * max(len(panel.pads) for panel in scene.panels)
    left = margin + pads_width + _BESIDE_PADS
    names = [machine_label(track) for panel in scene.panels for track in panel.tracks]
    width = _WIDTH - left - max(34, *(text_width(name, 10) + 16 for name in names))
    for panel in scene.panels:
        top -= _ABOVE_PANEL + panel_height
        pads = _axes(sheet, margin, top, pads_width, panel_height)
        draw_pads(pads, scene, panel)
        axes = _timed(_axes(sheet, left, top, width, panel_height), scene)
        axes.set_ylim(pads.get_ylim())
        axes.hlines(pads.get_yticks(), *scene.times, color=palette.GRID, linewidth=0.6, zorder=0)
        draw_tracks(axes, scene, panel)
    if scene.berths:
        axes = _timed(_axes(sheet, left, _FOOT, width, berths_height), scene)
        draw_berths(axes, scene)
    title, ticks = time_axis(scene)
    axes.set_xticks(list(ticks), list(ticks.values()))
    axes.set_xlabel(title)
    return sheet


def _axes(sheet: Figure, left: float, bottom: float, width: float, height: float) -> Axes:
    across, up = sheet.bbox.size
    axes = sheet.add_axes((left / across, bottom / up, width / across, height / up))
    axes.set(xticks=[], yticks=[], frame_on=False, autoscale_on=False)
    axes.tick_params(length=0, pad=5)
    return axes


def _timed(axes: Axes, scene: Scene) -> Axes:
    first, last = scene.times
    margin = (last - first) * 0.004
    axes.set_xlim(first - margin, last + margin)
    axes.vlines(
        [first, *time_axis(scene)[1]],
        0,
        1,
        transform=axes.get_xaxis_transform(),
        color=palette.GRID,
        linewidth=0.6,
        zorder=0,
    )
    return axes


def _draw_heading(sheet: Figure, scene: Scene) -> None:
    across, up = sheet.bbox.size
    title = shortened(scene.instance.name, 48) or "Reclaimer schedule"
    sheet.text(14 / across, 1 - 24 / up, title, size=13, weight="bold")
    sheet.text(14 / across, 1 - 39 / up, _summary(scene), size=8.5, color=palette.MUTED)
    key: list[Line2D | Patch] = [
        Line2D([], [], color=palette.MUTED, linewidth=3.6, label="reclaiming"),
        Line2D([], [], color=palette.MUTED, linewidth=0.9, label="travelling or waiting"),
    ]
    if any(track.machine.downtimes for panel in scene.panels for track in panel.tracks):
        key.append(
            Patch(
                facecolor=palette.GROUND,
                edgecolor=palette.MUTED,
                hatch="/////",
                linewidth=0,
                label="downtime",
            )
        )
    sheet.legend(
        handles=key,
        loc="upper right",
        bbox_to_anchor=(1 - 22 / across, 1 - (_HEADING - 2) / up),
        ncols=len(key),
        frameon=False,
        labelcolor=palette.MUTED,
    )


def _summary(scene: Scene) -> str:
    done = f"{figure(scene.finish)} min"
    if scene.instance.HasField("plan_start"):
        done += f", on {clock(scene.instance, scene.finish)}"
    summary = f"{scene.contents}. Done after {done}."
    if scene.visits:
        summary += f" Mean vessel delay {figure(fmean(visit.delay for visit in scene.visits))} min."
    return summary
