"""An instance as the search's tables, with nothing booked."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from bucketwheel.core import Instance, Operation, Task, Vessel, Window
from bucketwheel.toolkit import NONE, SLACK, array_of, yard_of

from .bookings import BEFORE_ALL
from .feeds import on_grid
from .moves import shares_for
from .sliding import MOST_NEIGHBOURS
from .tables import (
    PILE,
    SHIP,
    TRAIN,
    Berth,
    Entry,
    Machine,
    Neighbour,
    Node,
    Obstacle,
    Odds,
    Pad,
    Pass,
    Period,
    Pile,
    Ship,
    Spot,
    State,
    Status,
    Style,
)
from .timelines import link, take

_SPOTS = 256


class Terminal:
    """What all plans share. Vessels are in order of release."""

    def __init__(
        self, instance: Instance, baseline: Sequence[Task] = (), change_cost: float = 0.0
    ) -> None:
        self.instance, self._yard = instance, yard_of(instance)
        operations, rules = instance.operations, self._yard.piles
        cargoes: list[tuple[Vessel | None, list[Operation]]] = [
            (vessel, operations.cargo(vessel)) for vessel in instance.vessels
        ]
        cargoes += [
            (None, [one]) for one in operations if one.is_whole and rules[one.number].vessel == NONE
        ]
        cargoes.sort(
            key=lambda each: (
                each[1][0].number if instance.fixed_order else rules[each[1][0].number].release
            )
        )
        self.vessels = [vessel for vessel, _ in cargoes]
        self.operations = [one for _, cargo in cargoes for one in cargo]
        self.operations += [one for one in operations if one.delivery]
        self.numbers = {one: number for number, one in enumerate(self.operations)}
        self._pile_numbers = {pile.id: number for number, pile in enumerate(instance.stockpiles)}
        self._passes = [self._pass(one) for one in self.operations] + list(self._stops())
        self._nodes = [Node() for _ in self._passes]
        self._periods: list[Period] = []
        self._fits: list[int] = []
        self._status = self._status_of_terminal()
        self._machines = [self._machine(each) for each in self._yard.machines]
        self._pads = self._pads_with_feeds()
        self._berths = self._quay()
        self._windows = {tide.id: self._add_periods(tide.windows) for tide in instance.tides}
        self._ships = [self._ship(number, *each) for number, each in enumerate(cargoes)]
        self._piles = [self._pile(number) for number in range(len(instance.stockpiles))]
        self._enter_passes()
        self._status.change_cost = change_cost
        for task in baseline if change_cost else ():
            self._remember(task)
        self._empty = self._as_arrays()

    def empty_state(self, seed: int) -> State:
        state = State._make(table.copy() for table in self._empty)
        state.dice[0] = seed
        return state

    def _new_nodes(self, count: int, kind: int = SHIP, owner: int = NONE) -> int:
        self._nodes += [Node(kind=kind, owner=owner) for _ in range(count)]
        return len(self._nodes) - count

    def _new_line(self, capacity: float = 0.0) -> int:
        head = self._new_nodes(2)
        self._nodes[head] = Node(-math.inf, amount=capacity, next=head + 1, owner=head)
        self._nodes[head + 1] = Node(math.inf, math.inf, previous=head)
        return head

    def _new_pool(self, capacity: float | None) -> int:
        return (
            NONE if not capacity or capacity == math.inf else self._new_line(capacity * (1 + 1e-12))
        )

    def _take_for_good(self, pool: int, start: float, end: float, amount: float = 1.0) -> None:
        take(self._nodes, pool, self._new_nodes(2), start, end, amount)

    def _add_periods(self, windows: Sequence[Window]) -> tuple[int, int]:
        self._periods += [Period(*window) for window in windows]
        return len(self._periods) - len(windows), len(self._periods)

    def _status_of_terminal(self) -> Status:
        instance, yard = self.instance, self._yard
        reclaims = [one.duration for one in self.operations if not one.delivery]
        work = sum(reclaims) / len(reclaims) if reclaims else self.operations[0].duration
        # Where stacking is long and passes are short, delay comes in steps of the stacking grid.
        stacking = sum(pile.stack_time for pile in yard.piles if not pile.is_delivered) / len(
            yard.piles
        )
        work = max(work, stacking / 12, min(stacking / 3, 6 * yard.stack_step))
        status = Status(
            passes=len(self._passes),
            piles=len(instance.stockpiles),
            ships=len(self.vessels),
            lifted=len(self.vessels) + len(self.operations) - len(reclaims),
            seeds_end=len(self.vessels),
            pad_length=yard.pad_length,
            pace=1 / yard.speed,
            crossing=(yard.pad_length + 2 * instance.rail_overrun + yard.gap) / yard.speed,
            gap=yard.gap,
            step=yard.step,
            spacing=yard.spacing,
            stack_step=yard.stack_step,
            stack_origin=yard.stack_origin,
            clocks_change=yard.clock_change[0],
            clocks_return=yard.clock_change[1],
            shifts_later_by=yard.clock_change[2],
            turnaround=yard.turnaround,
            sailing_gap=instance.sailing_gap,
            inbound=self._new_pool(instance.inbound_rate_tph),
            shiploaders=self._new_pool(instance.shiploaders),
            channel=self._new_pool(instance.sailing_gap > 0),
            checks_ground=yard.checks_ground,
            by_makespan=not yard.minimises_delay,
            open_end=yard.open_end,
            work=work,
            has_stock=any(pile.dedicated for pile in instance.stockpiles),
            pull=1e-4 if yard.minimises_delay else 0.5 / min(len(self.vessels), 16),
            slope=0.1,
            fine=2 * max(1.0, max(pile.weight for pile in yard.piles) * yard.vessels),
            eviction=math.inf,
            snugness=0.1 * work,
            lead=1.0,
            rethinks=True,
        )
        clear_from = -math.inf
        for time in instance.other_sailings:  # among themselves, they may be closer than the gap
            self._take_for_good(status.channel, max(time, clear_from), time + instance.sailing_gap)
            clear_from = time + instance.sailing_gap
        return status

    def _pass(self, one: Operation) -> Pass:
        rules = self._yard.piles[one.number]
        made = Pass(
            machine=max(0, rules.pin),
            rightward=rules.rightward,
            pile=self._pile_numbers[one.pile.id],
            duration=rules.duration,
            by_rate=rules.by_rate,
            is_delivery=rules.is_delivery,
            is_fixed=rules.is_fixed,
            pin=rules.pin,
            release=rules.release,
            latest_start=rules.latest_start,
            deadline=rules.deadline,
            tonnes=abs(one.tonnes),
        )
        if rules.is_fixed:
            ends = rules.low, rules.low + rules.length
            made.origin, made.target = ends if rules.rightward else ends[::-1]
            made.start = rules.fixed_start
            made.end = made.start + one.duration_on(self.instance.reclaimers[rules.pin])
        if self.instance.fixed_order:
            operations, number = self.instance.operations, one.number
            made.before = self.numbers[operations[number - 1]] if number else NONE
            made.after = (
                self.numbers[operations[number + 1]] if number + 1 < len(operations) else NONE
            )
        return made

    def _stops(self) -> list[Pass]:
        return [
            Pass(number, True, start, end, place, place, is_fixed=True)
            for number, machine in enumerate(self.instance.reclaimers)
            for start, end, place in [
                (BEFORE_ALL, 0.0, machine.position),
                *((d.start_time, d.end_time, d.position) for d in machine.downtimes),
            ]
        ]

    def _machine(self, machine: Any) -> Machine:
        names = list(Machine.__dataclass_fields__)[1:]
        return Machine(self._new_line(), *(getattr(machine, name) for name in names))

    def _pads_with_feeds(self) -> list[Pad]:
        yard, pads = self._yard, []
        streams = [NONE, *map(self._new_pool, yard.feeds[1:])]
        for pad in yard.pads:
            first = len(self._periods)
            self._periods += [
                Period(claim.start, claim.end, claim.low, claim.high, claim.spacing)
                for claim in yard.claims[pad.claims : pad.claims_end]
                if claim.pile == NONE
            ]
            feed = streams[max(0, pad.feed)]
            pads.append(Pad(self._new_line(), feed, pad.is_fed, first, len(self._periods)))
        return pads

    def _quay(self) -> list[Berth]:
        instance, berths = self.instance, []
        for berth in instance.quay:
            berths.append(Berth(self._new_pool(1), *self._add_periods(berth.outages)))
            if berth.free_at:
                self._take_for_good(berths[-1].line, BEFORE_ALL, berth.free_at)
        if not berths:
            berths.append(Berth(self._new_pool(self._yard.berths), 0, 0))
            for time in instance.berths_free_at:
                self._take_for_good(berths[0].line, BEFORE_ALL, time)
        return berths

    def _ship(self, number: int, vessel: Vessel | None, cargo: list[Operation]) -> Ship:
        first, last = (self._yard.piles[one.number] for one in (cargo[0], cargo[-1]))
        ship = Ship(
            passes=self.numbers[cargo[0]],
            passes_end=self.numbers[cargo[-1]] + 1,
            as_ready=first.as_ready,
            weight=last.weight * len(self.instance.vessels),
            release=max(first.release, first.fixed_start),
            work=sum(one.duration for one in cargo),
            due=last.due,
            max_pause=first.max_pause,
            nodes=self._new_nodes(6, SHIP, NONE if first.is_fixed else number),
        )
        for one in cargo:
            self._passes[self.numbers[one]].ship = number
        if vessel:
            ship.is_vessel, ship.has_tide = True, bool(vessel.tide)
            ship.berthed, ship.holds_shiploader = vessel.berthed, vessel.holds_shiploader
            ship.windows, ship.windows_end = self._windows.get(vessel.tide or "", (0, 0))
            fits = [self.instance.quay.index(each) for each in self.instance.berths_for(vessel)]
            ship.berth, ship.fits = (fits or [0])[0], len(self._fits)
            self._fits += fits or [0]
            ship.fits_end = len(self._fits)
            for use, is_held in ((0, vessel.berthed), (2, vessel.holds_shiploader)):
                if is_held:
                    self._nodes[ship.nodes + use].owner = NONE
        return ship

    def _pile(self, number: int) -> Pile:
        stockpile, operations = self.instance.stockpiles[number], self.instance.operations
        trains = [self.numbers[one] for one in operations.deliveries(stockpile)]
        pile = Pile(length=stockpile.length, stock=stockpile.stock, capacity=stockpile.capacity)
        pile.deliveries, pile.deliveries_end = (trains[0], trains[-1] + 1) if trains else (0, 0)
        tonnes, minutes = stockpile.stock, 0.0
        for made in (self._passes[train] for train in trains):
            made.tonnes, minutes = (tonnes := tonnes + made.tonnes), minutes + made.duration
            latest = min(made.deadline, made.latest_start + made.duration)
            pile.held_by = min(pile.held_by, latest - minutes)
        if stockpile.dedicated:
            pile.pad, pile.low = self.instance.pads.index(stockpile.pad or ""), stockpile.span[0]
            pile.is_given, pile.is_booked, pile.nodes = True, True, self._new_line()
            return pile
        whole = operations.whole(stockpile)
        rules = self._yard.piles[whole.number]
        for name in (
            "low",
            "behind",
            "ahead",
            "is_given",
            "is_spaced",
            "needs_stream",
            "stacks",
            "held_from",
            "stack_time",
            "draw",
        ):
            setattr(pile, name, getattr(rules, name))
        if trains and pile.stacks and self._passes[trains[0]].is_fixed:
            pile.stacks, pile.held_from = False, self._passes[trains[0]].start
        pile.whole, pile.pad, pile.given_pad = self.numbers[whole], max(0, rules.pad), rules.pad
        pile.ship, pile.since = self._passes[pile.whole].ship, pile.held_from
        pile.until = max(rules.release, rules.fixed_start) + rules.duration
        pile.nodes = self._new_nodes(1, PILE, number)
        self._new_nodes(4, PILE, number if pile.stacks or pile.given_pad == NONE else NONE)
        if not pile.stacks:  # another place would draw as much from the inbound rate
            self._nodes[pile.nodes + 1].owner = NONE
        return pile

    def _remember(self, task: Task) -> None:
        pile, status = self._piles[self._pile_numbers[task.stockpile]], self._status
        if task.pad and task.start is not None and not pile.is_given:
            pile.old_pad, pile.old_low = self.instance.pads.index(task.pad), task.start
            if abs(math.remainder(task.start, status.step)) > SLACK and self.instance.position_step:
                pile.old_low = -math.inf  # no place is allowed to match it
        if task.stack_start is not None and pile.stacks and pile.deliveries == pile.deliveries_end:
            is_allowed = abs(on_grid(status, task.stack_start - 1e-3) - task.stack_start) <= 2e-3
            pile.old_since = task.stack_start if is_allowed else -math.inf
            if is_allowed and status.stack_step:
                pile.old_since = on_grid(status, task.stack_start - 1e-3)

    def _enter_passes(self) -> None:
        for number, made in enumerate(self._passes):
            event, machine = self._nodes[number], self._machines[made.machine]
            event.kind = TRAIN if made.is_delivery else SHIP
            if made.is_fixed:
                link(self._nodes, machine.line, number, made.start)
            else:
                event.owner = number if made.is_delivery else made.ship
            if made.is_delivery and made.is_fixed:
                for pool in (self._status.inbound, self._pads[self._piles[made.pile].pad].feed):
                    self._take_for_good(pool, made.start, made.end, machine.stack_rate)
            elif made.is_delivery:
                made.nodes = self._new_nodes(4, TRAIN, number)
            elif made.tonnes:
                made.nodes = self._new_nodes(1, SHIP, number)

    def _as_arrays(self) -> State:
        things = len(self._passes) + len(self._piles) + len(self._ships)
        return State(
            status=array_of(Status, [self._status]),
            style=array_of(Style, [Style()]),
            odds=array_of(Odds, [Odds(share) for share in shares_for(self.instance)]),
            nodes=array_of(Node, self._nodes),
            passes=np.tile(array_of(Pass, self._passes), 3),
            piles=np.tile(array_of(Pile, self._piles), 3),
            ships=np.tile(array_of(Ship, self._ships), 3),
            machines=array_of(Machine, self._machines),
            pads=array_of(Pad, self._pads),
            berths=array_of(Berth, self._berths),
            periods=array_of(Period, self._periods),
            fits=array_of(int, self._fits),
            obstacles=array_of(Obstacle, [Obstacle()]).repeat(
                len(self._piles) + len(self._periods) + 1
            ),
            spots=array_of(Spot, [Spot()]).repeat(_SPOTS),
            row=array_of(Neighbour, [Neighbour()]).repeat(MOST_NEIGHBOURS + 1),
            queue=array_of(Entry, [Entry()]).repeat(things),
            changes=np.zeros(things, np.int32),
            dice=np.zeros(1, np.uint64),
        )
