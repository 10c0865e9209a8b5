"""Decodes the berths, the shiploaders and the tides, and what each vessel needs of them."""

from collections.abc import Sequence
from dataclasses import replace

from bucketwheel.core import Berth, Instance, Stockpile, Tide, Vessel, Window
from bucketwheel.core.wording import figure, quoted
from bucketwheel.server.codec.faults import MOMENT, TIME, Faults
from bucketwheel.v1 import instance_pb2 as pb


def with_quay(
    faults: Faults,
    message: pb.Instance,
    yard: Instance,
    stockpiles: tuple[Stockpile, ...],
    vessels: tuple[Vessel, ...],
) -> Instance:
    """The whole instance, from its empty yard."""
    quay, tides = _quay(faults, message.quay), _tides(faults, message.tides)
    sailings = (
        faults.number(f"other_sailings[{index}]", time, MOMENT)
        for index, time in enumerate(message.other_sailings)
    )
    berths, free_at = _named(faults, message, quay) if quay else _unnamed(faults, message)
    instance = replace(
        yard,
        stockpiles=stockpiles,
        vessels=vessels,
        berths=berths,
        berths_free_at=tuple(sorted(time for time in free_at if time > 0)),
        quay=quay,
        shiploaders=_shiploaders(faults, message),
        tides=tides,
        sailing_gap=faults.number("sailing_gap", message.sailing_gap, TIME),
        other_sailings=tuple(sorted(sailings)),
    )
    if vessels:
        _check_vessels(faults, instance)
    return instance


def _quay(faults: Faults, messages: Sequence[pb.Berth]) -> tuple[Berth, ...]:
    berths, seen = [], set[str]()
    for index, message in enumerate(messages):
        path = f"quay[{index}]"
        owner = faults.unique_id(path, "berth", message.id, seen)
        windows = _windows(faults, f"{path}.outages", message.outages, f"an outage of {owner}")
        for place, outage in enumerate(message.outages):
            if outage.start_time == outage.end_time:
                faults.add(f"{path}.outages[{place}].end_time", f"an outage of {owner} lasts 0 min")
        outages = tuple(Window(max(0.0, start), end) for start, end in windows if end > 0)
        free_at = faults.number(f"{path}.free_at", message.free_at, MOMENT, owner)
        berths.append(Berth(message.id, outages, max(0.0, free_at)))
    return tuple(berths)


def _tides(faults: Faults, messages: Sequence[pb.Tide]) -> tuple[Tide, ...]:
    tides, seen = [], set[str]()
    for index, message in enumerate(messages):
        path = f"tides[{index}]"
        owner = faults.unique_id(path, "tide", message.id, seen)
        windows = _windows(faults, f"{path}.windows", message.windows, f"a window of {owner}")
        tides.append(Tide(message.id, tuple(windows)))
    return tuple(tides)


def _windows(faults: Faults, path: str, messages: Sequence[pb.Window], owner: str) -> list[Window]:
    """In order of time, with those that overlap or touch made one."""
    sound = []
    for index, message in enumerate(messages):
        start = faults.number(f"{path}[{index}].start_time", message.start_time, MOMENT, owner)
        end = faults.number(f"{path}[{index}].end_time", message.end_time, MOMENT, owner)
        if start <= end:
            sound.append(Window(start, end))
        elif start > end:
            faults.add(
                f"{path}[{index}].end_time",
                f"{owner} must end after it starts, "
                f"but runs from minute {figure(start)} to minute {figure(end)}",
            )
    joined: list[Window] = []
    for start, end in sorted(sound):
        if joined and start <= joined[-1].end_time:
            start, end = joined[-1].start_time, max(end, joined.pop().end_time)
        joined.append(Window(start, end))
    return joined


