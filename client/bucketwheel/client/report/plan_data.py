"""The scene as the page's scripts read it: see assets/plan.js."""

from typing import Any

from bucketwheel.client.charts.clocks import axis_title, counts_days, is_dated, zone_spells
from bucketwheel.client.charts.ground import Pile, Span, drawable
from bucketwheel.client.charts.scene import Panel, Scene, Track
from bucketwheel.client.charts.usage import draw_of, usages_of
from bucketwheel.client.charts.visits import Visit, idle_berths
from bucketwheel.client.charts.wording import shortened
from bucketwheel.client.delays import CAUSES, weight_of
from bucketwheel.client.report.marks import Mark
from bucketwheel.client.report.templates import LONGEST_NAME


def plan_data(scene: Scene, marks: list[Mark]) -> dict[str, Any]:
    instance = scene.instance
    stockpiles = _stockpiles(scene)
    # Moves refer to stockpiles by number, since two ids may look the same once shortened.
    numbers = {name: number for number, name in enumerate(stockpiles)}
    return {
        "start": instance.plan_start.ToMilliseconds() if is_dated(scene) else None,
        "zone": zone_spells(scene, also=_outlying_minutes(scene)),
        "countsDays": counts_days(scene),
        "axisTitle": axis_title(scene),
        "times": scene.times,
        "positions": scene.positions,
        "padLength": instance.pad_length,
        "byPad": scene.by_pad,
        "stockpiles": list(stockpiles.values()),
        "rails": [_rail(scene, panel, numbers) for panel in scene.panels],
        "berths": scene.berths,
        "visits": [_visit(visit) for visit in scene.visits],
        "idleBerths": [
            (*_span(span), berth) for span, berth in idle_berths(instance, scene.visits)
        ],
        "causes": list(CAUSES.values()),
        "usages": [
            usage._asdict()
            | {"caption": usage.caption, "scale": usage.scale, "peak": usage.peak}
            | {"mean": usage.mean(scene.times)}
            for usage in usages_of(scene)
        ],
        "marks": [mark._asdict() for mark in marks],
    }


def _outlying_minutes(scene: Scene) -> list[float]:
    """Those that a note on the page may name, though they can lie outside the picture."""
    minutes = [minute for ship in scene.instance.vessels for minute in (ship.eta, ship.deadline)]
    for panel in scene.panels:
        minutes += [minute for pile in panel.piles for minute in (pile.ready_time, *pile.life)]
        minutes += [minute for closure in panel.closures for minute in closure[3:]]
        stops = (stop for track in panel.tracks for stop in track.machine.downtimes)
        minutes += [minute for stop in stops for minute in (stop.start_time, stop.end_time)]
    return minutes


def _rail(scene: Scene, panel: Panel, numbers: dict[str, int]) -> dict[str, Any]:
    streams = {pad: stream.id for stream in scene.instance.stacker_streams for pad in stream.pads}
    return {
        "pads": [_name(pad) for pad in panel.pads],
        "streams": [_name(streams.get(pad, "")) for pad in panel.pads],
        "piles": [
            (numbers[pile.id], panel.pads.index(pile.pad), *_pile(pile)) for pile in panel.piles
        ],
        "closures": [
            (panel.pads.index(pad), start, end, begins, ends if drawable(ends) else None)
            for pad, start, end, begins, ends in panel.closures
        ],
        "machines": [_machine(track, numbers) for track in panel.tracks],
    }


def _pile(pile: Pile) -> tuple[object, ...]:
    times = (span and _span(span) for span in (pile.stacking, pile.reclaiming))
    return pile.start, pile.end, pile.side, pile.held, pile.ready_time, *times


def _visit(visit: Visit) -> tuple[object, ...]:
    vessel, start, end, delay, waits = visit.stay
    deadline = vessel.deadline if vessel.HasField("deadline") else None
    terms = deadline, weight_of(vessel), vessel.loaded_time
    stay = *_span((start, end)), round(delay, 6), [round(wait, 3) for wait in waits.rounded()]
    return _name(vessel.id), vessel.eta, visit.berth, _span(visit.taken), *stay, *terms


def _span(span: Span) -> Span:
    return round(span[0], 6), round(span[1], 6)


def _stockpiles(scene: Scene) -> dict[str, tuple[str, str, float, float]]:
    """The name, vessel, tonnes and draw of each, and of those that only a route names."""
    instance = scene.instance
    vessels = {cargo: vessel.id for vessel in instance.vessels for cargo in vessel.stockpiles}
    stockpiles = {
        pile.id: (_name(pile.id), _name(vessels.get(pile.id, "")), pile.tonnes, draw_of(pile))
        for pile in instance.stockpiles
    }
    for panel in scene.panels:
        for track in panel.tracks:
            for move in track.moves:
                if move.stockpile and move.stockpile not in stockpiles:
                    stockpiles[move.stockpile] = _name(move.stockpile), "", 0, 0
    return stockpiles


def _machine(track: Track, numbers: dict[str, int]) -> dict[str, Any]:
    machine = track.machine
    return {
        "name": _name(machine.id),
        "moves": [
            (*(round(figure, 6) for figure in move[:4]), numbers.get(move.stockpile))
            for move in track.moves
        ],
        "downtimes": [
            (down.start_time, down.end_time, down.position) for down in machine.downtimes
        ],
    }


def _name(text: str) -> str:
    return shortened(text, LONGEST_NAME)
