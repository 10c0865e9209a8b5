"""Turning a scene into a file, whatever Matplotlib settings the calling program has."""

import io
import threading
import warnings
from typing import Any

import matplotlib.style

from bucketwheel.client.charts import palette
from bucketwheel.client.charts.fonts import FAMILY, fallback_families
from bucketwheel.client.charts.scene import Scene
from bucketwheel.client.charts.sheet import draw_sheet
from bucketwheel.client.charts.wording import printable

_PNG_DPI = 180
_PNG_MOST_ROWS = 16_000
_STYLE: dict[str, Any] = {
    "agg.path.chunksize": 2000,
    "axes.edgecolor": palette.RULE,
    "axes.labelcolor": palette.MUTED,
    "axes.linewidth": 0.6,
    "font.sans-serif": [FAMILY, "Helvetica", "Arial"],
    "font.size": 8,
    "grid.color": palette.GRID,
    "grid.linewidth": 0.6,
    "hatch.linewidth": 0.6,
    "svg.fonttype": "none",
    "svg.hashsalt": "bucketwheel",
    "text.color": palette.INK,
    "text.parse_math": False,
    "xtick.color": palette.MUTED,
    "ytick.color": palette.MUTED,
}
# Matplotlib's settings are global, so only one thread at a time may borrow them.
_SETTINGS_LOCK = threading.Lock()


def export(scene: Scene, file_format: str) -> bytes:
    file = io.BytesIO()
    with _SETTINGS_LOCK, matplotlib.style.context(["default", _STYLE]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        if file_format == "svg":
            draw_sheet(scene).savefig(file, format="svg", metadata=_no_metadata())
        else:
            # An SVG leaves the choice of fonts to its viewer; a PNG has to find them here.
            matplotlib.rcParams["font.family"] = [FAMILY, *fallback_families(_names(scene))]
            figure = draw_sheet(scene)
            dpi = min(_PNG_DPI, _PNG_MOST_ROWS / figure.get_figheight())
            figure.savefig(file, format="png", dpi=dpi)
    return file.getvalue()


def _no_metadata() -> dict[str, None]:
    return dict.fromkeys(["Creator", "Date", "Format", "Type"])


def _names(scene: Scene) -> str:
    names = [scene.instance.name, *(visit.vessel for visit in scene.visits)]
    names += [stockpile.id for stockpile in scene.instance.stockpiles]
    for panel in scene.panels:
        names += [*panel.pads, *(track.machine.id for track in panel.tracks)]
    return printable("".join(names))
