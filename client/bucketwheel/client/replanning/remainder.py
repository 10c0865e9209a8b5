"""The yard as it is at some minute of a plan, with every rule that still has a hold on it."""

from bucketwheel.client.defaults import pass_time, position_step, rails_of
from bucketwheel.client.delays import weight_of
from bucketwheel.client.replanning.cut import Cut
from bucketwheel.client.replanning.stock import TOLERANCE, remaining_stock
from bucketwheel.v1.instance_pb2 import OBJECTIVE_MAKESPAN, Instance, Rail, Vessel
from bucketwheel.v1.schedule_pb2 import Move, Schedule


class Remainder:
    """Times count from `minute`. What the plan has only decided, and not begun, is left open."""

    def __init__(self, old: Instance, plan: Schedule, minute: float) -> None:
        self._old, self._minute = old, minute
        self.cut = Cut(plan, minute, in_pieces=old.preemptive)
        self.schedule = self.cut.rest
        """The rest of the plan."""
        self.instance = Instance()
        self.instance.CopyFrom(old)
        for field in ("stockpiles", "vessels", "rails", "closures", "berths_free_at"):
            self.instance.ClearField(field)
        self.instance.rails.extend(self._rail(rail) for rail in rails_of(old))
        self.instance.stockpiles.extend(remaining_stock(old, plan, minute, self.cut))
        self._carry_vessels()
        self._carry_berths()
        self._carry_closures()
        self._carry_grids()
        self._carry_settings()

    def _rail(self, rail: Rail) -> Rail:
        old = self._old
        at_outset = [machine.position for machine in rail.reclaimers]
        low, high = -old.rail_overrun, old.pad_length + old.rail_overrun
        for machine in rail.reclaimers:
            machine.position = max(
                low, min(self.cut.positions.get(machine.id, machine.position), high)
            )
            stops = [stop for stop in machine.downtimes if stop.end_time > self._minute]
            for stop in stops:
                stop.start_time = max(0.0, stop.start_time - self._minute)
                stop.end_time -= self._minute
            del machine.downtimes[:]
            machine.downtimes.extend(stops)
        left, right = rail.reclaimers[0], rail.reclaimers[-1]
        if len(rail.reclaimers) == 1 or right.position - left.position >= old.safety_gap - 1e-10:
            return rail
        if old.ignore_travel:
            # They may be anywhere, but an instance has them in order. The way back takes no time.
            for machine, position in zip(rail.reclaimers, at_outset, strict=True):
                route = next(each for each in self.schedule.routes if each.reclaimer == machine.id)
                route.moves.insert(0, Move(start_position=position, end_position=machine.position))
                machine.position = position
        else:
            # The checker lets a schedule stray by its tolerance, but an instance must be exact.
            right.position = min(high, left.position + old.safety_gap)
            left.position = right.position - old.safety_gap
        return rail

    def _carry_vessels(self) -> None:
        before = {pile.id: pass_time(self._old, pile) for pile in self._old.stockpiles}
        after = {pile.id: pass_time(self.instance, pile) for pile in self.instance.stockpiles}
        for old in self._old.vessels:
            if not (cargo := [id_ for id_ in old.stockpiles if id_ in after]):
                continue
            vessel = self.instance.vessels.add()
            vessel.CopyFrom(old)
            vessel.stockpiles[:] = cargo
            vessel.eta -= self._minute
            if old.HasField("deadline"):
                vessel.deadline -= self._minute
            if old.HasField("resume_by"):
                vessel.resume_by = max(0.0, old.resume_by - self._minute)
            if any(map(self.cut.is_begun, old.stockpiles)):
                loaded = sum(before[id_] - after.get(id_, 0.0) for id_ in old.stockpiles)
                self._carry_loading(vessel, old, loaded)

    def _carry_loading(self, vessel: Vessel, old: Vessel, loaded: float) -> None:
        vessel.eta = min(0.0, vessel.eta)
        vessel.loaded_time = max(0.0, min(old.loaded_time + loaded, -vessel.eta))
        vessel.berthed = old.berthed or self._old.HasField("berths")
        vessel.ClearField("resume_by")
        if old.HasField("max_pause"):
            # If its pass under way were to stop, the pause would begin now.
            loading = self.cut.is_begun(vessel.stockpiles[0])
            vessel.resume_by = max(0.0, (0.0 if loading else self._last_end(old)) + old.max_pause)

    def _last_end(self, vessel: Vessel) -> float:
        return max(self.cut.ended[id_] for id_ in vessel.stockpiles if id_ in self.cut.ended)

    def _carry_berths(self) -> None:
        old, staying = self._old, {vessel.id for vessel in self.instance.vessels}
        if old.HasField("berths"):
            gone = (each for each in old.vessels if each.stockpiles and each.id not in staying)
            free_at = [minute - self._minute for minute in old.berths_free_at]
            free_at += [self._last_end(vessel) + old.berth_turnaround for vessel in gone]
            self.instance.berths_free_at.extend(at for at in free_at if at > TOLERANCE)

    def _carry_closures(self) -> None:
        for old in self._old.closures:
            if old.HasField("end_time") and old.end_time <= self._minute + TOLERANCE:
                continue
            closure = self.instance.closures.add()
            closure.CopyFrom(old)
            closure.start_time = max(0.0, old.start_time - self._minute)
            if old.HasField("end_time"):
                closure.end_time -= self._minute

    def _carry_grids(self) -> None:
        old, new = self._old, self.instance
        if old.stack_step > 0:
            new.stack_origin = (old.stack_origin - self._minute) % old.stack_step
        # The odd length of a half-reclaimed stockpile would make the default grid a millimetre.
        unplaced = {pile.id for pile in new.stockpiles if not pile.HasField("start")}
        if unplaced and (step := position_step(old)) != position_step(new):
            starts = (each.start for each in self.schedule.placements if each.stockpile in unplaced)
            if all(abs(start - step * round(start / step)) < 1e-9 for start in starts):
                new.position_step = step

    def _carry_settings(self) -> None:
        new = self.instance
        # Machines away from home are a terminal rule, which a preemptive instance may not have.
        new.preemptive = False
        if not any(map(weight_of, new.vessels)):
            new.objective = new.objective and OBJECTIVE_MAKESPAN
            for vessel in new.vessels:
                vessel.ClearField("weight")
        if new.HasField("plan_start"):
            shift = round(self._minute * 60e9)
            new.plan_start.FromNanoseconds(new.plan_start.ToNanoseconds() + shift)
