"""Seeded terminals in which every figure varies, and one resource is near its limit.

The traffic is drawn first. Each capacity then follows from the share of it that the traffic uses:
little for most, and nearly all for the one that is short.
"""

import math
from itertools import accumulate
from random import Random

from benchmarks.generators import Document

DAY = 1440
TIDE = 745
"""Minutes from one high water to the next."""

KINDS = ("stacked", "trains", "dedicated")
"""Stockpiles with a stack_time, cargo that is assembled from trains, and graded stock."""
BOTTLENECKS = ("feeds", "ground", "berths", "shiploaders", "machines", "all")

_USE = {  # when ample, and when short
    "feeds": ((0.35, 0.6), (0.72, 0.85)),
    "ground": ((0.2, 0.33), (0.44, 0.55)),
    "berths": ((0.35, 0.6), (0.8, 0.92)),
    "shiploaders": ((0.35, 0.6), (0.78, 0.9)),
    "machines": ((0.35, 0.55), (0.66, 0.82)),
}


def any_terminal(
    vessels: int, seed: int, *, kind: str = "stacked", short: str = "all", has_quay: bool = False
) -> Document:
    """With `has_quay`, berths have names and deep vessels sail on the tide."""
    rng = Random(f"{kind} {short} {has_quay} {vessels} {seed}")
    return _Terminal(rng, kind, short, has_quay).document(vessels)


