"""Random ports, replanned day after day from one yard."""

from collections import Counter
from random import Random

import pytest

from bucketwheel.client import InvalidInputError
from tests.support.instances import message_from
from tests.support.random_ports import random_port
from tests.support.replanning import joined

SEEDS = range(8)
QUICK = {"time_limit": 3, "gap_limit": 1}


def ports(client):
    for seed in SEEDS:
        yard = message_from(random_port(seed))
        if (plan := client.solve(yard, solver="greedy")).HasField("schedule"):
            yield Random(seed), yard, plan


def some_minute(rng, plan):
    moves = [move for route in plan.schedule.routes for move in route.moves if move.stockpile]
    if not moves:
        return 10
    move = rng.choice(sorted(moves, key=lambda move: move.start_time)[: 1 + len(moves) // 2])
    return rng.choice([move.start_time, move.end_time, *[rng.uniform(0, move.end_time)] * 3])


def test_with_no_news_each_days_plan_joins_the_past_under_every_rule(client):
    seen = Counter()
    for rng, yard, plan in ports(client):
        whole, objective = plan.schedule, plan.objective
        for _ in range(3):
            freeze = rng.choice([0, 0, 200])
            plan = client.replan(yard, plan, some_minute(rng, plan), freeze=freeze, **QUICK)
            rest, now = plan.replanning.instance, plan.replanning.yard_minute
            assert (list(plan.warnings), plan.HasField("schedule")) == ([], True)
            # A search from nothing is free to use whatever the remainder has failed to forbid.
            afresh = client.solve(rest, solver="greedy")
            for each in (afresh, plan) if afresh.HasField("schedule") else (plan,):
                verdict = client.check(yard, candidate := joined(whole, now, each.schedule))
                assert [violation.message for violation in verdict.violations] == []
            assert verdict.objective <= objective + 1e-4
            whole, objective = candidate, verdict.objective
            loads = [train for pile in rest.stockpiles for train in pile.deliveries]
            loads += [parcel for vessel in rest.vessels for parcel in vessel.parcels]
            for part in (rest, *rest.quay, *rest.vessels, *(load.fixed_pass for load in loads)):
                seen.update(field.name for field, _ in part.ListFields())
    assert {"free_at", "other_sailings", "holds_shiploader", "start_position"} <= seen.keys()


def slip(rng, yard, now):
    """One fact or edit, at random."""
    vessel, pile = rng.choice(yard.vessels), rng.choice(yard.stockpiles)
    machine = rng.choice([machine for rail in yard.rails for machine in rail.reclaimers])
    facts = [pile.stacked] if pile.stack_time else [train.stacked for train in pile.deliveries]
    facts += [parcel.reclaimed for parcel in vessel.parcels if parcel.tonnes]
    fact = rng.choice(facts + [pile.reclaimed] * (not pile.dedicated) or [None])
    past = rng.uniform(max(0, now - 200), now)
    match rng.randrange(9):
        case 0:
            vessel.eta += rng.uniform(-100, 400)
        case 1 if pile.deliveries:
            rng.choice(pile.deliveries).ready_time += rng.uniform(0, 300)
        case 2 if all(stop.end_time <= past for stop in machine.downtimes):
            machine.downtimes.add(start_time=past, end_time=past + rng.uniform(10, 300))
        case 3:
            machine.seen.position = rng.uniform(0, 600)
        case 4 if fact is not None:
            fact.start_time = past
        case 5 if fact is not None:
            fact.end_time = past + rng.uniform(0, 150)
        case 6 if fact is not None:
            fact.tonnes_left = rng.uniform(0, 8000)
        case 7 if fact is not None:
            fact.not_begun = True
        case 8 if yard.quay and vessel.eta < now:
            vessel.actual.berth = rng.choice(yard.quay).id


def test_whatever_has_slipped_there_is_a_plan_or_a_contradiction_by_name(client):
    days, faults = Counter(), []
    for rng, yard, plan in ports(client):
        for _ in range(4):
            minute, before = some_minute(rng, plan), yard.SerializeToString()
            for _ in range(3):
                slip(rng, yard, plan.replanning.yard_minute + minute)
            try:
                plan = client.replan(yard, plan, minute, **QUICK)
            except InvalidInputError as refusal:
                faults += refusal.violations
                yard.ParseFromString(before)
                days["refused"] += 1
                continue
            assert plan.HasField("schedule"), plan.explanation
            assert client.check(plan.replanning.instance, plan.schedule).feasible
            again = client.replan(yard, plan, 0, **QUICK).replanning
            assert _work_left(again) == pytest.approx(_work_left(plan.replanning), abs=1e-3)
            days["planned"] += 1
    assert [fault for fault in faults if not fault.field.startswith("instance.")] == []
    assert days["planned"] > 3 * days["refused"]


def _work_left(replanning):
    work = replanning.history.work
    return {(x.stockpile, x.delivery, x.parcel, x.stacking): x.share_left for x in work}
