"""Makes Matplotlib's SVG smaller. Users' text lies between tags, and is left alone."""

import hashlib
import re
from collections.abc import Iterator

_TAG = re.compile(r"(^ +)?<[^>]*>", re.MULTILINE)
_STYLE = re.compile(r' style="([^"]*)"')
_STRAIGHT_PATH = re.compile(r'(?<= d=")[-MLz\d. ]+(?=")')
_WRAPPED = re.compile(r"<g>\n(<(?:text[^>]*>[^<]*</text|path[^>]*/)>)\n</g>")


def compacted(svg: str) -> str:
    classes: dict[str, str] = {}

    def as_class(style: re.Match[str]) -> str:
        if "url(" in style[1]:
            return style[0]
        # Named by its content, since the charts of one notebook share their classes.
        name = "bw" + hashlib.sha256(style[1].encode()).hexdigest()[:5]
        return f' class="{classes.setdefault(style[1], name)}"'

    svg = _TAG.sub(lambda tag: _STYLE.sub(as_class, _compact_tag(tag[0])), svg)
    svg = _WRAPPED.sub(r"\1", svg).replace("<g/>\n", "")
    rules = "".join(f"\n.{name}{{{style}}}" for style, name in classes.items())
    return svg.replace("</style>", f"{rules}</style>", 1)


def _compact_tag(tag: str) -> str:
    tag = re.sub(r"(\.\d\d)\d+", r"\1", " ".join(tag.split()))
    tag = re.sub(r' transform="rotate\(-?0 [^)]*\)"|(?<=^<g) id="[^"]*"', "", tag)
    return _STRAIGHT_PATH.sub(lambda path: "".join(_relative_steps(path[0])), tag)


def _relative_steps(path: str) -> Iterator[str]:
    """Each step from the point before it. In whole hundredths, so that no error builds up."""
    here = start = 0, 0
    for command, *figures in map(str.split, re.findall(r"[MLz][^MLz]*", path)):
        if command == "z":
            here = start
            yield "z"
            continue
        point = round(100 * float(figures[0])), round(100 * float(figures[1]))
        across, up = (f"{(new - old) / 100:.10g}" for new, old in zip(point, here, strict=True))
        here = point
        if command == "M":
            start = point
            yield f"m{across} {up}"
        else:
            yield f"h{across}" if up == "0" else f"v{up}" if across == "0" else f"l{across} {up}"
