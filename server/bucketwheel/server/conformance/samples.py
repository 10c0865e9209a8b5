"""Small random instances, valid and mostly feasible, for any variant and any mix of rules."""

from collections.abc import Collection
from dataclasses import replace
from random import Random

from bucketwheel.core import (
    CYCLE_RULES,
    PORT_RULES,
    Downtime,
    Feature,
    Instance,
    Objective,
    Rail,
    Reclaimer,
    Stockpile,
    Variant,
    Vessel,
)
from bucketwheel.core.bounds import find_obstacle
from bucketwheel.server.conformance.cycle_samples import CycleSampler
from bucketwheel.server.conformance.quay_samples import QUAY_RULES, QuaySampler
from bucketwheel.server.conformance.refiner import machines_beside
from bucketwheel.server.conformance.stock_samples import FEED_RULES, StockSampler

MOST_PASSES = 6
"""In a sample whose size is up to 5."""

_NEED_VESSELS = {Feature.MAX_PAUSE, Feature.BERTHS, Feature.VESSEL_DELAY}
_PREREQUISITES = {
    Feature.STACK_STEP: {Feature.STACKING},
    Feature.INBOUND_RATE: {Feature.STACKING},
    Feature.STACKER_STREAMS: {Feature.STACKING},
    Feature.BERTH_TURNAROUND: {Feature.VESSELS, Feature.BERTHS},
    Feature.BERTHED: {Feature.VESSELS, Feature.BERTHS},
    Feature.BERTHS_FREE_AT: {Feature.VESSELS, Feature.BERTHS},
    Feature.VESSEL_WEIGHTS: {Feature.VESSELS, Feature.VESSEL_DELAY},
    Feature.DEADLINES: {Feature.VESSELS},
    Feature.LOAD_AS_READY: {Feature.VESSELS},
    Feature.RESUME_BY: {Feature.VESSELS},
    Feature.FIXED_PASSES: {Feature.PINS},
    Feature.KEEPS_SPACING: {Feature.STOCKPILE_SPACING},
    Feature.QUAY: {Feature.VESSELS, Feature.BERTHS},
    Feature.SHIPLOADERS: {Feature.VESSELS},
    Feature.TIDES: {Feature.VESSELS},
    Feature.SAILING_GAP: {Feature.VESSELS},
    Feature.SHARED_PADS: {Feature.SEVERAL_RAILS},
    Feature.PARCELS: {Feature.VESSELS},
}
_COMPANIONS = {
    Feature.DEDICATED: {Feature.VESSELS, Feature.PARCELS},
    Feature.STACKS_ONLY: {Feature.DELIVERIES},
}
"""A rule can be used without them, but then binds little."""


def with_prerequisites(features: Collection[Feature]) -> set[Feature]:
    """And the rules without which those among them would bind little or nothing."""
    tables = _PREREQUISITES, _COMPANIONS
    return set(features).union(*(table.get(rule, ()) for rule in features for table in tables))


def random_instance(
    rng: Random, variant: Variant, features: Collection[Feature], size: int
) -> Instance:
    """An instance of `size` stockpiles that uses most of `features`, and no other.

    With deliveries or dedicated stock it has about half as many, and at most `size + 2` passes.
    """
    rules = {rule for rule in Feature if rule in features and rng.random() < 0.8}
    if variant.decides_positions or variant.fixed_order or (len(rules) > 1 and rng.random() < 0.5):
        rules.discard(Feature.PREEMPTIVE)
    if Feature.PREEMPTIVE in rules:
        rules = {Feature.PREEMPTIVE}
    declared, feeds = set(features), rules & FEED_RULES
    usable = {rule for rule in declared if _PREREQUISITES.get(rule, set()) <= declared}
    rules = with_prerequisites(rules & usable) & usable
    if variant.fixed_order:
        rules -= {Feature.DELIVERIES, Feature.PARCELS}
    if Feature.DELIVERIES in rules:
        rules |= feeds
    if not size:
        rules -= CYCLE_RULES | PORT_RULES
    if Feature.VESSELS in features and rules & _NEED_VESSELS:
        rules.add(Feature.VESSELS)
    if Feature.VESSELS not in rules or not size:
        rules -= {Feature.VESSELS, *_NEED_VESSELS}
    most_passes = size
    if rules & {Feature.DELIVERIES, Feature.DEDICATED}:
        most_passes, size = MOST_PASSES if size == 5 else size + 2, size // 2 + 1
    sampler = _Sampler(rng, variant, rules)
    instance = sampler.instance(size)
    if rules & CYCLE_RULES and find_obstacle(instance):  # or a third would plainly be infeasible
        sampler = _Sampler(rng, variant, rules)
        instance = sampler.instance(size)
    return sampler.at_a_port(instance, most_passes) if rules & PORT_RULES else instance


