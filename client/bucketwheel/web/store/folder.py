"""The one folder that the page may touch. Every name from a browser becomes a path here."""

import os
import re
from collections.abc import Collection
from datetime import datetime
from itertools import count
from pathlib import Path

from bucketwheel.client import FileError
from bucketwheel.client.charts.wording import printable
from bucketwheel.client.files.errors import naming_file, quote
from bucketwheel.client.files.writing.atomic import write_atomically

SUFFIXES = (".xlsx", ".xlsm", ".xls", ".ods", ".csv", ".tsv", ".json")
_LONGEST_NAME_BYTES = 200
# A name must do on Windows too. Excel's lock files begin with ~$.
_UNFIT = re.compile(r'[/\\:*?"<>|\ud800-\udfff]|^[. ]')
_RESERVED = re.compile(r"~\$|(con|prn|aux|nul|com\d|lpt\d)\.", re.IGNORECASE)


class Folder:
    def __init__(self, root: Path) -> None:
        with naming_file(root):
            root.mkdir(parents=True, exist_ok=True)
            self.root = root.resolve()
            self._private = _unlinked(self.root / ".bucketwheel")
            self._private.mkdir(mode=0o700, exist_ok=True)

    def private(self, name: str) -> Path:
        """For what is no yard and no plan."""
        return _unlinked(self._private / name)

    def path(self, name: str) -> Path:
        if fault := _fault_in(name):
            raise FileError(f"{quote(name)}: {fault}")
        return _unlinked(self.root / name)

    def stamps(self) -> dict[str, str]:
        """Each file that may be a yard or a plan, with a text that changes whenever it does."""
        with naming_file(self.root):
            names = sorted(path.name for path in self.root.iterdir() if not path.is_symlink())
        stamps = {name: self.stamp(name) for name in names if not _fault_in(name)}
        return {name: stamp for name, stamp in stamps.items() if stamp}

    def stamp(self, name: str) -> str:
        """Empty if there is no such file."""
        path = self.path(name)
        try:
            status = path.stat()
        except OSError:
            return ""
        return f"{status.st_mtime_ns}-{status.st_size}" if path.is_file() else ""

    def receive(self, name: str, data: bytes) -> None:
        """A file that it replaces is kept."""
        path = self.path(name)
        with naming_file(name):
            if path.is_file():
                if (old := path.read_bytes()) == data:
                    return
                (replaced := self.private("replaced")).mkdir(exist_ok=True)
                write_atomically(replaced / f"{datetime.now():%Y-%m-%d %H%M%S.%f} {name}", old)
        write_atomically(path, data)

    def free_name(self, stem: str, suffix: str, taken: Collection[str] = ()) -> str:
        """The stem with the lowest number that makes it new, even where case does not count."""
        used = {name.casefold() for name in (*taken, *(path.name for path in self.root.iterdir()))}
        stem = stem.strip().removesuffix(suffix)
        stem = stem.encode()[: _LONGEST_NAME_BYTES - 20].decode(errors="ignore")
        names = (f"{stem} {number}{suffix}" if number > 1 else stem + suffix for number in count(1))
        return self.path(next(name for name in names if name.casefold() not in used)).name


def _fault_in(name: str) -> str | None:
    if _UNFIT.search(name) or printable(name) != name:
        return (
            'a name cannot be empty, begin with a dot or a space, or hold any of / \\ : * ? " < > |'
        )
    if _RESERVED.match(name):
        return "Windows or Excel keeps this name for itself"
    if len(os.fsencode(name)) > _LONGEST_NAME_BYTES:
        return "the name is too long"
    if not name.lower().endswith(SUFFIXES):
        return f"the name must end in one of {', '.join(SUFFIXES)}"
    return None


def _unlinked(path: Path) -> Path:
    if path.is_symlink():
        raise FileError(f"{quote(path.name)} is a link, which could lead out of the folder")
    return path
