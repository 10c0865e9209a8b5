"""The yard as it is at minute 0, with every rule that still has a hold on it."""

import math
from collections.abc import MutableSequence
from copy import deepcopy
from typing import Any

from bucketwheel.core.tolerance import TOLERANCE
from bucketwheel.core.wording import quoted
from bucketwheel.server.replanning.activities import Activities, Activity
from bucketwheel.server.replanning.berths import carry_quay, settle_berths
from bucketwheel.server.replanning.calls import Call, Calls
from bucketwheel.server.replanning.clocks import SAME
from bucketwheel.server.replanning.contradictions import refuse_contradictions
from bucketwheel.server.replanning.ground import clear_the_ground
from bucketwheel.server.replanning.levels import carry_levels
from bucketwheel.server.replanning.machines import Machines, read_sightings
from bucketwheel.server.replanning.past import Past
from bucketwheel.server.replanning.situation import Situation
from bucketwheel.server.replanning.stock import remaining_stock, rest_of
from bucketwheel.server.replanning.unclaimed import unclaimed_stockpiles
from bucketwheel.v1.instance_pb2 import OBJECTIVE_MAKESPAN, Vessel


class Remainder:
    """What the old plan had only decided, and not begun, is left open."""

    def __init__(self, situation: Situation) -> None:
        self.situation = situation
        self.activities = activities = Activities(situation)
        refuse_contradictions(situation, activities)
        self.calls = Calls(situation, activities)
        unclaimed = unclaimed_stockpiles(situation, activities)
        Past(situation, activities, self.calls, unclaimed).play()
        read_sightings(situation, activities)
        crowded = clear_the_ground(situation, activities)
        settle_berths(situation, self.calls)
        self.unclaimed = {n for n in unclaimed if not activities.by_key["stockpile", n].is_done}
        self.machines = Machines(situation, activities)

        self.instance = new = deepcopy(situation.yard)
        for field in ("stockpiles", "vessels", "rails"):
            new.ClearField(field)
        new.rails.extend(self.machines.rails)
        new.stockpiles.extend(remaining_stock(situation, activities, self.unclaimed))
        for pile in new.stockpiles:
            pile.keeps_spacing &= pile.id not in crowded
        self._carry_vessels()
        carry_quay(situation, self.calls, new)
        carry_levels(situation, activities, new)
        self._share_feeds()
        self._carry_settings()

    def _carry_vessels(self) -> None:
        new, holders = self.instance, []
        for call in self.calls:
            if self.calls.sailing(call) < math.inf:
                continue
            new.vessels.append(call.vessel)
            vessel = new.vessels[-1]
            vessel.ClearField("actual")
            self._carry_cargo(vessel, call)
            vessel.berthed = call.has_come and (
                vessel.berthed
                or call.lies_idle
                or new.HasField("berths")
                or bool(new.quay or new.shiploaders)
            )
            if new.quay and (vessel.berthed or call.vessel.actual.berth):
                vessel.fits_berths[:] = [call.berth]
            if call.is_begun:
                self._carry_loading(vessel, call)
            if -SAME < vessel.resume_by < 0:
                vessel.resume_by = 0.0
            if (call.is_begun or vessel.loaded_time) and not all(map(_is_ready, call.cargo)):
                vessel.load_as_ready = True  # all cargo ready first is a rule for a start now past
            vessel.loaded_time = max(0.0, min(vessel.loaded_time, -vessel.eta))
            if vessel.berthed and new.shiploaders and (call.is_begun or vessel.holds_shiploader):
                holders.append((max(each.last_worked for each in call.cargo), vessel))
            vessel.holds_shiploader, vessel.berth_number = False, 0
        for _, vessel in sorted(holders, key=lambda entry: -entry[0])[: new.shiploaders]:
            vessel.holds_shiploader = True

    def _carry_cargo(self, vessel: Vessel, call: Call) -> None:
        """What has begun comes first, whatever its turn was."""
        turns = [turn for turn, each in enumerate(call.cargo) if not each.is_done]
        turns.sort(key=lambda turn: -call.cargo[turn].last_worked)
        del vessel.parcels[:], vessel.stockpiles[:]
        for turn in turns:
            if call.vessel.parcels:
                vessel.parcels.append(call.vessel.parcels[turn])
            else:
                vessel.stockpiles.append(call.vessel.stockpiles[turn])
            if call.cargo[turn].kind == "parcel":
                rest_of(call.cargo[turn], vessel.parcels[-1])

    def _carry_loading(self, vessel: Vessel, call: Call) -> None:
        begun = [each for each in call.cargo if each.is_begun]
        vessel.eta = min(vessel.eta, call.start)
        vessel.loaded_time += sum(x.least_minutes * x.weight * (1 - x.left) for x in begun)
        for work in self.activities.unlisted:
            if work.vessel == vessel.id:
                vessel.loaded_time += work.end_time - work.start_time
        vessel.ClearField("resume_by")
        if vessel.HasField("max_pause"):  # if a pass under way were to stop, it would begin now
            vessel.resume_by = max(each.last_worked for each in begun) + vessel.max_pause

    def _share_feeds(self) -> None:
        """Stackings under way that together draw more than there is must be going more slowly."""
        new = self.instance
        under_way = [pile for pile in new.stockpiles if pile.stack_start < 0]
        feeds = [(f"stream {quoted(s.id)}", s.rate_tph, list(s.pads)) for s in new.stacker_streams]
        if new.HasField("inbound_rate_tph"):
            feeds.append(
                ("the inbound rate", new.inbound_rate_tph, list(self.situation.model.pads))
            )
        for name, rate, pads in feeds:
            fed = [pile for pile in under_way if pile.pad in pads]
            draw = sum(60 * pile.tonnes / pile.stack_time for pile in fed)
            if draw <= rate + TOLERANCE:
                continue
            for pile in fed:
                pile.stack_start *= draw / rate
                pile.stack_time *= draw / rate
            self.situation.warnings.append(
                f"The stacking under way would draw more than {name} gives, so it was slowed."
            )

    def _carry_settings(self) -> None:
        new = self.instance
        _drop_the_past(new.closures)
        for berth in new.quay:
            _drop_the_past(berth.outages)
        for tide in new.tides:
            _drop_the_past(tide.windows, ended_by=-TOLERANCE)
        if not new.stack_by_clock:  # else the origin's own hour counts
            new.stack_origin = new.stack_origin % new.stack_step if new.stack_step else 0.0
        if not any(v.weight or not v.HasField("weight") for v in new.vessels):
            new.objective = new.objective and OBJECTIVE_MAKESPAN
            for vessel in new.vessels:
                vessel.ClearField("weight")
        if new.HasField("plan_start"):
            lead = round(-self.situation.clocks.yard_start * 60e9)
            new.plan_start.FromNanoseconds(new.plan_start.ToNanoseconds() + lead)


def _is_ready(each: Activity) -> bool:
    is_built = all(need.is_done for need in each.needs)
    return each.is_done or (is_built and each.pile.ready_time <= TOLERANCE)


def _drop_the_past(spans: MutableSequence[Any], ended_by: float = TOLERANCE) -> None:
    """Of closures or windows."""
    for index in reversed(range(len(spans))):
        span = spans[index]
        is_open = span.DESCRIPTOR.fields_by_name["end_time"].has_presence and not span.HasField(
            "end_time"
        )
        if not is_open and span.end_time <= ended_by:
            del spans[index]
        else:
            span.start_time = max(min(0.0, span.end_time), span.start_time)
