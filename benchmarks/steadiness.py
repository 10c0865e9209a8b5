"""One ship comes ten hours late: how much of the plan moves, and whether each move pays."""

import json
import math
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Annotated, NamedTuple

import typer
from google.protobuf.json_format import ParseDict

from benchmarks.measuring import table, warm_server
from bucketwheel.client import Client
from bucketwheel.core import Task, passes_of
from bucketwheel.server.codec import decode_instance, decode_schedule
from bucketwheel.toolkit import Timetable, tasks_of
from bucketwheel.v1.instance_pb2 import Instance
from bucketwheel.v1.solver_service_pb2 import SolveResponse

DAY, LATE, CHANGE_COST, MOST_MOVED = 1440, 600, 30, 0.15


class Result(NamedTuple):
    to_stack: int
    moved: int
    idle_moves: int
    """Changes that could be undone for less delay than they cost."""
    cost: float
    """The total delay, with the changes."""
    free_moved: int
    free_cost: float
    """Likewise, of the plan for a change cost of 0."""

    @property
    def holds(self) -> bool:
        is_steady = self.moved <= MOST_MOVED * self.to_stack and not self.idle_moves
        return is_steady and self.cost <= self.free_cost + 1e-3


def run(
    file: Annotated[Path, typer.Argument(exists=True, dir_okay=False)],
    vessels: Annotated[int, typer.Option(help="Only the cases with so many.")] = 30,
    time_limit: float = 10,
    only: Annotated[str, typer.Option(help="Only the cases whose names have this.")] = "",
) -> None:
    cases = [json.loads(line) for line in file.read_text().splitlines()]
    yards = {case["name"]: ParseDict(case["instance"], Instance()) for case in cases}
    with warm_server() as (_, client):
        results = {
            name: _measure(client, yard, time_limit)
            for name, yard in yards.items()
            if len(yard.vessels) == vessels and only in name
        }
    header = ("Case", "To stack", "Moved", "That do not pay", "Cost (min)")
    rows = [
        (name, r.to_stack, r.moved, r.idle_moves, round(r.cost), r.free_moved, round(r.free_cost))
        for name, r in results.items()
    ]
    print(table((*header, "Moved at no cost", "Its cost (min)"), rows))
    raise typer.Exit(0 if all(result.holds for result in results.values()) else 1)


def _measure(client: Client, yard: Instance, seconds: float) -> Result:
    """A day into the plan, the news is of the first ship that is still two days off."""
    old = client.solve(yard, time_limit=seconds)
    late = min((each for each in yard.vessels if each.eta >= 3 * DAY), key=lambda each: each.eta)
    weighed, free = (
        client.replan(
            yard, old, DAY, eta={late.id: late.eta + LATE}, change_cost=cost, time_limit=seconds
        )
        for cost in (CHANGE_COST, 0)
    )
    print(*(f"{warning}\n" for warning in weighed.warnings), sep="", end="")
    piles = weighed.replanning.instance.stockpiles
    return Result(
        sum(pile.HasField("stack_time") and pile.stack_start >= 0 for pile in piles),
        len(weighed.replanning.moved),
        sum(added < CHANGE_COST - 1e-3 for added in delays_of_undoing(weighed)),
        _cost(weighed),
        len(free.replanning.moved),
        _cost(free),
    )


def _cost(response: SolveResponse) -> float:
    vessels = len(response.replanning.instance.vessels)
    return response.objective * vessels + CHANGE_COST * len(response.replanning.moved)


def delays_of_undoing(response: SolveResponse) -> Iterator[float]:
    """The total delay that each change saves, with every other place and stacking as it is."""
    instance = decode_instance(response.replanning.instance)
    schedule, timetable = decode_schedule(response.schedule), Timetable(instance)
    tasks = tasks_of(instance, passes_of(schedule), schedule.stackings, schedule.sailings)
    before = {place.stockpile: place for place in response.replanning.previous.placements}
    for name in response.replanning.moved:
        old, stackings = before[name], dict(schedule.stackings)
        if name in stackings:
            stackings[name] = old.stack_start

        def undone(task: Task, name: str = name) -> Task:
            if task.stockpile != name:
                return task
            place = before[name]
            stack_start = place.stack_start if place.HasField("stack_start") else None
            return replace(task, pad=place.pad, start=place.start, stack_start=stack_start)

        objective = timetable.time(list(map(undone, tasks)))
        timed = timetable.draft().stackings if objective < math.inf else ()
        is_kept = all(abs(start - stackings[pile]) < 1e-3 for pile, start in timed)
        yield (objective - response.objective) * len(instance.vessels) if is_kept else math.inf
