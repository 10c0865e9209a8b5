"""How much of the ground and of the streams is in use through time, and how many vessels wait."""

import math
from collections.abc import Iterable
from itertools import pairwise
from typing import NamedTuple

from bucketwheel.client.charts.ground import Pile, Span, clipped
from bucketwheel.client.charts.scene import Scene
from bucketwheel.client.charts.wording import shortened
from bucketwheel.client.delays import running_total
from bucketwheel.v1.instance_pb2 import Stockpile


class Usage(NamedTuple):
    name: str
    unit: str
    limit: float | None
    steps: list[tuple[float, float]]
    """Each minute at which the amount changes, and the new amount. It is 0 before the first."""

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

    def mean(self, times: Span) -> float:
        area = sum(amount * (end - start) for (start, amount), (end, _) in pairwise(self.steps))
        return area / (times[1] - times[0])


def usages_of(scene: Scene) -> list[Usage]:
    """None for a yard in which all is built: its picture shows everything."""
    if not scene.by_pad:
        return []
    instance = scene.instance
    piles = [pile for panel in scene.panels for pile in panel.piles]
    usages = []
    if scene.visits:
        queue = (((visit.stay.vessel.eta, visit.taken[0]), 1.0) for visit in scene.visits)
        usages.append(Usage("Vessels waiting", "", None, _steps(scene, queue)))
    ground = instance.pad_length * sum(len(panel.pads) for panel in scene.panels)
    held = ((pile.life, pile.held[1] - pile.held[0]) for pile in piles)
    usages.append(Usage("Ground held", "m", ground, _steps(scene, held)))
    return usages + _draws(scene, piles)


def draw_of(stockpile: Stockpile) -> float:
    """Tonnes an hour while it is built."""
    return 60 * stockpile.tonnes / stockpile.stack_time if stockpile.stack_time else 0.0


def _draws(scene: Scene, piles: list[Pile]) -> list[Usage]:
    instance = scene.instance
    rates = {stockpile.id: draw_of(stockpile) for stockpile in instance.stockpiles}
    draws = [(pile.pad, pile.stacking, rates[pile.id]) for pile in piles if pile.stacking]
    if not any(rate for _, _, rate in draws):
        return []
    inbound = _steps(scene, (draw[1:] for draw in draws))
    usages = [Usage("Inbound", "t/h", instance.inbound_rate_tph or None, inbound)]
    for stream in instance.stacker_streams:
        pads = set(stream.pads)
        own = _steps(scene, (draw[1:] for draw in draws if draw[0] in pads))
        usages.append(Usage(f"Stream {shortened(stream.id, 12)}", "t/h", stream.rate_tph, own))
    return usages


def _steps(scene: Scene, amounts: Iterable[tuple[Span, float]]) -> list[tuple[float, float]]:
    spans = ((clipped(span, (0, scene.times[1])), amount) for span, amount in amounts)
    totals = running_total((*span, amount) for span, amount in spans if span)
    return [(minute, round(total, 3) + 0.0) for minute, total in totals if math.isfinite(total)]
