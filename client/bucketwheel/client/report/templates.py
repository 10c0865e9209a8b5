"""Fills in a template, and puts the style sheets and the scripts inside the page."""

import base64
import hashlib
from functools import cache, partial
from importlib.resources import files
from typing import TYPE_CHECKING

from bucketwheel.client.charts import palette
from bucketwheel.client.charts.wording import counted, printable, shortened
from bucketwheel.client.delays import CAUSES
from bucketwheel.client.timetable import duration, figure

if TYPE_CHECKING:
    from jinja2 import Environment

LONGEST_NAME = 120


def render(template: str, styles: str, scripts: str, **values: object) -> str:
    """`styles` and `scripts` name assets, which are joined in that order."""
    style = style_sheet(styles)
    script = "\n".join(_asset(f"{name}.js") for name in scripts.split())
    policy = (
        "default-src 'none'; img-src data:; base-uri 'none'; form-action 'none'; "
        f"style-src '{_digest(style)}'; script-src '{_digest(script)}'"
    )
    page = _environment().get_template(template)
    return page.render(values, style=style, script=script, policy=policy)


def style_sheet(styles: str) -> str:
    """The palette, and then the named assets."""
    return _colours() + "".join(_asset(f"{name}.css") for name in styles.split())


@cache
def _environment() -> "Environment":
    import jinja2  # Here, so that commands that write no report do not wait for it.

    environment = jinja2.Environment(
        loader=jinja2.FunctionLoader(_asset),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "allow_nan": False}
    environment.globals["causes"] = CAUSES
    environment.filters.update(
        counted=counted,
        duration=duration,
        figure=figure,
        name=partial(shortened, limit=LONGEST_NAME),
        printable=printable,
    )
    return environment


@cache
def _asset(name: str) -> str:
    return (files("bucketwheel.client.report") / "assets" / name).read_text(encoding="utf-8")


def _colours() -> str:
    colours = {
        "text": palette.INK,
        "muted": palette.MUTED,
        "rule": palette.RULE,
        "grid": palette.GRID,
        "ground": palette.GROUND,
        "neutral": palette.NEUTRAL,
        "gauge": palette.GAUGE,
        "alarm": palette.ALARM,
        "dedicated": palette.DEDICATED,
        "level": palette.LEVEL,
        "tide": palette.TIDE,
        "water": palette.WATER,
        **palette.PHASES,
    }
    rules = [f":root {{ {' '.join(f'--{name}: {value};' for name, value in colours.items())} }}\n"]
    rules += [
        f".side{side} {{ --colour: {colour}; --ink: {ink}; --tint: {tint}; }}\n"
        for side, (colour, ink, tint, _) in enumerate(palette.ALL_LIVERIES)
    ]
    return "".join(rules)


def _digest(text: str) -> str:
    return f"sha256-{base64.b64encode(hashlib.sha256(text.encode()).digest()).decode()}"
