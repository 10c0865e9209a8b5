"""Where on the chart each violation belongs."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

from bucketwheel.client.cargo import stockpiles_of
from bucketwheel.client.charts.scene import Scene
from bucketwheel.client.charts.wording import shortened
from bucketwheel.client.spans import is_sane
from bucketwheel.client.timetable import in_clock_time
from bucketwheel.v1.schedule_pb2 import Rule, Violation


class Mark(NamedTuple):
    rule: str
    message: str
    time: float | None
    position: float | None
    rails: list[int]
    pads: list[int]
    """Those of the scene with a stockpile that is involved."""


def moments_of(violations: Sequence[Violation]) -> list[float]:
    times = (_figure(violation, "time") for violation in violations)
    return [time for time in times if time is not None]


def marks_of(scene: Scene, violations: Sequence[Violation]) -> list[Mark]:
    panels = list(enumerate(scene.panels))
    machines = {track.machine.id: {rail} for rail, panel in panels for track in panel.tracks}
    beside = {pad.name: {n for n, panel in panels if pad.name in panel.pads} for pad in scene.pads}
    piles = {pile.id: beside[pile.pad] for pile in scene.piles}
    vessels = {vessel.id: _rails(stockpiles_of(vessel), piles) for vessel in scene.instance.vessels}
    pads = {pile.id: number for number, pad in enumerate(scene.pads) for pile in pad.piles}
    return [
        Mark(
            _rule_name(violation),
            shortened(in_clock_time(scene.instance, violation.message), 1000),
            _figure(violation, "time"),
            _figure(violation, "position"),
            sorted(
                _rails(violation.ids, machines)
                or _rails(violation.ids, piles)
                or _rails(violation.ids, vessels)
                or range(len(panels))
            ),
            sorted({pads[name] for name in violation.ids if name in pads}),
        )
        for violation in violations
    ]


def _rails(ids: Sequence[str], rails_by_id: dict[str, set[int]]) -> set[int]:
    return {rail for name in ids for rail in rails_by_id.get(name, ())}


def _figure(violation: Violation, field: Literal["time", "position"]) -> float | None:
    value: float = getattr(violation, field)
    return value if violation.HasField(field) and is_sane(value) else None


def _rule_name(violation: Violation) -> str:
    if violation.rule not in Rule.values():  # From a newer server.
        return "Rule"
    return Rule.Name(violation.rule).removeprefix("RULE_").replace("_", " ").capitalize()
