"""Words for the chart and the report, and users' text made fit to show there."""

import re

# Control characters, marks that reorder the text around them, and what XML forbids.
_UNPRINTABLE = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ufffe\uffff]")


def printable(text: str) -> str:
    """The text on one line, with an escape such as \\x07 for each character that has no glyph."""
    return _UNPRINTABLE.sub(lambda found: ascii(found[0])[1:-1], text)


def shortened(text: str, limit: int) -> str:
    """Printable text of at most `limit` characters. Both ends stay, since ids differ at either."""
    text = printable(text)
    if len(text) <= limit:
        return text
    tail = (limit - 1) // 2
    return f"{text[: limit - 1 - tail]}…{text[-tail:]}"


def counted(number: int, noun: str, plural: str = "") -> str:
    return f"{number:,} {noun if number == 1 else plural or f'{noun}s'}"


def titled(kind: str, name: str) -> str:
    """Such as "Berth K1", unless the name already says what it is."""
    name = shortened(name, 14)
    return name if kind.lower() in name.lower() else f"{kind} {name}"
