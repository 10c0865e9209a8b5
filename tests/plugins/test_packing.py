import math
from dataclasses import replace
from random import Random

import numpy as np
import pytest

from benchmarks import terminals
from benchmarks.any_terminal import any_terminal, quay
from bucketwheel.core import Feature, Objective, Run, variants
from bucketwheel.core.checker import check
from bucketwheel.plugins.rebuild.chain import Chain
from bucketwheel.plugins.rebuild.packing.packer import Packer, can_pack
from bucketwheel.plugins.rebuild.plans import draft_of
from bucketwheel.plugins.rebuild.rounds import PACKING_MOVES, Kind, Rounds
from bucketwheel.plugins.rebuild.terminal import Terminal
from bucketwheel.server.conformance.samples import random_instance, with_prerequisites
from bucketwheel.toolkit import find_obstacle
from tests.support.instances import instance_from


def chain_for(instance):
    chain = Chain.starting(Terminal(instance), None, Random(0))
    if chain:
        chain.run(1000, 0.0, (0, len(chain.terminal.vessels)))
    return chain


def packed(chain, sweeps, seed=1):
    packer = Packer(chain.state, seed)
    for step in range(sweeps):
        packer.run(0, step / (sweeps - 1))
    return packer


def clear_plan(chain, sweeps):
    """So short a packing may end with an overlap."""
    return next(plan for seed in range(5) for plan in packed(chain, sweeps, seed).plans()[1:])


def verdict_on(chain, plan):
    instance = chain.terminal.instance
    return check(instance, draft_of(chain.terminal, plan, 0.0).schedule(instance))


def with_unlike_machines(document):
    for rail in document["rails"]:
        for number, machine in enumerate(rail["reclaimers"]):
            machine["reclaimRateTph"] = document["reclaimRateTph"] * (1 - number / 4)
    return document


TERMINALS = {
    "ground": any_terminal(25, 1, short="ground"),
    "feeds": any_terminal(25, 2, short="feeds"),
    "tide": any_terminal(25, 1, short="shiploaders", has_quay=True),
    "unlike machines": with_unlike_machines(any_terminal(20, 3, short="machines")),
    "built yard": terminals.week(15, 1),
    "assembly": terminals.assembly(15, 1),
}


@pytest.mark.parametrize("name", TERMINALS)
def test_a_packing_with_no_fine_keeps_every_rule_and_costs_what_it_thinks(name):
    chain = chain_for(instance_from(TERMINALS[name]))
    clear = clear_plan(chain, 300)
    verdict, ships = verdict_on(chain, clear), clear.ships
    assert verdict.violations == ()
    assert verdict.objective == pytest.approx(
        np.mean(ships["weight"] * (ships["sails"] - ships["due"]))
    )


def test_it_keeps_them_under_any_mix_of_rules():
    left_out, judged = {Feature.PREEMPTIVE, Feature.DELIVERIES, Feature.DEDICATED}, 0
    for seed in range(400):
        rng = Random(seed)
        rules = {rule for rule in Feature if rng.random() < 0.5} - left_out
        rules = with_prerequisites(rules | {Feature.VESSEL_DELAY})
        instance = random_instance(rng, sorted(variants())[seed % 8], rules, 10)
        chain = None if find_obstacle(instance) else chain_for(instance)
        if chain and chain.objective < math.inf and can_pack(instance, chain.state):
            for clear in packed(chain, 40).plans()[1:]:
                assert verdict_on(chain, clear).violations == (), seed
                judged += 1
    assert judged > 25


def test_in_as_long_it_beats_the_bookings_where_ground_is_short():
    chain = chain_for(instance_from(any_terminal(120, 4, short="ground")))
    clear = clear_plan(chain, 300)
    moves = 300 * 60 * 120 // PACKING_MOVES
    for step in range(50):
        chain.run(moves // 50, 0.7 * 0.925**step, (0, 120))
    assert verdict_on(chain, clear).objective < 0.9 * chain.objective


def test_on_a_quay_it_leaves_out_the_passes_and_loses_nothing_by_that():
    chain = chain_for(instance_from(quay(15, 1)))
    clear = clear_plan(chain, 200)
    mended = Chain.starting(chain.terminal, clear, Random(0))
    delay = np.mean(clear.ships["sails"] - clear.ships["due"])
    assert mended.objective == pytest.approx(delay, abs=0.01)


def test_it_knows_when_a_long_queue_has_jammed_it():
    month = any_terminal(80, 1, short="all")
    assert not packed(chain_for(instance_from(month)), 150).is_jammed
    for vessel in month["vessels"]:
        vessel["eta"] //= 3
    assert packed(chain_for(instance_from(month)), 150).is_jammed


def test_it_leaves_trains_the_makespan_changes_and_empty_years_to_the_bookings():
    month = instance_from(TERMINALS["ground"])
    last = replace(month.vessels[-1], eta=1e8)
    for instance, is_taken in (
        (month, True),
        (instance_from(any_terminal(10, 1, kind="trains")), False),
        (replace(month, objective=Objective.MAKESPAN), False),
        (replace(month, vessels=(*month.vessels[:-1], last)), False),
    ):
        assert can_pack(instance, chain_for(instance).state) == is_taken
    replanning = Chain.starting(Terminal(month, (), 30.0), None, Random(0))
    assert not can_pack(month, replanning.state)


@pytest.mark.parametrize("limit", [1, 7, 3000, 100_000, 5_000_000])
def test_the_rounds_use_up_a_limit_on_the_moves_and_polish_each_packing(limit):
    stages = []
    for stage in Rounds(20, Run(deadline=math.inf), Random(0), limit).all(
        lambda: False, lambda: True
    ):
        stage.done = stage.moves
        stages.append(stage)
    kinds = [stage.kind for stage in stages]
    assert sum(stage.moves for stage in stages) == pytest.approx(limit)
    assert kinds.count(Kind.PACK) == kinds.count(Kind.POLISH) >= (limit >= 3000)


@pytest.mark.parametrize(("deadline", "limit"), [(0.0, math.inf), (math.inf, 0)])
def test_a_round_can_begin_with_nothing_left(deadline, limit):
    rounds = Rounds(20, Run(deadline=deadline), Random(0), limit).all(lambda: False, lambda: True)
    assert next(rounds).progress == 0
