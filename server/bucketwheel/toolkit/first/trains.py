"""Lets the trains follow the vessels: which deliveries are listed with a vessel's passes."""

import heapq
from collections.abc import Iterator, Sequence

from bucketwheel.core import Operation
from bucketwheel.toolkit.timing.stock import Stock


def with_deliveries(stock: Stock, batch: Sequence[int], *, as_ready: bool) -> list[int]:
    """Those that its passes need go first, unless they have to wait for room or need not hurry."""
    early: dict[str, list[Operation]] = {}
    rest: list[int] = []
    levels: dict[str, float] = {}
    coming: dict[str, list[Operation]] = {}
    for one in (stock.operations[number] for number in batch):
        name = one.pile.id
        is_first_visit = name not in coming
        if is_first_visit:
            coming[name] = stock.coming(name)
        count = len(coming[name])
        if one.pile.dedicated:
            level, count = levels.get(name, stock.level(name)) + one.tonnes, 0
            while count < len(coming[name]) and level < 0 and not stock.keeps_range(one, level):
                level, count = level + coming[name][count].tonnes, count + 1
            levels[name] = level
        needed, coming[name] = coming[name][:count], coming[name][count:]
        if is_first_visit and not (as_ready and one.is_whole):
            early[name] = needed
        else:
            rest += [each.number for each in needed]
        rest.append(one.number)
    merged = heapq.merge(*early.values(), key=lambda each: each.ready_time)
    return [*(each.number for each in merged), *rest]


def arrived(stock: Stock, minute: float) -> Iterator[int]:
    """Deliveries to dedicated stockpiles that are ready by then and have room, one by one.

    It goes by what is listed, so each must be before the next is asked for.
    """

    def deliveries_to(name: str) -> Iterator[Operation]:
        while (one := stock.next_delivery(name)) and one.ready_time <= minute:
            if not stock.keeps_range(one, stock.level(name) + one.tonnes):
                return
            yield one

    merged = heapq.merge(*map(deliveries_to, stock.dedicated), key=lambda one: one.ready_time)
    return (one.number for one in merged)
