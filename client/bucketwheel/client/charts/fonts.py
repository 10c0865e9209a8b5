"""The width of a label, and fonts for scripts that Matplotlib's own lacks."""

from functools import lru_cache

from matplotlib.font_manager import FontProperties, findfont, fontManager, get_font
from matplotlib.textpath import text_to_path

from bucketwheel.client.charts.wording import shortened

FAMILY = "DejaVu Sans"


def text_width(text: str, size: float) -> float:
    """In points. Summing characters is many times quicker than laying out each label."""
    return size * sum(map(_advance, text))


def fitted(text: str, width: float, size: float) -> str | None:
    """The longest form of the text that is no wider than that, if any."""
    forms = (shortened(text, limit) for limit in (24, 16, 12, 9, 7))
    return next((form for form in forms if text_width(form, size) <= width), None)


def fallback_families(text: str) -> list[str]:
    """Installed fonts that have the characters of the text that FAMILY has not."""
    missing = {code for code in map(ord, set(text)) if not _has(findfont(FAMILY), code)}
    families = []
    for entry in sorted(fontManager.ttflist, key=lambda entry: entry.name):
        if not missing:
            break
        if entry.name.startswith("Last Resort"):
            continue
        try:
            found = {code for code in missing if _has(entry.fname, code)}
        except (OSError, RuntimeError):  # Matplotlib's list of fonts outlives the fonts.
            continue
        if found:
            families.append(entry.name)
            missing -= found
    return families


def _has(font_path: str, code: int) -> bool:
    return bool(get_font(font_path).get_char_index(code))


@lru_cache(maxsize=4096)
def _advance(character: str) -> float:
    if not _has(findfont(FAMILY), ord(character)):
        return 1.15
    # Between two bars, so that a space and the margins of a letter count too.
    return _measured(f"|{character}|") - _measured("||")


def _measured(text: str) -> float:
    font = FontProperties(family=FAMILY, size=100)
    return text_to_path.get_text_width_height_descent(text, font, ismath=False)[0] / 100
