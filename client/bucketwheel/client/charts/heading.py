"""The top of the chart: its title, the outcome in a line, and the key. Sizes are points."""

from matplotlib.artist import Artist
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from bucketwheel.client.charts import palette
from bucketwheel.client.charts.clocks import on_or_after
from bucketwheel.client.charts.pads import CLOSURE_STYLE
from bucketwheel.client.charts.scene import Scene
from bucketwheel.client.charts.visits import idle_berths
from bucketwheel.client.charts.wording import shortened
from bucketwheel.client.delays import mean_delay_name, mean_waits
from bucketwheel.client.timetable import duration

HEIGHT = 62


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
        ncols=len(key),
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
        key += [line("a machine's pass", 2.4), line("its track", 0.5)]
    if any(panel.closures for panel in scene.panels):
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
    return key
