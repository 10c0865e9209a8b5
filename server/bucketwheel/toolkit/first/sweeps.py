"""Orders in which the machines work their way along the yard, ignoring vessels and ready times."""

from collections.abc import Iterator, Sequence
from itertools import accumulate
from typing import NamedTuple

from bucketwheel.core import Instance
from bucketwheel.toolkit.paper.tours import out_and_back
from bucketwheel.toolkit.timing.passes import may_take
from bucketwheel.toolkit.timing.tables import NONE
from bucketwheel.toolkit.timing.yard import Yard

Shares = list[list[int]]
"""Each machine's stockpiles, left to right."""


class Way(NamedTuple):
    """One way to reclaim a stockpile."""

    pile: int
    machine: int
    rightward: bool


def sweeps(instance: Instance, yard: Yard) -> Iterator[list[Way]]:
    """Out and back is the shortest closed tour; moving in step suits open ends and pins."""
    shares = _share_out(instance, yard)
    yield _side_by_side(yard, [_round_trip(yard, *share) for share in enumerate(shares)])
    for rightward in (True, False):
        yield _in_step(yard, shares, rightward)
    outward = [_one_way(m, share, yard.machines[m].sign > 0) for m, share in enumerate(shares)]
    yield _side_by_side(yard, outward)


def _share_out(instance: Instance, yard: Yard) -> Shares:
    """Cut each rail where the work and the travel are most even."""
    piles, speed, length = yard.piles, instance.travel_speed, yard.pad_length
    middles = [pile.low + pile.length / 2 for pile in piles]
    efforts = [pile.duration - pile.length / speed for pile in piles]
    shares, contested = _by_takers(yard, sorted(range(len(piles)), key=middles.__getitem__))
    for left, row in contested.items():
        own, other = (sum(efforts[number] for number in shares[m]) for m in (left, left + 1))
        before = list(accumulate((efforts[number] for number in row), initial=0.0))
        places = [0.0, *(piles[number].low + piles[number].length for number in row[:-1]), length]
        imbalances = [
            abs(own - other - before[-1] + 2 * work + 2 * (2 * place - length) / speed)
            for work, place in zip(before, places, strict=True)
        ]
        cut = imbalances.index(min(imbalances))
        shares[left] = sorted(shares[left] + row[:cut], key=middles.__getitem__)
        shares[left + 1] = sorted(shares[left + 1] + row[cut:], key=middles.__getitem__)
    return shares


def _by_takers(yard: Yard, row: list[int]) -> tuple[Shares, dict[int, list[int]]]:
    """What each machine alone can take and, by the left machine, what both of a rail can."""
    beside: list[list[int]] = [[] for _ in yard.pads]
    for index, machine in enumerate(yard.machines):
        for pad in range(machine.first_pad, machine.last_pad + 1):
            beside[pad].append(index)
    shares: Shares = [[] for _ in yard.machines]
    contested: dict[int, list[int]] = {}
    for number in row:
        pile = yard.piles[number]
        able = beside[pile.pad]
        if yard.gap or pile.pin != NONE:
            able = [index for index in able if may_take(yard, number, index, pile.pad, pile.low)]
        if able:
            (shares[able[0]] if len(able) == 1 else contested.setdefault(able[0], [])).append(
                number
            )
    return shares, contested


def _one_way(machine: int, piles: Sequence[int], rightward: bool) -> list[Way]:
    return [Way(pile, machine, rightward) for pile in (piles if rightward else piles[::-1])]


def _round_trip(yard: Yard, number: int, piles: Sequence[int]) -> list[Way]:
    machine = yard.machines[number]
    from_right = (
        machine.sign < 0 if machine.other != NONE else machine.position > yard.pad_length / 2
    )
    out = [pile for pile in piles if yard.piles[pile].pad == machine.first_pad]
    back = [pile for pile in piles if yard.piles[pile].pad != machine.first_pad]
    return [Way(pile, number, rightward) for pile, rightward in out_and_back(out, back, from_right)]


def _side_by_side(yard: Yard, tours: Sequence[list[Way]]) -> list[Way]:
    """Merge tours in the order in which their passes would start if nothing held them up."""
    timed: list[tuple[float, Way]] = []
    for tour in tours:
        starts = accumulate((yard.piles[way.pile].duration for way in tour), initial=0.0)
        timed += zip(starts, tour, strict=False)
    return [way for _, way in sorted(timed, key=lambda entry: entry[0])]


def _in_step(yard: Yard, shares: Shares, rightward: bool) -> list[Way]:
    """Both machines move the same way, and the one behind never overtakes the other's work."""
    tours: dict[int, list[list[Way]]] = {}
    for machine, piles in enumerate(shares):
        rail = yard.machines[machine].first_pad
        tours.setdefault(rail, []).append(_one_way(machine, piles, rightward))
    merged = []
    for pair in tours.values():
        behind, ahead = [[], *pair][-2:][:: 1 if rightward else -1]
        merged.append(list(_follow(yard, behind, ahead, rightward)))
    return _side_by_side(yard, merged)


def _follow(yard: Yard, behind: list[Way], ahead: list[Way], rightward: bool) -> Iterator[Way]:
    def rear(way: Way) -> float:
        pile = yard.piles[way.pile]
        return float(pile.low if rightward else -pile.low - pile.length)

    lead, done = 0.0, 0
    for way in behind:
        front = rear(way) + yard.piles[way.pile].length + yard.gap
        while done < len(ahead) and (lead <= 0 or rear(ahead[done]) < front):
            yield ahead[done]
            lead += yard.piles[ahead[done].pile].duration
            done += 1
        yield way
        lead -= yard.piles[way.pile].duration
    yield from ahead[done:]
