"""A plain exhaustive search under every rule, for yards of a handful of stockpiles.

It adds one stockpile at a time, in every way, and keeps all passes as early as the orders decided
so far allow. Where two then clash, it tries each order. No objective gains by a later pass.
"""

import math
from dataclasses import replace
from itertools import pairwise, permutations
from typing import NamedTuple

from bucketwheel.core import Instance, Objective, Pass, Schedule, Stockpile, build_schedule
from bucketwheel.server.conformance.segments import (
    Segment,
    lag,
    overlap,
    standstills,
    ways_to_reclaim,
)

ROUNDING = 1e-9


class Arc(NamedTuple):
    """Segment `second` begins at least `lag` after segment `first`."""

    first: int
    second: int
    lag: float


class Node(NamedTuple):
    segments: tuple[Segment, ...] = ()
    times: tuple[float, ...] = ()
    arcs: tuple[Arc, ...] = ()
    either: tuple[tuple[Arc, Arc], ...] = ()
    """One arc of each pair must hold."""


def best_schedule(
    instance: Instance, *, below: float = math.inf, effort: float = math.inf
) -> Schedule | None:
    """The best schedule with an objective under `below` that `effort` steps find.

    With no limit on effort it is optimal, unless the instance is preemptive: the only cut that it
    tries halves the longest stockpile.
    """
    search = _Search(instance, below, effort)
    search.explore(Node())
    if search.best is None:
        return None
    passes = [
        Pass(time, time + s.duration, s.origin, s.target, s.stockpile, s.machine.id, s.pad)
        for s, time in zip(search.best.segments, search.best.times, strict=True)
        if s.stockpile
    ]
    return build_schedule(instance, passes)


def _pieces(instance: Instance) -> list[Stockpile]:
    """Hardest first: the placed, which others must fit around, and then the long."""
    piles = sorted(instance.stockpiles, key=lambda pile: (pile.start is None, -pile.length))
    if instance.preemptive and piles:
        half = replace(piles[0], length=piles[0].length / 2, duration=piles[0].duration / 2)
        piles[:1] = [half, replace(half, start=half.span[1])]
    return piles


class _Search:
    def __init__(self, instance: Instance, below: float, effort: float) -> None:
        self.instance, self.below, self.effort = instance, below, effort
        self.best: Node | None = None
        piles, by_id = _pieces(instance), instance.stockpile_by_id
        earliest = {pile.id: pile.ready_time for pile in piles}
        for vessel in instance.vessels:
            ready = max(vessel.eta, *(earliest[name] for name in vessel.stockpiles))
            earliest |= dict.fromkeys(vessel.stockpiles, ready)
        self.ways = [[segment] for segment in standstills(instance)]
        index = {pile.id: number for number, pile in enumerate(piles, len(self.ways))}
        self.ways += [ways_to_reclaim(instance, pile, earliest[pile.id]) for pile in piles]
        self.durations = {index[pile.id]: pile.duration for pile in piles}
        self.cargoes = [[index[name] for name in vessel.stockpiles] for vessel in instance.vessels]
        chains = self.cargoes + ([[index[name] for name in by_id]] if instance.fixed_order else [])
        self.given_arcs = [self._after(*pair) for chain in chains for pair in pairwise(chain)]
        self.given_arcs += [
            Arc(second, first, -self.durations[first] - vessel.max_pause)
            for vessel, cargo in zip(instance.vessels, self.cargoes, strict=True)
            if vessel.max_pause is not None
            for first, second in pairwise(cargo)
        ]

    def explore(self, node: Node | None) -> None:
        self.effort -= 1
        if node is None or (objective := self._objective(node)) >= self.below:
            return
        complete = len(node.segments) == len(self.ways)
        if orders := _clash(node) or (complete and self._crowded_berths(node)):
            children = (_with_arcs(node, [arc]) for arc in orders)
        elif complete:
            self.best, self.below = node, objective - ROUNDING
            return
        else:
            children = (self._with_segment(node, way) for way in self.ways[len(node.segments)])
        for child in children:
            if self.effort <= 0 or objective >= self.below:
                return
            self.explore(child)

    def _after(self, first: int, second: int) -> Arc:
        return Arc(first, second, self.durations[first])

    def _with_segment(self, node: Node, new: Segment) -> Node | None:
        if new.stockpile and any(overlap(new, old) for old in node.segments):
            return None
        instance, last = self.instance, len(node.segments)
        either = tuple(
            (Arc(number, last, forward), Arc(last, number, lag(instance, new, old)))
            for number, old in enumerate(node.segments)
            if (forward := lag(instance, old, new)) > -math.inf
        )
        node = Node(
            (*node.segments, new), (*node.times, new.earliest), node.arcs, node.either + either
        )
        return _with_arcs(node, [arc for arc in self.given_arcs if max(arc[:2]) == last])

    def _objective(self, node: Node) -> float:
        """Of the segments so far, which is a bound on that of any schedule with them."""
        times = node.times
        if self.instance.objective is Objective.MAKESPAN:
            return max([0.0, *(t + s.way_home for s, t in zip(node.segments, times, strict=True))])
        total = 0.0
        for vessel, cargo in zip(self.instance.vessels, self.cargoes, strict=True):
            ideal, delay = vessel.eta, 0.0
            for number in cargo:
                if number < len(times):
                    delay = max(delay, times[number] - ideal)
                ideal += self.durations[number]
            total += delay
        return total / len(self.cargoes)

    def _crowded_berths(self, node: Node) -> list[Arc]:
        """If too many vessels load at once, one of them must finish before another starts."""
        if self.instance.berths is None:
            return []
        times = node.times
        for moment in (times[cargo[0]] + ROUNDING for cargo in self.cargoes):
            loading = [
                cargo
                for cargo in self.cargoes
                if times[cargo[0]] <= moment < times[cargo[-1]] + self.durations[cargo[-1]]
            ]
            if len(loading) > self.instance.berths:
                return [self._after(one[-1], other[0]) for one, other in permutations(loading, 2)]
        return []


def _clash(node: Node) -> tuple[Arc, ...]:
    times = node.times
    for one, other in node.either:
        if -other.lag + ROUNDING < times[one.second] - times[one.first] < one.lag - ROUNDING:
            return one, other
    return ()


def _with_arcs(node: Node, added: list[Arc]) -> Node | None:
    """Push passes later until all arcs hold. None if that moves a standstill, or never ends."""
    if not added:
        return node
    times, arcs = list(node.times), (*added, *node.arcs)
    for _ in range(len(times) + 1):
        settled = True
        for first, second, least in arcs:
            if times[second] < times[first] + least - ROUNDING:
                if not node.segments[second].stockpile:
                    return None
                times[second], settled = times[first] + least, False
        if settled:
            return Node(node.segments, tuple(times), arcs, node.either)
    return None
