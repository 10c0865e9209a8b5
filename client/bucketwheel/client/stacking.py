"""A schedule's stacking, as a list."""

from typing import NamedTuple

from bucketwheel.client.cargo import carriers
from bucketwheel.client.delays import stack_starts
from bucketwheel.v1.instance_pb2 import Instance
from bucketwheel.v1.schedule_pb2 import Schedule


class Stacking(NamedTuple):
    """The building of one stockpile."""

    stockpile: str
    pad: str
    left_end: float
    right_end: float
    start_time: float
    end_time: float
    tonnes: float | None
    stream: str
    """Empty if its pad has none."""
    vessel: str
    """Empty if it is for none."""

    @property
    def rate_tph(self) -> float | None:
        minutes = self.end_time - self.start_time
        return 60 * self.tonnes / minutes if self.tonnes and minutes > 0 else None


def stacking_list(instance: Instance, schedule: Schedule) -> list[Stacking]:
    """Every stockpile with a stack_time, by its start. Deliveries are passes of the work list."""
    starts = stack_starts(instance, schedule)
    places = {place.stockpile: place for place in schedule.placements if place.pad}
    streams = {pad: stream.id for stream in instance.stacker_streams for pad in stream.pads}
    vessels = carriers(instance)
    stackings = []
    for pile in (pile for pile in instance.stockpiles if pile.id in starts):
        place, start = places.get(pile.id) or pile, starts[pile.id]
        stackings.append(
            Stacking(
                pile.id,
                place.pad,
                place.start,
                place.start + pile.length,
                start,
                start + pile.stack_time,
                pile.tonnes if pile.HasField("tonnes") else None,
                streams.get(place.pad, ""),
                vessels.get(pile.id, ""),
            )
        )
    return sorted(stackings, key=lambda stacking: stacking.start_time)
