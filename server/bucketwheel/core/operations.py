"""The passes that an instance calls for. In a plain yard there is one for each stockpile."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Protocol

from bucketwheel.core.schedule import label_of
from bucketwheel.core.wording import quoted

if TYPE_CHECKING:
    from bucketwheel.core.model import (
        Delivery,
        FixedPass,
        Instance,
        Parcel,
        Reclaimer,
        Stockpile,
        Vessel,
    )


class Named(Protocol):
    """A `Move`, a `Pass` or a `Task`."""

    @property
    def stockpile(self) -> str: ...
    @property
    def delivery(self) -> str: ...
    @property
    def parcel(self) -> str: ...


@dataclass(eq=False, slots=True)
class Operation:
    """The reclaiming of a whole stockpile or of a parcel, or the stacking of a delivery."""

    number: int
    pile: "Stockpile"
    duration: float
    """On the terminal's fastest machine for such work."""
    ready_time: float
    reclaimer: str | None
    """The machine that it is pinned to."""
    fixed_pass: "FixedPass | None"
    delivery: "Delivery | None" = None
    parcel: "Parcel | None" = None

    @property
    def label(self) -> str:
        """For the `stockpile` of its `Pass` or `Move`."""
        delivery, parcel = self.delivery, self.parcel
        return label_of(self.pile.id, delivery.id if delivery else "", parcel.id if parcel else "")

    @property
    def name(self) -> str:
        """For a sentence."""
        if self.delivery:
            return f"delivery {quoted(self.delivery.id)}"
        if self.parcel and self.pile.dedicated:
            return f"parcel {quoted(self.parcel.id)}"
        return f"stockpile {quoted(self.pile.id)}"

    @property
    def is_whole(self) -> bool:
        """It takes its stockpile off the ground."""
        return not (self.delivery or self.pile.dedicated)

    @property
    def is_rest(self) -> bool:
        """It is under way, and begins somewhere along its stockpile."""
        return self.fixed_pass is not None and self.fixed_pass.start_position is not None

    @property
    def tonnes(self) -> float:
        """What it adds to its stockpile; negative for a parcel, and 0 for the whole."""
        if self.delivery:
            return self.delivery.tonnes
        return -(self.parcel.tonnes or 0.0) if self.parcel else 0.0

    def stretch(self, start: float) -> tuple[float, float]:
        """The left and right end of its pass, if its stockpile's left end is at `start`."""
        fixed, end = self.fixed_pass, start + self.pile.length
        if fixed is None or fixed.start_position is None:
            return start, end
        return (fixed.start_position, end) if fixed.rightward else (start, fixed.start_position)

    def suits(self, machine: "Reclaimer") -> bool:
        """Whether the machine does such work, and may, wherever it is."""
        is_able = machine.stack_rate_tph is not None if self.delivery else not machine.stacks_only
        return is_able and self.reclaimer in (None, machine.id)

    def duration_on(self, machine: "Reclaimer") -> float:
        if self.delivery:
            rate = machine.stack_rate_tph
            return 60 * self.delivery.tonnes / rate if rate else self.duration
        is_by_rate = self.pile.by_rate or self.pile.dedicated
        return self.duration * machine.pace if is_by_rate else self.duration


class Operations:
    """Whole stockpiles come first, in their order; then parcels, and then deliveries."""

    def __init__(self, instance: "Instance") -> None:
        ordinary = (pile for pile in instance.stockpiles if not pile.dedicated)
        self._all = [
            Operation(number, pile, pile.duration, pile.ready_time, pile.reclaimer, pile.fixed_pass)
            for number, pile in enumerate(ordinary)
        ]
        self._wholes = {one.pile.id: one for one in self._all}
        self._parcels: dict[str, Operation] = {}
        self._deliveries: dict[str, Operation] = {}
        for parcel in (parcel for vessel in instance.vessels for parcel in vessel.parcels):
            pile = instance.stockpile_by_id[parcel.stockpile]
            one = self._wholes.get(pile.id) or self._add(
                pile, parcel.duration, pile.ready_time, parcel
            )
            one.parcel, one.reclaimer = parcel, one.reclaimer or pile.reclaimer
            self._parcels[parcel.id] = one
        rates = (machine.stack_rate_tph or 0.0 for machine in instance.reclaimers)
        fastest = max(rates, default=0.0) or 1.0
        for pile in instance.stockpiles:
            for delivery in pile.deliveries:
                one = self._add(pile, 60 * delivery.tonnes / fastest, delivery.ready_time, delivery)
                one.delivery, self._deliveries[delivery.id] = delivery, one

    def _add(
        self, pile: "Stockpile", minutes: float, ready: float, of: "Parcel | Delivery"
    ) -> Operation:
        self._all.append(
            Operation(len(self._all), pile, minutes, ready, of.reclaimer, of.fixed_pass)
        )
        return self._all[-1]

    def __len__(self) -> int:
        return len(self._all)

    def __iter__(self) -> Iterator[Operation]:
        return iter(self._all)

    def __getitem__(self, number: int) -> Operation:
        return self._all[number]

    def find(self, named: Named) -> Operation | None:
        """The one that a move, a pass or a task stands for, if its ids agree with each other."""
        if delivery := named.delivery:
            found = None if named.parcel else self._deliveries.get(delivery)
        elif parcel := named.parcel:
            found = self._parcels.get(parcel)
        else:
            found = self._wholes.get(named.stockpile)
        return found if found and found.pile.id == named.stockpile else None

    def of(self, named: Named) -> Operation:
        if found := self.find(named):
            return found
        raise KeyError(named)

    def whole(self, pile: "Stockpile") -> Operation:
        """Of a stockpile that is not dedicated."""
        return self._wholes[pile.id]

    def cargo(self, vessel: "Vessel") -> list[Operation]:
        """In loading order."""
        if vessel.parcels:
            return [self._parcels[parcel.id] for parcel in vessel.parcels]
        return [self._wholes[name] for name in vessel.stockpiles]

    def deliveries(self, pile: "Stockpile") -> list[Operation]:
        """In their order."""
        return [self._deliveries[delivery.id] for delivery in pile.deliveries]
