import math
from itertools import product
from random import Random

import numpy as np
import pytest

from bucketwheel.core.geometry import clearing_lag, reach
from tests.support.instances import instance_from


def random_pair(rng):
    """Passes and standstills at whole places, so that they often touch and tie."""
    speed = rng.choice((1, 2, 5))

    def segment():
        origin = rng.randint(0, 5)
        target = rng.choice((origin, *range(6)))
        return origin, target, abs(target - origin) / speed + rng.choice((0, 0, 1, 2.5, 7))

    return segment(), segment(), speed


def intrusion(left, right, lag, speed):
    """The most that any point of the left segment is past one of the right, less time to clear."""
    ends = [0, left[2], lag, lag + right[2]]
    moments = np.union1d(ends, np.linspace(min(ends), max(ends), 40))
    times = [moments.clip(*span) for span in (ends[:2], ends[2:])]
    places = [np.interp(times[0], ends[:2], left[:2]), np.interp(times[1], ends[2:], right[:2])]
    apart = times[0][:, None] - times[1][None, :]
    return (places[0][:, None] - places[1][None, :] - speed * abs(apart)).max()


def test_the_two_lags_enclose_exactly_the_starts_at_which_sampled_points_collide():
    rng, meeting = Random(0), 0
    for _ in range(600):
        left, right, speed = random_pair(rng)
        after = clearing_lag(*left, *right, speed)
        before = -clearing_lag(-right[0], -right[1], right[2], -left[0], -left[1], left[2], speed)
        if after == -math.inf:
            assert before == math.inf
            assert max(left[:2]) <= min(right[:2])
            continue
        meeting += 1
        for lag in (before - 3, before - 0.1, before, after, after + 0.1, after + 3):
            assert intrusion(left, right, lag, speed) <= 1e-9, (left, right, speed, lag)
        for lag in np.linspace(before + 0.01, after - 0.01, 5):
            assert intrusion(left, right, lag, speed) > 1e-9, (left, right, speed, lag)
    assert meeting > 300


def test_a_lag_is_never_shorter_than_the_time_between_turning_points():
    rng = Random(1)
    for _ in range(2000):
        left, right, speed = random_pair(rng)
        left_turns = left[2] if left[1] > left[0] else 0
        right_turns = right[2] if right[1] < right[0] else 0
        lag = clearing_lag(*left, *right, speed)
        assert lag == -math.inf or lag + right_turns >= left_turns - 1e-9


def test_machines_may_run_side_by_side():
    assert clearing_lag(10, 0, 10, 10, 0, 10, 5) == pytest.approx(0)


def test_decimal_ends_that_touch_do_not_meet():
    assert clearing_lag(0.1, 0.1 + 0.2, 1, 0.3, 0.5, 1, 2) == -math.inf


@pytest.mark.parametrize(("gap", "overrun"), list(product((0, 3), (0, 5))))
def test_each_machine_leaves_the_other_room_on_the_rail(gap, overrun):
    rails = [{}, {"pads": ["C"], "reclaimers": [{"id": "alone"}]}]
    yard = {"padLength": 20, "travelSpeed": 1, "safetyGap": gap, "railOverrun": overrun}
    instance = instance_from({**yard, "rails": rails})
    shared, single = instance.rails
    assert reach(instance, shared, 0) == (-overrun, 20 + overrun - gap)
    assert reach(instance, shared, 1) == (gap - overrun, 20 + overrun)
    assert reach(instance, single, 0) == (-overrun, 20 + overrun)
