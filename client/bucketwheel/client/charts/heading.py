"""The top of the chart: its title, the outcome in a line, and the key. Sizes are points."""

import math

from matplotlib.artist import Artist
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from bucketwheel.client.charts import palette
from bucketwheel.client.charts.berths import SAILING_STYLE
from bucketwheel.client.charts.clocks import on_or_after
from bucketwheel.client.charts.pads import CLOSURE_STYLE
from bucketwheel.client.charts.scene import Scene
from bucketwheel.client.charts.visits import idle_berths, outages_of, tides_of
from bucketwheel.client.charts.wording import shortened
from bucketwheel.client.delays import mean_delay_name, mean_waits
from bucketwheel.client.timetable import duration

_HEIGHT, _KEY_ROW, _KEY_COLUMNS = 62, 11, 8


def height_of(scene: Scene) -> float:
    return _HEIGHT + _KEY_ROW * (_key_rows(_key(scene)) - 1)


def _key_rows(key: list[Artist]) -> int:
    return math.ceil(len(key) / _KEY_COLUMNS)


def draw_heading(sheet: Figure, scene: Scene) -> None:
    across, up = sheet.bbox.size
    title = shortened(scene.instance.name, 48) or "Reclaimer schedule"
    sheet.text(14 / across, 1 - 24 / up, title, size=13, weight="bold")
    sheet.text(14 / across, 1 - 39 / up, _summary(scene), size=8.5, color=palette.MUTED)
    key = _key(scene)
    sheet.legend(
        handles=key,
        loc="upper left",
        bbox_to_anchor=(14 / across, 1 - 47 / up),
        ncols=math.ceil(len(key) / _key_rows(key)),
        frameon=False,
        labelcolor=palette.MUTED,
        fontsize=7.5,
        borderaxespad=0,
        borderpad=0,
        columnspacing=1.5,
        handlelength=1.6,
        handletextpad=0.6,
    )


def _summary(scene: Scene) -> str:
    summary = f"{scene.contents}. Done {on_or_after(scene, scene.finish)}."
    if scene.visits:
        delay = sum(mean_waits([visit.stay for visit in scene.visits]))
        summary += f" {mean_delay_name(scene.instance)} {duration(delay)}."
    return summary


def _key(scene: Scene) -> list[Artist]:
    def line(label: str, width: float) -> Line2D:
        return Line2D([], [], color=palette.LIVERIES[0].ink, linewidth=width, label=label)

    journeys = (
        "changing place or waiting" if scene.instance.ignore_travel else "travelling or waiting"
    )
    key: list[Artist] = [line("reclaiming", 3.6), line(journeys, 0.9)]
    if scene.by_pad:
        key = [Patch(facecolor=colour, label=phase) for phase, colour in palette.PHASES.items()]
        if scene.levels:
            dedicated = Patch(facecolor=palette.DEDICATED, label="dedicated stock")
            key = [*key, dedicated] if len(scene.levels) < len(scene.piles) else [dedicated]
        key.append(line("a pass that reclaims" if scene.deliveries else "a machine's pass", 2.4))
        key += [line("a delivery", 1.1)] if scene.deliveries else []
        key.append(line("a machine's track" if scene.deliveries else "its track", 0.5))
    if any(panel.closures for panel in scene.panels) or outages_of(scene.instance, scene.times):
        key.append(Patch(linewidth=0, label="closed"))
        key[-1].update(CLOSURE_STYLE)
    if any(track.machine.downtimes for panel in scene.panels for track in panel.tracks):
        style = {"facecolor": palette.GROUND, "edgecolor": palette.MUTED, "hatch": "/////"}
        key.append(Patch(linewidth=0, label="downtime"))
        key[-1].update(style)
    if idle_berths(scene.instance, scene.visits):
        key.append(
            Line2D([], [], color=palette.MUTED, linewidth=2, label="berth taken, no loading")
        )
    if tides_of(scene.instance, scene.times):
        key.append(
            Patch(facecolor=palette.WATER, edgecolor=palette.TIDE, lw=0.4, label="tide window")
        )
    if scene.has_sailings:
        key.append(
            Line2D(
                [],
                [],
                color=palette.TIDE,
                lw=4,
                solid_capstyle="butt",
                label="loaded, waiting to sail",
            )
        )
        key.append(Line2D([], [], label="sails", **SAILING_STYLE))
    return key
