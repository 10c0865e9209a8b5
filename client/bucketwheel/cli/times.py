"""A time as it is typed after a flag."""

from datetime import datetime, timedelta

from bucketwheel.client import InvalidInputError
from bucketwheel.client.files.conventions import DateOrder
from bucketwheel.client.files.errors import CellError, quote
from bucketwheel.client.typed_times import read_clock_time, read_span
from bucketwheel.v1.instance_pb2 import Instance


def read_time(
    text: str, flag: str, instance: Instance, order: DateOrder | None, *, ends: bool = False
) -> datetime | timedelta:
    """A duration, or else a clock time."""
    if (span := read_span(text)) is not None:
        return span
    try:
        if when := read_clock_time(text, instance, order, ends=ends):
            return when
    except CellError as cause:
        raise InvalidInputError(f"{flag}: {cause}") from None
    raise InvalidInputError(
        f"{flag}: expected a time like '2027-03-14 06:00' or a duration like 6h, not {quote(text)}"
    )
