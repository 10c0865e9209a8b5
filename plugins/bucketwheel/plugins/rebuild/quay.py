"""When a vessel can have a berth and a shiploader, and when it can sail."""

import math

from bucketwheel.toolkit import Table, beyond, portable, uniform

from .tables import Record, State
from .timelines import HAIR, next_room


@portable(inline=True)
def _first_open(periods: Table, low: int, high: int, time: float) -> int:
    """The first of these periods that is not over by then."""
    while low < high:
        middle = (low + high) // 2
        low, high = (middle + 1, high) if beyond(time, periods[middle].end) else (low, middle)
    return low


@portable(inline=True)
def on_the_tide(periods: Table, ship: Record, time: float) -> float:
    """After the table has ended, that minute itself: see `past_the_table`."""
    window = _first_open(periods, ship.windows, ship.windows_end, time)
    return float(max(time, periods[window].start) if window < ship.windows_end else time)


@portable(inline=True)
def past_the_table(periods: Table, ship: Record) -> float:
    if not ship.has_tide:
        return 0.0
    has_windows = ship.windows < ship.windows_end
    return beyond(ship.sails, periods[ship.windows_end - 1].end if has_windows else -1.0)


@portable(inline=True)
def first_sailing(state: State, ship: Record, time: float) -> float:
    status = state.status[0]
    while ship.is_vessel:
        time = on_the_tide(state.periods, ship, time)
        later = next_room(state.nodes, status, status.channel, time, time + status.sailing_gap, 1.0)
        if later <= time:
            break
        time = later
    return time


@portable(inline=True)
def after_outage(state: State, berth: Record, start: float, sails: float) -> float:
    """The end of the first outage that this stay runs into, or else its start."""
    first = _first_open(state.periods, berth.outages, berth.outages_end, start)
    for index in range(first, min(first + 2, berth.outages_end)):
        outage = state.periods[index]
        if beyond(outage.end, start) and beyond(sails, outage.start):
            return float(outage.end)
    return start


@portable
def choose_berth(state: State, ship: Record, start: float, minutes: float) -> float:
    """Set the berth at which a loading of so many minutes can start first, and say when."""
    status, least, soonest, chosen = state.status[0], math.inf, start, ship.berth
    if not ship.is_vessel:
        return start
    for index in range(ship.fits, ship.fits_end):
        berth = state.fits[index]
        begins = _first_stay(state, ship, state.berths[berth], start, minutes, least)
        habit = (
            status.noise * uniform(state.dice) if status.rethinks else HAIR * (berth != ship.berth)
        )
        if begins + habit < least:
            least, soonest, chosen = begins + habit, begins, berth
    ship.berth = chosen
    return soonest


@portable(inline=True)
def _first_stay(
    state: State, ship: Record, berth: Record, start: float, minutes: float, limit: float
) -> float:
    status, nodes = state.status[0], state.nodes
    while start < limit:
        later = start
        if not ship.berthed:
            sails = first_sailing(state, ship, start + minutes)
            later = next_room(nodes, status, berth.line, start, sails + status.turnaround, 1.0)
            later = later if later > start else after_outage(state, berth, start, sails)
        if later <= start and not ship.holds_shiploader:
            later = next_room(nodes, status, status.shiploaders, start, start + minutes, 1.0)
        if later <= start:
            break
        start = later
    return start
