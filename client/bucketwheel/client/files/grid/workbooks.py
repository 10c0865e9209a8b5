"""A workbook, whatever its format."""

from typing import Protocol

from bucketwheel.client.files.bytes import XLS_SIGNATURE
from bucketwheel.client.files.conventions import Conventions
from bucketwheel.client.files.grid.cells import Sheet


class Book(Protocol):
    @property
    def names(self) -> list[str]: ...

    def sheet(self, name: str) -> Sheet: ...


def open_workbook(data: bytes, conventions: Conventions) -> Book:
    from bucketwheel.client.files.grid.archive import Archive, advising_on_damage
    from bucketwheel.client.files.grid.ods import OdsBook, is_ods
    from bucketwheel.client.files.grid.xlsx import XlsxBook

    with advising_on_damage():
        if data.startswith(XLS_SIGNATURE):
            from bucketwheel.client.files.grid.xls import XlsBook

            return XlsBook(data, conventions)
        archive = Archive(data, conventions)
        return OdsBook(archive, conventions) if is_ods(archive) else XlsxBook(archive, conventions)
