"""When the ground under a stockpile is free. Those on the same ground hold it in list order."""

import math

from bucketwheel.toolkit.compilation import portable
from bucketwheel.toolkit.timing.limits import beyond
from bucketwheel.toolkit.timing.records import Claim, Job, Pile
from bucketwheel.toolkit.timing.state import Cursor
from bucketwheel.toolkit.timing.tables import NONE, SLACK, Table
from bucketwheel.toolkit.timing.yard import Yard


@portable(inline=True)
def held_stretch(pile: Pile, job: Job) -> tuple[float, float]:
    return job.low - pile.behind, job.low + pile.length + pile.ahead


@portable(inline=True)
def kept_clear(yard: Yard, pile: Pile, other: Pile, job: Job) -> tuple[float, float]:
    """The stretch that a stockpile must stay out of while another, with this job, holds ground."""
    low, high = held_stretch(other, job)
    spacing = yard.spacing if pile.is_spaced or other.is_spaced else 0.0
    return low - spacing, high + spacing


@portable(inline=True)
def claimed(pile: Pile, claim: Claim) -> tuple[float, float]:
    """Like `kept_clear`, for a closure or a dedicated stockpile."""
    spacing = claim.spacing if pile.is_spaced else 0.0
    return claim.low - spacing, claim.high + spacing


@portable(inline=True)
def _overlap(pile: Pile, job: Job, stretch: tuple[float, float]) -> bool:
    """Given places come from plans that may have used up much of the checker's tolerance."""
    low, high = held_stretch(pile, job)
    slack = 90 * SLACK if pile.is_given else SLACK
    return low < stretch[1] - slack and stretch[0] < high - slack


@portable(inline=True)
def ground_free(yard: Yard, jobs: Table, cursor: Cursor, number: int, floor: float) -> float:
    """When, from `floor` on, those listed so far have left its ground.

    That is never, if a stockpile stands there whose pass is still to come.
    """
    pile, job, rank = yard.piles[number], jobs[number], cursor.progress[0].rank
    if pile.is_standing:
        return floor  # it is the others that keep out of its way
    below = cursor.tops[job.pad]
    while below != NONE and jobs[below].pad_end > floor:
        other = jobs[below]
        if other.end > floor and _overlap(
            pile, job, kept_clear(yard, pile, yard.piles[below], other)
        ):
            floor = other.end
        below = other.below
    far_end = job.low + pile.length + pile.ahead + yard.spacing
    first = first_standing(yard, job.pad, job.low - pile.behind - yard.spacing)
    for index in range(first, yard.pads[job.pad].standing_end):
        standing, other = yard.piles[yard.standing[index]], jobs[yard.standing[index]]
        if standing.low - standing.behind >= far_end:
            break
        if _overlap(pile, job, kept_clear(yard, pile, standing, other)):
            floor = max(floor, other.end if other.rank < rank else math.inf)
    return floor


@portable(inline=True)
def first_standing(yard: Yard, pad: int, place: float) -> int:
    """The index in `Yard.standing` of the pad's first stockpile that ends past a place."""
    low, high = int(yard.pads[pad].standing), int(yard.pads[pad].standing_end)
    while low < high:
        middle = (low + high) // 2
        pile = yard.piles[yard.standing[middle]]
        if pile.low + pile.length + pile.ahead <= place:
            low = middle + 1
        else:
            high = middle
    return low


@portable(inline=True)
def claim_in_the_way(yard: Yard, jobs: Table, number: int) -> int:
    """The index of the first claim that a timed job's stockpile holds its ground against."""
    pile, job = yard.piles[number], jobs[number]
    for index in range(yard.pads[job.pad].claims, yard.pads[job.pad].claims_end):
        claim = yard.claims[index]
        if not beyond(job.end, claim.start):
            break
        if claim.pile == NONE:
            if beyond(claim.end, job.stack_start) and _overlap(pile, job, claimed(pile, claim)):
                return index
        elif pile.stacks and jobs[claim.pile].rank > job.rank:
            # It would show when that stockpile's turn comes. Now, another place can be tried.
            stretch = kept_clear(yard, pile, yard.piles[claim.pile], jobs[claim.pile])
            if _overlap(pile, job, stretch):
                return index
    return NONE
