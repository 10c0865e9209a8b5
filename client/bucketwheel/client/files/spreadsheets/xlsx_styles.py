"""The two things in a cell's style that bear on its meaning. The rest may be as odd as it likes."""

from xml.etree.ElementTree import Element

from bucketwheel.client.files.spreadsheets.grid import Style
from bucketwheel.client.files.tables.number_formats import built_in_format


def read_styles(root: Element) -> list[Style]:
    codes = {_id(x, "numFmtId"): x.get("formatCode") for x in root.iterfind("numFmts/numFmt")}
    fonts = [font for group in root.iterfind("fonts") for font in group]
    struck = {index for index, font in enumerate(fonts) if is_struck(font)}
    return [
        Style(
            codes.get(_id(style, "numFmtId")) or built_in_format(_id(style, "numFmtId")),
            _id(style, "fontId") in struck,
        )
        for group in root.iterfind("cellXfs")
        for style in group
    ]


def is_struck(font: Element) -> bool:
    return any(strike.get("val") not in ("0", "false") for strike in font.iter("strike"))


def _id(element: Element, name: str) -> int:
    text = element.get(name, "").strip()
    return int(text) if text.isdecimal() else 0
