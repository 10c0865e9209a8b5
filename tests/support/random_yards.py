"""Small random yards as messages, with any mix of the rules that a planner can give."""

from bucketwheel.v1.instance_pb2 import OBJECTIVE_VESSEL_DELAY, Instance

PAD_LENGTH = 40


def random_yard(rng):
    def sometimes(value, chance=0.4):
        return value if rng.random() < chance else None

    yard = Instance(
        pad_length=PAD_LENGTH,
        travel_speed=rng.choice([4, 10]),
        reclaim_rate_tph=6000,
        safety_gap=sometimes(2),
        rail_overrun=2,
        berths=sometimes(rng.randint(1, 2), 0.7),
        berth_turnaround=sometimes(rng.randint(3, 15), 0.6),
        fixed_order=sometimes(True, 0.15),
        open_end=sometimes(True),
        ignore_travel=sometimes(True, 0.15),
        position_step=sometimes(2, 0.3),
        stockpile_spacing=sometimes(rng.choice([1, 2.5])),
        stack_step=sometimes(7, 0.3),
        stack_origin=sometimes(3),
        inbound_rate_tph=sometimes(12000),
        objective=sometimes(OBJECTIVE_VESSEL_DELAY, 0.7),
    )
    pads = _add_rails(rng, yard, sometimes)
    if sometimes(True):
        yard.stacker_streams.add(id="belt", pads=pads, rate_tph=10000)
    if sometimes(True):
        start = rng.randint(0, 60)
        end = sometimes(start + 25, 0.7)
        yard.closures.add(pad=pads[0], start=30, length=6, start_time=start, end_time=end)
    _add_stockpiles(rng, yard, pads, sometimes)
    _add_vessels(rng, yard, sometimes)
    return yard


def _add_rails(rng, yard, sometimes):
    for number, pads in enumerate(["AB", "CD"][: rng.choice([1, 1, 2])]):
        rail = yard.rails.add(pads=pads[: rng.randint(1, 2)])
        for side in range(rng.choice([1, 2, 2])):
            rate = sometimes(rng.choice([4000, 7000]), 0.2)
            machine = rail.reclaimers.add(id=f"R{2 * number + side}", reclaim_rate_tph=rate)
            if sometimes(True, 0.25):
                start = rng.randint(15, 50)
                machine.downtimes.add(start_time=start, end_time=start + rng.randint(2, 12))
    return [pad for rail in yard.rails for pad in rail.pads]


def _add_stockpiles(rng, yard, pads, sometimes):
    filled, stacks = dict.fromkeys(pads, 2), sometimes(True, 0.7)
    for number in range(rng.randint(3, 6)):
        length, pad = rng.randint(3, 8), rng.choice(pads)
        pile = yard.stockpiles.add(
            id=f"P{number}",
            length=length,
            tonnes=length * rng.randint(80, 150),
            ready_time=sometimes(rng.randint(-5, 20), 0.3),
            reclaim_time=sometimes(rng.randint(3, 12), 0.2),
        )
        if filled[pad] + length < 26 and sometimes(True, 0.5):
            pile.pad, pile.start = pad, filled[pad]
            filled[pad] += length + rng.choice([0, 3])
        if stacks and sometimes(True, 0.7):
            pile.stack_time = rng.randint(8, 20)
            pile.earliest_stack = sometimes(rng.randint(0, 15)) or 0
            if sometimes(True, 0.1):
                pile.stack_start = rng.randint(-10, 10)


def _add_vessels(rng, yard, sometimes):
    cargo = [pile.id for pile in yard.stockpiles]
    while cargo:
        count = rng.randint(1, 3)
        yard.vessels.add(
            id=f"V{len(yard.vessels)}",
            eta=rng.randint(-5, 30),
            stockpiles=cargo[:count],
            max_pause=sometimes(rng.randint(4, 15), 0.6),
            weight=sometimes(rng.choice([0, 0, 3])) if yard.vessels else 2,
            deadline=sometimes(rng.randint(70, 140), 0.3),
            load_as_ready=sometimes(True, 0.3),
        )
        cargo = cargo[count:]
