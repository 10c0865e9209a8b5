import math
from itertools import combinations
from random import Random

from bucketwheel.core.checker.sweeps import Draw, Hold, clashes, overdraws


def random_hold(rng, name):
    left, since = rng.randint(0, 24), rng.choice((-math.inf, *range(9)))
    until = max(0, since) + rng.randint(1, 4)
    right, spaced = left + rng.choice((1, 1, 2, 7)), rng.random() < 0.5
    return Hold(rng.choice("AB"), left, right, since, until, name, spaced)


def clash(one, other, spacing):
    if one.pad != other.pad or max(one.since, other.since) >= min(one.until, other.until):
        return False
    if not (one.stockpile and other.stockpile and (one.spaced or other.spaced)):
        spacing = 0
    distance = max(one.left, other.left) - min(one.right, other.right)
    return bool(one.stockpile or other.stockpile) and distance < spacing


def test_the_sweep_of_the_ground_agrees_with_comparing_every_pair():
    rng, outcomes = Random(0), []
    for _ in range(3000):
        holds = [random_hold(rng, name) for name in ("a", "b", "c", "d", "e", "f", "", "", "")]
        spacing = rng.choice((0, 1, 3))
        found = list(clashes(holds, spacing))
        assert all(clash(*pair, spacing) for pair in found)
        assert bool(found) == any(clash(*pair, spacing) for pair in combinations(holds, 2))
        outcomes.append(bool(found))
    assert 0.2 < sum(outcomes) / len(outcomes) < 0.8


def test_the_sweep_of_the_draws_agrees_with_looking_at_every_minute():
    rng, outcomes = Random(0), set()
    for _ in range(1000):
        starts = [rng.randint(0, 9) for _ in range(5)]
        draws = [Draw(t, t + rng.randint(1, 4), "", rng.randint(1, 5)) for t in starts]
        totals = [sum(d.rate for d in draws if d.start_time <= t < d.end_time) for t in range(10)]
        times = {under_way[-1].start_time for under_way in overdraws(draws, 8)}
        assert times == {start for start in starts if totals[start] > 8}
        outcomes.add(bool(times))
    assert outcomes == {True, False}
