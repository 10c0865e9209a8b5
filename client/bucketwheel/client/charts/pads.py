"""One pad through time: its stockpiles and closures, under the tracks of the machines beside it."""

from matplotlib.axes import Axes

from bucketwheel.client.charts import palette
from bucketwheel.client.charts.fonts import fitted, text_width
from bucketwheel.client.charts.ground import Pile, clipped
from bucketwheel.client.charts.palette import ALL_LIVERIES
from bucketwheel.client.charts.scene import Pad, Scene
from bucketwheel.client.charts.strips import draw_boxes, set_positions
from bucketwheel.client.charts.tracks import (
    draw_deliveries,
    draw_downtimes,
    draw_line,
    draw_passes,
    machine_label,
)
from bucketwheel.client.charts.wording import shortened

CLOSURE_STYLE = {"facecolor": "white", "edgecolor": palette.MUTED, "hatch": "xxxxx"}

_LARGEST_LABEL, _SMALLEST_LABEL = 6.5, 4.5
_BEHIND_LABEL = {"facecolor": "white", "linewidth": 0, "pad": 0.6, "alpha": 0.8}
# Points of width for each pass, below which the journeys between them would hide the stockpiles.
_ROOM_FOR_JOURNEYS = 2


def draw_pad(axes: Axes, scene: Scene, pad: Pad) -> None:
    set_positions(axes, scene, most_ticks=4)
    draw_boxes(
        axes, [(*scene.times, 0, scene.instance.pad_length)], facecolor=palette.GROUND, zorder=-1
    )
    closed = (
        (*span, closure.start, closure.end)
        for closure in pad.closures
        if (span := clipped(closure[3:], scene.times))
    )
    draw_boxes(axes, closed, **CLOSURE_STYLE)
    piles = [pile for pile in pad.piles if clipped(pile.life, scene.times)]
    _draw_piles(axes, scene, piles)
    _label_piles(axes, scene, piles)
    _draw_machines(axes, scene, pad, {pile.id for pile in piles})
    _draw_title(axes, scene, pad)


def _draw_piles(axes: Axes, scene: Scene, piles: list[Pile]) -> None:
    staying = ((*scene.times, *pile.held) for pile in piles if pile.dedicated)
    draw_boxes(axes, staying, facecolor=palette.DEDICATED, edgecolor=palette.LEVEL, linewidth=0.35)
    piles = [pile for pile in piles if not pile.dedicated]
    for phase, colour in palette.PHASES.items():
        spans = ((clipped(pile.phases[phase], scene.times), pile) for pile in piles)
        draw_boxes(axes, ((*span, *pile.held) for span, pile in spans if span), facecolor=colour)
    # A rim parts stockpiles that touch, as long as it leaves something of them.
    low, high = axes.get_ylim()
    least = 2 * (high - low) / axes.bbox.height
    lives = ((clipped(pile.life, scene.times), pile.held) for pile in piles)
    rims = ((*span, *held) for span, held in lives if span and held[1] - held[0] > least)
    draw_boxes(axes, rims, fill=False, edgecolor=palette.PHASES["reclaiming"], linewidth=0.35)


def _label_piles(axes: Axes, scene: Scene, piles: list[Pile]) -> None:
    (first, last), (low, high) = axes.get_xlim(), axes.get_ylim()
    for pile in piles:
        span = clipped((pile.life[0], pile.phases["reclaiming"][0]), scene.times)
        room = (pile.held[1] - pile.held[0]) / (high - low) * axes.bbox.height
        size = min(_LARGEST_LABEL, int(2 * room) / 2)
        middle = sum(pile.held) / 2
        if span is None or size < _SMALLEST_LABEL or not low < middle < high:
            continue
        width = (span[1] - span[0]) / (last - first) * axes.bbox.width
        if label := fitted(pile.id, width - 3, size):
            text = axes.text(
                sum(span) / 2, middle, label, ha="center", va="center_baseline", size=size
            )
            if scene.deliveries or pile.dedicated:  # passes run across its name
                text.update({"zorder": 4, "bbox": _BEHIND_LABEL})


def _draw_machines(axes: Axes, scene: Scene, pad: Pad, on_pad: set[str]) -> None:
    first, last = scene.times
    routes = [
        [move for move in track.moves if move.end_time >= first and move.start_time <= last]
        for track in pad.tracks
    ]
    room = axes.bbox.width / max(1, sum(bool(move.stockpile) for route in routes for move in route))
    # Trains send machines to and fro so often that their journeys need more room.
    least_room = _ROOM_FOR_JOURNEYS * (4 if scene.deliveries else 1)
    for track, moves in zip(pad.tracks, routes, strict=True):
        livery = ALL_LIVERIES[track.livery]
        draw_downtimes(axes, scene, track, livery)
        if room >= least_room:
            weight = 0.5 if room > 8 else 0.35
            dashes = (5, 3) if livery.dashed else ()
            draw_line(axes, moves, color=livery.ink, lw=weight, alpha=0.55, dashes=dashes)
        passes = [move for move in moves if move.stockpile in on_pad]
        if deliveries := [move for move in passes if move.delivery]:
            draw_deliveries(axes, deliveries, livery, weight=1.1 if room > 8 else 0.6)
        reclaiming = [move for move in passes if not move.delivery]
        draw_passes(axes, reclaiming, livery, weight=2.4 if room > 8 or scene.deliveries else 1.7)


def _draw_title(axes: Axes, scene: Scene, pad: Pad) -> None:
    def write(left: float, text: str, **style: object) -> float:
        """Gives the point at which the text ends."""
        place = left / axes.bbox.width, 1 + 2.5 / axes.bbox.height
        axes.text(*place, text, transform=axes.transAxes, size=8).update(style)
        return left + text_width(text, 8) * (1.15 if "weight" in style else 1)

    end = write(2, f"Pad {shortened(pad.name, 24)}", weight="bold")
    for stream in scene.instance.stacker_streams:
        if pad.name in stream.pads:
            write(end + 8, f"stream {shortened(stream.id, 24)}", color=palette.MUTED)
    right = axes.bbox.width - 2
    for track in reversed(pad.tracks):
        name = machine_label(track)
        write(right, name, color=ALL_LIVERIES[track.livery].ink, weight="bold", ha="right")
        right -= 1.15 * text_width(name, 8) + 8
