"""The rules of the quay: berths, shiploaders, tides and the gap between sailings."""

import math
from collections.abc import Sequence
from itertools import combinations, permutations

from ortools.sat.python.cp_model import Domain, IntervalVar, LiteralT

from bucketwheel.core import Berth, Vessel
from bucketwheel.toolkit import figure, listed, quoted

from .linear import Ticks
from .variables import Switch, Variables, always

_MOST_GROUPS = 15_000
_Pair = tuple[str, str]


class Quay:
    def __init__(self, variables: Variables, switch: Switch) -> None:
        self.variables, self.switch = variables, switch
        self.model, self.clock = variables.model, variables.clock
        self.instance, self.vessels = variables.access.instance, variables.access.instance.vessels
        self._leaves_first: dict[_Pair, LiteralT] = {}

    def add_all(self) -> None:
        for vessel in self.vessels:
            self.tide(vessel)
        self.sailing_gap()
        self.berths()
        self.named_berths()
        self.shiploaders()

    def tide(self, vessel: Vessel) -> None:
        if tide := self.instance.tide_of(vessel):
            clock, rule = self.clock, f"vessel {quoted(vessel.id)} sails on tide {quoted(tide.id)}"
            if tide.windows and (ends := tide.windows[-1].end_time) < clock.horizon:
                rule += f" before its table ends at minute {figure(ends)}"
            windows = [
                [clock.ticks(max(-1.0, opens)), clock.limit(min(closes, 2 * clock.horizon))]
                for opens, closes in tide.windows
                if opens <= clock.horizon and closes >= -1
            ]
            self._within(self.variables.sails(vessel), Domain.from_intervals(windows), rule)

    def sailing_gap(self) -> None:
        clock, gap = self.clock, self.instance.sailing_gap
        if not (gap and self.vessels):
            return
        rule = f"vessels sail at least {figure(gap)} min apart"
        barred = [
            [clock.limit(max(-1.0, time - gap)) + 1, clock.ticks(time + gap) - 1]
            for time in self.instance.other_sailings
            if time + gap > 0
        ]
        free = Domain.from_intervals([each for each in barred if each[0] <= each[1]]).complement()
        times = list(map(self.variables.sails, self.vessels))
        for time in times if barred else ():
            self._within(time, free, rule)
        for one, other in combinations(times, 2):
            first, kept = self.model.new_bool_var(""), self.switch(rule)
            self.model.add(other >= one + clock.ticks(gap)).only_enforce_if(first, kept)
            self.model.add(one >= other + clock.ticks(gap)).only_enforce_if(~first, kept)

    def berths(self) -> None:
        """Their number, which with a quay follows from `named_berths` but acts sooner."""
        instance, clock = self.instance, self.clock
        berths, turning = instance.berths, instance.berths_free_at
        if berths is None or berths >= len(self.vessels) + len(turning):
            return
        waits = turning or instance.berth_turnaround or instance.has_sailings
        is_plain = not (waits or any(vessel.berthed for vessel in self.vessels))
        if instance.fixed_order and is_plain and self.switch is always:
            return  # the order says who is at berth when, and `find_obstacle` has counted them
        rule = self.switch(f"only {berths} of the vessels can be at berth at once")
        interval, turnaround = self.model.new_optional_interval_var, instance.berth_turnaround
        stays = [interval(0, ticks, ticks, rule, "") for ticks in map(clock.ticks, turning)]
        stays += [
            self._use(vessel, vessel.berthed, self._leaves(vessel), clock.ticks(turnaround), rule)
            for vessel in self.vessels
        ]
        self.model.add_cumulative(stays, [1] * len(stays), berths)
        for group in self._groups(berths):
            turns = [self._berth_turn(*pair) for pair in permutations(group, 2)]
            self.model.add_bool_or(turns).only_enforce_if(rule)

    def named_berths(self) -> None:
        chosen = self.variables.berths
        for vessel in self.vessels if self.instance.quay else ():
            if vessel.fits_berths:
                names = listed([quoted(name) for name in vessel.fits_berths])
                rule = self.switch(f"vessel {quoted(vessel.id)} fits no berth but {names}")
                fitting = [
                    chosen[vessel.id][berth.id] for berth in self.instance.berths_for(vessel)
                ]
                self.model.add_bool_or(fitting).only_enforce_if(rule)
            for berth in self.instance.quay:
                self._while_open(vessel, berth, chosen[vessel.id][berth.id])
        for one, other in combinations(self.vessels if self.instance.quay else (), 2):
            turns = [self._berth_turn(one, other), self._berth_turn(other, one)]
            for name, there in chosen[one.id].items():
                rule = self.switch(f"berth {quoted(name)} takes one vessel at a time")
                self.model.add_bool_or(turns).only_enforce_if(there, chosen[other.id][name], rule)

    def shiploaders(self) -> None:
        count, cargo = self.instance.shiploaders, self.variables.cargo
        if count is None or count >= len(self.vessels):
            return
        rule = self.switch(f"only {count} of the vessels can have a shiploader at once")
        uses = [self._use(v, v.holds_shiploader, cargo(v)[-1].end, 0, rule) for v in self.vessels]
        self.model.add_cumulative(uses, [1] * len(uses), count)
        groups, ends_first = self._groups(count), dict[_Pair, LiteralT]()
        for one, other in permutations(self.vessels if groups else (), 2):
            turn = not other.holds_shiploader and self._before(cargo(one)[-1].end, other)
            ends_first[one.id, other.id] = turn
        for group in groups:
            turns = [ends_first[one.id, other.id] for one, other in permutations(group, 2)]
            self.model.add_bool_or(turns).only_enforce_if(rule)

    def _groups(self, capacity: int) -> Sequence[Sequence[Vessel]]:
        """Of any one more vessels than can be served, one is done before another starts. Saying so
        gives the search orders to decide, where it would otherwise try start times tick by tick."""
        is_few = math.comb(len(self.vessels), capacity + 1) <= _MOST_GROUPS
        is_wanted = is_few and not self.instance.fixed_order
        return list(combinations(self.vessels, capacity + 1)) if is_wanted else []

    def _while_open(self, vessel: Vessel, berth: Berth, there: LiteralT) -> None:
        clock, first, name = self.clock, self.variables.cargo(vessel)[0], quoted(berth.id)
        start: Ticks = 0 if vessel.berthed else first.start
        if berth.free_at:
            rule = self.switch(f"berth {name} is taken until minute {figure(berth.free_at)}")
            self.model.add(start >= clock.ticks(berth.free_at)).only_enforce_if(there, rule)
        for since, until in berth.outages:
            if since < clock.horizon and until > (0.0 if vessel.berthed else first.window[0]):
                times = f"from minute {figure(since)} to minute {figure(until)}"
                rule = self.switch(f"berth {name} is out of use {times}")
                gone = self.model.new_bool_var("")
                sails = self.variables.sails(vessel)
                self.model.add(sails <= clock.limit(since)).only_enforce_if(gone)
                self.model.add(start >= clock.ticks(until)).only_enforce_if(~gone, there, rule)

    def _berth_turn(self, one: Vessel, other: Vessel) -> LiteralT:
        """The one has left, and its berth is turned round, before the other comes."""
        if (pair := (one.id, other.id)) not in self._leaves_first:
            self._leaves_first[pair] = not other.berthed and self._before(self._leaves(one), other)
        return self._leaves_first[pair]

    def _before(self, time: Ticks, vessel: Vessel) -> LiteralT:
        literal = self.model.new_bool_var("")
        self.model.add(self.variables.cargo(vessel)[0].start >= time).only_enforce_if(literal)
        return literal

    def _leaves(self, vessel: Vessel) -> Ticks:
        return self.variables.sails(vessel) + self.clock.ticks(self.instance.berth_turnaround)

    def _use(
        self, vessel: Vessel, from_outset: bool, end: Ticks, longer: int, rule: LiteralT
    ) -> IntervalVar:
        """It lasts at least so many ticks longer than the vessel's passes."""
        clock, cargo = self.clock, self.variables.cargo(vessel)
        least = sum(clock.ticks(job.duration) for job in cargo) + longer
        size = self.model.new_int_var(least, clock.ticks(2 * clock.horizon) + 2, "")
        start = 0 if from_outset else cargo[0].start
        return self.model.new_optional_interval_var(start, size, end, rule, "")

    def _within(self, time: Ticks, domain: Domain, rule: str) -> None:
        self.model.add_linear_expression_in_domain(time, domain).only_enforce_if(self.switch(rule))
