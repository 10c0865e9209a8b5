"""A preemptive plan, as a plan of whole stockpiles: one for each piece that is left."""

from collections import defaultdict
from copy import deepcopy
from itertools import count

from bucketwheel.core.tolerance import TOLERANCE
from bucketwheel.server.codec.faults import LENGTH
from bucketwheel.v1.instance_pb2 import Instance, Stockpile
from bucketwheel.v1.schedule_pb2 import Move, Schedule


def in_pieces(yard: Instance, plan: Schedule, minute: float) -> tuple[Instance, Schedule]:
    """Machines away from home are a terminal's rule, which a preemptive yard may not have."""
    yard, plan = deepcopy(yard), deepcopy(plan)
    moves: dict[str, list[Move]] = defaultdict(list)
    for move in (move for route in plan.routes for move in route.moves if move.stockpile):
        pieces = moves[move.stockpile]
        if move.end_time > minute and abs(move.end_position - move.start_position) >= LENGTH.low:
            pieces.append(move)
        else:
            move.stockpile = ""
    ids, piles = {pile.id for pile in yard.stockpiles}, []
    for pile in yard.stockpiles:
        piles += [] if pile.id in moves else [deepcopy(pile)]
        for number, move in enumerate(moves.get(pile.id, ())):
            piles.append(piece := _piece(pile, move, yard.pad_length))
            if number:
                names = (f"{pile.id}/{suffix}" for suffix in count(number + 1))
                piece.id = move.stockpile = next(name for name in names if name not in ids)
                ids.add(piece.id)
    del yard.stockpiles[:], plan.placements[:]
    yard.stockpiles.extend(piles)
    yard.preemptive = False
    return yard, plan


def _piece(whole: Stockpile, move: Move, pad_length: float) -> Stockpile:
    piece = deepcopy(whole)
    left, right = sorted((move.start_position, move.end_position))
    piece.start = max(0.0, left)
    piece.length = min(right, pad_length) - piece.start
    scale(piece, piece.length / whole.length)
    return piece


def scale(pile: Stockpile, share: float) -> None:
    if pile.HasField("tonnes"):
        pile.tonnes = max(TOLERANCE, pile.tonnes * share)
    if pile.HasField("reclaim_time"):
        pile.reclaim_time = max(TOLERANCE, pile.reclaim_time * share)
