"""The terms of a new plan: what is so whatever happens, and the commitments, by rank."""

import math
from collections.abc import Mapping
from copy import deepcopy

from bucketwheel.client.files.errors import quote
from bucketwheel.client.replanning.commitments import (
    ComingClosure,
    Commitment,
    Deadline,
    KeptPass,
    KeptStacking,
    LongestPause,
    RunningPause,
)
from bucketwheel.client.replanning.cut import Work
from bucketwheel.client.replanning.news import News
from bucketwheel.client.replanning.remainder import Remainder
from bucketwheel.client.replanning.stock import TOLERANCE
from bucketwheel.v1.instance_pb2 import Instance

Allowances = Mapping[Commitment, float]
"""Minutes by which commitments are eased: 0 if left out, and infinite for one that is lifted."""


class Terms:
    def __init__(self, remainder: Remainder, news: News, freeze: float) -> None:
        self.facts = deepcopy(remainder.instance)
        """The yard without any commitment."""
        self.under_way: list[Commitment] = []
        self.ground: list[Commitment] = []
        self.vessels: list[Commitment] = []
        self.frozen: list[Commitment] = []
        self.ruled_out: dict[KeptPass, str] = {}
        """Passes that the news plainly leaves no room for, with the reason."""
        self._take_vessels()
        self._take_closures()
        self._take_stacking(remainder, freeze)
        self._take_passes(remainder, news, freeze)

    @property
    def ranks(self) -> list[list[Commitment]]:
        """Any number of one rank give way before one of the rank ahead of it does."""
        return [self.under_way, self.ground, self.vessels, self.frozen]

    def instance(self, allowances: Allowances) -> Instance:
        instance = deepcopy(self.facts)
        for rank in self.ranks:
            for commitment in rank:
                if (allowance := allowances.get(commitment, 0.0)) < math.inf:
                    commitment.impose(instance, allowance)
        return instance

    def _take_vessels(self) -> None:
        for index, vessel in enumerate(self.facts.vessels):
            if vessel.HasField("deadline"):
                self.vessels.append(Deadline(vessel.id, index, vessel.deadline))
            if vessel.HasField("resume_by"):
                self.vessels.append(RunningPause(vessel.id, index, vessel.resume_by))
            if vessel.HasField("max_pause"):
                self.vessels.append(LongestPause(vessel.id, index, vessel.max_pause))
            for field in ("deadline", "resume_by", "max_pause"):
                vessel.ClearField(field)

    def _take_closures(self) -> None:
        closures = [deepcopy(closure) for closure in self.facts.closures]
        del self.facts.closures[:]
        for index, closure in enumerate(closures):
            if closure.start_time > 0:
                self.ground.append(ComingClosure(closure.pad, index, closure))
            else:
                self.facts.closures.append(closure)

    def _take_stacking(self, remainder: Remainder, freeze: float) -> None:
        places = {place.stockpile: place for place in remainder.schedule.placements}
        for index, pile in enumerate(self.facts.stockpiles):
            place = places.get(pile.id)
            start = place.stack_start if place and place.HasField("stack_start") else math.inf
            if pile.HasField("stack_start") and pile.stack_start >= 0:
                self.ground.append(KeptStacking(pile.id, index, pile.stack_start))
                # If it cannot be kept, the coal still comes no sooner.
                pile.earliest_stack = pile.stack_start
                pile.ClearField("stack_start")
            if start < freeze and start >= pile.earliest_stack - TOLERANCE:
                self.frozen.append(KeptStacking(pile.id, index, start, place))

    def _take_passes(self, remainder: Remainder, news: News, freeze: float) -> None:
        places = {place.stockpile: place for place in remainder.schedule.placements}
        for index, pile in enumerate(self.facts.stockpiles):
            work = next(iter(remainder.cut.work[pile.id]), None)
            if pile.HasField("fixed_pass"):
                kept = KeptPass(pile.id, index, pile.reclaimer, deepcopy(pile.fixed_pass))
                pile.ClearField("fixed_pass")
            elif (
                work and not news.stops(work) and (work.under_way or work.move.start_time < freeze)
            ):
                kept = KeptPass.of(index, work, places.get(pile.id))
            else:
                continue
            as_planned = work and abs(work.move.start_time - kept.fixed.start_time) <= TOLERANCE
            if (
                work
                and as_planned
                and (reason := news.obstacle(work) or self._objection(index, work))
            ):
                self.ruled_out[kept] = reason
            else:
                (self.under_way if kept.under_way else self.frozen).append(kept)

    def _objection(self, index: int, work: Work) -> str | None:
        pile, start = self.facts.stockpiles[index], work.move.start_time + TOLERANCE
        if pile.reclaimer not in ("", work.reclaimer):
            return f"it is pinned to {quote(pile.reclaimer)}"
        if pile.ready_time > start:
            return "the coal is not ready"
        for vessel in self.facts.vessels:
            if vessel.eta > start and pile.id in vessel.stockpiles:
                return f"{quote(vessel.id)} has not arrived"
        return None
