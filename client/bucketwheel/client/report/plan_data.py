"""The scene as the page's scripts read it: see assets/plan.js."""

from typing import Any

from bucketwheel.client.charts.scene import Scene, Track
from bucketwheel.client.charts.wording import shortened
from bucketwheel.client.report.marks import Mark
from bucketwheel.client.timetable import moment

LONGEST_NAME = 120


def plan_data(scene: Scene, marks: list[Mark]) -> dict[str, Any]:
    instance = scene.instance
    stockpiles = _stockpiles(scene)
    # Moves refer to stockpiles by number, since two ids may look the same once shortened.
    numbers = {name: number for number, name in enumerate(stockpiles)}
    dated = all(moment(instance, minute) for minute in scene.times)
    return {
        "start": instance.plan_start.ToMilliseconds() if dated else None,
        "times": scene.times,
        "positions": scene.positions,
        "padLength": instance.pad_length,
        "stockpiles": list(stockpiles.values()),
        "rails": [
            {
                "pads": [_name(pad) for pad in panel.pads],
                "piles": [
                    (numbers[pile.id], panel.pads.index(pile.pad), pile.start, pile.end, pile.side)
                    for pile in panel.piles
                ],
                "machines": [_machine(track, numbers) for track in panel.tracks],
            }
            for panel in scene.panels
        ],
        "berths": scene.berths,
        "visits": [visit._replace(vessel=_name(visit.vessel)) for visit in scene.visits],
        "marks": [mark._asdict() for mark in marks],
    }


def _stockpiles(scene: Scene) -> dict[str, tuple[str, str, float, float]]:
    """The name, vessel, tonnes and ready time of each, and of those that only a route names."""
    instance = scene.instance
    vessels = {cargo: vessel.id for vessel in instance.vessels for cargo in vessel.stockpiles}
    stockpiles = {
        pile.id: (_name(pile.id), _name(vessels.get(pile.id, "")), pile.tonnes, pile.ready_time)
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
