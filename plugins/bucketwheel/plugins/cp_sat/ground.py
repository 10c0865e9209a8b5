"""The rules of the pads: where stockpiles may lie, and when."""

import math
from collections.abc import Callable, Sequence
from itertools import combinations

from ortools.sat.python.cp_model import Domain, LiteralT

from bucketwheel.core import Closure
from bucketwheel.toolkit import figure, free_stretches, is_there, quoted

from .clock import GRACE
from .linear import Linear, Ticks
from .variables import Site, Switch, Variables


class Ground:
    def __init__(self, variables: Variables, switch: Switch) -> None:
        self.variables, self.switch = variables, switch
        self.model, self.clock, self.grid = variables.model, variables.clock, variables.grid
        self.instance, self.sites = variables.access.instance, list(variables.sites.values())

    def add_all(self, should_stop: Callable[[], bool]) -> None:
        self.room_at_the_outset()
        for site in self.sites:
            for closure in self.instance.closures:
                self.closure(site, closure)
        if all(is_there(site.pile) for site in self.sites):
            return
        for one, other in combinations(self.sites, 2):
            if not (is_there(one.pile) and is_there(other.pile)) and not should_stop():
                self.apart(one, other)

    def room_at_the_outset(self) -> None:
        spacing = self.instance.stockpile_spacing
        for pad, stretches in free_stretches(self.instance).items():
            intervals, load = [], []
            for site in self.sites:
                if site.cell is None or pad not in site.pads or not is_there(site.pile):
                    continue
                there, size = (
                    self.model.new_bool_var(""),
                    self.grid.cells(site.pile.length + spacing),
                )
                self.model.add_bool_and(there).only_enforce_if(site.pads[pad], self._needs(site))
                self.model.add_implication(there, site.pads[pad])
                cells = self.starts(stretches, site)
                self.model.add_linear_expression_in_domain(site.cell, cells).only_enforce_if(there)
                interval = self.model.new_optional_fixed_size_interval_var
                intervals.append(interval(site.cell, size, there, ""))
                load.append(size * there)
            self.model.add_no_overlap(intervals)
            cells_of = self.grid.cells
            room = sum(cells_of(high + spacing) - cells_of(low) + 1 for low, high in stretches)
            self.model.add(sum(load) <= room)  # implied, and quick to refute

    def starts(self, stretches: Sequence[tuple[float, float]], site: Site) -> Domain:
        ranges = (self.grid.starts(stretch, site.pile.length) for stretch in stretches)
        return Domain.from_intervals([[low, high] for low, high in ranges if low <= high])

    def apart(self, one: Site, other: Site) -> None:
        """On one pad, two stockpiles lie side by side, or one is gone before the other comes."""
        if not (pads := [pad for pad in one.pads if pad in other.pads]):
            return
        is_spaced = any(site.cell is not None or site.pile.keeps_spacing for site in (one, other))
        spacing = self.instance.stockpile_spacing * is_spaced
        ways: list[LiteralT] = []
        for first, second in ((one, other), (other, one)):
            ways.append(self._not_positive(_held(first)[1] + spacing - _held(second)[0]))
            if first.goes is not None and second.comes is not None:
                ways.append(self._in_order(first.goes, second.comes))
        rules = [self._needs(one), self._needs(other)]
        for pad in pads:
            self.model.add_bool_or(ways).only_enforce_if(one.pads[pad], other.pads[pad], *rules)

    def closure(self, site: Site, closure: Closure) -> None:
        if closure.pad not in site.pads:
            return
        low, high = _held(site)
        ways = [
            self._not_positive(high - closure.start),
            self._not_positive(low * -1 + (closure.start + closure.length)),
        ]
        if site.goes is not None:
            ways.append(self._in_order(site.goes, self.clock.limit(closure.start_time)))
        if site.comes is not None and closure.end_time < math.inf:
            ways.append(self._in_order(self.clock.ticks(closure.end_time), site.comes))
        rule = self.switch(
            f"pad {quoted(closure.pad)} is closed from {figure(closure.start)} to "
            f"{figure(closure.start + closure.length)} m at minute {figure(closure.start_time)}"
        )
        self.model.add_bool_or(ways).only_enforce_if(
            site.pads[closure.pad], rule, self._needs(site)
        )

    def _needs(self, site: Site) -> LiteralT:
        name, pad = quoted(site.pile.id), site.pile.pad
        if site.pile.dedicated:
            return self.switch(f"stockpile {name} holds its ground for good")
        if site.cell is None:
            return self.switch(f"stockpile {name} holds its ground until it is reclaimed")
        where = f"pad {quoted(pad)}" if pad else "a pad"
        return self.switch(f"stockpile {name} needs {figure(site.pile.length)} m of {where}")

    def _not_positive(self, metres: Linear) -> LiteralT:
        if not metres.terms:
            return metres.constant <= GRACE
        literal = self.model.new_bool_var("")
        cells, limit = self.grid.not_positive(metres)
        self.model.add(cells <= limit).only_enforce_if(literal)
        return literal

    def _in_order(self, first: Ticks, second: Ticks) -> LiteralT:
        literal = self.model.new_bool_var("")
        self.model.add(first <= second).only_enforce_if(literal)
        return literal


def _held(site: Site) -> tuple[Linear, Linear]:
    if footprint := site.pile.footprint:
        return Linear(footprint[0]), Linear(footprint[1])
    return site.left, site.left + site.pile.length
