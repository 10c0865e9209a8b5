"""Decodes what belongs to the pads: their stacker streams, their closures and their stock."""

import math
from collections.abc import Collection, Sequence

from bucketwheel.core.checker import TOLERANCE
from bucketwheel.core.model import Closure, StackerStream, Stockpile
from bucketwheel.core.wording import figure, quoted
from bucketwheel.server.codec.faults import DISTANCE, LENGTH, MOMENT, RATE, Faults, rounding
from bucketwheel.v1 import instance_pb2 as pb


def unknown_pad(pad: str, pads: Collection[str]) -> str:
    shown = ", ".join(quoted(name) for name in sorted(pads)[:4])
    return f"unknown pad {quoted(pad)}; the pads are {shown}{' and more' * (len(pads) > 4)}"


def decode_streams(
    faults: Faults, messages: Sequence[pb.StackerStream], pads: Collection[str]
) -> tuple[StackerStream, ...]:
    streams, seen = [], set[str]()
    feeders: dict[str, str] = {}
    for index, message in enumerate(messages):
        path = f"stacker_streams[{index}]"
        owner = faults.unique_id(path, "stream", message.id, seen)
        if not message.pads:
            faults.add(f"{path}.pads", f"{owner} needs at least one pad")
        for place, pad in enumerate(message.pads):
            if pad not in pads:
                fault = unknown_pad(pad, pads)
            elif pad in feeders:
                fault = f"pad {quoted(pad)}, which is already listed for {feeders[pad]}"
            else:
                feeders[pad] = owner
                continue
            faults.add(f"{path}.pads[{place}]", f"{owner} feeds {fault}")
        rate = faults.number(f"{path}.rate_tph", message.rate_tph, RATE, owner)
        streams.append(StackerStream(message.id, tuple(message.pads), rate))
    return tuple(streams)


def decode_closures(
    faults: Faults, messages: Sequence[pb.Closure], pads: Collection[str], pad_length: float
) -> tuple[Closure, ...]:
    """Those that are not over by minute 0."""
    closures = []
    for index, message in enumerate(messages):
        path = f"closures[{index}]"
        if not message.pad:
            faults.add(f"{path}.pad", "a closure needs a pad")
        elif message.pad not in pads:
            faults.add(f"{path}.pad", f"a closure is on {unknown_pad(message.pad, pads)}")
        owner = f"a closure of pad {quoted(message.pad)}"
        start, length = decode_stretch(faults, path, message, pad_length, owner)
        since, until = _period(faults, path, message, owner)
        if until > 0:
            closures.append(Closure(message.pad, start, length, max(0.0, since), until))
    return tuple(closures)


def decode_stretch(
    faults: Faults, path: str, message: pb.Closure | pb.Footprint, pad_length: float, owner: str
) -> tuple[float, float]:
    """The start and the length of something that must lie on its pad."""
    start = 0.0 if -rounding(pad_length) <= message.start < 0 else message.start
    start = faults.number(f"{path}.start", start, DISTANCE, owner)
    length = faults.number(f"{path}.length", message.length, LENGTH, owner)
    if start + length > pad_length + rounding(pad_length):
        faults.add(
            f"{path}.{'start' if start >= pad_length else 'length'}",
            f"{owner} ends at {figure(start + length)} m, "
            f"past the pad_length of {figure(pad_length)} m",
        )
        return start, math.nan
    return start, length


def _period(faults: Faults, path: str, message: pb.Closure, owner: str) -> tuple[float, float]:
    since = faults.number(f"{path}.start_time", message.start_time, MOMENT, owner)
    until = faults.optional(message, f"{path}.end_time", MOMENT, owner)
    if until is None:
        return since, math.inf
    if since and until <= since:  # with no start of its own, it is simply over
        faults.add(
            f"{path}.end_time",
            f"{owner} must end after it starts, "
            f"but runs from minute {figure(since)} to minute {figure(until)}",
        )
    return since, until


def refuse_overlaps(faults: Faults, stockpiles: Sequence[Stockpile]) -> None:
    """Among those on the ground before minute 0. One that is yet to be built may follow another."""
    placed = []
    for index, pile in enumerate(stockpiles):
        if not pile.pad or pile.start is None or math.isnan(end := pile.start + pile.length):
            continue
        is_stacked_later = pile.stack_time is not None and not (pile.stack_start or 0.0) < 0
        is_delivered_later = pile.deliveries and not (pile.dedicated or pile.stock)
        if not (is_stacked_later or is_delivered_later):
            start, end = pile.footprint or (pile.start, end)
            placed.append((pile.pad, start, end, index))
    last_pad, furthest, reach = "", "", 0.0
    for pad, start, end, index in sorted(placed):
        pile = stockpiles[index]
        if pad == last_pad and start < reach - TOLERANCE / 2:
            faults.add(
                f"stockpiles[{index}].{'footprint' if pile.footprint else 'start'}",
                f"stockpile {quoted(pile.id)} starts at {figure(start)} m on pad {quoted(pad)} "
                f"and overlaps {quoted(furthest)}, which ends at {figure(reach)} m",
            )
        if pad != last_pad or end > reach:
            last_pad, furthest, reach = pad, pile.id, end
