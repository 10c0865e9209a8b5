"""Fills in the template, and puts the style sheet and the scripts inside the page."""

import base64
import hashlib
from collections import defaultdict
from functools import cache, partial
from importlib.resources import files
from typing import TYPE_CHECKING

from bucketwheel.client.charts import palette
from bucketwheel.client.charts.scene import Scene
from bucketwheel.client.charts.wording import counted, printable, shortened
from bucketwheel.client.report.marks import Mark
from bucketwheel.client.report.plan_data import LONGEST_NAME, plan_data
from bucketwheel.client.report.summary import Summary
from bucketwheel.client.report.time_use import time_use
from bucketwheel.client.timetable import Job, clock, figure, work_list
from bucketwheel.v1.schedule_pb2 import Schedule

if TYPE_CHECKING:
    from jinja2 import Template

# Joined in this order into one module.
_SCRIPTS = "plan drawing view layout labels marks chart yard details actions events"


def render_page(
    scene: Scene, schedule: Schedule | None, summary: Summary, marks: list[Mark]
) -> str:
    jobs: dict[str, list[Job]] = defaultdict(list)
    for job in work_list(scene.instance, schedule or Schedule()):
        jobs[job.reclaimer].append(job)
    return _template().render(
        scene=scene,
        summary=summary,
        marks=marks,
        jobs=jobs,
        plan=None if schedule is None else plan_data(scene, marks),
        clock=partial(clock, scene.instance),
        dated=scene.instance.HasField("plan_start"),
    )


@cache
def _template() -> "Template":
    import jinja2  # Here, so that commands that write no report do not wait for it.

    environment = jinja2.Environment(
        loader=jinja2.FunctionLoader(_asset),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "allow_nan": False}
    environment.filters.update(
        counted=counted,
        figure=figure,
        name=partial(shortened, limit=LONGEST_NAME),
        printable=printable,
    )
    style = _colours() + _asset("page.css") + _asset("drawings.css")
    script = "\n".join(_asset(f"{name}.js") for name in _SCRIPTS.split())
    policy = (
        "default-src 'none'; img-src data:; base-uri 'none'; form-action 'none'; "
        f"style-src '{_digest(style)}'; script-src '{_digest(script)}'"
    )
    environment.globals.update(style=style, script=script, policy=policy, time_use=time_use)
    return environment.get_template("page.html")


def _asset(name: str) -> str:
    return (files("bucketwheel.client.report") / "assets" / name).read_text(encoding="utf-8")


def _colours() -> str:
    rules = [
        f":root {{ --text: {palette.INK}; --muted: {palette.MUTED}; --rule: {palette.RULE}; "
        f"--grid: {palette.GRID}; --ground: {palette.GROUND}; --neutral: {palette.NEUTRAL}; }}\n"
    ]
    rules += [
        f".side{side} {{ --colour: {colour}; --ink: {ink}; --tint: {tint}; }}\n"
        for side, (colour, ink, tint, _) in enumerate(palette.LIVERIES)
    ]
    return "".join(rules)


def _digest(text: str) -> str:
    return f"sha256-{base64.b64encode(hashlib.sha256(text.encode()).digest()).decode()}"
