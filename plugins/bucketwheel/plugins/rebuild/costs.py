"""What the search minimises: the objective, with fines and a few slopes to follow."""

from bucketwheel.toolkit import NONE, portable

from .tables import Record

_SAME = 1e-3
"""Metres or minutes by which a spreadsheet may have rounded an earlier plan."""


@portable(inline=True)
def _fine(status: Record, late: Record) -> float:
    minutes = status.work / 4 + late.overdue
    return float(status.fine * late.severity * minutes if late.overdue else 0.0)


@portable(inline=True)
def cost_at(status: Record, ship: Record, end: float, sails: float) -> float:
    """A tide makes delay a staircase, so a share of it goes by the end of the loading."""
    leaves = sails + status.slope * (end - sails)
    return float(status.care * ship.weight * (leaves - ship.due) + status.pull * end)


@portable(inline=True)
def cost_of_ship(status: Record, ship: Record) -> float:
    return float(cost_at(status, ship, ship.end, ship.sails) + _fine(status, ship) + ship.changes)


@portable(inline=True)
def cost_of_train(status: Record, made: Record) -> float:
    return float(0.1 * status.pull * made.end + _fine(status, made))


@portable(inline=True)
def is_as_before(pile: Record) -> bool:
    """Whether it lies where an earlier plan had it."""
    return bool(pile.pad == pile.old_pad and abs(pile.low - pile.old_low) <= _SAME)


@portable(inline=True)
def cost_of_change(status: Record, pile: Record, since: float) -> float:
    """Of lying where it is set, from then on."""
    has_moved = pile.old_pad != NONE and not is_as_before(pile)
    return float(status.change_cost if has_moved or abs(since - pile.old_since) > _SAME else 0.0)
