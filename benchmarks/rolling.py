"""Two months of a terminal, replanned each day from one yard while everything slips."""

import math
import statistics
import time
from copy import deepcopy
from random import Random
from typing import Annotated, NamedTuple

import typer
from google.protobuf.json_format import ParseDict

from benchmarks.any_terminal import DAY, KINDS, any_terminal
from benchmarks.measuring import table, warm_server
from bucketwheel.client import BucketwheelError, Client
from bucketwheel.client.cargo import stockpiles_of
from bucketwheel.client.delays import weight_of
from bucketwheel.v1.instance_pb2 import Instance, Stockpile
from bucketwheel.v1.replanning_pb2 import Replanning
from bucketwheel.v1.solver_service_pb2 import SolveResponse

NOTICE, WARNING = 10 * DAY, 2 * DAY
"""How long before she is due a ship is named, and her real arrival is known."""
CHANGE_COSTS = (0, 30, 240)


class Season:
    """A terminal as it was expected to be, and as it turns out."""

    def __init__(self, kind: str, days: int, seed: int) -> None:
        document = any_terminal(10 * days, seed, kind=kind, short="all", has_quay=True)
        whole, rng = ParseDict(document, Instance()), Random(seed)
        self.expected = _named_by(whole, days * DAY)
        self.real = real = deepcopy(self.expected)
        for vessel in real.vessels:
            vessel.eta = max(0, vessel.eta + round(rng.gauss(120, 360)))
        for pile in real.stockpiles:
            for train in pile.deliveries:
                train.ready_time += round(rng.expovariate(1 / 60))
            if pile.HasField("stack_time"):
                pile.stack_time = round(pile.stack_time * rng.uniform(1, 1.2))
            if not pile.dedicated:
                pile.reclaim_time = round(
                    60 * pile.tonnes / real.reclaim_rate_tph * rng.uniform(0.95, 1.2)
                )
        for machine in (machine for rail in real.rails for machine in rail.reclaimers):
            for day in (day for day in range(1, days) if rng.random() < 0.03):
                start = day * DAY + rng.randrange(DAY // 2)
                end = start + 60 * rng.randint(2, 12)
                if all(end <= x.start_time or x.end_time <= start for x in machine.downtimes):
                    machine.downtimes.add(start_time=start, end_time=end)

    def known_at(self, now: float, begun: set[tuple[str, bool]]) -> Instance:
        """`begun` has each stockpile whose stacking (True) or pass (False) has shown its pace."""
        yard, real = deepcopy(self.expected), self.real
        for vessel, truth in zip(yard.vessels, real.vessels, strict=True):
            if truth.eta <= now:
                vessel.actual.arrival_time = truth.eta
            elif vessel.eta <= now + WARNING:
                vessel.eta = truth.eta
        for pile, fact in zip(yard.stockpiles, real.stockpiles, strict=True):
            _reveal(pile, fact, now, begun)
        for rail, true_rail in zip(yard.rails, real.rails, strict=True):
            for machine, true_machine in zip(rail.reclaimers, true_rail.reclaimers, strict=True):
                breakdowns = true_machine.downtimes[len(machine.downtimes) :]
                machine.downtimes.extend(each for each in breakdowns if each.start_time <= now)
        due = {vessel.id for vessel in self.expected.vessels if vessel.eta <= now + NOTICE}
        return with_only(yard, due)


def _reveal(pile: Stockpile, fact: Stockpile, now: float, begun: set[tuple[str, bool]]) -> None:
    for train, truth in zip(pile.deliveries, fact.deliveries, strict=True):
        train.ready_time = truth.ready_time if train.ready_time <= now else train.ready_time
    if (pile.id, True) in begun:
        pile.stack_time = fact.stack_time
    if (pile.id, False) in begun and not pile.dedicated:
        pile.reclaim_time = fact.reclaim_time


def _named_by(yard: Instance, minute: float) -> Instance:
    return with_only(yard, {vessel.id for vessel in yard.vessels if vessel.eta <= minute})


def with_only(yard: Instance, names: set[str]) -> Instance:
    """Those vessels, with their stockpiles and the trains that are named after them."""
    kept = deepcopy(yard)
    del kept.vessels[:], kept.stockpiles[:]
    kept.vessels.extend(vessel for vessel in yard.vessels if vessel.id in names)
    cargo = {name for vessel in kept.vessels for name in stockpiles_of(vessel)}
    for pile in (pile for pile in yard.stockpiles if pile.dedicated or pile.id in cargo):
        kept.stockpiles.append(pile)
        del kept.stockpiles[-1].deliveries[:]
        trains = (train for train in pile.deliveries if train.id.partition("-")[0] in names)
        kept.stockpiles[-1].deliveries.extend(trains)
    return kept


class Outcome(NamedTuple):
    delay: float
    """The vessels' mean, as it turned out."""
    moved: float
    """The share of the stockpiles with a place or a stacking to change that a day did change."""
    moved_soon: float
    """Likewise, of those that were to be built from within two days."""
    concessions: int
    refused: list[str]
    seconds: list[float]


def roll(client: Client, season: Season, days: int, change_cost: float, limit: float) -> Outcome:
    begun: set[tuple[str, bool]] = set()
    plan, since = client.solve(season.known_at(-1, begun), time_limit=limit), 0
    conceded, refused, seconds = set(), [], []
    open_ones: list[tuple[float, bool]] = []
    for now in range(DAY, (days + 1) * DAY, DAY):
        begun |= _begun_by(plan, now - since)
        yard, began = season.known_at(now, begun), time.monotonic()
        try:
            new = client.replan(yard, plan, now - since, change_cost=change_cost, time_limit=limit)
        except BucketwheelError as error:
            new = SolveResponse(explanation=str(error))
        seconds.append(time.monotonic() - began)
        if not new.HasField("schedule"):
            refused.append(f"day {now // DAY}: {new.explanation}")
            continue
        plan, since = new, now
        open_ones += _open_stockpiles(new.replanning)
        conceded |= {(each.kind, each.subject) for each in new.replanning.concessions}
    loadings = (*plan.replanning.history.departures, *plan.schedule.loadings)
    delays = {loading.vessel: loading.delay for loading in loadings}
    vessels = [vessel for vessel in season.real.vessels if vessel.id in delays]
    mean = statistics.fmean([delays[v.id] for v in vessels], [weight_of(v) for v in vessels])
    moved, moved_soon = (
        statistics.fmean([is_moved for start, is_moved in open_ones if start < horizon] or [0])
        for horizon in (math.inf, WARNING)
    )
    return Outcome(mean, moved, moved_soon, len(conceded), refused, seconds)


def _open_stockpiles(replanning: Replanning) -> list[tuple[float, bool]]:
    """For each that the old plan had yet to build: from when, and whether that has changed."""
    old = replanning.previous
    starts = {x.stockpile: x.stack_start for x in old.placements if x.HasField("stack_start")}
    for move in (move for route in old.routes for move in route.moves if move.delivery):
        starts[move.stockpile] = min(move.start_time, starts.get(move.stockpile, math.inf))
    unplaced = (pile.id for pile in replanning.instance.stockpiles if not pile.HasField("start"))
    return [(starts[name], name in replanning.moved) for name in unplaced if name in starts]


def _begun_by(plan: SolveResponse, minute: float) -> set[tuple[str, bool]]:
    moves = (move for route in plan.schedule.routes for move in route.moves if not move.delivery)
    places = (each for each in plan.schedule.placements if each.HasField("stack_start"))
    passes = {(move.stockpile, False) for move in moves if move.start_time < minute}
    return passes | {(place.stockpile, True) for place in places if place.stack_start < minute}


def run(
    days: Annotated[int, typer.Option(min=2)] = 60,
    time_limit: float = 3,
    hindsight_limit: float = 60,
    seed: int = 0,
    kind: Annotated[list[str] | None, typer.Option(help=f"Of {', '.join(KINDS)}.")] = None,
    change_cost: Annotated[list[float] | None, typer.Option()] = None,
) -> None:
    rows: list[tuple[object, ...]] = []
    is_sound = True
    with warm_server() as (_, client):
        for each in kind or KINDS:
            season = Season(each, days, seed)
            ships = len(season.real.vessels)
            hindsight = client.solve(season.real, time_limit=hindsight_limit)
            rows.append((each, ships, "hindsight", round(hindsight.objective), *"-" * 5))
            for cost in change_cost or CHANGE_COSTS:
                outcome = roll(client, season, days, cost, time_limit)
                delay, moved, moved_soon, conceded, refused, seconds = outcome
                figures = round(delay), f"{moved:.0%}", f"{moved_soon:.0%}", conceded, len(refused)
                rows.append((each, ships, f"{cost:g}", *figures, f"{max(seconds):.1f}"))
                is_sound &= not refused and max(seconds) <= 2 * time_limit
                print(*(f"{each}, {cost:g}: {line}\n" for line in refused), sep="", end="")
    header = ("Terminal", "Vessels", "Change cost", "Mean delay (min)", "Moved a day")
    more = ("Of those due in 2 days", "Concessions", "Days refused", "Longest day (s)")
    print(table((*header, *more), rows))
    raise typer.Exit(0 if is_sound else 1)
