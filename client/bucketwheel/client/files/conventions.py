"""What a user may say about a file when the file itself leaves it open."""

from dataclasses import dataclass
from typing import Literal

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

    @property
    def max_bytes(self) -> int:
        return self.max_file_mb * 2**20

    @property
    def max_rows(self) -> int:
        return self.max_file_mb * ROWS_PER_MB
