"""Draws a move: what is lifted, in which order it is booked again, and who gives way."""

import math
from itertools import accumulate

from bucketwheel.core import Instance
from bucketwheel.toolkit import NONE, below, chance, portable, uniform

from .dice import between
from .lifting import excess, is_movable, lift_ship, lift_train, take_off_pile
from .rails import may_take
from .shifting import shift_stackings
from .stock import is_dedicated
from .tables import FORCED, MOVES, RETHINKS, STAYS, TRAIN, Record, State
from .timelines import just_before, locate
from .vessels import wake_behind

ADVANCE, POSTPONE, TRADE, QUEUE, GROUND, FEED, REPLACE, VARY, TRAINS, SOONER, LATER = range(11)
_ODDS = (1.0, 0.4, 0.5, 1.0, 1.0, 0.5, 1.2, 0.6, 1.7, 0.1, 0.03)
_FIRST = -1e18
"""A turn before all others."""


def shares_for(instance: Instance) -> list[float]:
    """By kind, how often it or an earlier one is drawn."""
    odds = list(_ODDS)
    if not any(pile.deliveries for pile in instance.stockpiles):
        odds[TRAINS] = 0.0
    if all(
        p.dedicated or not (p.start is None or p.stack_time or p.deliveries)
        for p in instance.stockpiles
    ):
        odds[GROUND] = odds[FEED] = odds[REPLACE] = 0.0
    if not any(pile.stack_time for pile in instance.stockpiles):
        odds[SOONER] = odds[LATER] = 0.0
    shares = list(accumulate(odds))
    return [share / shares[-1] for share in shares]


@portable
def propose(state: State, kind: int) -> None:
    status, style, dice = state.status[0], state.style[0], state.dice
    # No one way of booking suits every yard, so each move draws its own.
    status.rethinks, status.repairs = chance(dice, style.rethinks), chance(dice, style.repairs)
    status.hurries, status.overtakes = chance(dice, style.hurries), chance(dice, style.overtakes)
    status.slides = chance(dice, style.slides)
    status.trains_push = chance(dice, style.trains_push)
    status.trains_follow = chance(dice, style.trains_follow)
    status.lead = style.most_lead * uniform(dice) * chance(dice, style.leads)
    status.noise = status.work * between(state.dice, style.least_noise, style.most_noise)
    status.eviction = status.work * between(state.dice, style.least_eviction, style.most_eviction)
    status.snugness = status.work * between(state.dice, style.least_snugness, style.most_snugness)
    status.nudge = status.work * style.nudge * between(state.dice, 0.2, 5.0) + status.change_cost
    seed = _seed(state, style.greed)
    ship = state.ships[seed]
    number = ship.passes + below(dice, ship.passes_end - ship.passes)
    pile = state.piles[state.passes[number].pile]
    if kind == ADVANCE:
        _advance(state, seed, style)
    elif kind == POSTPONE:
        _postpone(state, seed, style)
    elif kind == TRADE:
        _trade(state, seed, style)
    elif kind == QUEUE:
        _ruin_queue(state, seed, style)
    elif kind >= SOONER:
        first = max(0, seed - int(style.stretch * (1 if kind == SOONER else 0.25)))
        shift_stackings(
            state, first, min(status.ships, first + int(style.stretch) + 2), kind == SOONER
        )
    elif kind == TRAINS:
        _ruin_trains(state, number, style)
    elif kind == VARY or not is_movable(pile):
        _vary(state, number)
    else:
        _ruin_ground(state, state.passes[number].pile, kind, style)


@portable(inline=True)
def _seed(state: State, greed: float) -> int:
    """Near a focus that drifts through the plan, and more often where there is much to gain."""
    status = state.status[0]
    span = status.seeds_end - status.first_seed
    attention = state.ships[status.first_seed + int(status.focus) % span].attention
    status.focus = (status.focus + 0.25 / attention) % span
    seed = status.first_seed + (int(status.focus) + below(state.dice, 9) - 4) % span
    while chance(state.dice, greed):
        other = status.first_seed + (int(status.focus) + below(state.dice, 9) - 4) % span
        seed = other if excess(state.ships[other]) > excess(state.ships[seed]) else seed
    return int(seed)


