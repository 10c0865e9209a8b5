"""A plan as the search holds it, and its conversion from and to passes."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bucketwheel.core import Instance, Pass
from bucketwheel.plugins.anneal.yard import Table, Yard, pad_names, record_type

# A job is the pass over one stockpile. Moves decide its `machine`, whether it is `rightward`, its
# `pad`, its `low` end and its `rank` in the list. Timing works out the rest:
#   prior         the job before it on its machine
#   floor, pushes how far it is put off to shorten the next pause, and how often it put off others
#   berth         its vessel's, which was free from `berth_free` before this job
#   delay, fine   what it adds to the cost: its vessel's delay, and a pause that is too long
#   tail          its machine's work and travel after it
JOB = record_type(
    "low origin target start end floor berth_free delay fine tail",
    "machine rightward pad rank prior pushes berth",
)

NUDGE = 1e-5
"""Minutes: more than the checker lets two passes overlap by."""


class Plan(NamedTuple):
    jobs: Table
    """By stockpile, and then for each machine one of no length, where it stands at minute 0."""
    order: NDArray[np.int32]
    """The stockpiles by rank. A pass waits for those before it that are in its way."""
    row: NDArray[np.int32]
    """The stockpiles pad by pad, left to right."""

    def clone(self) -> "Plan":
        return Plan(self.jobs.copy(), self.order.copy(), self.row.copy())


def plan_of(instance: Instance, yard: Yard, passes: Sequence[Pass]) -> Plan | None:
    """An untimed plan, or None unless the passes are whole and in an order that the rules allow."""
    size = len(instance.stockpiles)
    if len(passes) != size:
        return None
    numbers = {pile.id: number for number, pile in enumerate(instance.stockpiles)}
    machines = {machine.id: number for number, machine in enumerate(instance.reclaimers)}
    pads = {pad: number for number, pad in enumerate(pad_names(instance))}
    passes = sorted(passes, key=lambda one: numbers[one.stockpile])
    starts, ends, origins, targets = np.array([one[:4] for one in passes]).T
    jobs = np.zeros(size + len(machines), JOB)
    work, stands = jobs[:size], jobs[size:]
    stands["origin"] = stands["target"] = yard.machines["position"]
    work["machine"] = [machines[one.reclaimer] for one in passes]
    work["pad"] = [pads[one.pad] for one in passes]
    work["rightward"] = targets > origins
    work["low"] = [
        min(one.start_position, one.end_position) if pile.start is None else pile.start
        for pile, one in zip(instance.stockpiles, passes, strict=True)
    ]
    # Sorted by turning time, every pass comes after those that it has to wait for.
    nudge = np.minimum(NUDGE, (ends - starts) / 2)
    advances = yard.machines["sign"][work["machine"]] * (targets - origins) > 0
    order = np.argsort(np.where(advances, ends - nudge, starts + nudge), kind="stable")
    if instance.fixed_order:
        order = np.arange(size)
    work["rank"][order] = np.arange(size)
    previous = yard.piles["previous"]
    if np.any((previous >= 0) & (work["rank"][previous] > work["rank"])):
        return None
    row = np.lexsort((work["low"], work["pad"]))
    return Plan(jobs, order.astype(np.int32), row.astype(np.int32))


def passes_in(instance: Instance, plan: Plan) -> list[Pass]:
    pads, machines = pad_names(instance), instance.reclaimers
    rows = plan.jobs[["start", "end", "origin", "target", "machine", "pad"]].tolist()
    return [
        Pass(start, end, origin, target, pile.id, machines[machine].id, pads[pad])
        for pile, (start, end, origin, target, machine, pad) in zip(
            instance.stockpiles, rows, strict=False
        )
    ]
