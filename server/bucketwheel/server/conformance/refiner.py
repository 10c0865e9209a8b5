"""What the samplers that add rules to a plain sample have in common."""

from collections.abc import Callable, Collection, Iterable, Sequence
from random import Random

from bucketwheel.core import Feature, Instance, Rail, Reclaimer, StackerStream

FASTEST_RATE = 600.0
"""Tonnes an hour of reclaiming. With the time of a pass it gives its tonnes."""


def machines_beside(rails: Iterable[Rail], pad: str | None) -> list[Reclaimer]:
    """All of them, if the pad is yet to be decided."""
    return [each for rail in rails if pad in (None, *rail.pads) for each in rail.reclaimers]


class Refiner:
    """`metres` takes a number of cells, and `minutes` draws a time between two such numbers."""

    def __init__(
        self,
        rng: Random,
        rules: Collection[Feature],
        metres: Callable[[float], float],
        minutes: Callable[[int, int], float],
        instance: Instance,
    ) -> None:
        self.rng, self.rules, self.metres, self.minutes = rng, rules, metres, minutes
        self.instance, self.piles = instance, list(instance.stockpiles)
        self.size = max(len(self.piles), instance.pass_count)
        self.cells = round(instance.pad_length / metres(1))

    def risk(self, rule: Feature, chance: float) -> bool:
        """For what can leave no schedule: a large sample gets no more of it than a small one."""
        return rule in self.rules and self.rng.random() < chance * min(1, 3 / self.size)

    def limit(self, rates: Sequence[float]) -> float:
        """Mostly between one of these draws and two."""
        if self.rng.random() < 0.06:
            return self.rng.choice(rates)
        return max(rates) + self.rng.choice((0, 0, min(rates), self.rng.choice(rates)))

    def streams(self, rates: Sequence[float]) -> tuple[StackerStream, ...]:
        pads = self.rng.sample(self.instance.pads, len(self.instance.pads))
        if len(pads) > 1 and self.rng.random() < 0.12:
            pads.pop()
        streams: list[StackerStream] = []
        while pads:
            count, name = self.rng.randint(1, 2), f"S{len(streams) + 1}"
            streams.append(StackerStream(name, tuple(pads[:count]), self.limit(rates)))
            pads = pads[count:]
        return tuple(streams)
