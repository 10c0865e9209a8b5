"""What each vessel, and each train to a dedicated stockpile, needs of the pools."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import pairwise
from typing import NamedTuple

from bucketwheel.core import Operation, Stockpile, Tide
from bucketwheel.core.bounds.holds import is_there
from bucketwheel.core.bounds.levels import Stock
from bucketwheel.core.wording import quoted
from bucketwheel.toolkit.proving.capacity import Pool
from bucketwheel.toolkit.proving.pools import Call, Load, Pools

_LEAST_ALIKE = 3


class Grid(NamedTuple):
    origin: float
    step: float


Calendar = Tide | Grid
"""The times at which a step may start."""


class Way(NamedTuple):
    minutes: float
    uses: Sequence[tuple[Pool, float]] = ()
    """For as long as it lasts."""


@dataclass(eq=False)
class Step:
    """A pass, a stacking or a sailing, which is made in one of its ways."""

    ways: list[Way]
    earliest: float
    latest_end: float = math.inf
    calendar: Calendar | None = None
    following: "Step | None" = None
    """It starts no sooner than this one ends. Only the last step of a demand has none."""
    builds: bool = False
    """It builds a stockpile, may be made long before that is needed, and frees nothing."""

    @property
    def minutes(self) -> float:
        return min(way.minutes for way in self.ways)


class Hold(NamedTuple):
    """From the start of a step, or a given minute; until the end of a step, or a given minute."""

    pool: Pool
    amount: float
    since: Step | float
    until: Step | float
    longer: float = 0.0
    """Minutes past the end of that step."""
    later: float = 0.0
    """Minutes past the start, if it is held from and until one and the same step."""


@dataclass
class Demand:
    """Its cost is `weight` times how long after `due` its last step ends, but at least `floor`."""

    steps: list[Step] = field(default_factory=list)
    """Each comes before the one that follows it."""
    holds: list[Hold] = field(default_factory=list)
    weight: float = 0.0
    due: float = 0.0
    floor: float = 0.0
    copies: Sequence[float] = ()
    """If it stands for many trains that differ only in that, the earliest start of each."""


class _Level(NamedTuple):
    """The pools of a dedicated stockpile."""

    face: Pool
    """One machine works there at a time."""
    coal: Pool
    """All that it will ever have had. Coal takes it until it comes, and from when it leaves."""
    room: Pool | None
    """Its capacity, and all that will ever leave. Coal takes it from when it comes, or until it
    leaves."""
    turns: Pool | None
    """Parcels take it in turn, each with its share of the refilling before and after. So that none
    takes it before its own start, its clock is behind by `lead` minutes."""
    lead: float


class Demands:
    def __init__(self, pools: Pools) -> None:
        self.pools, self.instance, self.earliest = pools, pools.instance, pools.earliest
        self._levels = {name: _level(each) for name, each in self.earliest.levels.stocks.items()}

    def of_vessel(self, call: Call) -> Demand:
        vessel, leeway = call.vessel, self.instance.leeway
        demand = Demand(weight=self.pools.weight(call), due=call.due, floor=call.sails)
        passes = [self._pass(load.operation) for load in call.loads]
        for load, step in zip(call.loads, passes, strict=True):
            self._stockpile(demand, load, step, step if vessel.load_as_ready else passes[0])
        if vessel.deadline is not None:
            passes[-1].latest_end = min(passes[-1].latest_end, vessel.deadline + leeway)
        sailing = [Step([Way(0.0)], call.sails, calendar=call.tide)] if call.may_wait else []
        steps = passes[:1]
        for (first, second), step in zip(pairwise(call.loads), passes[1:], strict=True):
            if pause := self.earliest.levels.least_pause(first.operation, second.operation):
                steps.append(Step([Way(pause)], first.earliest + first.duration))
            steps.append(step)
        demand.steps += _in_turn([*steps, *sailing])
        demand.holds += self._at_the_quay(call, passes, demand.steps[-1])
        return demand

    def of_trains(self) -> Iterator[Demand]:
        """To dedicated stockpiles. Their order is kept only in their earliest starts."""
        for name, level in self._levels.items():
            for trains in _alike(self.earliest.levels.stocks[name].deliveries):
                step = self._pass(delivery := min(trains, key=self.earliest.start))
                holds = [Hold(level.coal, delivery.tonnes, 0.0, step)]
                if level.room:
                    holds.append(Hold(level.room, delivery.tonnes, step, math.inf))
                copies = sorted(map(self.earliest.start, trains)) if len(trains) > 1 else ()
                yield Demand([step], holds, copies=copies)

    def _at_the_quay(self, call: Call, passes: Sequence[Step], last: Step) -> Iterator[Hold]:
        pools, vessel = self.pools, call.vessel
        for berths in call.berths:
            since = 0.0 if vessel.berthed else passes[0]
            yield Hold(berths, 1, since, last, self.instance.berth_turnaround)
        if pools.shiploaders:
            since = 0.0 if vessel.holds_shiploader else passes[0]
            yield Hold(pools.shiploaders, 1, since, passes[-1])
        if pools.channel:
            yield Hold(pools.channel, 1, last, last, self.instance.sailing_gap)

    def _stockpile(self, demand: Demand, load: Load, reclaiming: Step, awaiting: Step) -> None:
        """What a pass needs of its stockpile, and the steps that build that."""
        pile, tonnes = load.pile, -load.operation.tonnes
        if level := self._levels.get(pile.id):
            demand.holds.append(Hold(level.coal, tonnes, reclaiming, math.inf))
            if level.room:
                demand.holds.append(Hold(level.room, tonnes, 0.0, reclaiming))
            refill = self.earliest.levels.stocks[pile.id].refill(load.operation)
            if level.turns:
                shift = level.lead + refill, level.lead - refill
                demand.holds.append(Hold(level.turns, 1, reclaiming, reclaiming, *shift))
            return
        building = [self._pass(each) for each in self.instance.operations.deliveries(pile)]
        since: Step | float = building[0] if building and not is_there(pile) else 0.0
        if pile.stack_time and pile.stack_start is None:
            building.append(since := self._stacking(pile, pile.stack_time))
        elif pile.stack_time and pile.stack_start is not None:
            since = pile.stack_start + self.instance.leeway if pile.stack_start > 0 else 0.0
            if (until := pile.stack_start + pile.stack_time) > since:
                draws = self.pools.draws(pile, pile.stack_rate)
                demand.holds += [Hold(*draw, since, until) for draw in draws]
        for step in _in_turn([*building, awaiting])[:-1]:
            step.builds = True
            demand.steps.append(step)
        demand.holds += [Hold(*hold, since, reclaiming) for hold in self.pools.holds(load)]

    def _stacking(self, pile: Stockpile, minutes: float) -> Step:
        instance, draws = self.instance, self.pools.draws(pile, pile.stack_rate)
        grid = Grid(instance.stack_origin, instance.stack_step) if instance.stack_step else None
        return Step([Way(minutes, draws)], self.earliest.stack_starts[pile.id], calendar=grid)

    def _pass(self, operation: Operation) -> Step:
        ways, level = [], self._levels.get(operation.pile.id)
        for machines, minutes in self.pools.speeds(operation).items():
            uses = [(crew, 1.0) for crew in self.pools.crews_of(machines)]
            if operation.delivery:
                rate = min(machine.reclaimer.stack_rate_tph or 0.0 for machine in machines)
                uses += self.pools.draws(operation.pile, rate)
            ways.append(Way(minutes, [*uses, (level.face, 1.0)] if level else uses))
        step = Step(ways, self.earliest.start(operation))
        if operation.fixed_pass:
            step.latest_end = operation.fixed_pass.start_time + ways[-1].minutes
        if operation.delivery and operation.delivery.deadline is not None:
            step.latest_end = min(step.latest_end, operation.delivery.deadline)
        step.latest_end += self.instance.leeway
        return step


def _alike(trains: Iterable[Operation]) -> Iterator[list[Operation]]:
    """Of one stockpile. Trains of one size, with no limit of their own, have one bill."""
    kinds: dict[object, list[Operation]] = defaultdict(list)
    for train in trains:
        is_bound = train.fixed_pass or (train.delivery and train.delivery.deadline is not None)
        kinds[train if is_bound else (train.tonnes, train.reclaimer)].append(train)
    for kind in kinds.values():
        yield from [kind] if len(kind) >= _LEAST_ALIKE else ([train] for train in kind)


def _in_turn(steps: list[Step]) -> list[Step]:
    for step, following in pairwise(steps):
        step.following = following
    return steps


def _level(stock: Stock) -> _Level:
    room = stock.pile.capacity - stock.pile.stock + stock.drawn + stock.slack
    can_overflow = stock.excess(len(stock.deliveries)) > 0
    pool = partial(Pool, resource="the dedicated stock", part=f"stockpile {quoted(stock.pile.id)}")
    coal = pool(stock.supplied[-1] + stock.slack)
    refills = [stock.refill(parcel) for parcel in stock.parcels]
    # A parcel whose turn lasted less than no time would not keep those around it apart.
    pairs = zip(stock.parcels, refills, strict=True)
    is_in_turn = max(refills, default=0.0) > 0 and all(x.duration + 2 * r > 0 for x, r in pairs)
    turns, lead = pool(1) if is_in_turn else None, max(refills, default=0.0)
    return _Level(pool(1), coal, pool(room) if can_overflow else None, turns, lead)
