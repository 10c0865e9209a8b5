"""Amounts through time: vessels, shiploaders, ground and streams in use, and dedicated stock."""

import math
from collections.abc import Iterable
from itertools import pairwise
from typing import NamedTuple

from bucketwheel.client.charts.ground import clipped
from bucketwheel.client.charts.scene import Scene
from bucketwheel.client.charts.wording import shortened
from bucketwheel.client.levels import Level
from bucketwheel.client.spans import Span, running_total
from bucketwheel.v1.instance_pb2 import Stockpile


class Usage(NamedTuple):
    name: str
    unit: str
    limit: float | None
    steps: list[tuple[float, float]]
    """Each minute at which the amount changes, and the new amount. It is 0 before the first."""
    is_level: bool = False
    """It is a stockpile's, and changes evenly from each step to the next."""

    @property
    def peak(self) -> float:
        return max((amount for _, amount in self.steps), default=0.0)

    @property
    def scale(self) -> float:
        """The amount at the top of its strip."""
        return max(self.peak, self.limit or 0) or 1.0

    @property
    def caption(self) -> str:
        amount = f"{self.limit or self.peak:,.0f} {self.unit}".rstrip()
        return f"of {amount}" if self.limit else f"up to {amount}"

    @property
    def is_broken(self) -> bool:
        is_short = any(amount < -1e-3 for _, amount in self.steps)
        return is_short or bool(self.limit and self.peak > self.limit * 1.001)

    def mean(self, times: Span) -> float:
        area = sum(
            (end - start) * ((amount + following) / 2 if self.is_level else amount)
            for (start, amount), (end, following) in pairwise(self.steps)
        )
        return area / (times[1] - times[0])


def usages_of(scene: Scene) -> list[Usage]:
    """Of a yard in which all is built, the picture shows everything but the shiploaders."""
    instance, usages = scene.instance, []
    if scene.visits and scene.by_pad:
        queue = (((visit.stay.vessel.eta, visit.taken[0]), 1.0) for visit in scene.visits)
        usages.append(Usage("Vessels waiting", "", None, _steps(scene, queue)))
    if scene.visits and instance.shiploaders:
        stays = (visit.stay for visit in scene.visits)
        loadings = (
            ((0 if s.vessel.holds_shiploader else s.start_time, s.end_time), 1.0) for s in stays
        )
        usages.append(Usage("Shiploaders", "", instance.shiploaders, _steps(scene, loadings)))
    if not scene.by_pad:
        return usages
    if len(scene.levels) < len(instance.stockpiles) or not scene.levels:
        ground = instance.pad_length * len(scene.pads)
        held = ((pile.life, pile.held[1] - pile.held[0]) for pile in scene.piles)
        usages.append(Usage("Ground held", "m", ground, _steps(scene, held)))
    return [*usages, *_draws(scene), *(_level(scene, level) for level in scene.levels)]


def _level(scene: Scene, level: Level) -> Usage:
    pile, corners = level.stockpile, level.corners
    corners.append((max(scene.times[1], corners[-1][0]), corners[-1][1]))
    steps = [(round(minute, 4), round(tonnes, 3) + 0.0) for minute, tonnes in corners]
    return Usage(
        f"Stock {shortened(pile.id, 12)}", "t", pile.capacity or None, steps, is_level=True
    )


def draw_of(stockpile: Stockpile) -> float:
    """Tonnes an hour while it is built."""
    return 60 * stockpile.tonnes / stockpile.stack_time if stockpile.stack_time else 0.0


def _draws(scene: Scene) -> list[Usage]:
    instance = scene.instance
    rates = {stockpile.id: draw_of(stockpile) for stockpile in instance.stockpiles}
    draws = [(pile.pad, pile.stacking, rates[pile.id]) for pile in scene.piles if pile.stacking]
    pads = {pile.id: pile.pad for pile in scene.piles}
    draws += [
        (pads.get(move.stockpile, ""), move[:2], track.machine.stack_rate_tph)
        for panel in scene.panels
        for track in panel.tracks
        for move in track.moves
        if move.delivery
    ]
    if not any(rate for _, _, rate in draws):
        return []
    inbound = _steps(scene, (draw[1:] for draw in draws))
    usages = [Usage("Inbound", "t/h", instance.inbound_rate_tph or None, inbound)]
    for stream in instance.stacker_streams:
        fed = set(stream.pads)
        own = _steps(scene, (draw[1:] for draw in draws if draw[0] in fed))
        usages.append(Usage(f"Stream {shortened(stream.id, 12)}", "t/h", stream.rate_tph, own))
    return usages


def _steps(scene: Scene, amounts: Iterable[tuple[Span, float]]) -> list[tuple[float, float]]:
    spans = ((clipped(span, (0, scene.times[1])), amount) for span, amount in amounts)
    totals = running_total((*span, amount) for span, amount in spans if span)
    return [(minute, round(total, 3) + 0.0) for minute, total in totals if math.isfinite(total)]
