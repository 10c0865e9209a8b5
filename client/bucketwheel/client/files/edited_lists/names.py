"""Finds the id that a cell means, after a spreadsheet has had its way with it."""

from collections import defaultdict
from collections.abc import Iterable

from bucketwheel.client.files.errors import quote, suggestion
from bucketwheel.client.files.tables.cells import CellError
from bucketwheel.client.files.tables.names import gist


class Ids:
    def __init__(self, what: str, ids: Iterable[str]) -> None:
        self._what, self._ids = what, set(ids)
        self._alike: dict[str, list[str]] = defaultdict(list)
        for id_ in self._ids:
            self._alike[_core(id_)].append(id_)

    def find(self, name: str) -> str:
        for exact in (name, name.removeprefix("'")):  # A CSV has an apostrophe before a formula.
            if exact in self._ids:
                return exact
        if len(alike := self._alike[_core(name)]) == 1:
            return alike[0]
        raise CellError(f"the yard has no {self._what} {quote(name)}{suggestion(name, self._ids)}")


def _core(name: str) -> str:
    """Without case, spaces, leading zeros, and what a cell cannot hold."""
    shown = "".join(each for each in name if each.isprintable() and each != "\ufffd")
    return gist(shown).lstrip("'0")
