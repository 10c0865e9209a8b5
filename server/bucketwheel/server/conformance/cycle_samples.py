"""Adds the rules of the cycle to a sample, tightly enough that they often bind."""

import math
from dataclasses import replace

from bucketwheel.core import (
    Closure,
    Feature,
    FixedPass,
    Instance,
    Rail,
    Stockpile,
    Vessel,
)
from bucketwheel.core.shifts import Shifts, with_shifts
from bucketwheel.server.conformance.refiner import FASTEST_RATE, Refiner, machines_beside


class CycleSampler(Refiner):
    def sample(self) -> Instance:
        rng, rules = self.rng, self.rules
        rails = self._paced_rails() if Feature.RECLAIMER_RATES in rules else self.instance.rails
        paced = any(machine.pace != 1 for rail in rails for machine in rail.reclaimers)
        for number, pile in enumerate(self.piles):
            pile = replace(pile, by_rate=paced and rng.random() < 0.8)
            self.piles[number] = self._replanned(self._stacked(pile))
        vessels, free_at = self._at_the_berths(self._vessels())
        rates = [pile.stack_rate for pile in self.piles if pile.stack_rate] or [600.0]
        stepped, turning = Feature.STACK_STEP in rules, Feature.BERTH_TURNAROUND in rules
        instance = replace(
            self.instance,
            rails=rails,
            stockpiles=tuple(self.piles),
            vessels=vessels,
            stack_step=self.minutes(1, 5) if stepped else None,
            stack_origin=self.minutes(-3, 3) if stepped and rng.random() < 0.5 else 0.0,
            inbound_rate_tph=self.limit(rates) if Feature.INBOUND_RATE in rules else None,
            stacker_streams=self.streams(rates) if Feature.STACKER_STREAMS in rules else (),
            stockpile_spacing=self.metres(1) if Feature.STOCKPILE_SPACING in rules else 0.0,
            closures=self._closures() if Feature.CLOSURES in rules else (),
            berth_turnaround=self.minutes(1, 4) if turning else 0.0,
            berths_free_at=free_at,
            ignore_travel=Feature.IGNORE_TRAVEL in rules,
        )
        if not (stepped and Feature.SHIFTS in rules and rng.random() < 0.4):
            return instance
        # As when the clocks go back by an hour, which `instance_file` can say.
        since = float(rng.randint(1, 20))
        return with_shifts(instance, Shifts(rng.choice((7.0, 8.0, 9.0)), 0.0, since, later_by=60.0))

    def _paced_rails(self) -> tuple[Rail, ...]:
        paces = [
            1.0,
            *(self.rng.choice((1.0, 1.5, 1.5, 2.0)) for _ in self.instance.reclaimers[1:]),
        ]
        self.rng.shuffle(paces)
        return tuple(
            Rail(rail.pads, tuple(replace(each, pace=paces.pop()) for each in rail.reclaimers))
            for rail in self.instance.rails
        )

    def _stacked(self, pile: Stockpile) -> Stockpile:
        if pile.stack_time is None:
            return pile
        rate = FASTEST_RATE * pile.duration / pile.stack_time
        if not pile.by_rate:
            rate = self.rng.choice((300.0, 600.0, 600.0, 900.0))
        earliest = self.minutes(0, 2 * self.size) if self.rng.random() < 0.4 else 0.0
        pile = replace(pile, stack_rate=rate, earliest_stack=earliest)
        if self.risk(Feature.STACKING, 0.25):
            start = (
                self.minutes(-6, 0) if self.rng.random() < 0.5 else self.minutes(0, 5 * self.size)
            )
            return self._if_valid(pile, replace(pile, stack_start=start))
        return pile

    def _replanned(self, pile: Stockpile) -> Stockpile:
        """What an earlier plan leaves on a stockpile whose position is given."""
        rng = self.rng
        if pile.start is None:
            return pile
        if self.risk(Feature.FOOTPRINTS, 0.6):
            left = max(0.0, round(pile.start - self.metres(rng.randint(0, 2)), 9))
            right = round(pile.span[1] + self.metres(rng.randint(0, 2)), 9)
            right = min(right, self.instance.pad_length)
            if right - left > pile.length + self.metres(0.5):
                pile = self._if_valid(pile, replace(pile, footprint=(left, right)))
        if self.risk(Feature.KEEPS_SPACING, 0.3):
            pile = replace(pile, keeps_spacing=True)
        if self.risk(Feature.FIXED_PASSES, 0.25):
            start = max(pile.ready_time, pile.earliest_stack + (pile.stack_time or 0.0))
            start = round(start + self.minutes(0, self.cells + 6 * self.size), 3)
            pin = pile.reclaimer or rng.choice(machines_beside(self.instance.rails, pile.pad)).id
            pile = replace(pile, reclaimer=pin, fixed_pass=FixedPass(start, rng.random() < 0.5))
        return pile

    def _if_valid(self, pile: Stockpile, changed: Stockpile) -> Stockpile:
        """Two stockpiles that are on the ground before minute 0 may not overlap."""
        left, right = _ground_before_zero(changed)
        for other in self.piles:
            low, high = _ground_before_zero(other)
            if (
                other.id != pile.id
                and other.pad == pile.pad
                and min(right, high) > max(left, low) + 1e-9
            ):
                return pile
        return changed

    def _closures(self) -> tuple[Closure, ...]:
        rng, closures = self.rng, []
        for _ in range(rng.choice((1, 1, 2))):
            cells = rng.randint(1, 2)
            start = self.metres(rng.randint(0, self.cells - cells))
            since = 0.0 if rng.random() < 0.2 else self.minutes(2, self.cells + 6 * self.size)
            until = math.inf if rng.random() < 0.25 else round(since + self.minutes(1, 8), 3)
            closures.append(
                Closure(rng.choice(self.instance.pads), start, self.metres(cells), since, until)
            )
        return tuple(closures)

    def _vessels(self) -> list[Vessel]:
        vessels = [self._vessel(vessel) for vessel in self.instance.vessels]
        if vessels and not any(vessel.weight for vessel in vessels):
            vessels[0] = replace(vessels[0], weight=2.0)
        return vessels

    def _vessel(self, vessel: Vessel) -> Vessel:
        rng, rules = self.rng, self.rules
        cargo = [pile for pile in self.piles if pile.id in vessel.stockpiles]
        built = (pile.earliest_stack + (pile.stack_time or 0.0) for pile in cargo)
        ready = max(vessel.eta, *built, *(pile.ready_time for pile in cargo))
        if Feature.VESSEL_WEIGHTS in rules:
            vessel = replace(vessel, weight=rng.choice((0.0, 0.5, 1.0, 2.0, 5.0)))
        if Feature.LOAD_AS_READY in rules:
            vessel = replace(vessel, load_as_ready=rng.random() < 0.7)
        if self.risk(Feature.DEADLINES, 0.6):
            end = ready + sum(pile.duration for pile in cargo)
            spare = self.minutes(0, self.cells + 6 * self.size)
            vessel = replace(vessel, deadline=round(end + spare, 3))
        if self.risk(Feature.RESUME_BY, 0.5):
            spare = self.minutes(0, self.cells + 5 * self.size)
            vessel = replace(vessel, resume_by=round(ready + spare, 3))
        return vessel

    def _at_the_berths(self, vessels: list[Vessel]) -> tuple[tuple[Vessel, ...], tuple[float, ...]]:
        """The vessels with some berthed, and the berths that are turning round."""
        waiting, free_at = self.rng.sample(range(len(vessels)), len(vessels)), []
        for _ in range(self.instance.berths or 0):
            if Feature.BERTHED in self.rules and waiting and self.rng.random() < 0.55:
                number = waiting.pop()
                vessels[number] = replace(vessels[number], berthed=True)
            elif Feature.BERTHS_FREE_AT in self.rules and self.rng.random() < 0.8:
                free_at.append(self.minutes(1, 10))
        return tuple(vessels), tuple(sorted(free_at))


def _ground_before_zero(pile: Stockpile) -> tuple[float, float]:
    if pile.start is None or (pile.stack_time is not None and (pile.stack_start or 0.0) >= 0):
        return math.inf, -math.inf
    return pile.footprint or pile.span
