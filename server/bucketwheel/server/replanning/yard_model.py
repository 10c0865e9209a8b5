"""Decodes a yard that has been kept for weeks, and so is no longer one that could be solved."""

from copy import deepcopy

from bucketwheel.core import Instance
from bucketwheel.server.codec import decode_instance
from bucketwheel.server.codec.faults import MOMENT, STOCK
from bucketwheel.server.errors import InvalidInput
from bucketwheel.server.limits import Limits
from bucketwheel.v1 import instance_pb2 as pb
from bucketwheel.v1.solver_service_pb2 import SolveResponse


def model_of(yard: pb.Instance, plan: SolveResponse, limits: Limits) -> Instance:
    """Good for defaults and durations only. Raises `InvalidInput` or `LimitExceeded`.

    New coal may lie where old coal lay, and a breakdown may run into a planned stop. What of that
    still clashes now is settled or refused once the past has been played through.
    """
    try:
        return decode_instance(yard, limits)
    except InvalidInput:
        if yard.preemptive:
            raise
    yard = deepcopy(yard)
    known = {move.stockpile for route in plan.schedule.routes for move in route.moves}
    known.update(work.stockpile for work in plan.replanning.history.work)
    is_fed = bool(yard.stacker_streams) or yard.HasField("inbound_rate_tph")
    for pile in (pile for pile in yard.stockpiles if pile.id in known and not pile.dedicated):
        _take_off_the_ground(pile, may_be_stacked=pile.HasField("tonnes") or not is_fed)
    for machine in (machine for rail in yard.rails for machine in rail.reclaimers):
        _put_downtimes_behind(machine)
    return decode_instance(yard, limits)


def _take_off_the_ground(pile: pb.Stockpile, *, may_be_stacked: bool) -> None:
    """A figure that is at fault in itself stays, to be named."""
    if 0 < pile.stock <= STOCK.high:
        pile.stock = 0.0
    is_built = pile.deliveries or pile.HasField("stack_time") or pile.HasField("stack_start")
    if may_be_stacked and not is_built:
        pile.stack_time = 1.0
    if MOMENT.low <= pile.stack_start < 0:
        pile.stack_start = 0.0


def _put_downtimes_behind(machine: pb.Reclaimer) -> None:
    for stop in machine.downtimes:
        if MOMENT.low <= stop.start_time < stop.end_time <= MOMENT.high:
            stop.start_time, stop.end_time = -2.0, -1.0
