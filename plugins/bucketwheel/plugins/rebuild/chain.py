"""One plan under annealing, which one thread works on."""

import math
from collections.abc import Callable
from copy import deepcopy
from random import Random

import numpy as np

from bucketwheel.core import Instance
from bucketwheel.toolkit import Draft, Plan, Yard, array_of, compiled_tables, tasks_of, yard_of

from .kernel import anneal
from .state import Choice, Obstacle, Spot, State, Status

WHOLE = 160
"""A list of up to so many passes is one window."""
WINDOW, STRIDE, SEEDED = 90, 25, 50
"""Ranks that are timed, from one window to the next, and in which moves begin."""
_SPOTS = 256


class Terminal:
    """What all chains share, and none changes."""

    def __init__(self, instance: Instance) -> None:
        self.instance, self._listed = instance, yard_of(instance)
        self.yard: Yard = self._listed.as_arrays()
        self.size, self.work = len(instance.stockpiles), float(self.yard.piles["duration"].mean())
        self.head = compiled_tables(instance, self._listed, [])[1]
        self.head.progress["books_draws"] = False

    def plan_of(self, draft: Draft) -> Plan:
        tasks = tasks_of(self.instance, draft.passes, draft.stackings)
        plan, piles = (
            compiled_tables(self.instance, self._listed, tasks, Choice)[0],
            self.yard.piles,
        )
        jobs = plan.jobs[: self.size]
        jobs["booked"] = np.where(piles["stacks"], jobs["stack_floor"], piles["held_from"])
        # Until a move frees them, passes keep their times, which makes the plan come out as it was.
        starts = {made.stockpile: made.start_time for made in draft.passes}
        jobs["not_before"] = [starts[pile.id] for pile in self.instance.stockpiles]
        return plan

    def status(self) -> Status:
        by_delay = self.yard.minimises_delay
        return Status(
            work=self.work,
            longest_stacking=float(self.yard.piles["stack_time"].max()),
            pull=1e-4 if by_delay else 0.5 / min(self.size, 16),
            fine=1.5 * max(1.0, float(self.yard.piles["weight"].max()) * self.yard.vessels),
        )


class Chain:
    def __init__(self, terminal: Terminal, plan: Plan, rng: Random) -> None:
        self.terminal, self.best, self.objective = terminal, clone(plan), math.inf
        size, head = terminal.size, terminal.head
        obstacles = array_of(Obstacle, [Obstacle()]).repeat(size + len(terminal.yard.claims) + 1)
        self.state = State(
            current=clone(plan),
            trial=clone(plan),
            status=array_of(Status, [terminal.status()]),
            cursor=deepcopy(head),
            draws=deepcopy(head.draws),
            near=np.zeros(size, np.int32),
            loading=np.zeros(size, np.int32),
            obstacles=obstacles,
            row=obstacles.copy(),
            spots=array_of(Spot, [Spot()]).repeat(_SPOTS),
            dice=np.array([rng.getrandbits(64)], np.uint64),
        )

    @property
    def plan(self) -> Plan:
        return self.state.current

    @property
    def cost(self) -> float:
        """Of a plan that has just been settled."""
        return float(self.plan.jobs["cost"].sum() + self.state.status[0]["makespan"])

    def take(self, plan: Plan) -> bool:
        """Go on from another plan. False if it cannot be timed."""
        for own in (self.state.current, self.state.trial):
            own.jobs[:], own.order[:] = plan
        for table, at_head in zip(self.state.cursor[:-1], self.terminal.head, strict=False):
            table[:] = at_head
        return self.settle()

    def settle(self) -> bool:
        """Time the whole list, which makes its cost exact."""
        return self.run_window(0, self.terminal.size, self.terminal.size, 0, 0.0)

    def run_window(self, start: int, seeds_end: int, end: int, moves: int, heat: float) -> bool:
        status = self.state.status[0]
        status["start"], status["seeds_end"], status["end"] = start, seeds_end, end
        status["temperature"], status["objective"] = heat, self.objective
        is_timed = anneal(
            self.terminal.yard, self.state, self.terminal.head.draws, self.best, moves
        )
        self.objective = float(status["objective"])
        return is_timed

    def sweep(
        self, first: int, end: int, moves: int, heat: float, should_stop: Callable[[], bool] = bool
    ) -> None:
        """Make about so many moves among these ranks, window by window, and change no others."""
        size, status = self.terminal.size, self.state.status[0]
        before = clone(self.plan)
        if size <= WHOLE:
            is_timed = self.run_window(0, size, size, moves, heat)
        else:
            status["fence"] = self.plan.jobs["end"][self.plan.order[:first]].max(initial=-math.inf)
            each = math.ceil(moves * STRIDE / (end - first))
            for start in range(first - SEEDED + STRIDE, end, STRIDE):
                window = max(first, start), min(end, start + SEEDED), min(end, start + WINDOW)
                if should_stop() or not self.run_window(*window, each, heat):
                    break
            status["fence"] = -math.inf
            is_timed = self.take(self.plan)
        if not is_timed:
            self.take(before)


def clone(plan: Plan) -> Plan:
    return Plan(plan.jobs.copy(), plan.order.copy())
