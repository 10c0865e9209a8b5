"""What a user may say about a file when the file itself leaves it open."""

import os
from dataclasses import dataclass
from typing import Literal

from bucketwheel.client.files.errors import FileError

StrPath = str | os.PathLike[str]
DecimalMark = Literal["point", "comma"]
DateOrder = Literal["day-first", "month-first"]

DEFAULT_MAX_FILE_MB = 32
ROWS_PER_MB = 4000


@dataclass(frozen=True, kw_only=True)
class Conventions:
    """How to read a file. Each field is also a flag; what is left out is told from the file."""

    encoding: str | None = None
    decimal: DecimalMark | None = None
    date_order: DateOrder | None = None
    timezone: str | None = None
    sheet: str | None = None
    max_file_mb: int = DEFAULT_MAX_FILE_MB

    def check_size(self, size: int, what: str = "the file") -> None:
        if size > self.max_bytes:
            raise FileError(
                f"{what} is too large: the size limit is {self.max_file_mb} MB (--max-file-mb)"
            )

    def check_rows(self, count: int) -> None:
        if count > self.max_rows:
            raise FileError(
                f"the table is too large: the limit is {self.max_rows:,} rows, "
                "which grows with --max-file-mb"
            )

    @property
    def max_bytes(self) -> int:
        return self.max_file_mb * 2**20

    @property
    def max_rows(self) -> int:
        return self.max_file_mb * ROWS_PER_MB
