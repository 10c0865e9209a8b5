"""place-chain and place-balance."""

import math
from itertools import product
from random import Random

import pytest

from bucketwheel.plugins import place_balance, place_chain
from bucketwheel.plugins.place_balance.partition import partition
from tests.support.instances import instance_from
from tests.support.solving import solve_directly


def yard(plugin, lengths, pad_length, **settings):
    return instance_from(
        {
            "padLength": pad_length,
            "travelSpeed": 2,
            "stockpiles": [{"id": str(i), "length": length} for i, length in enumerate(lengths)],
            "rails": [{"pads": ["north", "south"], "reclaimers": [{"id": "only"}]}],
            "fixedOrder": plugin is place_chain,
            **settings,
        }
    )


def test_place_chain_meets_the_lemma_whenever_the_pads_are_three_quarters_full_or_less():
    for count in (1, 2, 3, 4):
        for lengths in product(range(1, 9), repeat=count):
            if (total := sum(lengths)) <= 12:
                idle = min(abs(total - 2 * sum(lengths[:k])) for k in range(count + 1))
                outcome = solve_directly(place_chain, yard(place_chain, lengths, 8))
                assert (outcome.objective, outcome.bound) == pytest.approx(
                    (total + idle / 2,) * 2
                ), lengths


def test_place_chain_proves_fuller_pads_where_its_layout_fits_and_declines_the_rest():
    outcome = solve_directly(place_chain, yard(place_chain, [4, 6, 7, 3], 10))
    assert (outcome.objective, outcome.bound) == (20, 20)
    assert "too full" in place_chain.declines(yard(place_chain, [7, 4, 6, 3], 10))


@pytest.mark.parametrize("plugin", [place_chain, place_balance])
def test_lengths_off_the_default_grid_are_placed_on_it_within_a_millimetre_each(plugin):
    rng = Random(0)
    for _ in range(30):
        lengths = [rng.uniform(1, 9) for _ in range(rng.randint(1, 9))]
        outcome = solve_directly(plugin, yard(plugin, lengths, 9 + 0.7 * sum(lengths)))
        assert -1e-9 <= outcome.objective - outcome.bound <= 0.001 * len(lengths)
        for placement in outcome.schedule.placements:
            assert placement.start == pytest.approx(round(placement.start, 3), abs=1e-9)


@pytest.mark.parametrize("plugin", [place_chain, place_balance])
def test_an_explicit_step_is_taken_only_if_it_divides_the_lengths(plugin):
    (solver,) = plugin.bucketwheel_solvers()
    assert solver.declines(yard(plugin, [4, 2], 9, positionStep=2)) is None
    assert "position_step" in solver.declines(yard(plugin, [4, 3], 9, positionStep=2))


def test_stockpiles_that_cannot_be_shared_out_are_infeasible_with_the_length_needed():
    outcome = solve_directly(place_balance, yard(place_balance, [6, 6, 6], 10))
    assert "12 m" in outcome.infeasible


def test_stockpiles_that_fit_only_off_the_default_grid_are_not_called_infeasible():
    assert solve_directly(place_balance, yard(place_balance, [1 / 3] * 6, 1)).infeasible is None


def fuller(sizes, loads, first):
    taken = sum(sizes[index] for index in first)
    return max(loads[0] + taken, loads[1] + sum(sizes) - taken)


@pytest.mark.parametrize("largest", [3, 50, 10**11])
def test_the_partition_equals_a_list_of_all_sums(largest):
    rng = Random(largest)
    for _ in range(150):
        unit, loads = rng.choice((1, 1, 6)), (rng.randint(0, 2 * largest), rng.choice((0, largest)))
        sizes = [unit * rng.randint(1, largest) for _ in range(rng.randint(0, 9))]
        sizes += rng.choices(sizes, k=rng.randint(0, 4)) if sizes else []
        sums = {0}
        for size in sizes:
            sums |= {each + size for each in sums}
        best = min(max(loads[0] + each, loads[1] + sum(sizes) - each) for each in sums)
        share = partition(sizes, loads, lambda: False)
        assert fuller(sizes, loads, share.first) == share.least == best, (sizes, loads)


@pytest.mark.parametrize(
    "draw",
    [
        lambda rng, index: rng.randint(40_000, 260_000),
        lambda rng, index: rng.choice((100_001, 173_337)),
        lambda rng, index: 100_000 if index else 37_001,
        lambda rng, index: 10 * rng.randint(4, 26) if index else 43,
    ],
    ids=["millimetres", "two lengths", "one odd length", "no even share"],
)
def test_twenty_thousand_sizes_are_shared_with_a_proof(draw):
    rng = Random(0)
    sizes = [draw(rng, index) for index in range(20_000)]
    share = partition(sizes, (0, 0), lambda: False)
    assert fuller(sizes, (0, 0), share.first) == share.least >= sum(sizes) / 2


def test_a_partition_that_is_cut_short_claims_only_half_the_total():
    sizes = [8, 7, 6, 5, 4]
    share = partition(sizes, (0, 0), lambda: True)
    assert share.least == math.ceil(sum(sizes) / 2) < fuller(sizes, (0, 0), share.first)
