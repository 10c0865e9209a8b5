"""A workbook, whatever its format."""

from typing import Protocol

from bucketwheel.client.files.conventions import Conventions
from bucketwheel.client.files.source import XLS_SIGNATURE
from bucketwheel.client.files.tables.cells import Sheet

# The comment of the archives that we write. A program that saves the workbook again drops it.
OWN_MARK = b"Written by Bucketwheel"


class Book(Protocol):
    @property
    def names(self) -> list[str]: ...

    def sheet(self, name: str) -> Sheet: ...


def open_workbook(data: bytes, conventions: Conventions) -> Book:
    from bucketwheel.client.files.spreadsheets.archive import Archive, advising_on_damage
    from bucketwheel.client.files.spreadsheets.ods import OdsBook, is_ods
    from bucketwheel.client.files.spreadsheets.xlsx import XlsxBook

    with advising_on_damage():
        if data.startswith(XLS_SIGNATURE):
            from bucketwheel.client.files.spreadsheets.xls import XlsBook

            return XlsBook(data, conventions)
        archive = Archive(data, conventions)
        return OdsBook(archive, conventions) if is_ods(archive) else XlsxBook(archive, conventions)
