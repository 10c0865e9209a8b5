"""The scene as the page's scripts read it: see browser/chart/data.ts."""

from functools import lru_cache
from typing import Any

from bucketwheel.client.cargo import carriers, stockpiles_of, tonnages
from bucketwheel.client.charts.clocks import axis_title, counts_days, is_dated, zone_spells
from bucketwheel.client.charts.ground import Pile
from bucketwheel.client.charts.scene import Pad, Scene, Stretch, Track
from bucketwheel.client.charts.usage import draw_of, usages_of
from bucketwheel.client.charts.visits import Visit, idle_berths, outages_of, tides_of
from bucketwheel.client.charts.wording import shortened, titled
from bucketwheel.client.delays import CAUSES, weight_of
from bucketwheel.client.report.marks import Mark
from bucketwheel.client.report.templates import LONGEST_NAME
from bucketwheel.client.spans import Span, is_sane

_Loads = dict[tuple[str, str], tuple[str, str, float, str]]
"""The kind, name, tonnes and vessel of each delivery, and of each parcel of dedicated stock."""


def plan_data(scene: Scene, marks: list[Mark]) -> dict[str, Any]:
    instance = scene.instance
    stockpiles = _stockpiles(scene)
    # Moves refer to stockpiles by number, since two ids may look the same once shortened.
    numbers = {name: number for number, name in enumerate(stockpiles)}
    pads, loads = {pad.name: number for number, pad in enumerate(scene.pads)}, _loads(scene)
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
        "pads": [_pad(scene, pad, numbers) for pad in scene.pads],
        "rails": [
            {
                "pads": [pads[name] for name in panel.pads],
                "machines": [_machine(track, numbers, loads) for track in panel.tracks],
            }
            for panel in scene.panels
        ],
        "berths": [titled("Berth", name) for name in scene.berth_names],
        "outages": [(*span, berth) for span, berth in outages_of(instance, scene.times)],
        "tides": [
            (titled("Tide", name), spans) for name, spans in tides_of(instance, scene.times).items()
        ],
        "hasSailings": scene.has_sailings,
        "visits": [_visit(visit, numbers) for visit in scene.visits],
        "idleBerths": [
            (*_span(span), berth) for span, berth in idle_berths(instance, scene.visits)
        ],
        "causes": list(CAUSES.values()),
        "usages": [
            {
                "name": usage.name,
                "unit": usage.unit,
                "limit": usage.limit,
                "steps": usage.steps,
                "isLevel": usage.is_level,
            }
            | {"caption": usage.caption, "scale": usage.scale, "peak": usage.peak}
            | {"mean": usage.mean(scene.times), "isBroken": usage.is_broken}
            for usage in usages_of(scene)
        ],
        "marks": [mark._asdict() for mark in marks],
    }


def _outlying_minutes(scene: Scene) -> list[float]:
    """Those that a note on the page may name, though they can lie outside the picture."""
    minutes = [minute for ship in scene.instance.vessels for minute in (ship.eta, ship.deadline)]
    minutes += [minute for span, _ in outages_of(scene.instance, scene.times) for minute in span]
    for windows in tides_of(scene.instance, scene.times).values():
        minutes += [minute for window in windows for minute in window]
    for panel in scene.panels:
        minutes += [minute for pile in panel.piles for minute in (pile.ready_time, *pile.life)]
        minutes += [minute for closure in panel.closures for minute in closure[3:]]
        stops = (stop for track in panel.tracks for stop in track.machine.downtimes)
        minutes += [minute for stop in stops for minute in (stop.start_time, stop.end_time)]
    return minutes


def _pad(scene: Scene, pad: Pad, numbers: dict[str, int]) -> dict[str, Any]:
    streams = (stream.id for stream in scene.instance.stacker_streams if pad.name in stream.pads)
    return {
        "name": _name(pad.name),
        "stream": _name(next(streams, "")),
        "piles": [(numbers[pile.id], *_pile(pile)) for pile in pad.piles],
        "closures": [
            (start, end, begins, ends if is_sane(ends) else None)
            for _, start, end, begins, ends in pad.closures
        ],
    }


def _pile(pile: Pile) -> tuple[object, ...]:
    times = (span and _span(span) for span in (pile.stacking, pile.reclaiming))
    return pile.start, pile.end, pile.side, pile.held, pile.ready_time, *times, pile.is_there


def _visit(visit: Visit, numbers: dict[str, int]) -> dict[str, Any]:
    vessel, start, end, delay, waits = visit.stay
    return {
        "name": _name(vessel.id),
        "eta": vessel.eta,
        "berth": visit.berth,
        "taken": _span(visit.taken),
        "t0": round(start, 6),
        "t1": round(end, 6),
        "sails": round(visit.stay.sail_time, 6),
        "tide": _name(vessel.tide),
        "delay": round(delay, 6),
        "waits": [round(wait, 3) for wait in waits.rounded()],
        "deadline": vessel.deadline if vessel.HasField("deadline") else None,
        "weight": weight_of(vessel),
        "loaded": vessel.loaded_time,
        "cargo": [numbers[name] for name in stockpiles_of(vessel)],
    }


def _span(span: Span) -> Span:
    return round(span[0], 6), round(span[1], 6)


def _stockpiles(scene: Scene) -> dict[str, tuple[object, ...]]:
    """Name, vessel, tonnes, draw, stock and level of each, and of those that only a route names."""
    instance, vessels = scene.instance, carriers(scene.instance)
    levels = {level.stockpile.id: number for number, level in enumerate(scene.levels)}
    stockpiles: dict[str, tuple[object, ...]] = {
        pile.id: (
            _name(pile.id),
            _name(vessels.get(pile.id, "")),
            pile.tonnes,
            draw_of(pile),
            pile.stock,
            levels.get(pile.id),
        )
        for pile in instance.stockpiles
    }
    for panel in scene.panels:
        for track in panel.tracks:
            for move in track.moves:
                if move.stockpile and move.stockpile not in stockpiles:
                    stockpiles[move.stockpile] = _name(move.stockpile), "", 0, 0, 0, None
    return stockpiles


def _loads(scene: Scene) -> _Loads:
    vessels = carriers(scene.instance)
    return {
        key: (key[0], _name(key[1]), tonnes, _name(vessels.get(key, "")))
        for key, tonnes in tonnages(scene.instance).items()
        if isinstance(key, tuple)
    }


def _machine(track: Track, numbers: dict[str, int], loads: _Loads) -> dict[str, Any]:
    def row(move: Stretch) -> tuple[object, ...]:
        t0, t1, p0, p1, pile, delivery, parcel = move
        known = round(t0, 6), round(t1, 6), round(p0, 6), round(p1, 6), numbers.get(pile)
        load = loads.get(("delivery", delivery) if delivery else ("parcel", parcel))
        return (*known, load) if load else known

    machine = track.machine
    return {
        "name": _name(machine.id),
        "livery": track.livery,
        "moves": [row(move) for move in track.moves],
        "downtimes": [
            (down.start_time, down.end_time, down.position) for down in machine.downtimes
        ],
    }


@lru_cache(maxsize=8192)
def _name(text: str) -> str:
    return shortened(text, LONGEST_NAME)
