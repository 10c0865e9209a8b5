"""Between a plan of bookings and the tables of a packing."""

import math
from dataclasses import fields
from itertools import accumulate

import numpy as np

from bucketwheel.toolkit import NONE, Table, array_of

from ..feeds import on_grid
from ..plans import ACCEPTED, Plan, copy_of, plan_in
from ..tables import Obstacle, Ship, State
from ..timelines import HAIR
from .kernel import BERTH, ODDS, PACE, PAUSE, PLACE, RUIN, SLIDE, STACK, SWAP, WAY
from .tables import MOST_PUSHED, MOST_SHIFTED, Box, Change, Packing, Pool, Slot, Style, Terms, Use

_SPANS, _POINTS, _SLOTS = 3, 16, 150
"""To the time of a pass; of points, at most."""
_QUAY = 3.0
"""How much more a minute of overlap is fined at the quay than on the ground."""
_BRIEF = 0.01
"""Of the scale of delays. Passes that are any shorter hardly ever hold each other up."""


def last_minute(state: State) -> float:
    """No vessel is put off beyond it."""
    status, last = state.status[0], plan_in(state, ACCEPTED).ships["sails"].max()
    return float(1.3 * last + status["turnaround"] + 20 * status["work"])


def packing_of(state: State, seed: int) -> Packing:
    """From the accepted plan."""
    status, plan = state.status.copy(), plan_in(state, ACCEPTED)
    status["care"], work = 1.0, float(status["work"][0])
    horizon = last_minute(state)
    points, boxes = _points(status.view(np.recarray)[0], horizon), _boxes(state, plan, horizon)
    piles, style = boxes[: plan.ships["passes_end"][-1]], Style()
    earliest = np.maximum(0.0, plan.piles["held_from"][plan.passes["pile"][: len(piles)]])
    piles["first_point"] = np.searchsorted(points, earliest - HAIR)
    if piles["duration"].mean() < _BRIEF * work:
        boxes["has_pass"], style.snaps = False, 1.0
    terms = Terms(
        boxes=len(boxes),
        piles=len(piles),
        words=len(boxes) // 64 + 1,
        spans=math.ceil(horizon * _SPANS / work),
        span_rate=_SPANS / work,
        point_rate=(len(points) - 1) / (points[-1] - points[0]),
        slot_rate=_SLOTS / work,
        horizon=horizon,
        length=piles["length"].mean(),
    )
    pools, pads, berths = _Pools(state, terms, points), state.pads.copy(), state.berths.copy()
    draw = piles["draw"].sum() / max(1, np.count_nonzero(piles["draw"]))
    feeds = {line: pools.feed(line, draw) for line in {status["inbound"][0], *pads["feed"]}}
    terms.inbound, pads["feed"] = feeds[status["inbound"][0]], [feeds[n] for n in pads["feed"]]
    terms.shiploaders = pools.at_quay(status["shiploaders"][0], state.periods[:0])
    terms.channel = pools.at_quay(status["channel"][0], state.periods[:0])
    for berth in berths:
        outages = state.periods[berth["outages"] : berth["outages_end"]]
        berth["line"] = pools.at_quay(berth["line"], outages)
    changed = MOST_PUSHED + MOST_SHIFTED * int(
        (plan.ships["passes_end"] - plan.ships["passes"]).max()
    )
    return Packing(
        status=status,
        terms=array_of(Terms, [terms]),
        style=array_of(Style, [style]),
        odds=_odds(state, piles, plan.ships),
        boxes=boxes,
        ships=plan.ships.copy(),
        machines=state.machines,
        pads=pads,
        berths=berths,
        periods=state.periods,
        fits=state.fits,
        points=points,
        pools=array_of(Pool, [*pools.pools, Pool(len(pools.slots), 0.0, 0.0, 0.0)]),
        slots=pools.slots,
        members=np.zeros((len(pads) + len(state.machines)) * terms.words, np.int64),
        passed=np.zeros(4 * terms.spans * terms.words, np.int64),
        filed=np.full(4 * len(boxes), terms.spans, np.int64),
        near=np.zeros(len(boxes) + changed + 1, np.int64),
        obstacles=_blank(Obstacle, len(boxes) + 1),
        suspects=np.zeros(len(piles), np.int64),
        seeds=np.arange(len(plan.ships)).repeat(12),
        changes=_blank(Change, changed),
        old_boxes=_blank(Box, changed),
        shifted=np.zeros(MOST_SHIFTED, np.int64),
        old_ships=_blank(Ship, MOST_SHIFTED),
        uses=_blank(Use, 8 * (changed + MOST_SHIFTED)),
        dice=np.array([seed], np.uint64),
    )


def plan_of(packing: Packing, state: State) -> Plan:
    """`state` is any of the same terminal."""
    plan, boxes = copy_of(plan_in(state, ACCEPTED)), packing.boxes[: packing.terms["piles"][0]]
    passes = plan.passes[: len(boxes)]
    for name in ("machine", "rightward", "start", "end", "origin", "target"):
        passes[name] = boxes[name]
    for name, source in (("pad", "pad"), ("low", "low"), ("since", "since"), ("until", "end")):
        plan.piles[name][passes["pile"]] = boxes[source]
    plan.piles["is_late"], passes["wanted"] = True, 0.0  # nothing shows that they did not wait
    return plan._replace(ships=packing.ships.copy())


