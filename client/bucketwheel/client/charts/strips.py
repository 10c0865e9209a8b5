"""The position axis, and beside it the pads of a built yard as strips with their stockpiles."""

from collections.abc import Iterable

from matplotlib.axes import Axes
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from matplotlib.ticker import MaxNLocator

from bucketwheel.client.charts import palette
from bucketwheel.client.charts.fonts import text_width
from bucketwheel.client.charts.ground import Pile
from bucketwheel.client.charts.scene import Panel, Scene
from bucketwheel.client.charts.wording import shortened

_PILE_TEXT = 6.5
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


def set_positions(axes: Axes, scene: Scene, most_ticks: int) -> None:
    low, high = scene.positions
    ticks = MaxNLocator(most_ticks + 1, steps=[1, 2, 5, 10]).tick_values(low, high)
    ticks = [tick for tick in ticks if low <= tick <= high]
    axes.set_yticks(ticks, [f"{tick:z,.10g}" for tick in ticks])
    margin = (high - low) * 0.02
    axes.set(ylim=(low - margin, high + margin), ylabel="Position (m)")


def draw_pads(axes: Axes, scene: Scene, panel: Panel) -> None:
    set_positions(axes, scene, most_ticks=6)
    axes.set_xlim(0, len(panel.pads))
    low, high = scene.positions
    margin = (high - low) * 0.02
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
    sides = column + _PAD_MARGIN, column + 1 - _PAD_MARGIN
    cleared = ((*sides, *pile.held) for pile in piles if pile.held != (pile.start, pile.end))
    draw_boxes(axes, cleared, facecolor="white", edgecolor=palette.RULE, linewidth=0.5)
    tints = {None: palette.NEUTRAL} | dict(enumerate(livery.tint for livery in palette.LIVERIES))
    for side, tint in tints.items():
        boxes = []
        for pile in piles:
            if pile.side == side:
                # A hairline parts stockpiles that touch.
                seam = min(0.35 * point, (pile.end - pile.start) / 10)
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