@portable
def _open(state: State, number: int, turn: float, push: float, reopens: float) -> int:
    """Lift a vessel, and each of its stockpiles with that chance. Returns its entry."""
    ship, position = state.ships[number], lift_ship(state, number)
    entry = state.queue[position]
    entry.turn, entry.push, entry.yields_from, entry.hope = turn, push, -math.inf, excess(ship)
    for index in range(ship.passes, ship.passes_end if reopens >= 0 else 0):
        made = state.passes[index]
        made.way = RETHINKS
        if is_movable(state.piles[made.pile]) and chance(state.dice, reopens):
            take_off_pile(state, made.pile, MOVES)
    return position


@portable(inline=True)
def _push(state: State) -> float:
    """Not at all, a little, or whatever it takes."""
    luck = uniform(state.dice)
    if luck < 0.25:
        return -1.0
    return math.inf if luck > 0.6 else state.status[0].work * between(state.dice, 0.05, 2.0)


@portable(inline=True)
def _reach(state: State) -> float:
    """Minutes: mostly to a neighbour in the queue, and now and then far beyond."""
    far = 60.0 if chance(state.dice, 0.25) else 6.0
    return float(state.status[0].work * between(state.dice, 0.5, far))


@portable(inline=True)
def _advance(state: State, seed: int, style: Record) -> None:
    ship = state.ships[seed]
    entry = state.queue[
        _open(state, seed, _FIRST, math.inf, style.reopens * chance(state.dice, 0.6))
    ]
    entry.floor = ship.start - _reach(state)


@portable(inline=True)
def _postpone(state: State, seed: int, style: Record) -> None:
    ship = state.ships[seed]
    later = ship.start + _reach(state)
    entry = state.queue[
        _open(state, seed, later, math.inf, style.reopens * chance(state.dice, 0.6))
    ]
    entry.yields_from, entry.hope = later, 0.0
    wake_behind(state, seed)


@portable(inline=True)
def _neighbour(state: State, seed: int, time: float) -> int:
    """The vessel of some pass that is made at about that minute."""
    nodes = state.nodes
    node = locate(
        nodes, state.machines[below(state.dice, len(state.machines))].line, max(0.0, time)
    )
    for _ in range(12):
        if node >= state.status[0].passes:
            break
        if state.passes[node].ship != NONE and state.passes[node].ship != seed:
            return int(state.passes[node].ship)
        node = nodes[node].next
    return seed


@portable(inline=True)
def _trade(state: State, seed: int, style: Record) -> None:
    """A vessel takes the turn of an earlier one, which takes its own."""
    ship = state.ships[seed]
    other = _neighbour(state, seed, max(ship.release - ship.work, ship.start - _reach(state)))
    sooner, later = (
        min(ship.start, state.ships[other].start),
        max(ship.start, state.ships[other].start),
    )
    reopens = style.reopens * chance(state.dice, 0.6)
    entry = state.queue[_open(state, other, later, math.inf, reopens)]
    entry.yields_from, entry.hope = just_before(later), 0.0
    entry = state.queue[_open(state, seed, _FIRST, math.inf, reopens)]
    entry.yields_from = just_before(sooner)
    wake_behind(state, other)


@portable(inline=True)
def _ruin_queue(state: State, seed: int, style: Record) -> None:
    """Lift a few vessels that load at about one time, and book them in another order."""
    status, dice, ship = state.status[0], state.dice, state.ships[seed]
    count, reopens = 1 + below(dice, int(style.most_vessels)), style.reopens * chance(dice, 0.6)
    width, push, since = status.work * (1 + count * uniform(dice)), _push(state), ship.start
    time, number = (
        ship.start - (ship.start - ship.release) * uniform(dice) * chance(dice, 0.2),
        seed,
    )
    for _ in range(count + 1):
        other = state.ships[number]
        if other.is_booked:
            since = min(since, other.start)
            _open(state, number, other.start + 2 * width * (2 * uniform(dice) - 1), push, reopens)
        number = _neighbour(state, seed, time + width * (2 * uniform(dice) - 1))
    for position in range(status.queued):
        state.queue[position].yields_from = just_before(since)