def _named(faults: Faults, message: pb.Instance, quay: Sequence[Berth]) -> tuple[int, list[float]]:
    if message.HasField("berths") and message.berths != len(quay):
        faults.add("berths", f"berths is {message.berths}, but the quay has {len(quay)}")
    if message.berths_free_at:
        faults.add("berths_free_at", "with a quay, give each berth its free_at instead")
    return len(quay), [berth.free_at for berth in quay]


def _unnamed(faults: Faults, message: pb.Instance) -> tuple[int | None, list[float]]:
    """How many berths there are, and when those that are turning round at minute 0 are free."""
    times = (
        faults.number(f"berths_free_at[{index}]", time, MOMENT)
        for index, time in enumerate(message.berths_free_at)
    )
    free_at = [time for time in times if time > 0]
    if not message.HasField("berths"):
        return None, free_at
    berths = message.berths
    berthed = [index for index, vessel in enumerate(message.vessels) if vessel.berthed]
    if berths < 1:
        faults.add("berths", f"berths must be at least 1 or left out, but is {berths}")
    elif len(berthed) > berths:
        faults.add(
            f"vessels[{berthed[berths]}].berthed",
            f"{len(berthed)} vessels are berthed, but there are berths for only {berths}",
        )
    elif len(berthed) + len(free_at) > berths:
        faults.add(
            "berths_free_at",
            f"{len(berthed) + len(free_at)} berths are taken at minute 0 ({len(berthed)} by "
            f"berthed vessels, {len(free_at)} turning round), but berths is {berths}",
        )
    return berths, free_at


def _shiploaders(faults: Faults, message: pb.Instance) -> int | None:
    if not message.HasField("shiploaders"):
        return None
    count = message.shiploaders
    holders = [index for index, vessel in enumerate(message.vessels) if vessel.holds_shiploader]
    if count < 1:
        faults.add("shiploaders", f"shiploaders must be at least 1 or left out, but is {count}")
    elif len(holders) > count:
        faults.add(
            f"vessels[{holders[count]}].holds_shiploader",
            f"{len(holders)} vessels hold a shiploader, but shiploaders is {count}",
        )
    return count


def _check_vessels(faults: Faults, instance: Instance) -> None:
    tides, berths = {tide.id for tide in instance.tides}, {berth.id for berth in instance.quay}
    taken = {
        berth.id: f"is taken until minute {figure(berth.free_at)}"
        for berth in instance.quay
        if berth.free_at
    }
    for index, vessel in enumerate(instance.vessels):
        if not (vessel.tide or vessel.fits_berths or vessel.berthed or vessel.holds_shiploader):
            continue
        path, owner = f"vessels[{index}]", f"vessel {quoted(vessel.id)}"
        if vessel.tide and vessel.tide not in tides:
            faults.add(f"{path}.tide", f"{owner} needs unknown tide {quoted(vessel.tide)}")
        if vessel.holds_shiploader and not vessel.berthed:
            faults.add(
                f"{path}.holds_shiploader", f"{owner} holds a shiploader, but is not berthed"
            )
        if vessel.fits_berths and not berths:
            faults.add(f"{path}.fits_berths", f"{owner} names berths, but there is no quay")
        for place, berth in enumerate(vessel.fits_berths if berths else ()):
            if berth not in berths:
                fault = f"{owner} fits unknown berth {quoted(berth)}"
                faults.add(f"{path}.fits_berths[{place}]", fault)
        if vessel.berthed and berths:
            _check_berthed(faults, f"{path}.fits_berths", vessel, taken)


def _check_berthed(faults: Faults, field: str, vessel: Vessel, taken: dict[str, str]) -> None:
    owner, berths = f"vessel {quoted(vessel.id)}", sorted(set(vessel.fits_berths))
    if len(berths) != 1:
        faults.add(field, f"{owner} is berthed, so fits_berths must name exactly one berth")
    elif berths[0] in taken:
        faults.add(field, f"{owner} lies at berth {quoted(berths[0])}, which {taken[berths[0]]}")
    else:
        taken[berths[0]] = f"{owner} holds"
