"""The bounds inside split-search, each against plain enumeration."""

import itertools
import math

import numpy as np
import pytest

from bucketwheel.plugins.split_search.legs import Legs, Start, leg_visits
from bucketwheel.plugins.split_search.walk import Walk
from bucketwheel.plugins.split_search.yard import Yard
from tests.support.yards import lumpy_yard


def split_value(instance, on_left):
    loads = []
    for left, other in ((True, "R1"), (False, "R0")):
        own = [p for p, side in zip(instance.stockpiles, on_left, strict=True) if side == left]
        if any(pile.reclaimer == other for pile in own):
            return math.inf
        far = [p.span[1] if left else instance.pad_length - p.span[0] for p in own]
        work = (instance.travel_speed - 1) * sum(pile.length for pile in own)
        loads.append(2 * max(far, default=0) + work)
    return max(loads)


@pytest.mark.parametrize("seed", range(40))
def test_the_walk_gives_every_split_once_in_order_of_value(seed):
    instance = lumpy_yard(seed, 7, places=[0, 1, 5][seed % 3], pins=seed % 2)
    walk = Walk(Yard(instance))
    while walk.open_nodes:
        walk.step()
    values = {s: split_value(instance, s) for s in itertools.product([True, False], repeat=7)}
    allowed = {sides: value for sides, value in values.items() if value < math.inf}
    walked = {tuple(walk.on_left(split).tolist()): split.value for split in walk.splits}
    assert walked == pytest.approx(allowed)
    assert [split.value for split in walk.splits] == pytest.approx(sorted(allowed.values()))


def least_detour(spans, end):
    """Over every order and direction, from home to `end`."""
    best = math.inf
    for order in itertools.permutations(spans):
        driven = {0.0: 0.0}
        for near, far in order:
            driven = {
                target: min(d + abs(origin - place) for place, d in driven.items()) + far - near
                for origin, target in ((near, far), (far, near))
            }
        best = min(best, *(d + abs(end - place) for place, d in driven.items()))
    return best - end


def pareto(rows):
    return sorted(
        {a for a in rows if not any(b != a and b[0] <= a[0] and b[1] <= a[1] for b in rows)}
    )


@pytest.mark.parametrize("stops_short", [False, True])
@pytest.mark.parametrize("seed", range(30))
def test_a_front_holds_exactly_the_best_pairs_of_legs(seed, stops_short):
    instance = lumpy_yard(seed, 6)
    spans = sorted((pile.span for pile in instance.stockpiles), key=lambda s: (s[0], -s[1]))
    out_end, marked = instance.pad_length, spans
    if stops_short:
        out_end = min(
            max((p.span[1] for p in instance.stockpiles if p.pad == pad), default=0) for pad in "AB"
        )
        marked = sorted([*spans, (out_end, math.inf)], key=lambda s: (s[0], -s[1]))
    expected = []
    for legs in itertools.product([0, 1], repeat=len(spans)):
        parts = [[s for s, leg in zip(spans, legs, strict=True) if leg == side] for side in (0, 1)]
        expected.append(
            tuple(
                least_detour(part, end) + 4 * sum(far - near for near, far in part)
                for part, end in zip(parts, (out_end, instance.pad_length), strict=True)
            )
        )
    front = Legs(effort=4, budget=1e6, most_rows=4096).front(Start(), tuple(marked))
    assert front.complete
    assert np.array(pareto([tuple(row) for row in front.times])) == pytest.approx(
        np.array(pareto(expected))
    )


@pytest.mark.parametrize("seed", range(60))
def test_the_legs_of_each_row_take_the_time_that_the_front_states(seed):
    instance = lumpy_yard(seed, 12, places=seed % 2)
    piles = sorted(range(12), key=lambda pile: instance.stockpiles[pile].span[0])
    spans = [instance.stockpiles[pile].span for pile in piles]
    front = Legs(effort=4, budget=1e6, most_rows=4096).front(Start(), tuple(spans))
    yard, no_piles = Yard(instance), np.empty(0, np.int64)

    def extra_time(visits):
        stops = [0.0, *(end for pile, _ in visits for end in instance.stockpiles[pile].span)]
        backwards = sum(max(0.0, here - there) for here, there in itertools.pairwise(stops))
        return 2 * backwards + 4 * sum(instance.stockpiles[pile].length for pile, _ in visits)

    for times, bits in zip(front.times, front.bits, strict=True):
        legs = leg_visits(yard, 0, no_piles, piles, spans, bits)
        assert list(map(extra_time, legs)) == pytest.approx(times.tolist())


def test_a_thinned_front_says_that_it_is_incomplete():
    spans = tuple((2.0**k, 2.0 ** (k + 1)) for k in range(6))
    assert Legs(effort=1, budget=1, most_rows=64).front(Start(), spans).complete
    assert not Legs(effort=1, budget=1, most_rows=32).front(Start(), spans).complete
