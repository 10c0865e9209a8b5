"""Tells which pass a row is: a whole stockpile, a train or a parcel."""

from collections.abc import Container
from typing import NamedTuple

from bucketwheel.client.cargo import PassKey
from bucketwheel.client.defaults import fastest_rate, pass_time
from bucketwheel.client.files.edited_lists.rows import ListRow
from bucketwheel.client.files.errors import at, quote
from bucketwheel.client.files.value.names import read_name
from bucketwheel.v1.instance_pb2 import Delivery, Instance, Parcel, Reclaimer, Stockpile


class Pass(NamedTuple):
    pile: Stockpile
    load: Delivery | Parcel | None = None
    """None for the whole stockpile."""

    @property
    def field(self) -> str:
        """That of the column which names it."""
        if self.load is None:
            return "id"
        return "delivery" if isinstance(self.load, Delivery) else "parcel"

    @property
    def key(self) -> PassKey:
        return self.pile.id if self.load is None else (self.field, self.load.id)

    def minutes(self, instance: Instance, machine: Reclaimer) -> float:
        """On a machine that cannot make it, 0: the checker will say so."""
        if self.load is None:
            return pass_time(instance, self.pile, machine)
        own = machine.reclaim_rate_tph or instance.reclaim_rate_tph or fastest_rate(instance)
        rate = machine.stack_rate_tph if isinstance(self.load, Delivery) else own
        return 60 * self.load.tonnes / rate if rate else 0.0


class Passes:
    def __init__(self, instance: Instance) -> None:
        self.piles = piles = {pile.id: pile for pile in instance.stockpiles}
        self._cargoes = {
            vessel.id: [Pass(piles[x.stockpile], x) for x in vessel.parcels if x.stockpile in piles]
            for vessel in instance.vessels
        }
        trains = [Pass(pile, train) for pile in piles.values() for train in pile.deliveries]
        parcels = [each for cargo in self._cargoes.values() for each in cargo]
        self._loads = {each.key: each for each in (*trains, *parcels)}

    def of(self, row: ListRow, listed: Container[PassKey]) -> Pass:
        """`listed` are the passes of the rows above."""
        named = [field for field in ("delivery", "parcel") if field in row.values]
        if len(named) > 1:
            raise row.record.fault("parcel", "a row is a train or a parcel, and not both")
        if not named:
            pile = self.piles[row.id("id")]
            return self._next_parcel(row, pile, listed) if pile.dedicated else Pass(pile)
        if (found := self._loads.get((named[0], row.id(named[0])))) is None:
            raise row.record.fault(named[0], "the yard lacks its stockpile")
        if "id" in row.values and row.id("id") != found.pile.id:
            name, pile_name = quote(row.id(named[0])), quote(found.pile.id)
            raise row.record.fault("id", f"in the yard, the stockpile of {name} is {pile_name}")
        return found if named == ["delivery"] or found.pile.dedicated else Pass(found.pile)

    def _next_parcel(self, row: ListRow, pile: Stockpile, listed: Container[PassKey]) -> Pass:
        """A planner knows a parcel by its vessel."""
        if (cell := row.record.cell("vessel")) is not None:
            with at(row.record.place("vessel")):
                cargo = self._cargoes[row.ids.find(row.record, "vessel", read_name(cell))]
            for each in cargo:
                if each.pile is pile and each.key not in listed:
                    return each
        raise row.record.fault(
            "id",
            f"{quote(pile.id)} is dedicated, so the row needs a Train, a Parcel, "
            "or a Vessel that has yet to draw on it",
        )