class _Terminal:
    def __init__(self, rng: Random, kind: str, short: str, has_quay: bool) -> None:
        self.rng, self.kind, self.short, self.has_quay = rng, kind, short, has_quay
        self.rate = 100 * rng.randint(38, 80)
        self.stack_rate = 100 * rng.randint(60, 100)
        self.train = 100 * rng.randint(60, 100)
        self.tonnes_a_metre = rng.randint(250, 450)
        self.mean_cargo = rng.randint(45_000, 90_000)
        self.crews = rng.choice(((2,), (2, 2), (2, 2), (2, 1, 2), (2, 2, 2)))
        self.pads = "ABCDEF"[: 2 * len(self.crews)]
        self.combines = kind != "stacked" and rng.random() < 0.6
        """The same machines stack and reclaim."""
        self.spacing, self.turnaround = rng.choice((0, 10, 20)), 30 * rng.randint(1, 8)

    def _use(self, resource: str) -> float:
        ample, short = (self.rng.uniform(*span) for span in _USE[resource])
        if self.short == "all":
            return 0.25 * ample + 0.75 * short
        return short if self.short == resource else ample

    def document(self, count: int) -> Document:
        rng = self.rng
        cargoes = [self._cargo() for _ in range(count)]
        tonnes = sum(map(sum, cargoes))
        loading = 60 * tonnes / self.rate
        busy = loading + 60 * tonnes / self.stack_rate * self.combines
        span = busy / sum(self.crews) / self._use("machines")
        stays = loading + count * (self.turnaround + TIDE / 4 * self.has_quay)
        berths = max(1, round(stays / span / (berth_use := self._use("berths"))))
        loaders = max(1, round(loading / span / (loader_use := self._use("shiploaders"))))
        # Whole berths seldom give the share that is wanted, so the traffic is fitted to them.
        if self.short == "berths":
            span = stays / berths / berth_use
        elif self.short == "shiploaders":
            span, berths = loading / loaders / loader_use, max(berths, loaders + 1)
        span = max(span, 1.15 * busy / sum(self.crews), 1.06 * stays / berths)
        gaps = [rng.gammavariate(1.5, 1) for _ in range(count)]
        etas = [10 * round(time * span / sum(gaps) / 10) for time in accumulate(gaps)]
        inbound = 100 * math.ceil(0.6 * tonnes / span / self._use("feeds"))
        ships = [self._vessel(number, eta) for number, eta in enumerate(etas, start=1)]
        yard = (
            self._dedicated(ships, cargoes)
            if self.kind == "dedicated"
            else self._assembled(ships, cargoes, span, inbound)
        )
        has_loaders = self.short == "shiploaders" or (self.has_quay and loaders < berths)
        return {
            "travelSpeed": rng.randint(20, 40),
            "reclaimRateTph": self.rate,
            "safetyGap": (gap := 10 * rng.randint(2, 5)),
            "railOverrun": gap,
            "positionStep": rng.choice((5, 10)),
            "stockpileSpacing": self.spacing,
            "berthTurnaround": self.turnaround,
            "openEnd": True,
            "objective": "OBJECTIVE_VESSEL_DELAY",
            "rails": self._rails(span),
            "vessels": ships,
            **yard,
            **self._feeds(inbound, yard["stockpiles"]),
            **(self._quay(berths, ships) if self.has_quay else {"berths": berths}),
            **(
                {"shiploaders": max(loaders, math.ceil(1.06 * loading / span))}
                if has_loaders
                else {}
            ),
        }

    def _cargo(self) -> list[int]:
        """The tonnes of each stockpile or parcel."""
        unit = 1000 if self.kind == "stacked" else self.train
        count = self.rng.choice((1, 1, 2, 2, 2, 3))
        sizes = (self.mean_cargo * self.rng.uniform(0.5, 1.5) for _ in range(count))
        return [unit * round(size / unit) for size in sizes]

    def _vessel(self, number: int, eta: int) -> Document:
        weight = self.rng.choice((1, 1, 1, 2, 3))
        return {"id": f"V{number}", "eta": eta, "weight": weight, "maxPause": 300}

    def _assembled(
        self, ships: list[Document], cargoes: list[list[int]], span: float, inbound: float
    ) -> Document:
        """Each cargo is built for its vessel. Those of the first vessels are there already."""
        rng, piles, area = self.rng, [], 0.0
        notice = DAY * rng.randint(3, 7)
        building = min(inbound / 2, 100 * rng.randint(12, 30))
        for ship, cargo in zip(ships, cargoes, strict=True):
            ship["stockpiles"] = [f"{ship['id']}-{turn + 1}" for turn in range(len(cargo))]
            for name, tonnes in zip(ship["stockpiles"], cargo, strict=True):
                length = 10 * round(tonnes / self.tonnes_a_metre / 10)
                minutes = 60 * round(tonnes / building * rng.uniform(0.7, 1.3))
                pile = {"id": name, "length": length, "tonnes": tonnes}
                piles.append((pile, ship["eta"], minutes))
                area += (length + self.spacing) * (minutes + 60 * tonnes / self.rate)
        longest = max(pile["length"] for pile, _, _ in piles)
        pad_length = 10 * round(
            max(2.2 * longest, area / span / len(self.pads) / self._use("ground")) / 10
        )
        ends = dict.fromkeys(self.pads, 0)
        for pile, eta, minutes in piles:
            pad = min(ends, key=ends.__getitem__)
            if eta < minutes + DAY and ends[pad] + pile["length"] <= pad_length:
                pile |= {"pad": pad, "start": ends[pad]}
                ends[pad] += pile["length"] + 20
            elif self.kind == "stacked":
                earliest = max(0, eta - max(notice, minutes + DAY))
                pile |= {"stackTime": minutes, "earliestStack": earliest}
            else:
                pile["deliveries"] = self._trains(
                    pile["id"], pile["tonnes"], eta - DAY // 2, minutes + DAY
                )
        step = {"stackStep": rng.choice((60, 60, 480, 720))} if self.kind == "stacked" else {}
        return {"padLength": pad_length, "stockpiles": [pile for pile, _, _ in piles], **step}

    def _trains(self, name: str, tonnes: int, last: int, minutes: int) -> list[Document]:
        times = sorted(last - self.rng.randint(0, minutes) for _ in range(tonnes // self.train))
        return [
            {"id": f"{name}-T{turn}", "tonnes": self.train, "readyTime": max(0, time // 10 * 10)}
            for turn, time in enumerate(times, start=1)
        ]

    def _dedicated(self, ships: list[Document], cargoes: list[list[int]]) -> Document:
        """Trains replace what a vessel takes, in the days around its call."""
        rng, largest = self.rng, max(map(max, cargoes))
        capacity = self.train * math.ceil(
            largest * (2.8 - 3 * self._use("ground")) / self.train + 1
        )
        length = 10 * math.ceil(min(capacity / self.tonnes_a_metre, 400) / 10)
        length = min(length, 10 * math.floor(120 * self.train / self.stack_rate))
        grades: list[Document] = [
            {"id": f"G{pad}{place + 1}", "pad": pad, "start": 20 + place * (length + 40)}
            | {"length": length, "dedicated": True, "capacity": capacity, "deliveries": []}
            | {"stock": self.train * round(capacity * rng.uniform(0.7, 1) / self.train - 0.5)}
            for pad in self.pads
            for place in range(3)
        ]
        for ship, cargo in zip(ships, cargoes, strict=True):
            ship["parcels"] = []
            for turn, (grade, tonnes) in enumerate(
                zip(rng.sample(grades, len(cargo)), cargo, strict=True)
            ):
                name = f"{ship['id']}-{turn + 1}"
                ship["parcels"].append({"id": name, "stockpile": grade["id"], "tonnes": tonnes})
                grade["deliveries"] += self._trains(name, tonnes, ship["eta"] + DAY, 4 * DAY)
        for grade in grades:
            grade["deliveries"].sort(key=lambda train: train["readyTime"])
        return {"padLength": 3 * (length + 40), "stockpiles": grades}

    def _rails(self, span: float) -> list[Document]:
        rails = []
        for number, size in enumerate(self.crews):
            machines: list[Document] = [{"id": f"R{number}{side}"} for side in range(size)]
            for machine in machines:
                if self.combines:
                    machine["stackRateTph"] = self.stack_rate
                if self.rng.random() < 0.35:
                    start = 60 * self.rng.randint(24, 25 + int(span / 60))
                    end = start + 60 * self.rng.choice((8, 12, 24))
                    machine["downtimes"] = [{"startTime": start, "endTime": end}]
            rails.append(
                {"pads": list(self.pads[2 * number : 2 * number + 2]), "reclaimers": machines}
            )
        stacker = {"stackRateTph": self.stack_rate, "stacksOnly": True}
        for pad in () if self.kind == "stacked" or self.combines else self.pads:
            rails.append({"pads": [pad], "reclaimers": [{"id": f"S{pad}"} | stacker]})
        return rails

    def _feeds(self, inbound: int, piles: list[Document]) -> Document:
        if self.kind != "stacked":  # a dump station serves one train at a time
            return {"inboundRateTph": self.stack_rate * math.ceil(inbound / self.stack_rate)}
        draws = (60 * pile["tonnes"] / pile["stackTime"] for pile in piles if "stackTime" in pile)
        least = 100 * math.ceil(max(draws, default=0) / 100)
        rate = max(least, 100 * round(inbound * self.rng.uniform(1.1, 1.5) / len(self.crews) / 100))
        streams = [
            {
                "id": f"S{number + 1}",
                "pads": list(self.pads[2 * number : 2 * number + 2]),
                "rateTph": rate,
            }
            for number in range(len(self.crews))
        ]
        return {"inboundRateTph": max(least, inbound), "stackerStreams": streams}

    def _quay(self, count: int, ships: list[Document]) -> Document:
        rng, last = self.rng, ships[-1]["eta"]
        quay: list[Document] = [{"id": f"K{number + 1}"} for number in range(count)]
        start = 60 * rng.randint(10, 10 + last // 60)
        quay[-1]["outages"] = [{"startTime": start, "endTime": start + DAY}]
        deep = [berth["id"] for berth in quay[count // 4 + (count == 3) :]]
        share, width, first = rng.uniform(0.3, 0.7), 10 * rng.randint(9, 24), rng.randint(0, TIDE)
        for ship in ships:
            if rng.random() < share:
                ship |= {"tide": "deep", "fitsBerths": deep}
        opens = (
            first + TIDE * turn + rng.randint(-20, 20) for turn in range(3 * last // TIDE + 80)
        )
        windows = [{"startTime": time, "endTime": time + width} for time in opens]
        return {
            "quay": quay,
            "sailingGap": rng.choice((30, 45, 60)),
            "tides": [{"id": "deep", "windows": windows}],
        }


def quay(ships: int, seed: int) -> Document:
    """Berthing along a continuous quay, as one pad: a ship is built while it is handled."""
    rng = Random(f"quay {ships} {seed}")
    sizes = [(50 * rng.randint(2, 8), 60 * round(rng.triangular(7, 42, 13))) for _ in range(ships)]
    span = sum(length * minutes for length, minutes in sizes) / (length := 50 * rng.randint(20, 30))
    hours = round(span / rng.uniform(0.6, 0.92) / 60)
    arrivals = sorted(60 * rng.randint(0, hours) for _ in range(ships))
    rows = list(enumerate(zip(sizes, arrivals, strict=True), start=1))
    return {
        "padLength": length,
        "positionStep": 50,
        "travelSpeed": 1e6,
        "ignoreTravel": True,
        "openEnd": True,
        "stackStep": 60,
        "rails": [{"pads": ["Quay"]}],
        "objective": "OBJECTIVE_VESSEL_DELAY",
        "stockpiles": [
            {
                "id": f"P{n}",
                "length": size,
                "reclaimTime": 0.001,
                "stackTime": minutes - 1,
                "earliestStack": time,
            }
            for n, ((size, minutes), time) in rows
        ],
        "vessels": [
            {"id": f"V{n}", "eta": time + minutes - 1, "stockpiles": [f"P{n}"]}
            for n, ((_, minutes), time) in rows
        ],
    }
