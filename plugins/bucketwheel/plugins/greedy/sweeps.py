"""Orders in which the machines work their way along the yard, ignoring vessels and ready times."""

from collections.abc import Iterator, Sequence
from itertools import accumulate

from bucketwheel.core import Instance
from bucketwheel.plugins.greedy.work import Machine, Pile, Way, machines_of

Shares = dict[Machine, list[Pile]]
"""Each machine's stockpiles, left to right."""


def sweeps(instance: Instance, piles: Sequence[Pile]) -> Iterator[list[Way]]:
    """Out and back is the shortest closed tour; moving in step suits open ends and pins."""
    shares = _share_out(instance, piles)
    yield _side_by_side([_out_and_back(instance, *share) for share in shares.items()])
    for rightward in (True, False):
        yield _in_step(instance, shares, rightward)
    yield _side_by_side([_one_way(*share, not share[0].side) for share in shares.items()])


def _share_out(instance: Instance, piles: Sequence[Pile]) -> Shares:
    """Cut each rail where the work and the travel are most even."""
    machines = machines_of(instance)
    shares: Shares = {machine: [] for machine in machines}
    contested: Shares = {}
    for pile in sorted(piles, key=_middle):
        (shares if len(pile.machines) == 1 else contested).setdefault(pile.machines[0], []).append(
            pile
        )

    def effort(pile: Pile) -> float:
        return pile.duration - (pile.high - pile.low) / instance.travel_speed

    for left, row in contested.items():
        right = machines[left.number + 1]
        before = list(accumulate(map(effort, row), initial=0.0))
        lead = sum(map(effort, shares[left])) - sum(map(effort, shares[right])) - before[-1]
        places = [0.0, *(pile.high for pile in row[:-1]), instance.pad_length]
        imbalances = [
            abs(lead + 2 * work + 2 * (2 * place - instance.pad_length) / instance.travel_speed)
            for work, place in zip(before, places, strict=True)
        ]
        cut = imbalances.index(min(imbalances))
        shares[left] = sorted(shares[left] + row[:cut], key=_middle)
        shares[right] = sorted(shares[right] + row[cut:], key=_middle)
    return shares


def _middle(pile: Pile) -> float:
    return (pile.low + pile.high) / 2


def _one_way(machine: Machine, piles: Sequence[Pile], rightward: bool) -> list[Way]:
    return [Way.of(pile, machine, rightward) for pile in (piles if rightward else piles[::-1])]


def _out_and_back(instance: Instance, machine: Machine, piles: Sequence[Pile]) -> list[Way]:
    rightward = not machine.side
    if machine.other is None:
        rightward = instance.reclaimers[machine.number].position <= instance.pad_length / 2
    first_pad = instance.rails[machine.rail].pads[0]
    out = [pile for pile in piles if pile.pad == first_pad]
    back = [pile for pile in piles if pile.pad != first_pad]
    return _one_way(machine, out, rightward) + _one_way(machine, back, not rightward)


def _side_by_side(tours: Sequence[list[Way]]) -> list[Way]:
    """Merge tours in the order in which their passes would start if nothing held them up."""
    timed = [
        entry
        for tour in tours
        for entry in zip(
            accumulate((way.pile.duration for way in tour), initial=0.0), tour, strict=False
        )
    ]
    return [way for _, way in sorted(timed, key=lambda entry: entry[0])]


def _in_step(instance: Instance, shares: Shares, rightward: bool) -> list[Way]:
    """Both machines move the same way, and the one behind never overtakes the other's work."""
    sign = 1 if rightward else -1
    tours: dict[int, list[list[Way]]] = {}
    for machine, piles in shares.items():
        tours.setdefault(machine.rail, []).append(_one_way(machine, piles, rightward))
    merged = []
    for pair in tours.values():
        behind, ahead = [[], *pair][-2:][::sign]
        merged.append(list(_follow(behind, ahead, sign, instance.safety_gap)))
    return _side_by_side(merged)


def _follow(behind: list[Way], ahead: list[Way], sign: int, gap: float) -> Iterator[Way]:
    lead, done = 0.0, 0
    for way in behind:
        while done < len(ahead) and (
            lead <= 0 or sign * ahead[done].origin < sign * way.target + gap
        ):
            yield ahead[done]
            lead += ahead[done].pile.duration
            done += 1
        yield way
        lead -= way.pile.duration
    yield from ahead[done:]
