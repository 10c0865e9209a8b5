"""Plain two-reclaimer yards that are awkward to split."""

import random

from bucketwheel.core import Instance, Rail, Reclaimer, Stockpile


def lumpy_yard(seed, size, *, places=0, pins=False):
    """Very uneven lengths, so that stockpiles nest, touch and share their ends."""
    rng, ends, piles = random.Random(seed), {"A": 0.0, "B": 0.0}, []
    for number in range(size):
        pad = rng.choice("AB")
        start = ends[pad] + rng.choice([0, 0, 1, 3])
        length = round(rng.uniform(1, rng.choice([2, 5, 14])), places)
        pin = rng.choice([None, None, "R0", "R1"]) if pins else None
        piles.append(Stockpile(str(number), length, length, pad, start, pin))
        ends[pad] = start + length
    end = max(ends.values()) + rng.choice([0, 2])
    rail = Rail(("A", "B"), (Reclaimer("R0", 0, 0), Reclaimer("R1", end, end)))
    speed = rng.choice([1, 2.5, 5, 80])
    return Instance(pad_length=end, travel_speed=speed, stockpiles=tuple(piles), rails=(rail,))
