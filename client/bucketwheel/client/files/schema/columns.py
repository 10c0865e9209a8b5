"""How a sheet and its columns are declared."""

from dataclasses import KW_ONLY, dataclass
from typing import Any

from bucketwheel.client.files.schema.units import Kind
from bucketwheel.v1.instance_pb2 import Instance


@dataclass(frozen=True, eq=False)
class Column:
    """A column, or a row of the settings. `field` is the message's field, where there is one."""

    field: str
    title: str
    kind: Kind
    help: str = ""
    synonyms: str = ""
    loose_synonyms: str = ""  # These count only if no column has a surer heading.
    _: KW_ONLY
    stored_as: str = ""  # The message's field, if that has another name.
    refers_to: str = ""  # The title of the sheet with these ids. Here "n/a" and "TBA" name none.
    shared: bool = False  # One merged cell may serve several rows.
    ends: bool = False  # A date alone means the end of that day, and not its start.
    needs_hour: bool = False  # A date alone is refused.
    repeated: bool = False  # A setting that is given once for each of its values.
    # Planners keep a Tide or a Capacity for their own use. With this, the column is ours only
    # beside one of these sheets (by title) or columns (by field).
    beside: tuple[str, ...] = ()
    missing: str = ""  # The fault if it is empty, in which {} is the row's key.
    needs: str = ""  # The field of a column that must be filled if this one is.
    blank: str = ""  # What an empty cell means. It is said if half of the column is filled,
    expected: bool = False  # or with this, if any of it is.
    usual: tuple[float, float] | None = None  # Wide: it catches a wrong unit, not an odd terminal.
    clustered: bool = False  # A time far from the column's others gets a warning.
    written: bool = True  # False for another way to say the same, which is only read.
    extra: bool = False  # Written only if it is used, so that a plain yard's workbook is plain.
    zero: bool = False  # Written even if it is zero.


@dataclass(frozen=True, eq=False)
class Layout:
    """A sheet. Its header is the row with the `key` column, if any, and most of the others."""

    title: str
    synonyms: str
    key: str
    columns: tuple[Column, ...]
    _: KW_ONLY
    path: str = ""  # The list that its rows fill, like rails.reclaimers.downtimes.
    owner: str = ""  # The column with the id of the message that holds that list.
    windows: str = ""  # Each message has such a list, and takes a row for each window in it.
    # Planners keep sheets like "Closures" (of the port) that are none of ours. With this, a sheet
    # is ours only if it has one of these columns, and is written only if it has rows.
    known_by: tuple[str, ...] = ()
    beside: str = ""  # The title of the sheet that it adds to. It is then never written.

    def column(self, field: str) -> Column:
        return next(column for column in self.columns if column.field == field)


def messages_at(instance: Instance, path: str) -> dict[str, Any]:
    """Those of a path like rails.reclaimers, by their own, like rails[0].reclaimers[1]."""
    found: dict[str, Any] = {"": instance}
    for name in filter(None, path.split(".")):
        found = {
            f"{place}.{name}[{index}]".lstrip("."): message
            for place, holder in found.items()
            for index, message in enumerate(getattr(holder, name))
        }
    return found
