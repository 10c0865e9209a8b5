"""Checks on the files that a command is to write, made before it does the work."""

from collections.abc import Iterable
from pathlib import Path

from bucketwheel.client.files import FileError
from bucketwheel.client.files.writing.atomic import check_writable

REPORT_SUFFIXES = (".html", ".htm")


def check_report_path(path: Path) -> None:
    if path.suffix.lower() not in REPORT_SUFFIXES:
        raise FileError(f"{path}: the name of a report must end in .html")
    check_writable(path)


def protect_input(source: Path, outputs: Iterable[Path]) -> None:
    for path in outputs:
        if path.exists() and source.exists() and path.samefile(source):
            raise FileError(f"{path}: this is the file being read; choose another name")
