"""The machines of one rail through time: their lines, passes, downtimes and labels."""

import math
from collections.abc import Iterable
from typing import Any

from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.transforms import Affine2D

from bucketwheel.client.charts import palette
from bucketwheel.client.charts.fonts import text_width
from bucketwheel.client.charts.labels import Point, Room
from bucketwheel.client.charts.palette import LIVERIES, Livery
from bucketwheel.client.charts.scene import Panel, Scene, Stretch, Track
from bucketwheel.client.charts.strips import draw_boxes
from bucketwheel.client.charts.wording import shortened

_LABEL_SIZE = 7.5
_MOST_LABELS = 120
# Beyond this many passes in a panel, labels stand off from the line and point at their pass.
_CROWD = 70


def machine_label(track: Track) -> str:
    return shortened(track.machine.id, 12)


def draw_tracks(axes: Axes, scene: Scene, panel: Panel) -> None:
    passes = [
        (move, livery)
        for track, livery in zip(panel.tracks, LIVERIES, strict=False)
        for move in track.moves
        if move.stockpile
    ]
    labeller = _Labeller(axes, crowded=len(passes) > _CROWD)
    stops = []
    for track, livery in zip(panel.tracks, LIVERIES, strict=False):
        _draw_moves(axes, track, livery, crowded=labeller.crowded)
        stops += [(stop, track, livery) for stop in draw_downtimes(axes, scene, track, livery)]
        for move in track.moves:
            labeller.avoid(move)
    _name_machines(axes, scene, panel)
    for stop, track, livery in stops[:_MOST_LABELS]:
        labeller.label(stop, f"{machine_label(track)} down", livery, distance=6)
    passes.sort(key=lambda entry: entry[0].start_time - entry[0].end_time)
    for move, livery in passes[:_MOST_LABELS]:
        labeller.label(move, shortened(move.stockpile, 16), livery)


def draw_line(axes: Axes, moves: Iterable[Stretch], **style: Any) -> None:
    axes.add_artist(Line2D(*_polyline(moves), **style))


def draw_passes(axes: Axes, passes: list[Stretch], livery: Livery, weight: float) -> None:
    ends = _polyline(passes, apart=True)
    layers = {livery.ink: weight} | ({livery.colour: 0.68 * weight} if livery.dashed else {})
    for colour, width in layers.items():
        axes.add_artist(Line2D(*ends, color=colour, lw=width, solid_capstyle="round", zorder=3))


def draw_deliveries(axes: Axes, passes: list[Stretch], livery: Livery, weight: float) -> None:
    axes.add_artist(Line2D(*_polyline(passes, apart=True), color=livery.ink, lw=weight, zorder=2.9))


def _draw_moves(axes: Axes, track: Track, livery: Livery, *, crowded: bool) -> None:
    dashes = (4, 2) if livery.dashed else ()
    weight, alpha = (0.5, 0.5) if crowded else (0.9, None)
    draw_line(axes, track.moves, color=livery.ink, lw=weight, alpha=alpha, dashes=dashes)
    passes = [move for move in track.moves if move.stockpile]
    draw_passes(axes, passes, livery, weight=2.6 if crowded else 3.6)
    if not crowded:
        # Without a dot at each end, two passes in a row would look like one.
        ends = _polyline(passes, apart=True)
        axes.add_artist(Line2D(*ends, color="white", lw=0, marker="o", ms=1.8, mew=0, zorder=3))


def _polyline(moves: Iterable[Stretch], *, apart: bool = False) -> tuple[list[float], list[float]]:
    """Times and positions, with a NaN wherever the pen lifts."""
    times, positions = [math.nan], [math.nan]
    for move in moves:
        if apart or (move.start_time, move.start_position) != (times[-1], positions[-1]):
            times += [math.nan, move.start_time]
            positions += [math.nan, move.start_position]
        times.append(move.end_time)
        positions.append(move.end_position)
    return times, positions


def draw_downtimes(axes: Axes, scene: Scene, track: Track, livery: Livery) -> list[Stretch]:
    first, last = scene.times
    stops = [
        Stretch(max(down.start_time, first), min(down.end_time, last), down.position, down.position)
        for down in track.machine.downtimes
        if down.start_time < last and down.end_time > first
    ]
    low, high = axes.get_ylim()
    half = 4 * (high - low) / axes.bbox.height
    bands = [(stop.start_time, stop.end_time, low, high) for stop in stops]
    draw_boxes(axes, bands, facecolor=palette.MUTED, alpha=0.09, zorder=0.5)
    blocks = [(start, end, place - half, place + half) for start, end, place, *_ in stops]
    draw_boxes(axes, blocks, facecolor=livery.tint, edgecolor=livery.ink, hatch="/////")
    return stops


def _name_machines(axes: Axes, scene: Scene, panel: Panel) -> None:
    """At the end of each line, moved apart if the machines end side by side."""
    low, high = axes.get_ylim()
    ends = []
    for track in panel.tracks:
        last = next(
            (move for move in reversed(track.moves) if move.start_time <= scene.times[1]),
            track.moves[0],
        )
        ends.append(min(max((last.end_position - low) / (high - low), 0), 1))
    shortfall = max(0, 11 / axes.bbox.height - abs(ends[-1] - ends[0])) * (len(ends) - 1)
    for side, (track, end) in enumerate(zip(panel.tracks, ends, strict=True)):
        axes.text(
            1 + 4 / axes.bbox.width,
            end + (side - 0.5) * shortfall,
            machine_label(track),
            transform=axes.transAxes,
            color=LIVERIES[side].ink,
            size=9,
            weight="bold",
            va="center_baseline",
        )


class _Labeller:
    """Writes labels beside moves for as long as there is room."""

    def __init__(self, axes: Axes, *, crowded: bool) -> None:
        self.crowded = crowded
        self._axes = axes
        width, height = axes.bbox.size
        self._room = Room(width, height)
        self._to_points = axes.transLimits + Affine2D().scale(width, height)
        self._from_points = Affine2D().scale(1 / width, 1 / height) + axes.transAxes

    def avoid(self, move: Stretch) -> None:
        self._room.add_line(*self._ends(move), bold=bool(move.stockpile))

    def label(self, move: Stretch, text: str, livery: Livery, distance: float = 3) -> None:
        margin, stand_off = (8, 6) if self.crowded else (2, 0)
        size = text_width(text, _LABEL_SIZE) + margin, _LABEL_SIZE + margin / 2
        spot = self._room.claim(*self._ends(move), size, distance + stand_off)
        if spot is None:
            return
        backing = {"facecolor": "white", "linewidth": 0, "pad": 0.5, "alpha": 0.9}
        self._axes.text(
            *spot.centre,
            text,
            transform=self._from_points,
            color=livery.ink,
            size=_LABEL_SIZE,
            ha="center",
            va="center_baseline",
            bbox=backing if spot.covers_line or self.crowded else None,
            zorder=2.8,
        )
        if self.crowded:
            across, up = zip(spot.anchor, spot.centre, strict=True)
            leader = Line2D(across, up, color=palette.MUTED, lw=0.4, transform=self._from_points)
            self._axes.add_artist(leader)

    def _ends(self, move: Stretch) -> tuple[Point, Point]:
        start, end = self._to_points.transform(
            [(move.start_time, move.start_position), (move.end_time, move.end_position)]
        ).tolist()
        return start, end