class _Sampler:
    """Lays the yard out in whole cells, so that things touch and tie often."""

    def __init__(self, rng: Random, variant: Variant, rules: set[Feature]) -> None:
        self.rng, self.variant, self.rules = rng, variant, rules
        wider = () if variant.decides_positions else (0.35, 12.5)
        self.cell: float = rng.choice((1, 1, 0.1, *wider))
        self.reclaim_speed = rng.choice((1.0, 1.0, 1.0, 0.5, 2.0, 0.7))
        self.travel_speed = round(self.reclaim_speed * rng.choice((1, 1.5, 2, 2, 3, 5, 20)), 9)
        self.gap = rng.choice((1, 1, 2)) if Feature.SAFETY_GAP in rules else 0
        self.overrun = rng.choice((1, 2, 2)) if Feature.RAIL_OVERRUN in rules else 0

    def instance(self, size: int) -> Instance:
        rng, rules = self.rng, self.rules
        pads = self._pads()
        stockpiles, cells = self._stockpiles([pad for pair in pads for pad in pair], size)
        counts = [self.variant.reclaimers, rng.randint(1, self.variant.reclaimers)]
        rails = [
            self._rail(pair, 2 * index, counts[index], cells) for index, pair in enumerate(pads)
        ]
        stockpiles = [self._with_rules(pile, rails, size) for pile in stockpiles]
        if self.variant.decides_positions:
            stockpiles = self._unplaced(stockpiles)
        rng.shuffle(stockpiles)
        stepped = Feature.POSITION_STEP in rules and self.variant.decides_positions
        instance = Instance(
            pad_length=self._metres(cells),
            travel_speed=self.travel_speed,
            reclaim_speed=self.reclaim_speed,
            stockpiles=tuple(stockpiles),
            rails=tuple(rails),
            fixed_order=self.variant.fixed_order,
            preemptive=Feature.PREEMPTIVE in rules,
            position_step=self._metres(rng.choice((1, 1.5, 2, 2, 3))) if stepped else None,
            safety_gap=self._metres(self.gap),
            rail_overrun=self._metres(self.overrun),
            vessels=self._vessels(stockpiles) if Feature.VESSELS in rules else (),
            berths=rng.choice((1, 1, 2)) if Feature.BERTHS in rules else None,
            open_end=Feature.OPEN_END in rules,
            objective=Objective.VESSEL_DELAY
            if Feature.VESSEL_DELAY in rules
            else Objective.MAKESPAN,
        )
        if rules & CYCLE_RULES:
            return CycleSampler(rng, rules, self._metres, self._minutes, instance).sample()
        return instance

    def at_a_port(self, instance: Instance, most_passes: int) -> Instance:
        tools = self.rng, self.rules, self._metres, self._minutes
        instance = StockSampler(*tools, instance).sample(most_passes)
        return QuaySampler(*tools, instance).sample() if self.rules & QUAY_RULES else instance

    def _metres(self, cells: float) -> float:
        return round(float(cells * self.cell), 9)

    def _minutes(self, low: int, high: int) -> float:
        """About as long as reclaiming between `low` and `high` cells takes."""
        return round(self.rng.randint(low, high) * self.cell / self.reclaim_speed, 3)

    def _pads(self) -> list[tuple[str, ...]]:
        names = self.rng.choice(("ABCD", "ABCD", "YXWV"))
        if Feature.SHARED_PADS in self.rules:
            names = self.rng.choice(("ABBA", "ABAB", "ABBC", "ABAC"))
        may_be_single = Feature.SINGLE_PAD in self.rules or not self.variant.decides_positions
        chance = 0.6 if self.variant.decides_positions else 0.1
        return [
            tuple(pair[:1] if may_be_single and self.rng.random() < chance else pair)
            for pair in (names[:2], names[2:])[: 1 + (Feature.SEVERAL_RAILS in self.rules)]
        ]

    def _stockpiles(self, pads: list[str], size: int) -> tuple[list[Stockpile], int]:
        """Stockpiles that are all placed, and the cells in a pad."""
        rng = self.rng
        if not self.variant.decides_positions and rng.random() < 0.1:
            pads = [rng.choice(pads)]
        spaces = rng.choice(((0,), (0, 0, 1), (0, 0, 1, 3)))
        filled = dict.fromkeys(pads, 0)
        stockpiles: list[Stockpile] = []
        for number in range(1, size + 1):
            pad = min(rng.choices(pads, k=2), key=filled.__getitem__)
            start, cells = filled[pad] + rng.choice(spaces), rng.choice((1, 1, 2, 2, 3, 4, 5, 7))
            stacked = self.rules & {Feature.STACKING, Feature.DELIVERIES} and rng.random() < 0.7
            if stacked and rng.random() < 0.7:  # on ground that another must clear, or has
                pad = rng.choice([pile.pad for pile in stockpiles if pile.pad] or pads)
                start = rng.randint(0, max(0, filled[pad] - cells + 1))
            filled[pad] = max(filled[pad], start + cells)
            length = self._metres(cells)
            duration = length / self.reclaim_speed
            pile = Stockpile(f"P{number}", length, duration, pad, self._metres(start))
            stockpiles.append(replace(pile, stack_time=self._minutes(1, 6)) if stacked else pile)
        needed = max(*filled.values(), 2, 2 * self.gap)
        if self.variant.decides_positions and Feature.MIXED_PLACEMENT not in self.rules:
            longest = max((round(pile.length / self.cell) for pile in stockpiles), default=0)
            needed = max(needed - rng.choice((0, 0, 1, 2)), longest, 2, 2 * self.gap)
        return stockpiles, needed + rng.choice((0, 0, 1, 3)) + max(0, self.gap - self.overrun)

    def _rail(self, pads: tuple[str, ...], first: int, count: int, cells: int) -> Rail:
        homes = self._places(count, cells) if Feature.HOMES in self.rules else [0, cells]
        starts = self._places(count, cells) if Feature.START_POSITIONS in self.rules else homes
        machines = [
            Reclaimer(
                f"R{first + side}",
                self._metres(homes[side]),
                self._metres(starts[side]),
                self._downtimes(homes[side], side, count, cells),
            )
            for side in range(count)
        ]
        return Rail(pads, tuple(machines))

    def _places(self, count: int, cells: int) -> list[int]:
        """Where the machines of a rail can stand at once."""
        top = cells + self.overrun - self.gap * (count - 1)
        places = sorted(self.rng.randint(-self.overrun, top) for _ in range(count))
        return [place + side * self.gap for side, place in enumerate(places)]

    def _downtimes(self, home: int, side: int, count: int, cells: int) -> tuple[Downtime, ...]:
        downtimes, now = [], 0.0
        for _ in range(self.rng.choice((0, 1, 1, 2)) if Feature.DOWNTIMES in self.rules else 0):
            start = round(now + self._minutes(0, 2 * cells + 4), 3)
            now = round(start + self._minutes(1, 6), 3)
            place = home if self.rng.random() < 0.6 else self._places(count, cells)[side]
            downtimes.append(Downtime(start, now, self._metres(place)))
        return tuple(downtimes)

    def _with_rules(self, pile: Stockpile, rails: list[Rail], size: int) -> Stockpile:
        rng, rules = self.rng, self.rules
        if Feature.PINS in rules and rng.random() < 0.5:
            pile = replace(pile, reclaimer=rng.choice(machines_beside(rails, pile.pad)).id)
        if Feature.OWN_TIMES in rules and rng.random() < 0.7:
            fastest = pile.length / self.travel_speed
            pile = replace(pile, duration=max(fastest, self._minutes(0, 8)))
        if Feature.READY_TIMES in rules and rng.random() < 0.6:
            pile = replace(pile, ready_time=self._minutes(0, 3 * size))
        return pile

    def _unplaced(self, stockpiles: list[Stockpile]) -> list[Stockpile]:
        """Forget positions: always the first one's, so that something is left to decide."""
        unplaced: list[Stockpile] = []
        for pile in stockpiles:
            if unplaced and Feature.MIXED_PLACEMENT in self.rules and self.rng.random() < 0.5:
                unplaced.append(pile)
            elif Feature.PAD_WITHOUT_START in self.rules and self.rng.random() < 0.5:
                unplaced.append(replace(pile, start=None))
            else:
                unplaced.append(replace(pile, start=None, pad=None))
        return unplaced

    def _vessels(self, stockpiles: list[Stockpile]) -> tuple[Vessel, ...]:
        rng = self.rng
        cargo = [pile.id for pile in stockpiles if rng.random() < 0.85] or [stockpiles[0].id]
        # Against a fixed order, most other loading orders would simply be infeasible.
        if not self.variant.fixed_order or rng.random() < 0.05:
            rng.shuffle(cargo)
        vessels: list[Vessel] = []
        while cargo:
            count = rng.choice((1, 1, 1, 2)) if self.rules & QUAY_RULES else rng.randint(1, 3)
            limited = Feature.MAX_PAUSE in self.rules and rng.random() < 0.7
            eta = self._minutes(-3, 2 * len(stockpiles)) if rng.random() < 0.7 else 0.0
            pause = self._minutes(0, rng.choice((1, 4, 8))) if limited else None
            vessels.append(Vessel(f"V{len(vessels) + 1}", eta, tuple(cargo[:count]), pause))
            cargo = cargo[count:]
        return tuple(vessels)
