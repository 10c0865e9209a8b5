"""Tries a few layouts and orders, and keeps the best."""

from collections.abc import Iterator
from itertools import chain

from bucketwheel.core import Instance, Placement, Run
from bucketwheel.core.bounds import find_obstacle
from bucketwheel.toolkit.first.dispatch import dispatches
from bucketwheel.toolkit.first.layouts import layouts
from bucketwheel.toolkit.timing.duties import can_keep_duties
from bucketwheel.toolkit.timing.pass_list import PassList
from bucketwheel.toolkit.timing.tasks import Draft, draft_of
from bucketwheel.toolkit.timing.yard import yard_of

BOOKINGS = 20_000
"""Other orders are tried until about this many passes have been listed."""
COST_OF_FINDING_GROUND = 12
LAYOUTS_UNDER_GROUND_RULES = 40


def first_drafts(instance: Instance, run: Run) -> Iterator[Draft]:
    """The first feasible plan that simple rules find, and then the best if that is another."""
    found = _lists(instance, run, on_time=True)
    if (first := next(found, None)) is not None:
        yield draft_of(first)
        if (best := min(chain([first], found), key=PassList.objective)) is not first:
            yield draft_of(best)


def late_draft(instance: Instance, run: Run) -> Draft | None:
    """A plan that may miss pauses, deadlines and fixed times, for a search to mend."""
    found = next(_lists(instance, run, on_time=False), None)
    return None if found is None else draft_of(found)


def _lists(instance: Instance, run: Run, *, on_time: bool) -> Iterator[PassList]:
    """Complete lists, all for the first layout that has any."""
    stacked = sum(bool(pile.stack_time or pile.deliveries) for pile in instance.stockpiles)
    orders = 1 + BOOKINGS // max(1, instance.pass_count + COST_OF_FINDING_GROUND * stacked)
    tried: set[frozenset[Placement]] = set()
    for layout in layouts(instance, run):
        if (places := frozenset(layout.values())) in tried:
            continue
        tried.add(places)
        yard = yard_of(instance, layout)
        if not can_keep_duties(instance, yard):
            return
        succeeded = False
        # With ground to find, an order that fails says little about the next.
        for turn, passes in enumerate(dispatches(instance, yard, on_time), start=1):
            if passes is not None:
                succeeded = True
                yield passes
            if run.should_stop():
                return
            if turn >= orders and (succeeded or layout or not yard.checks_ground):
                break
        is_futile = yard.checks_ground and len(tried) >= LAYOUTS_UNDER_GROUND_RULES
        if succeeded or is_futile or (orders > 1 and find_obstacle(instance)):
            return
        orders = 1  # the layout is to blame, far more often than the order
