"""The strips along the two axes: pads with their stockpiles, and berths with their vessels."""

from collections.abc import Iterable

from matplotlib.axes import Axes
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from matplotlib.ticker import MaxNLocator

from bucketwheel.client.charts import palette
from bucketwheel.client.charts.fonts import text_width
from bucketwheel.client.charts.scene import Panel, Pile, Scene
from bucketwheel.client.charts.wording import shortened

_PILE_TEXT, _VESSEL_TEXT = 6.5, 7.5
_PAD_MARGIN = 0.04

Box = tuple[float, float, float, float]
"""Left, right, bottom and top."""


def draw_boxes(axes: Axes, boxes: Iterable[Box], **style: object) -> None:
    """As one path, which keeps thousands of boxes quick to draw and small in an SVG."""
    corners = [
        corner
        for left, right, bottom, top in boxes
        for corner in ((left, bottom), (right, bottom), (right, top), (left, top), (left, bottom))
    ]
    if corners:
        codes = [Path.MOVETO, Path.LINETO, Path.LINETO, Path.LINETO, Path.CLOSEPOLY]
        patch = PathPatch(Path(corners, codes * (len(corners) // 5)), linewidth=0)
        patch.update(style)
        axes.add_artist(patch)


def pad_width(scene: Scene) -> float:
    """Points enough for the stockpiles' names."""
    names = (_pile_label(pile) for panel in scene.panels for pile in panel.piles)
    return max(28, max((text_width(name, _PILE_TEXT) for name in names), default=0) + 7)


def draw_pads(axes: Axes, scene: Scene, panel: Panel) -> None:
    low, high = scene.positions
    ticks = MaxNLocator(7, steps=[1, 2, 5, 10]).tick_values(low, high)
    ticks = [tick for tick in ticks if low <= tick <= high]
    axes.set_yticks(ticks, [f"{tick:z,.10g}" for tick in ticks])
    margin = (high - low) * 0.02
    axes.set(xlim=(0, len(panel.pads)), ylim=(low - margin, high + margin), ylabel="Position (m)")
    width = axes.bbox.width / len(panel.pads)
    for column, pad in enumerate(panel.pads):
        ground = column + _PAD_MARGIN, column + 1 - _PAD_MARGIN, 0, scene.instance.pad_length
        draw_boxes(axes, [ground], facecolor=palette.GROUND)
        name = f"Pad {pad}" if len(pad) <= 1 else shortened(pad, max(3, int(width / 5.5)))
        axes.text(column + 0.5, high + 1.5 * margin, name, ha="center", va="bottom", size=7.5)
        _draw_piles(axes, column, [pile for pile in panel.piles if pile.pad == pad])


def _draw_piles(axes: Axes, column: int, piles: list[Pile]) -> None:
    low, high = axes.get_ylim()
    point = (high - low) / axes.bbox.height
    tints = {None: palette.NEUTRAL} | dict(enumerate(livery.tint for livery in palette.LIVERIES))
    for side, tint in tints.items():
        boxes = []
        for pile in piles:
            if pile.side == side:
                # A hairline parts stockpiles that touch.
                seam = min(0.35 * point, (pile.end - pile.start) / 10)
                sides = column + _PAD_MARGIN, column + 1 - _PAD_MARGIN
                boxes.append((*sides, pile.start + seam, pile.end - seam))
        draw_boxes(axes, boxes, facecolor=tint, snap=False)
    for pile in piles:
        middle = (pile.start + pile.end) / 2
        if pile.end - pile.start >= _PILE_TEXT * point and low < middle < high:
            label = _pile_label(pile)
            axes.text(
                column + 0.5, middle, label, ha="center", va="center_baseline", size=_PILE_TEXT
            )


def _pile_label(pile: Pile) -> str:
    return shortened(pile.id, 10)


def draw_berths(axes: Axes, scene: Scene) -> None:
    axes.set_ylim(scene.berths - 0.5, -0.5)
    boxes = [
        (visit.start_time, visit.end_time, visit.berth - 0.4, visit.berth + 0.4)
        for visit in scene.visits
    ]
    draw_boxes(axes, boxes, facecolor=palette.NEUTRAL, edgecolor="white", linewidth=0.6)
    if axes.bbox.height / scene.berths < _VESSEL_TEXT + 2:
        axes.set_ylabel("Berths")
        return
    axes.set_yticks(range(scene.berths), [f"Berth {berth + 1}" for berth in range(scene.berths)])
    first, last = axes.get_xlim()
    for visit in scene.visits:
        room = (visit.end_time - visit.start_time) / (last - first) * axes.bbox.width - 2
        labels = (shortened(visit.vessel, limit) for limit in (24, 16, 12, 9, 7))
        label = next((text for text in labels if text_width(text, _VESSEL_TEXT) <= room), None)
        if label:
            middle = (visit.start_time + visit.end_time) / 2
            axes.text(
                middle, visit.berth, label, ha="center", va="center_baseline", size=_VESSEL_TEXT
            )
