import math
from random import Random

from bucketwheel.core import Tide, Window
from bucketwheel.core.quay import first_clear_sailing


def test_the_first_clear_sailing_is_the_first_minute_that_breaks_no_rule():
    for seed in range(500):
        rng = Random(seed)
        edges = sorted(rng.sample(range(60), 2 * rng.randint(0, 5)))
        tide = rng.choice((None, Tide("T", tuple(map(Window, edges[::2], edges[1::2])))))
        others = sorted(rng.choices(range(60), k=rng.randint(0, 8)))
        gap, ready = rng.randint(0, 6), rng.randint(0, 40)
        allowed = (
            minute
            for minute in range(ready, 70)
            if not tide or any(start <= minute <= end for start, end in tide.windows)
            if all(abs(minute - other) >= gap for other in others)
        )
        assert first_clear_sailing(ready, tide, others, gap, 1e-6) == next(allowed, math.inf), seed


def test_a_gap_may_be_cut_short_by_the_leeway_and_no_more():
    assert first_clear_sailing(10.05, None, [20], 10, 0.1) == 10.05
    assert first_clear_sailing(10.15, None, [20], 10, 0.1) == 30
    assert first_clear_sailing(29.85, None, [20], 10, 0.1) == 30
    assert first_clear_sailing(29.95, None, [20], 10, 0.1) == 29.95


def test_a_sailing_gets_past_another_although_the_gap_is_lost_in_rounding():
    other, gap = 2.0**33 - 2.0**-20, 0.1
    assert (other + gap) - gap < other
    assert first_clear_sailing(other, None, [other], gap, 0.0) == other + gap
