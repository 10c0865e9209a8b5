"""Adds berths, shiploaders, tides and sailings to a sample, tightly enough that they often bind."""

from dataclasses import replace

from bucketwheel.core import Berth, Feature, Instance, Tide, Vessel, Window
from bucketwheel.server.conformance.refiner import Refiner

QUAY_RULES = frozenset({Feature.QUAY, Feature.SHIPLOADERS, Feature.TIDES, Feature.SAILING_GAP})


class QuaySampler(Refiner):
    def sample(self) -> Instance:
        instance, rules = self.instance, self.rules
        if instance.berths and (Feature.QUAY in rules or Feature.SHIPLOADERS in rules):
            # With one berth there is none to choose, and no shiploader is short.
            berths = max(instance.berths, self.rng.choice((1, 2, 2, 2, 3)))
            instance = replace(instance, berths=berths)
        for rule, add in (
            (Feature.QUAY, self._with_quay),
            (Feature.SHIPLOADERS, self._with_shiploaders),
            (Feature.TIDES, self._with_tides),
            (Feature.SAILING_GAP, self._with_sailing_gap),
        ):
            instance = add(instance) if rule in rules else instance
        return instance

    def _with_quay(self, instance: Instance) -> Instance:
        rng, names = self.rng, [f"Q{number + 1}" for number in range(instance.berths or 0)]
        untaken, vessels = rng.sample(names, len(names)), []
        for vessel in instance.vessels:
            fits = rng.sample(names, rng.randint(0, min(2, len(names))))
            fits = [untaken.pop()] if vessel.berthed else fits
            vessels.append(replace(vessel, fits_berths=tuple(fits)))
        free_at, quay = dict(zip(untaken, instance.berths_free_at, strict=False)), []
        for name in names:
            count = rng.choice((0, 1, 1, 2))
            if name not in untaken:  # its vessel cannot make way for an outage
                count = self.risk(Feature.QUAY, 0.2)
            outages = self._windows(count, self.minutes(0, 5 * self.size), 1, 6)
            quay.append(Berth(name, tuple(outages), free_at.get(name, 0.0)))
        return replace(instance, quay=tuple(quay), vessels=tuple(vessels))

    def _with_shiploaders(self, instance: Instance) -> Instance:
        count = spare = self.rng.choice((1, 1, 1, 2))
        vessels = list(instance.vessels)
        for number, vessel in enumerate(vessels):
            may_hold = spare and (vessel.berthed or instance.berths is None)
            if may_hold and self.risk(Feature.SHIPLOADERS, 0.3):
                vessels[number] = replace(vessel, berthed=True, holds_shiploader=True)
                spare -= 1
        return replace(instance, shiploaders=count, vessels=tuple(vessels))

    def _with_tides(self, instance: Instance) -> Instance:
        rng = self.rng
        tides = tuple(self._tide(f"T{number + 1}") for number in range(rng.choice((1, 1, 2))))

        def deep(vessel: Vessel) -> Vessel:
            return replace(vessel, tide=rng.choice(tides).id) if rng.random() < 0.75 else vessel

        return replace(instance, tides=tides, vessels=tuple(map(deep, instance.vessels)))

    def _tide(self, name: str) -> Tide:
        windows = self._windows(self.rng.randint(3, 4 + self.size), self.minutes(-2, 8), 0, 3)
        if not self.risk(Feature.TIDES, 0.4):  # else the table may end too soon
            opens, ample = windows[-1].start_time, 50 * self.size * (self.cells + 10)
            windows[-1] = Window(opens, round(opens + self.minutes(ample, ample), 3))
        return Tide(name, tuple(windows))

    def _windows(self, count: int, start: float, shortest: int, longest: int) -> list[Window]:
        windows = []
        for _ in range(count):
            windows.append(Window(start, round(start + self.minutes(shortest, longest), 3)))
            start = round(windows[-1].end_time + self.minutes(2, 10), 3)
        return windows

    def _with_sailing_gap(self, instance: Instance) -> Instance:
        others = (self.minutes(-2, 4 * self.size) for _ in range(self.rng.choice((0, 0, 1, 2))))
        gap = self.minutes(1, 8)
        return replace(instance, sailing_gap=gap, other_sailings=tuple(sorted(others)))
