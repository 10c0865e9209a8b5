"""A plain exhaustive search under every rule, for yards of a handful of passes.

It settles each berth and then each pass, in every way, and keeps all passes, stacking and sailings
as early as the orders decided so far allow. Where things then clash, it tries each order that parts
them. No objective gains by a later event, and whatever has to be later is pushed there by an order.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import product
from typing import NamedTuple

from bucketwheel.core import (
    Berth,
    Instance,
    Objective,
    Operation,
    Pass,
    Schedule,
    Stacking,
    build_schedule,
)
from bucketwheel.server.conformance.demands import Demands
from bucketwheel.server.conformance.events import ZERO, Arc, Choice
from bucketwheel.server.conformance.segments import ROUNDING, Segment, standstills, ways_to_make


class Node(NamedTuple):
    ways: tuple[Segment, ...]
    """Of the first so many passes."""
    times: list[float]
    arcs: tuple[Arc, ...] = ()
    choices: tuple[Choice, ...] = ()
    berths: tuple[Berth, ...] = ()
    """Of the first so many vessels."""


def best_schedule(
    instance: Instance, *, below: float = math.inf, effort: float = math.inf
) -> Schedule | None:
    """The best schedule with an objective under `below` that `effort` steps find.

    With no limit on effort it is optimal, unless the instance is preemptive: the only cut that it
    tries halves the longest stockpile.
    """
    jobs, stops, best = _jobs(instance), standstills(instance), None
    if stops is None:
        return None
    # With machines of different rates, the time of every pass is settled first.
    for ways in product(*(_by_duration(ways_to_make(instance, job)) for job in jobs)):
        demands = Demands(instance, jobs, [each[0].duration for each in ways], stops)
        search = _Search(demands, ways, below, effort)
        search.explore(search.root())
        best, below, effort = search.schedule() or best, search.below, search.effort
        if effort <= 0:
            break
    return best


def _jobs(instance: Instance) -> list[Operation]:
    """Hardest first: the fixed and the placed, which others must fit around, then the long.

    A stockpile's own pass, which settles where it lies, comes before its deliveries.
    """
    jobs = sorted(
        instance.operations,
        key=lambda job: (not job.fixed_pass, job.pile.start is None, -job.pile.length),
    )
    if instance.preemptive and jobs:
        half = replace(jobs[0].pile, length=jobs[0].pile.length / 2)
        halves = half, replace(half, start=half.span[1])
        jobs[:1] = [replace(jobs[0], pile=each, duration=jobs[0].duration / 2) for each in halves]
    return jobs


def _by_duration(ways: list[Segment]) -> list[list[Segment]]:
    durations = sorted({way.duration for way in ways})
    return [[way for way in ways if way.duration == duration] for duration in durations]


class _Search:
    def __init__(
        self, demands: Demands, ways: Sequence[list[Segment]], below: float, effort: float
    ) -> None:
        self.instance, self.demands, self.ways = demands.instance, demands, ways
        self.below, self.effort = below, effort
        self.best: Node | None = None
        self.least_ways_home = [min(way.way_home for way in each) for each in ways]
        self.homecoming = max([0.0, *(stop.earliest + stop.way_home for _, stop in demands.stops)])
        self.delays = demands.quay.delays()
        self.own_choices: dict[tuple[int, Segment], tuple[Choice, ...]] = {}

    def root(self) -> Node | None:
        demands = self.demands
        arrivals = [
            Arc(ZERO, event, min(way.earliest for way in ways))
            for event, ways in zip(demands.starts, self.ways, strict=True)
        ]
        node = Node((), demands.events.earliest, choices=tuple(demands.certain_choices()))
        return self._with_arcs(node, [*arrivals, *demands.arcs()])

    def explore(self, node: Node | None) -> None:
        self.effort -= 1
        if node is None or (objective := self._objective(node)) >= self.below:
            return
        choice = _broken(node)
        if choice is None:
            choice = self.demands.overload(node.times, node.ways)
        if choice is not None:
            children: Iterable[Node | None] = self._with_each_arc(node, choice)
        elif self.instance.quay and len(node.berths) < len(self.instance.vessels):
            children = self._with_next_berth(node)
        elif len(node.ways) < len(self.ways):
            children = self._with_next_pass(node)
        else:
            self.best, self.below = node, objective - ROUNDING
            return
        for child in children:
            if self.effort <= 0 or objective >= self.below:
                return
            self.explore(child)

    def _with_each_arc(self, node: Node, choice: Choice) -> Iterator[Node | None]:
        """Once an arc has been tried, only times that do not keep it with room to spare remain."""
        tried: list[Arc] = []
        for arc in choice:
            yield self._with_arcs(node, [arc, *tried])
            tried.append(Arc(arc.second, arc.first, -arc.lag))

    def _with_next_berth(self, node: Node) -> Iterator[Node]:
        berths = self.instance.berths_for(self.instance.vessels[len(node.berths)])
        for berth in sorted(berths, key=node.berths.count):
            choices = self.demands.quay.at_berth(berth, node.berths)
            yield node._replace(choices=(*choices, *node.choices), berths=(*node.berths, berth))

    def _with_next_pass(self, node: Node) -> Iterator[Node]:
        demands, number = self.demands, len(node.ways)
        event, place = demands.starts[number], demands.ground.settled_place(number, node.ways)
        by_makespan = self.instance.objective is Objective.MAKESPAN
        for way in self.ways[number]:
            if place and way.place != place:
                continue
            if by_makespan and max(node.times[event], way.earliest) + way.way_home >= self.below:
                continue
            if (number, way) not in self.own_choices:
                self.own_choices[number, way] = tuple(demands.of_way(number, way))
            choices = list(self.own_choices[number, way])
            for other in enumerate(node.ways):
                choices += demands.between(number, way, *other)
            if all(choices):
                choices += node.choices
                yield Node((*node.ways, way), node.times, node.arcs, tuple(choices), node.berths)

    def _with_arcs(self, node: Node, added: list[Arc]) -> Node | None:
        arcs = (*added, *node.arcs)
        times = self.demands.events.pushed(node.times, arcs)
        return None if times is None else Node(node.ways, times, arcs, node.choices, node.berths)

    def _objective(self, node: Node) -> float:
        """A bound on that of any schedule with the decisions so far; exact once all are made."""
        times = node.times
        if self.instance.objective is Objective.VESSEL_DELAY:
            return sum([share * (times[event] - due) for event, share, due in self.delays])
        ways_home = [way.way_home for way in node.ways] + self.least_ways_home[len(node.ways) :]
        ends = [
            times[event] + way for event, way in zip(self.demands.starts, ways_home, strict=True)
        ]
        return max([self.homecoming, *ends])

    def schedule(self) -> Schedule | None:
        if self.best is None:
            return None
        demands, times = self.demands, self.best.times
        passes = []
        for job, event, way in zip(demands.jobs, demands.starts, self.best.ways, strict=True):
            start, machine = times[event], self.instance.rails[way.rail].reclaimers[way.side].id
            end = start + way.duration
            passes.append(Pass(start, end, way.origin, way.target, job.label, machine, way.pad))
        stackings = [Stacking(name, times[span.begins]) for name, span in demands.stackings.items()]
        sailings = demands.quay.sailings(times, self.best.berths)
        return build_schedule(self.instance, passes, stackings, sailings)


def _broken(node: Node) -> Choice | None:
    times = node.times
    for choice in node.choices:
        for first, second, lag in choice:
            if times[second] >= times[first] + lag - ROUNDING:
                break
        else:
            return choice
    return None
