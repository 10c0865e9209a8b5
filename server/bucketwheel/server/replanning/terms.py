"""The terms of a new plan: what is so whatever happens, and the commitments, by rank."""

import math
from collections.abc import Iterator, Mapping
from copy import deepcopy

from bucketwheel.core.tolerance import TOLERANCE
from bucketwheel.core.wording import quoted
from bucketwheel.server.replanning.activities import Activity
from bucketwheel.server.replanning.clocks import SAME
from bucketwheel.server.replanning.commitments import (
    ComingClosure,
    ComingOutage,
    Commitment,
    Deadline,
    KeptPass,
    KeptStacking,
    LongestPause,
    RunningPause,
    TrainDeadline,
)
from bucketwheel.server.replanning.levels import slow_to_travel
from bucketwheel.server.replanning.old_plan import PlannedPass
from bucketwheel.server.replanning.outline import Editable, Outline
from bucketwheel.server.replanning.remainder import Remainder
from bucketwheel.v1.instance_pb2 import Delivery, FixedPass, Instance, Stockpile
from bucketwheel.v1.schedule_pb2 import Move, Placement

Allowances = Mapping[Commitment, float]
"""Minutes by which commitments are eased: 0 if left out, and infinite for one that is lifted."""

_ROUNDING = 10 * TOLERANCE


