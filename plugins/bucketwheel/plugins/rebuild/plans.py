"""Between the search's tables and drafts."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from bucketwheel.core import Pass, Sailing, Stacking
from bucketwheel.toolkit import NONE, Draft, Table

from .tables import State
from .terminal import Terminal

TRIAL, ACCEPTED, BEST = range(3)


_CHOICES = (
    ("machine", "rightward", "start", "end", "origin", "target", "wanted", "severity"),
    ("pad", "low", "since", "until", "is_late"),
    ("berth", "start", "end", "sails", "severity"),
)


class Plan(NamedTuple):
    passes: Table
    piles: Table
    ships: Table


def plan_in(state: State, which: int) -> Plan:
    """A view of one of the three plans that the tables hold."""
    return Plan._make(
        table.reshape(3, -1)[which] for table in (state.passes, state.piles, state.ships)
    )


def copy_of(plan: Plan) -> Plan:
    return Plan._make(table.copy() for table in plan)


def set_plan(plan: Plan, source: Plan) -> None:
    """Write another's choices and times into a plan of which nothing is booked."""
    for table, given, names in zip(plan, source, _CHOICES, strict=True):
        for name in names:
            table[name] = given[name]


def splice(plans: Sequence[Plan], cuts: Sequence[int]) -> Plan:
    """The vessels from each cut to the next as that plan has them, and the trains of their time."""
    joined = copy_of(plans[0])
    ships = joined.piles["ship"][joined.passes["pile"]]
    for plan, cut in zip(plans[1:], cuts[1:], strict=False):
        is_later = plan.passes["start"] >= plan.ships["release"][cut]
        ship = np.where(ships == NONE, joined.passes["ship"], ships)
        is_its = np.where(ship == NONE, is_later, ship >= cut)
        joined.passes[is_its] = plan.passes[is_its]
        joined.piles[joined.piles["ship"] >= cut] = plan.piles[joined.piles["ship"] >= cut]
        joined.ships[cut:] = plan.ships[cut:]
    return joined


def draft_of(terminal: Terminal, plan: Plan, objective: float) -> Draft:
    instance = terminal.instance
    machines, pads = [each.id for each in instance.reclaimers], plan.piles["pad"].tolist()
    rows = plan.passes[["start", "end", "origin", "target", "machine", "pile"]].tolist()
    passes = [
        Pass._make((*row[:4], one.label, machines[row[4]], instance.pads[pads[row[5]]]))
        for one, row in zip(terminal.operations, rows, strict=False)
    ]
    stackings = [
        Stacking(pile.id, since)
        for pile, since in zip(instance.stockpiles, plan.piles["since"].tolist(), strict=True)
        if pile.stack_time and pile.stack_start is None
    ]
    sailings = [
        Sailing(vessel.id, instance.quay[berth].id if instance.quay else "", sails)
        for vessel, (berth, sails) in zip(
            terminal.vessels, plan.ships[["berth", "sails"]].tolist(), strict=True
        )
        if vessel and instance.has_sailings
    ]
    return Draft(objective, passes, stackings, sailings)


def set_draft(terminal: Terminal, plan: Plan, draft: Draft) -> None:
    """Write its choices and times into a plan of which nothing is booked."""
    instance = terminal.instance
    machines = {each.id: number for number, each in enumerate(instance.reclaimers)}
    for one in draft.passes:
        made = plan.passes[terminal.numbers[instance.operations.of(one)]]
        if not made["is_fixed"]:
            made["start"], made["end"], made["origin"], made["target"] = one[:4]
            made["machine"], made["rightward"] = machines[one.reclaimer], one[2] < one[3]
        pile = plan.piles[made["pile"]]
        if not pile["is_given"]:
            pile["pad"], pile["low"] = instance.pads.index(one.pad), min(one[2:4])
    stack_starts = dict(draft.stackings)
    for stockpile, pile in zip(instance.stockpiles, plan.piles, strict=True):
        if pile["stacks"]:
            pile["since"] = stack_starts.get(stockpile.id, plan.passes["start"][pile["deliveries"]])
        pile["is_late"] = True  # nothing shows that it is not, and it only costs a look
        pile["until"] = plan.passes["end"][pile["whole"]]
    sailings = {sailing.vessel: sailing for sailing in draft.sailings}
    berths = {berth.id: number for number, berth in enumerate(instance.quay)}
    for vessel, ship in zip(terminal.vessels, plan.ships, strict=True):
        ship["start"] = plan.passes["start"][ship["passes"]]
        ship["end"] = ship["sails"] = plan.passes["end"][ship["passes_end"] - 1]
        if vessel and (sailing := sailings.get(vessel.id)):
            ship["berth"] = berths.get(sailing.berth, 0)
            ship["sails"] = max(ship["end"], sailing.sail_time or 0.0)
