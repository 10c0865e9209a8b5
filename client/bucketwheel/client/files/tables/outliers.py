"""The last net: figures far from their neighbours, or from what any terminal has."""

from collections.abc import Iterator, Mapping, Sequence
from statistics import median_low
from typing import Any, NamedTuple

from bucketwheel.client.files.errors import Findings, listing
from bucketwheel.client.files.tables.records import Record
from bucketwheel.client.timetable import duration
from bucketwheel.v1.instance_pb2 import Instance

FACTOR = 100
DAY = 24 * 60
FAR_IN_TIME = 14 * DAY


class Usual(NamedTuple):
    """Wide on purpose: these catch a wrong unit, not an unusual terminal."""

    least: float
    most: float
    unit: str


RATE = Usual(100, 50_000, "t/h")
USUAL = {
    "pad_length": Usual(10, 20_000, "m"),
    "travel_speed": Usual(1, 500, "m/min"),
    "reclaim_speed": Usual(0.005, 100, "m/min"),
    "safety_gap": Usual(0.5, 500, "m"),
    "stockpile_spacing": Usual(0.5, 500, "m"),
    "berth_turnaround": Usual(5, 7 * DAY, "min"),
    "stack_step": Usual(5, 31 * DAY, "min"),
    "reclaim_rate_tph": RATE,
    "inbound_rate_tph": RATE._replace(most=200_000),
    "rate_tph": RATE,
    "length": Usual(1, 3000, "m"),
    "tonnes": Usual(500, 2_000_000, "t"),
    "reclaim_time": Usual(1, 14 * DAY, "min"),
    "stack_time": Usual(15, 90 * DAY, "min"),
    "max_pause": Usual(1, 30 * DAY, "min"),
}
TIMES = ("eta", "deadline", "ready_time", "earliest_stack")


def name_outliers(instance: Instance, origins: Mapping[str, Record], findings: Findings) -> None:
    for paths, messages in _siblings(instance):
        known = messages[0].DESCRIPTOR.fields_by_name if messages else ()
        for field in (field for field in (*USUAL, *TIMES) if field in known):
            values = {i: value for i, m in enumerate(messages) if (value := getattr(m, field))}
            odd = _far_in_time(values) if field in TIMES else _far_in_size(values, USUAL[field])
            records = [origins.get(paths[index] or field) for index in odd]
            if records and records[0]:
                rows = [record.row.number for record in records[1:] if record]
                likewise = f"; see also rows {listing(rows)}" if rows else ""
                cause = next(iter(odd.values()))
                findings.warn(f"{records[0].place(field)}: {cause}{likewise}")


def _siblings(instance: Instance) -> Iterator[tuple[Sequence[str], Sequence[Any]]]:
    yield [""], [instance]
    for name in ("stockpiles", "vessels", "stacker_streams"):
        messages = list(getattr(instance, name))
        yield [f"{name}[{index}]" for index in range(len(messages))], messages
    machines = {
        f"rails[{i}].reclaimers[{j}]": machine
        for i, rail in enumerate(instance.rails)
        for j, machine in enumerate(rail.reclaimers)
    }
    yield list(machines), list(machines.values())


def _far_in_size(values: Mapping[int, float], usual: Usual) -> dict[int, str]:
    ranked = sorted(value for value in values.values() if value > 0)  # The server refuses the rest.
    odd = {}
    # Each is held against the middle of the others, so that even one of two stands out.
    lower, upper = ranked[(len(ranked) - 1) // 2 :][:1], ranked[len(ranked) // 2 :][:1]
    for index, value in values.items():
        if 0 < value < usual.least or value > usual.most:
            why = f"far from what terminals have ({usual.least:,g} to {usual.most:,})"
        elif value > 0 and (value >= FACTOR * lower[0] or FACTOR * value <= upper[0]):
            middle = lower[0] if value > lower[0] else upper[0]
            why = f"a hundred times off its neighbours (about {middle:,.10g})"
        else:
            continue
        odd[index] = f"{value:,.10g} {usual.unit} is {why}; is its unit right?"
    return odd


def _far_in_time(values: Mapping[int, float]) -> dict[int, str]:
    """Times that are weeks from the rest, and a hundred times further than those are spread."""
    if len(values) < 2:
        return {}
    middle = median_low(values.values())
    distances = {index: abs(value - middle) for index, value in values.items()}
    far = max(FAR_IN_TIME, FACTOR * median_low(distances.values()))
    return {
        index: f"this is {duration(distance)} from its neighbours; is its date right?"
        for index, distance in distances.items()
        if distance > far
    }
