"""Finds the id that a cell means, after a spreadsheet has had its way with it."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from bucketwheel.client.defaults import rails_of, reclaimers_of
from bucketwheel.client.files.errors import quote, suggestion
from bucketwheel.client.files.table.records import Record
from bucketwheel.client.files.value.names import gist
from bucketwheel.v1.instance_pb2 import Instance


class Ids:
    """Those of a yard, by the field of the column that names them."""

    def __init__(self, instance: Instance) -> None:
        piles, vessels = instance.stockpiles, instance.vessels
        self._kinds = {
            "id": _Kind("stockpile", (pile.id for pile in piles)),
            "reclaimer": _Kind("reclaimer", (machine.id for machine in reclaimers_of(instance))),
            "pad": _Kind("pad", (pad for rail in rails_of(instance) for pad in rail.pads)),
            "delivery": _Kind("train", (each.id for pile in piles for each in pile.deliveries)),
            "parcel": _Kind("parcel", (each.id for ship in vessels for each in ship.parcels)),
            "vessel": _Kind("vessel", (vessel.id for vessel in vessels)),
            "berth": _Kind("berth", (berth.id for berth in instance.quay)),
        }
        self._kinds["planned_pad"] = self._kinds["pad"]

    def __iter__(self) -> Iterator[str]:
        return (name for kind in self._kinds.values() for name in kind.ids)

    def find(self, record: Record, field: str, name: str | None) -> str:
        """The id that `name`, which stands under this field, means."""
        kind = self._kinds[field]
        if name is None:
            missing = "machine" if field == "reclaimer" else kind.noun
            raise record.fault(field, f"the row needs a {missing}")
        for exact in (name, name.removeprefix("'")):  # A CSV has an apostrophe before a formula.
            if exact in kind.ids:
                return exact
        if len(alike := kind.alike[_core(name)]) == 1:
            return alike[0]
        cause = f"the yard has no {kind.noun} {quote(name)}{suggestion(name, kind.ids)}"
        raise record.fault(field, cause)


class _Kind:
    def __init__(self, noun: str, ids: Iterable[str]) -> None:
        self.noun, self.ids = noun, set(ids)
        self.alike: dict[str, list[str]] = defaultdict(list)
        for name in self.ids:
            self.alike[_core(name)].append(name)


def _core(name: str) -> str:
    """Without case, spaces, leading zeros, and what a cell cannot hold."""
    shown = "".join(each for each in name if each.isprintable() and each != "\ufffd")
    return gist(shown).lstrip("'0")
