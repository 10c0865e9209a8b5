"""Turning a scene into a file, whatever Matplotlib settings the calling program has."""

import io
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import matplotlib.style
from matplotlib.backends.backend_pdf import PdfPages

from bucketwheel.client.charts import palette
from bucketwheel.client.charts.fonts import FAMILY, fallback_families
from bucketwheel.client.charts.scene import Scene
from bucketwheel.client.charts.sheet import draw_sheet, pages_of
from bucketwheel.client.charts.svg import compacted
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
    "hatch.linewidth": 0.45,
    "pdf.fonttype": 42,
    "svg.fonttype": "none",
    "svg.hashsalt": "bucketwheel",
    "text.color": palette.INK,
    "text.parse_math": False,
    "xtick.color": palette.MUTED,
    "ytick.color": palette.MUTED,
}
# Matplotlib's settings are global, so only one thread at a time may borrow them.
_SETTINGS_LOCK = threading.Lock()


def export_svg(scene: Scene) -> str:
    file = io.StringIO()
    metadata = dict.fromkeys(["Creator", "Date", "Format", "Type"])
    with _own_settings():
        draw_sheet(scene).savefig(file, format="svg", metadata=metadata)
    return compacted(file.getvalue())


def export_png(scene: Scene) -> bytes:
    file = io.BytesIO()
    with _own_settings():
        _find_fonts(scene)
        sheet = draw_sheet(scene)
        sheet.savefig(file, format="png", dpi=min(_PNG_DPI, _PNG_MOST_ROWS / sheet.get_figheight()))
    return file.getvalue()


def export_pdf(scene: Scene) -> bytes:
    file = io.BytesIO()
    metadata = dict.fromkeys(["Creator", "Producer", "CreationDate"])
    with _own_settings(), PdfPages(file, metadata=metadata) as document:
        _find_fonts(scene)
        for page in pages_of(scene):
            document.savefig(draw_sheet(scene, [page]))
    return file.getvalue()


def _find_fonts(scene: Scene) -> None:
    """An SVG leaves the choice of fonts to its viewer; other formats have to find them here."""
    matplotlib.rcParams["font.family"] = [FAMILY, *fallback_families(_names(scene))]


@contextmanager
def _own_settings() -> Iterator[None]:
    with _SETTINGS_LOCK, matplotlib.style.context(["default", _STYLE]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        yield


def _names(scene: Scene) -> str:
    names = [scene.instance.name, *(visit.vessel for visit in scene.visits)]
    names += [stockpile.id for stockpile in scene.instance.stockpiles]
    names += [stream.id for stream in scene.instance.stacker_streams]
    names += [*scene.berth_names, *(tide.id for tide in scene.instance.tides)]
    for panel in scene.panels:
        names += [*panel.pads, *(track.machine.id for track in panel.tracks)]
    return printable("".join(names))
