"""Time zones by name, and the hours in which their clocks change."""

import re
import zoneinfo
from contextlib import suppress
from datetime import datetime
from functools import cache, lru_cache
from importlib.resources import files
from pathlib import Path
from zoneinfo import ZoneInfo

import tzdata  # type: ignore[import-untyped]

_VERSION = re.compile(r"(\d{4})([a-z]+)")


class _PackagedZone(ZoneInfo):
    def __reduce__(self) -> tuple[object, tuple[str]]:
        """A zone that was read from a file could not be pickled otherwise."""
        return find_zone, (self.key,)


@lru_cache(maxsize=1024)
def find_zone(name: str | None) -> ZoneInfo | None:
    """From the newer of the system's data and the tzdata package.

    zoneinfo prefers the system's however old it is, and its search path is not ours to change.
    """
    if not name:
        return None
    try:
        if zone_spelt(name) != name or _system_release(name) > _release(tzdata.IANA_VERSION):
            return ZoneInfo(name)
        with files(tzdata).joinpath("zoneinfo", *name.split("/")).open("rb") as file:
            return _PackagedZone.from_file(file, key=name)
    except (KeyError, ValueError, OSError):
        return None


def zone_spelt(name: str) -> str | None:
    """The IANA name that this is, in any case."""
    return _packaged_names().get(name.casefold())


@cache
def _packaged_names() -> dict[str, str]:
    names = files(tzdata).joinpath("zones").read_text("ascii").split()
    return {name.casefold(): name for name in names}


def _system_release(name: str) -> tuple[int, str]:
    """That of the folder where zoneinfo would find it. One that states none counts as old."""
    for folder in [path for path in map(Path, zoneinfo.TZPATH) if (path / name).is_file()][:1]:
        for label in ("tzdata.zi", "+VERSION"):  # On Linux, and on macOS.
            with suppress(OSError), (folder / label).open(encoding="latin-1") as file:
                return _release(file.readline())
    return _release("")


def _release(text: str) -> tuple[int, str]:
    found = _VERSION.search(text)
    return (int(found[1]), found[2]) if found else (0, "")


def unknown_zone(name: str) -> str:
    return f"{name[:60]!r} is unknown; give a time zone like Australia/Sydney"


def clocks_change_at(local: datetime) -> bool:
    """Whether this reading of the clock comes twice, or is skipped."""
    return local.replace(fold=0).utcoffset() != local.replace(fold=1).utcoffset()


def with_offset(local: datetime) -> str:
    return local.isoformat(" ", "seconds" if local.second else "minutes")
