"""Adds stackers, trains, dedicated stock and parcels to a sample, so that they often bind."""

import math
from collections import Counter
from dataclasses import replace
from itertools import accumulate

from bucketwheel.core import (
    Delivery,
    Feature,
    FixedPass,
    Instance,
    Parcel,
    Rail,
    Reclaimer,
    Stockpile,
    Vessel,
)
from bucketwheel.server.conformance.refiner import FASTEST_RATE, Refiner, machines_beside

FEED_RULES = frozenset({Feature.INBOUND_RATE, Feature.STACKER_STREAMS})
_STACK_RATES = (600.0, 600.0, 600.0, 900.0)


class StockSampler(Refiner):
    def sample(self, most_passes: int) -> Instance:
        self.rails, self.vessels = self._rails(), list(self.instance.vessels)
        self.units = {pile.id: self._unit(pile) for pile in self.piles}
        if Feature.DEDICATED in self.rules:
            self._dedicate_some()
        trains, parcels = self._loads(most_passes)
        self.piles = [self._with_trains(pile, trains[pile.id]) for pile in self.piles]
        if Feature.PARCELS in self.rules:
            self._draw_parcels(parcels)
        instance = replace(
            self.instance,
            rails=self.rails,
            stockpiles=tuple(
                self._stocked(each) if each.dedicated else each for each in self.piles
            ),
            vessels=tuple(self.vessels),
        )
        return self._with_feeds(instance) if trains else instance

    def _rails(self) -> tuple[Rail, ...]:
        rng, rails = self.rng, self.instance.rails
        machines = dict(self.instance.reclaimer_by_id)
        for rail in rails if Feature.DELIVERIES in self.rules else ():
            count = rng.randint(not self.risk(Feature.DELIVERIES, 0.05), len(rail.reclaimers))
            for each in rng.sample(rail.reclaimers, count):
                machines[each.id] = replace(each, stack_rate_tph=rng.choice(_STACK_RATES))
        if Feature.STACKS_ONLY in self.rules and (spare := self._spare_machines()):
            stacker = replace(rng.choice(spare), stack_rate_tph=rng.choice(_STACK_RATES))
            least = min(each.pace for each in machines.values() if each.id != stacker.id)
            machines = {id_: replace(m, pace=m.pace / least) for id_, m in machines.items()}
            machines[stacker.id] = replace(stacker, pace=1.0, stacks_only=True)
            self.piles = [
                replace(pile, reclaimer=None, fixed_pass=None)
                if pile.reclaimer == stacker.id
                else pile
                for pile in self.piles
            ]
        return tuple(Rail(r.pads, tuple(machines[m.id] for m in r.reclaimers)) for r in rails)

    def _spare_machines(self) -> list[Reclaimer]:
        """Those without which each stockpile still has a machine beside it."""
        beside = (machines_beside(self.instance.rails, pile.pad) for pile in self.piles)
        needed = {machines[0].id for machines in beside if len(machines) == 1}
        return [each for each in self.instance.reclaimers if each.id not in needed]

    def _unit(self, pile: Stockpile) -> float:
        """Tonnes that no machine moves faster than it travels. As multiples, levels often tie."""
        minutes = max(self.minutes(1, 2), pile.length / self.instance.travel_speed)
        return math.ceil(10 * minutes * max(_STACK_RATES) / 60) / 10

    def _dedicate_some(self) -> None:
        for number, pile in enumerate(self.piles):
            if not self._has_ground_to_itself(pile) or self.rng.random() < 0.3:
                continue
            if Feature.PARCELS not in self.rules and self.vessels:
                cargoes = (
                    (v, [id_ for id_ in v.stockpiles if id_ != pile.id]) for v in self.vessels
                )
                vessels = [replace(v, stockpiles=tuple(cargo)) for v, cargo in cargoes if cargo]
                if not any(vessel.weight for vessel in vessels):
                    continue
                self.vessels = vessels
            self.piles[number] = replace(
                _unstacked(pile), dedicated=True, duration=0.0, by_rate=False, fixed_pass=None
            )

    def _has_ground_to_itself(self, pile: Stockpile) -> bool:
        """It could stay at its given position for ever, but for a rare closure."""
        if pile.start is None:
            return False
        others = [
            other.footprint or other.span
            for other in self.piles
            if other is not pile and other.pad == pile.pad and other.start is not None
        ]
        if not self.risk(Feature.CLOSURES, 0.1):
            closures = (each for each in self.instance.closures if each.pad == pile.pad)
            others += [(each.start, each.start + each.length) for each in closures]
        left, right = pile.footprint or pile.span
        return all(min(right, high) <= max(left, low) + 1e-9 for low, high in others)

    def _loads(self, most_passes: int) -> tuple[Counter[str], Counter[str]]:
        """By stockpile: its deliveries, and its parcels beyond one for the vessel that lists it."""
        rng, rules = self.rng, self.rules
        trains, parcels = Counter[str](), Counter[str]()
        takers: list[tuple[Counter[str], str]] = []
        for pile in self.piles:
            if Feature.DELIVERIES in rules:
                if pile.stack_time and (Feature.STACKING not in rules or rng.random() < 0.5):
                    trains[pile.id] = 1
                if trains[pile.id] or not pile.stack_time:
                    takers += [(trains, pile.id)] * (1 + pile.dedicated)
            if pile.dedicated and Feature.PARCELS in rules:
                takers += [(parcels, pile.id)] * 2
        spare = most_passes - len(self.piles) - trains.total()
        for _ in range(max(0, spare - rng.choice((0, 0, 1))) if takers else 0):
            counter, name = rng.choice(takers)
            counter[name] += 1
        return trains, parcels

    def _with_trains(self, pile: Stockpile, count: int) -> Stockpile:
        if not count:
            return pile
        rng, deliveries, busy_until = self.rng, [], 0.0
        stackers = [each for each in machines_beside(self.rails, pile.pad) if each.stack_rate_tph]
        for number in range(1, count + 1):
            tonnes = self.units[pile.id] * rng.choice((1, 1, 2))
            ready = self.minutes(0, 5 * self.size) if rng.random() < 0.5 else 0.0
            fixed = self._fixed_pass(pile, ready) if stackers and number == 1 else None
            busy_until = max(busy_until, fixed.start_time if fixed else ready) + tonnes / 10
            deadline = round(busy_until + self.minutes(0, self.cells + 5 * self.size), 3)
            is_due = self.risk(Feature.DELIVERIES, 0.3)
            pin = rng.choice(stackers).id if stackers and (fixed or rng.random() < 0.2) else None
            name = f"{pile.id}-D{number}"
            deliveries.append(
                Delivery(name, tonnes, ready, deadline if is_due else None, pin, fixed)
            )
        is_begun = not pile.dedicated and rng.random() < 0.3 and self._has_ground_to_itself(pile)
        stock = self.units[pile.id] * is_begun
        return replace(_unstacked(pile), deliveries=tuple(deliveries), stock=stock)

    def _fixed_pass(self, pile: Stockpile, ready: float) -> FixedPass | None:
        """Now and then, for a delivery or a parcel: all of it, or what is left of it."""
        if pile.start is None or not self.risk(Feature.FIXED_PASSES, 0.25):
            return None
        start = round(ready + self.minutes(self.cells // 2, self.cells + 4 * self.size), 3)
        middle = round(pile.start + pile.length / 2, 9)
        return FixedPass(start, self.rng.random() < 0.5, self.rng.choice((None, middle)))

    def _draw_parcels(self, further: Counter[str]) -> None:
        rng, vessels = self.rng, self.vessels
        for name in further.elements():
            # More vessels than this have too many orders for the exhaustive search.
            if rng.random() < 0.6 and len(vessels) <= self.size:
                vessels.append(Vessel(f"V{len(vessels) + 1}", self.minutes(-2, 3 * self.size), ()))
            number = rng.randrange(len(vessels)) if vessels[-1].stockpiles else -1
            cargo = list(vessels[number].stockpiles)
            cargo.insert(rng.randint(0, len(cargo)), name)
            vessels[number] = replace(vessels[number], stockpiles=tuple(cargo))
        piles = {pile.id: pile for pile in self.piles}
        for number, vessel in enumerate(vessels):
            if any(piles[name].dedicated for name in vessel.stockpiles) or rng.random() < 0.6:
                parcels = (
                    self._parcel(f"{vessel.id}-{place}", piles[name], vessel.eta)
                    for place, name in enumerate(vessel.stockpiles, 1)
                )
                vessels[number] = replace(vessel, parcels=tuple(parcels))

    def _parcel(self, name: str, pile: Stockpile, eta: float) -> Parcel:
        if not pile.dedicated:
            return Parcel(name, pile.id)
        rng, pin = self.rng, None
        tonnes = self.units[pile.id] * rng.choice((1, 1, 2))
        fixed = self._fixed_pass(pile, max(eta, pile.ready_time))
        if not pile.reclaimer and (fixed or rng.random() < 0.2):
            pin = rng.choice(
                [m for m in machines_beside(self.rails, pile.pad) if not m.stacks_only]
            ).id
        return Parcel(name, pile.id, tonnes, 60 * tonnes / FASTEST_RATE, pin, fixed)

    def _stocked(self, pile: Stockpile) -> Stockpile:
        """With just enough stock and room for one order of its passes, or a unit more or less."""
        rng, unit = self.rng, self.units[pile.id]
        parcels = (each for v in self.vessels for each in v.parcels if each.stockpile == pile.id)
        queues = [[each.tonnes for each in pile.deliveries], [-(p.tonnes or 0.0) for p in parcels]]
        changes = [0.0]
        while any(queues):
            changes.append(rng.choice([queue for queue in queues if queue]).pop(0))
        levels = list(accumulate(changes))

        def leeway() -> float:
            return -unit if self.risk(Feature.DEDICATED, 0.04) else unit * (rng.random() < 0.2)

        stock = round(max(0.0, leeway() - min(levels)), 9)
        capacity = round(stock + max(0.0, leeway() + max(levels)), 9)
        return replace(pile, stock=stock, capacity=capacity if rng.random() < 0.7 else math.inf)

    def _with_feeds(self, instance: Instance) -> Instance:
        """Limits that allow for what trains draw."""
        rates = [pile.stack_rate for pile in instance.stockpiles if pile.stack_rate]
        rates += [each.stack_rate_tph for each in instance.reclaimers if each.stack_rate_tph]
        if rates and Feature.INBOUND_RATE in self.rules:
            instance = replace(instance, inbound_rate_tph=self.limit(rates))
        if rates and Feature.STACKER_STREAMS in self.rules:
            instance = replace(instance, stacker_streams=self.streams(rates))
        return instance


def _unstacked(pile: Stockpile) -> Stockpile:
    return replace(pile, stack_time=None, earliest_stack=0.0, stack_start=None, stack_rate=0.0)
