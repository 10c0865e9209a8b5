"""The rules of stacking: what stockpiles and deliveries may draw at once."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ortools.sat.python.cp_model import IntervalVar, IntVar, LiteralT

from bucketwheel.toolkit import figure, quoted

from .clock import GRACE
from .linear import Ticks
from .variables import Job, Site, Switch, Variables

_MOST_DRAW = 1 << 18
"""A feed has at most so many units, which keeps units times ticks within 64 bits."""


class Draw(NamedTuple):
    site: Site
    rate: float
    start: Ticks
    ticks: int
    when: tuple[LiteralT, ...] = ()
    slot: IntVar | None = None
    """The point of the stacking grid on which it begins."""


class Feeds:
    def __init__(self, variables: Variables, switch: Switch) -> None:
        self.variables, self.switch = variables, switch
        self.model, self.clock = variables.model, variables.clock
        self.instance = variables.access.instance

    def add_all(self) -> None:
        instance, draws = self.instance, list(self._draws())
        if (rate := instance.inbound_rate_tph) is not None:
            rule = self.switch(f"stacking draws at most the inbound rate of {figure(rate)} t/h")
            self._limit([(draw, rule) for draw in draws], rate)
        sites = dict.fromkeys(draw.site for draw in draws)
        for stream in instance.stacker_streams:
            rule = self.switch(f"stream {quoted(stream.id)} feeds {figure(stream.rate_tph)} t/h")
            is_fed: dict[Site, LiteralT] = {}
            for site in sites:
                if pads := [site.pads[pad] for pad in stream.pads if pad in site.pads]:
                    is_fed[site] = literal = self.model.new_bool_var("")
                    self.model.add(literal == sum(pads)).only_enforce_if(rule)
            self._limit([(x, is_fed[x.site]) for x in draws if x.site in is_fed], stream.rate_tph)
        fed = {pad for stream in instance.stacker_streams for pad in stream.pads}
        for site in sites if fed else ():
            rule = self.switch("only pads with a stream are stacked on")
            unfed = [~there for pad, there in site.pads.items() if pad not in fed]
            self.model.add_bool_and(unfed).only_enforce_if(rule)

    def _draws(self) -> Iterator[Draw]:
        for site in self.variables.sites.values():
            if (stacking := site.stacking) and stacking.minutes > GRACE:
                ticks = max(0, self.clock.ticks(stacking.minutes) - stacking.give)
                yield Draw(
                    site, site.pile.stack_rate, stacking.takes_hold, ticks, (), stacking.slot
                )
            for job in self.variables.deliveries(site.pile):
                yield from self._by_rate(job)

    def _by_rate(self, delivery: Job) -> Iterator[Draw]:
        alike = defaultdict(list)
        for machine, taken in delivery.machines.items():
            alike[machine.reclaimer.stack_rate_tph or 0.0, delivery.durations[machine]].append(
                taken
            )
        for (rate, minutes), taken_by in alike.items():
            when = (self.variables.any_of(taken_by),) if len(alike) > 1 else ()
            yield Draw(delivery.site, rate, delivery.start, self.clock.ticks(minutes), when)

    def _limit(self, draws: Sequence[tuple[Draw, LiteralT]], rate: float) -> None:
        """Draws are rounded down, so whatever fits in fact also fits here."""
        if sum(draw.rate for draw, _ in draws) <= rate:
            return
        scale = 2.0 ** math.floor(math.log2(_MOST_DRAW / rate))
        units = [min(math.floor(draw.rate * scale), 2 * _MOST_DRAW) for draw, _ in draws]
        on_grid = all(draw.slot is not None for draw, _ in draws)
        intervals = [self._interval(draw, present, on_grid) for draw, present in draws]
        self.model.add_cumulative(intervals, units, math.floor((rate * (1 + 1e-10) + 1e-6) * scale))

    def _interval(self, draw: Draw, present: LiteralT, on_grid: bool) -> IntervalVar:
        """If all begin on the grid, the load is highest at its points, and whole steps will do."""
        interval, stacking = self.model.new_optional_fixed_size_interval_var, draw.site.stacking
        if on_grid and stacking and draw.slot is not None and (step := self.instance.stack_step):
            steps = math.ceil((stacking.minutes - self.clock.leeway) / step)
            return interval(draw.slot, max(0, steps), present, "")
        if draw.when:
            conditions, present = (present, *draw.when), self.model.new_bool_var("")
            self.model.add_bool_and(present).only_enforce_if(*conditions)
        return interval(draw.start, draw.ticks, present, "")
