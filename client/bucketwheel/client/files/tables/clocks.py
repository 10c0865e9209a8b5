"""Time zones by name, and local times as cells, which have no place for a zone."""

from datetime import datetime
from zoneinfo import ZoneInfo

from bucketwheel.client.files.errors import quote


def find_zone(name: str | None) -> ZoneInfo | None:
    try:
        return ZoneInfo(name) if name else None
    except (KeyError, ValueError, OSError):
        return None


def unknown_zone(name: str) -> str:
    return f"{quote(name)} is unknown; give a time zone like Australia/Sydney"


def clocks_change_at(local: datetime) -> bool:
    """Whether this reading of the clock comes twice, or is skipped."""
    return local.replace(fold=0).utcoffset() != local.replace(fold=1).utcoffset()


def with_offset(local: datetime) -> str:
    return local.isoformat(" ", "seconds" if local.second else "minutes")


def clock_cell(local: datetime) -> datetime | str:
    """A date cell; or, in the hour that comes twice, text with the offset that tells which."""
    return with_offset(local) if clocks_change_at(local) else local.replace(tzinfo=None)