@portable(inline=True)
def _open_pile(state: State, number: int, spread: float, may_move: bool) -> None:
    ship = state.ships[state.piles[number].ship]
    entry = state.queue[lift_ship(state, state.piles[number].ship)]
    entry.turn, entry.hope = ship.start + spread * uniform(state.dice), excess(ship)
    take_off_pile(state, number, MOVES if may_move else STAYS)


@portable(inline=True)
def _ruin_ground(state: State, seed: int, kind: int, style: Record) -> None:
    """Lift a stockpile, with a few that compete with it for ground or for a feed."""
    status, nodes, dice, pile = state.status[0], state.nodes, state.dice, state.piles[seed]
    left = 0 if kind == REPLACE else 1 + below(dice, int(style.most_piles))
    stay = pile.until - max(0.0, pile.since)
    spread, may_move = stay * style.shuffle * chance(dice, 0.6), kind != FEED or chance(dice, 0.5)
    time = max(0.0, pile.since) + stay * (uniform(dice) - 0.2)
    pad, place, width = pile.pad, pile.low, pile.length * (1 + left * uniform(dice) / 2)
    _open_pile(state, seed, spread, may_move)
    if kind == GROUND and chance(dice, 0.5):
        pad, place = below(dice, len(state.pads)), uniform(dice) * status.pad_length
    for _ in range(2 * left):
        pad = below(dice, len(state.pads)) if kind == FEED else pad
        chosen, least = NONE, math.inf
        node = nodes[locate(nodes, state.pads[pad].line, max(0.0, time - stay))].next
        while nodes[node].time < time + 2 * stay:
            other = state.piles[nodes[node].owner]
            if kind == FEED:
                apart = (
                    min(
                        abs(other.since - pile.since),
                        abs(other.since + other.stack_time - pile.since),
                    )
                    / stay
                )
            else:
                apart = (
                    abs(other.low - place) / width
                    + max(0.0, other.since - time, time - other.until) / stay * 2
                )
            apart += 0.5 * uniform(dice)
            if apart < least and is_movable(other):
                chosen, least = nodes[node].owner, apart
            node = nodes[node].next
        if chosen != NONE and left:
            _open_pile(state, chosen, spread, may_move)
            left -= 1


@portable(inline=True)
def _vary(state: State, number: int) -> None:
    """Turn a pass round, or hand it to another machine."""
    made, dice = state.passes[number], state.dice
    if made.is_delivery:
        lift_train(state, number)
    else:
        entry = state.queue[lift_ship(state, made.ship)]
        entry.hope = excess(state.ships[made.ship])
        entry.yields_from -= state.status[0].work * uniform(dice) * chance(dice, 0.5)
    if made.is_fixed:
        return
    made.way, first = FORCED, below(dice, len(state.machines))
    for turn in range(len(state.machines) if made.pin == NONE and chance(dice, 0.6) else 0):
        taker = (first + turn) % len(state.machines)
        if taker != made.machine and may_take(state.machines[taker], made, state.piles[made.pile]):
            made.machine, made.rightward = taker, chance(dice, 0.5)
            return
    made.rightward = not made.rightward


@portable(inline=True)
def _ruin_trains(state: State, number: int, style: Record) -> None:
    """Lift a few trains from the time before a pass, or one that is overdue."""
    status, nodes, dice, made = state.status[0], state.nodes, state.dice, state.passes[number]
    time, push = made.start - status.work * between(state.dice, 0.1, 4.0), _push(state)
    pile = state.piles[made.pile]
    if pile.deliveries < pile.deliveries_end and (status.overdue or not is_dedicated(pile)):
        train = pile.deliveries + below(dice, pile.deliveries_end - pile.deliveries)
        time = state.passes[train].start
        if chance(dice, 0.3):
            _vary(state, train)
            state.queue[0].yields_from = -math.inf
            return
    for _ in range(1 + below(dice, 6)):
        line = state.machines[below(dice, len(state.machines))].line
        node = locate(nodes, line, max(0.0, time + status.work * (uniform(dice) - 0.5)))
        if nodes[node].kind == TRAIN and nodes[node].owner != NONE:
            entry = state.queue[lift_train(state, node)]
            entry.turn += status.work * (uniform(dice) - 0.5)
            entry.push, entry.yields_from, entry.hope = push, -math.inf, state.passes[node].duration
            state.passes[node].way = RETHINKS
