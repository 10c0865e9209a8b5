"""A workbook, whatever its format."""

from typing import Protocol

from bucketwheel.client.files.conventions import Conventions
from bucketwheel.client.files.tables.cells import Sheet

# The comment of the archives that we write. A program that saves the workbook again drops it.
OWN_MARK = b"Written by Bucketwheel"


class Book(Protocol):
    untouched: bool
    """We wrote it and nobody has saved it since, so it has no slips of typing to look for."""

    @property
    def names(self) -> list[str]: ...

    def sheet(self, name: str) -> Sheet: ...


def open_workbook(data: bytes, conventions: Conventions) -> Book:
    from bucketwheel.client.files.tables.xlsx_reading import Workbook

    return Workbook(data, conventions)
