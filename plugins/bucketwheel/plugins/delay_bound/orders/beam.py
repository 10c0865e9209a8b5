"""One search through the levels, at one width."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from bucketwheel.toolkit import Table, array_of

from .estimates import Estimates
from .extending import extend
from .keeping import keep
from .labels import Child, Level, bench_of, level_of
from .problem import Problem, Rails

_AT_ONCE = 4096
"""Labels or children between two looks at the clock."""
_CHILDREN_PER_LABEL = 8


class Outcome(NamedTuple):
    bound: float
    """No list costs less. It is at most the ceiling."""
    cost: float
    path: list[tuple[int, float]]
    """The ways and starts of the best list below the ceiling, if one was found."""
    is_exact: bool
    labels: int


def search(
    problem: Problem,
    rails: Rails,
    estimates: Estimates,
    width: int,
    ceiling: float,
    should_stop: Callable[[], bool],
) -> Outcome:
    machines = len(rails.yard.machines)
    level, spare = level_of(problem, machines, width), level_of(problem, machines, width)
    room = _CHILDREN_PER_LABEL * width + 2 * len(problem.earliest) * (1 + len(problem.berths))
    bench, children = bench_of(problem, machines), np.empty(room, array_of(Child, []).dtype)
    _begin(problem, level, machines)
    history, dropped, labels, least = [], ceiling, 0, 0.0
    for _ in problem.legs:
        tally, done = level.tally[0], 0
        tally["cutoff"], tally["children"] = ceiling, 0
        while done < tally["labels"]:
            if should_stop():
                return Outcome(min(dropped, least), math.inf, [], False, labels)
            end = min(tally["labels"], done + _AT_ONCE)
            done = extend(problem, rails, estimates, level, bench, children, done, end)
            if done < end:
                _halve(children, tally)
        ranked = children[np.argsort(children["estimate"][: tally["children"]])]
        if not len(ranked):
            return Outcome(
                min(dropped, tally["cutoff"]),
                math.inf,
                [],
                dropped == tally["cutoff"] == ceiling,
                labels,
            )
        dropped, least = min(dropped, tally["cutoff"]), max(least, ranked[0]["estimate"])
        spare.tally[0], spare.buckets[:] = 0, 0
        for first in range(0, len(ranked), 8 * _AT_ONCE):
            part = ranked[first : first + 8 * _AT_ONCE]
            if (kept := keep(problem, rails, level, spare, bench, part)) < len(part):
                dropped = min(dropped, part[kept]["estimate"])
                break
        level, spare = spare, level
        labels += (count := int(level.tally[0]["labels"]))
        history.append(level.origins[:count].copy())
    costs = level.labels["cost"][: level.tally[0]["labels"]]
    if not len(costs):
        return Outcome(dropped, math.inf, [], dropped == ceiling, labels)
    cost = float(costs.min())
    return Outcome(
        min(dropped, cost), cost, _path(history, int(costs.argmin())), cost <= dropped, labels
    )


def _begin(problem: Problem, level: Level, machines: int) -> None:
    level.labels[0] = 0
    level.figures[: len(problem.berths) + machines] = [*problem.berths, *[0.0] * machines]
    level.tally[0]["labels"] = 1


def _halve(children: Table, tally: Table) -> None:
    estimates = children["estimate"][: tally["children"]]
    half = len(estimates) // 2
    ranks = np.argpartition(estimates, half)
    tally["cutoff"], tally["children"] = estimates[ranks[half]], half
    children[:half] = children[ranks[:half]]


def _path(history: list[Table], index: int) -> list[tuple[int, float]]:
    path = []
    for origins in reversed(history):
        path.append((int(origins[index]["way"]), float(origins[index]["start"])))
        index = origins[index]["parent"]
    return path[::-1]