def _blank(kind: type, count: int) -> Table:
    return array_of(kind, [kind()]).repeat(count)


def _points(status: np.record, horizon: float) -> Table:
    """The stacking grid, thinned if it is fine. The first point may be before minute 0."""
    step, least = float(status.stack_step), float(status.work) / _POINTS
    stride = step * math.ceil(least / step) if step else least
    points = [on_grid(status, 0.0)]
    while points[-1] < horizon + stride:
        points.append(on_grid(status, points[-1] + stride - step + step / 100))
    return np.array([points[0] - stride] * bool(points[0] > 0) + points)


def _boxes(state: State, plan: Plan, horizon: float) -> Table:
    status, boxes = state.status[0], _blank(Box, len(plan.passes))
    count = plan.ships["passes_end"][-1]
    for table, end in ((plan.piles[plan.passes["pile"][:count]], count), (plan.passes, len(boxes))):
        for name in {field.name for field in fields(Box)} & set(table.dtype.names or ()):
            boxes[name][:end] = table[name]
    boxes["has_pass"], boxes["has_ground"][:count] = True, status["checks_ground"]
    latest = np.full(len(plan.ships), horizon - status["turnaround"])
    has_tide = plan.ships["windows"] < plan.ships["windows_end"]
    table_ends = state.periods["end"][plan.ships["windows_end"][has_tide] - 1]
    latest[has_tide] = np.minimum(latest[has_tide], table_ends)
    boxes["deadline"][:count] = np.minimum(boxes["deadline"][:count], latest[boxes["ship"][:count]])
    closures = [
        Box(
            pad=number,
            low=closure["low"] - closure["spacing"] + status["spacing"],
            length=closure["high"] - closure["low"] + 2 * (closure["spacing"] - status["spacing"]),
            since=closure["start"],
            until=closure["end"],
            end=closure["end"],
            has_ground=True,
        )
        for number, pad in enumerate(state.pads)
        for closure in state.periods[pad["closures"] : pad["closures_end"]]
    ]
    return np.concatenate([boxes, array_of(Box, closures)], dtype=boxes.dtype)


def _odds(state: State, piles: Table, ships: Table) -> Table:
    """By kind of move, how often it or an earlier one is drawn."""
    odds, paces = (
        np.array([ODDS[kind] for kind in sorted(ODDS)]),
        state.machines["pace"][state.machines["reclaims"]],
    )
    odds[[PLACE, RUIN, SLIDE, SWAP]] *= not piles["is_given"].all()
    odds[[WAY, PAUSE]] *= piles["has_pass"].any()
    odds[STACK] *= piles["stacks"].any()
    odds[PACE] *= len(set(paces)) > 1
    has_choice = (ships["fits_end"] - ships["fits"]).max() > 1
    odds[BERTH] *= has_choice or state.status["channel"][0] != NONE
    return np.array(list(accumulate(odds))) / odds.sum()


class _Pools:
    """The timelines' pools in slots, with what is taken of them for good."""

    def __init__(self, state: State, terms: Terms, points: Table) -> None:
        self._state, self._terms, self._points = state, terms, points
        self.pools: list[Pool] = []
        self.slots = _blank(Slot, 0)

    def feed(self, line: int, draw: float) -> int:
        if line == NONE or not draw:
            return NONE
        return self._add(line, np.zeros(len(self._points)), draw, 1 / self._terms.point_rate)

    def at_quay(self, line: int, outages: Table) -> int:
        if line == NONE:
            return NONE
        nodes, status, rate = self._state.nodes, self._state.status[0], self._terms.slot_rate
        loads = np.zeros(math.ceil(self._terms.horizon * rate) + 1)
        is_for_good = (nodes["line"] == line) & (nodes["amount"] > 0)
        is_for_good[self._state.ships["nodes"].min() :] = False  # the vessels' own come later
        taken = [tuple(nodes["exact"][use : use + 2]) for use in np.flatnonzero(is_for_good)]
        for start, end in outages[["start", "end"]].tolist():  # a turnaround may run into one
            taken.append((min(start + status["turnaround"], end - 1 / rate), end))
        for start, end in taken:
            loads[
                int(max(0.0, start) * rate) : math.ceil(min(end, self._terms.horizon) * rate)
            ] += 1
        return self._add(line, np.minimum(loads, int(nodes["amount"][line])), 1.0, _QUAY / rate)

    def _add(self, line: int, loads: Table, unit: float, worth: float) -> int:
        self.pools.append(Pool(len(self.slots), self._state.nodes["amount"][line], unit, worth))
        slots = _blank(Slot, len(loads))
        slots["load"] = loads
        self.slots = np.concatenate([self.slots, slots], dtype=slots.dtype)
        return len(self.pools) - 1
