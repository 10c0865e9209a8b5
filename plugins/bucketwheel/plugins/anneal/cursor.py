"""Steps through a timed plan in either direction, keeping track of machines and berths.

A move leaves the passes before its first change as they are, so timing resumes from there.
"""

import math

from bucketwheel.plugins.anneal.plans import Plan
from bucketwheel.plugins.anneal.state import State
from bucketwheel.plugins.anneal.yard import Yard
from bucketwheel.toolkit.compilation import fused


@fused
def advance(yard: Yard, state: State, plan: Plan) -> None:
    status = state.status[0]
    number = plan.order[status.cursor]
    job, pile = plan.jobs[number], yard.piles[number]
    status.cursor += 1
    state.latest[job.machine] = number
    if pile.vessel >= 0:
        status.held += job.floor > 0
        status.held -= pile.previous >= 0 and plan.jobs[pile.previous].floor > 0
        if yard.berths:
            state.berths[job.berth] = math.inf if pile.next >= 0 else job.end


@fused
def retreat(yard: Yard, state: State, plan: Plan) -> None:
    status = state.status[0]
    status.cursor -= 1
    number = plan.order[status.cursor]
    job, pile = plan.jobs[number], yard.piles[number]
    state.latest[job.machine] = job.prior
    if pile.vessel >= 0:
        status.held -= job.floor > 0
        status.held += pile.previous >= 0 and plan.jobs[pile.previous].floor > 0
        if yard.berths:
            state.berths[job.berth] = job.berth_free


@fused
def seek(yard: Yard, state: State, plan: Plan, rank: int) -> None:
    status = state.status[0]
    while status.cursor < rank:
        advance(yard, state, plan)
    while status.cursor > rank:
        retreat(yard, state, plan)