class Terms:
    def __init__(self, remainder: Remainder, freeze: float) -> None:
        self._remainder, self._freeze = remainder, freeze
        self.facts = Editable(deepcopy(remainder.instance))
        """The yard without any commitment."""
        self.under_way: list[Commitment] = []
        self.ground: list[Commitment] = []
        self.vessels: list[Commitment] = []
        self.frozen: list[Commitment] = []
        self.ruled_out: dict[KeptPass, str] = {}
        """Passes that the news plainly leaves no room for, with the reason."""
        self._take_limits()
        self._take_closures()
        self._take_outages()
        self._take_stacking()
        for key in self.facts.loads:
            self._take_pass(remainder.activities.by_key[key])

    @property
    def ranks(self) -> list[list[Commitment]]:
        """Any number of one rank give way before one of the rank ahead of it does."""
        return [self.under_way, self.ground, self.vessels, self.frozen]

    def liftings(self) -> Iterator[list[Commitment]]:
        """What to try doing without, where not all can be kept: ever more, and the likeliest first.

        A vessel that has yet to begin can nearly always keep her pauses by beginning later.
        """
        begun = {each.subject for each in self.vessels if isinstance(each, RunningPause)}
        kept = {c for c in self.vessels if isinstance(c, LongestPause) and c.subject not in begun}
        lifted = [*self.frozen, *(each for each in self.vessels if each not in kept)]
        if lifted:
            yield lifted
        for more in ([each for each in self.vessels if each in kept], self.ground, self.under_way):
            if more:
                yield (lifted := [*lifted, *more])

    def instance(self, allowances: Allowances) -> Instance:
        yard = Editable(deepcopy(self.facts.instance))
        for rank in self.ranks:
            for commitment in rank:
                if (allowance := allowances.get(commitment, 0.0)) < math.inf:
                    commitment.impose(yard, allowance)
        self._slow_small_rests(yard)
        return yard.instance

    def needed_by(self, plan: Outline) -> dict[Commitment, float]:
        """For each commitment that it overruns; in whole minutes, which leaves solvers room."""
        overruns = ((each, each.overrun(plan)) for rank in self.ranks for each in rank)
        return {
            each: over if over == math.inf else math.ceil(over - TOLERANCE)
            for each, over in overruns
            if over > _ROUNDING
        }

    def _slow_small_rests(self, yard: Editable) -> None:
        model = self._remainder.situation.model
        for key, load in yard.loads.items():
            each = self._remainder.activities.by_key[key]
            if not isinstance(load, Stockpile) and not load.fixed_pass.HasField("start_position"):
                pile, fastest = yard.piles[each.pile.id], each.load.tonnes / each.least_minutes
                is_cut = load.tonnes < each.load.tonnes or each.load.HasField("fixed_pass")
                slow_to_travel(load, pile, is_cut * fastest * pile.length / model.travel_speed)

    def _take_limits(self) -> None:
        for vessel in self.facts.vessels.values():
            if vessel.HasField("deadline"):
                self.vessels.append(Deadline(vessel.id, vessel.deadline))
            if vessel.HasField("resume_by"):
                self.vessels.append(RunningPause(vessel.id, vessel.resume_by))
            if vessel.HasField("max_pause"):
                self.vessels.append(LongestPause(vessel.id, vessel.max_pause))
            for field in ("deadline", "resume_by", "max_pause"):
                vessel.ClearField(field)
        for train in self.facts.loads.values():
            if isinstance(train, Delivery) and train.HasField("deadline"):
                self.vessels.append(TrainDeadline(train.id, train.deadline))
                train.ClearField("deadline")

    def _take_closures(self) -> None:
        """One that is in force is a fact, unless coal lies on it all the same."""
        instance = self.facts.instance
        closures = [deepcopy(closure) for closure in instance.closures]
        del instance.closures[:]
        lying = [pile for pile in instance.stockpiles if _lies_there(pile)]
        for closure in closures:
            left, right = closure.start + SAME, closure.start + closure.length - SAME
            held = (p.footprint if p.footprint.length else p for p in lying if p.pad == closure.pad)
            if closure.start_time > 0 or any(left - x.length < x.start < right for x in held):
                self.ground.append(ComingClosure(closure.pad, closure))
            else:
                instance.closures.append(closure)

    def _take_outages(self) -> None:
        """Only a vessel that lies there already can be unable to keep clear of one."""
        taken = {
            v.fits_berths[0] for v in self.facts.vessels.values() if v.berthed and v.fits_berths
        }
        for berth in (berth for berth in self.facts.instance.quay if berth.id in taken):
            self.ground += [ComingOutage(berth.id, deepcopy(each)) for each in berth.outages]
            del berth.outages[:]

    def _take_stacking(self) -> None:
        for pile in (pile for pile in self.facts.piles.values() if pile.HasField("stack_time")):
            if pile.HasField("stack_start") and pile.stack_start >= 0:
                self.ground.append(KeptStacking(pile.id, pile.stack_start))
                # If it cannot be kept, the coal still comes no sooner.
                pile.earliest_stack = pile.stack_start
                pile.ClearField("stack_start")
            elif not pile.HasField("stack_start"):
                place = self._remainder.situation.plan.places.get(pile.id)
                start = place.stack_start if place and place.HasField("stack_start") else math.inf
                if pile.earliest_stack - TOLERANCE <= start < self._freeze:
                    self.frozen.append(
                        KeptStacking(pile.id, max(0.0, start), self._open_place(pile.id))
                    )

    def _open_place(self, name: str) -> Placement | None:
        place = self._remainder.activities.places[name]
        if place is None or self.facts.piles[name].HasField("start"):
            return None
        return Placement(stockpile=name, pad=place.pad, start=place.start)

    def _take_pass(self, each: Activity) -> None:
        load, machines = self.facts.loads[each.key], self._remainder.machines
        planned = self._remainder.situation.plan.passes.get(each.key)
        if load.HasField("fixed_pass"):
            machine = load.reclaimer or self.facts.piles[each.pile.id].reclaimer
            kept = KeptPass(load.id, each.key, machine, deepcopy(load.fixed_pass))
            load.ClearField("fixed_pass")
            if planned and abs(planned.move.start_time - kept.fixed.start_time) > SAME:
                planned = None
        elif each.is_begun and machines.runs_on(each):
            kept, planned = _under_way(each)
        elif planned and each.place and -SAME <= planned.move.start_time < self._freeze:
            fixed = FixedPass(
                start_time=max(0.0, planned.move.start_time), leftward=planned.leftward
            )
            kept = KeptPass(load.id, each.key, each.machine, fixed, self._open_place(each.pile.id))
        else:
            return
        if planned and (reason := self._objection(each, kept, planned)):
            self.ruled_out[kept] = reason
        else:
            (self.under_way if kept.under_way else self.frozen).append(kept)

    def _objection(self, each: Activity, kept: KeptPass, planned: PlannedPass) -> str | None:
        load, pile = self.facts.loads[each.key], self.facts.piles[each.pile.id]
        start, is_train = kept.fixed.start_time + TOLERANCE, isinstance(load, Delivery)
        pin = load.reclaimer or ("" if is_train else pile.reclaimer)
        if pin not in ("", kept.reclaimer):
            return f"it is pinned to {quoted(pin)}"
        if (load if isinstance(load, Delivery) else pile).ready_time > start:
            return "the coal is not ready"
        if each.vessel and self.facts.vessels[each.vessel.id].eta > start:
            return f"{quoted(each.vessel.id)} has not arrived"
        return self._remainder.machines.obstacle(planned._replace(reclaimer=kept.reclaimer))


def _under_way(each: Activity) -> tuple[KeptPass, PlannedPass]:
    origin, target = each.rest[:: -1 if each.leftward else 1]
    fixed = FixedPass(leftward=each.leftward)
    if each.kind != "stockpile":
        fixed.start_position = origin
    move = Move(end_time=each.end, start_position=origin, end_position=target)
    kept = KeptPass(each.load.id, each.key, each.machine, fixed, under_way=True)
    return kept, PlannedPass(move, each.machine)


def _lies_there(pile: Stockpile) -> bool:
    if pile.HasField("stack_time"):
        return pile.stack_start < 0
    return pile.HasField("start") and bool(pile.dedicated or pile.stock or not pile.deliveries)
