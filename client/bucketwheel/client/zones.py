"""Time zones by name, and the hours in which their clocks change."""

from datetime import datetime
from zoneinfo import ZoneInfo


def find_zone(name: str | None) -> ZoneInfo | None:
    try:
        return ZoneInfo(name) if name else None
    except (KeyError, ValueError, OSError):
        return None


def unknown_zone(name: str) -> str:
    return f"{name[:60]!r} is unknown; give a time zone like Australia/Sydney"


def clocks_change_at(local: datetime) -> bool:
    """Whether this reading of the clock comes twice, or is skipped."""
    return local.replace(fold=0).utcoffset() != local.replace(fold=1).utcoffset()


def with_offset(local: datetime) -> str:
    return local.isoformat(" ", "seconds" if local.second else "minutes")
