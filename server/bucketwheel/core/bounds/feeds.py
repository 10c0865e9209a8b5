"""The limits on stacking: the inbound rate and the streams, and what they cannot feed."""

from collections.abc import Iterator
from typing import NamedTuple

from bucketwheel.core.bounds.access import SLACK, Access
from bucketwheel.core.checker.sweeps import Draw, overdraws
from bucketwheel.core.model import StackerStream, Stockpile
from bucketwheel.core.operations import Operation
from bucketwheel.core.tolerance import rate_slack
from bucketwheel.core.wording import figure, listed, quoted


class Feed(NamedTuple):
    name: str
    rate: float
    piles: list[Stockpile]
    """Like the deliveries, those that are certain to draw from it."""
    deliveries: list[Operation]

    def minutes_for(self, pile: Stockpile) -> float:
        """How long the whole feed would take over what is stacked of a stockpile after minute 0."""
        return minutes_fed(pile) * pile.stack_rate / self.rate


def minutes_fed(pile: Stockpile) -> float:
    """How much of its stacking is after minute 0."""
    minutes = (pile.stack_time or 0.0) + min(0.0, pile.stack_start or 0.0)
    return minutes if minutes > 2 * SLACK else 0.0


def feeds_of(access: Access) -> Iterator[Feed]:
    instance = access.instance
    piles = [pile for pile in instance.stockpiles if minutes_fed(pile) and pile.stack_rate]
    trains = [each for each in instance.operations if each.delivery]
    if instance.inbound_rate_tph is not None:
        yield Feed("the inbound rate", instance.inbound_rate_tph, piles, trains)
    feeds = {s.id: Feed(_rate_of(s), s.rate_tph, [], []) for s in instance.stacker_streams}
    for pile in piles:
        if len(streams := access.streams(pile)) == 1:
            feeds[streams[0].id].piles.append(pile)
    for delivery in trains:
        if len(streams := access.streams(delivery.pile)) == 1:
            feeds[streams[0].id].deliveries.append(delivery)
    yield from feeds.values()
    if len(instance.stacker_streams) > 1:
        # Each stream is allowed its own rounding.
        rates = (each.rate_tph + rate_slack(each.rate_tph) for each in instance.stacker_streams)
        yield Feed("the rate of all streams together", sum(rates), piles, trains)


def feed_obstacles(access: Access) -> Iterator[str]:
    for pile in access.instance.stockpiles:
        if pile.deliveries or minutes_fed(pile):
            yield from _unfed(access, pile)
    for feed in feeds_of(access):
        for draws in overdraws(_fixed_draws(access, feed), feed.rate):
            yield (
                f"The fixed stacking of stockpiles {listed([quoted(d.stockpile) for d in draws])} "
                f"draws {figure(sum(draw.rate for draw in draws))} t/h at minute "
                f"{figure(draws[-1].start_time)}, "
                f"but {feed.name} is {figure(round(feed.rate, 3))} t/h."
            )


def _fixed_draws(access: Access, feed: Feed) -> Iterator[Draw]:
    for pile in feed.piles:
        if pile.stack_start is not None:
            start = max(0.0, pile.stack_start)
            yield Draw(start, start + minutes_fed(pile), pile.id, pile.stack_rate)
    for each in feed.deliveries:
        if each.fixed_pass and (minutes := access.minutes[each.number]) > access.instance.leeway:
            start, rate = each.fixed_pass.start_time, _least_draw(access, each)
            yield Draw(start, start + minutes - access.instance.leeway, each.pile.id, rate)


def _least_draw(access: Access, delivery: Operation) -> float:
    return min(taker.reclaimer.stack_rate_tph or 0.0 for taker in access.able[delivery.number])


def _unfed(access: Access, pile: Stockpile) -> Iterator[str]:
    instance, limits = access.instance, []
    if streams := access.streams(pile):
        best = streams[0]
        choice = ", the fastest that it could use," if len(streams) > 1 else ""
        limits.append((_rate_of(best) + choice, best.rate_tph))
    elif instance.stacker_streams:
        where = f"its pad {quoted(pile.pad)}" if pile.pad else "a pad of its reclaimer's rail"
        yield f"Stockpile {quoted(pile.id)} has yet to be stacked, but no stream feeds {where}."
    if instance.inbound_rate_tph is not None:
        limits.append(("the inbound rate", instance.inbound_rate_tph))
    for name, rate in limits:
        if pile.stack_rate > rate + rate_slack(rate):
            needed = (pile.stack_time or 0.0) * pile.stack_rate / rate
            yield (
                f"Stockpile {quoted(pile.id)} alone draws {figure(pile.stack_rate)} t/h while it "
                f"is stacked, but {name} is {figure(rate)} t/h. At that rate its stack_time "
                f"would be {figure(needed)} min."
            )
        for delivery in instance.operations.deliveries(pile):
            if (draw := _least_draw(access, delivery)) > rate + rate_slack(rate):
                yield (
                    f"Even the slowest machine that can stack {delivery.name} on stockpile "
                    f"{quoted(pile.id)} draws {figure(draw)} t/h, but {name} is {figure(rate)} t/h."
                )


def _rate_of(stream: StackerStream) -> str:
    return f"the rate of stream {quoted(stream.id)}"
