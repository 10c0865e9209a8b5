"""What each machine has to do, once the stockpiles are split between them."""

from typing import NamedTuple

from bucketwheel.toolkit import TOUCHING, paper

from .yard import LEFT, RIGHT, Flags, Ints, Visit, Yard


class Share(NamedTuple):
    """One machine's stockpiles, each group in outward order."""

    side: int
    contested: Ints
    """Those that extend into the stretch which the other machine also visits."""
    clear: Ints
    reach: float
    load: float
    """Its least time, out to `reach` and back with no detour and no wait."""


def shares_of(yard: Yard, on_left: Flags) -> tuple[Share, Share]:
    owned = (on_left, ~on_left)
    reaches = [float(yard.far[side][owned[side]].max(initial=0.0)) for side in (LEFT, RIGHT)]
    meet = sum(reaches) - yard.pad_length > TOUCHING

    def share(side: int) -> Share:
        piles = yard.outward_order[side][owned[side][yard.outward_order[side]]]
        # Half the tolerance, so that rounding cannot leave just one side contested.
        contested = meet & (
            yard.far[side][piles] + reaches[1 - side] - yard.pad_length > TOUCHING / 2
        )
        load = 2 * reaches[side] + yard.effort * float(yard.lengths[piles].sum())
        return Share(side, piles[contested], piles[~contested], reaches[side], load)

    return share(LEFT), share(RIGHT)


def plain_tour(yard: Yard, share: Share) -> list[Visit]:
    """Out along one pad and back along the other, which takes exactly the share's load."""
    piles = sorted([*share.clear, *share.contested], key=yard.near[share.side].__getitem__)
    out = [pile for pile in piles if yard.on_first_pad[pile]]
    back = [pile for pile in piles if not yard.on_first_pad[pile]]
    return list(map(Visit._make, paper.out_and_back(out, back)))
