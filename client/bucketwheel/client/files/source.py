"""A file's bytes, within the size limit, and its format, told from the content."""

import os
from pathlib import Path

from bucketwheel.client.files.atomic import StrPath
from bucketwheel.client.files.conventions import Conventions
from bucketwheel.client.files.errors import FileError

CHUNK_BYTES = 2**16
SAVE_AGAIN = "save it as .xlsx or .csv"
HAS_PASSWORD = "the workbook has a password; save a copy without one"
MOST_COLUMNS = 16_384
ZIP_SIGNATURE, XLS_SIGNATURE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
FOREIGN_FORMATS = {
    b"%PDF": "a PDF, not a table",
    b"\x1f\x8b": "compressed with gzip; unpack it first",
}


def read_bytes(path: StrPath, conventions: Conventions) -> bytes:
    with Path(path).open("rb") as file:
        check_size(os.fstat(file.fileno()).st_size, conventions)
        data = bytearray()
        while chunk := file.read(CHUNK_BYTES):  # A pipe declares no size.
            data += chunk
            check_size(len(data), conventions)
    for signature, what in FOREIGN_FORMATS.items():
        if data.startswith(signature):
            raise FileError(f"this is {what}")
    return bytes(data)


def check_size(size: int, conventions: Conventions, what: str = "the file") -> None:
    if size > conventions.max_bytes:
        raise FileError(
            f"{what} is too large: the size limit is {conventions.max_file_mb} MB (--max-file-mb)"
        )


def check_rows(count: int, conventions: Conventions) -> None:
    if count > conventions.max_rows:
        raise FileError(
            f"the table is too large: the limit is {conventions.max_rows:,} rows, "
            "which grows with --max-file-mb"
        )


def is_workbook(data: bytes) -> bool:
    return data.startswith((ZIP_SIGNATURE, XLS_SIGNATURE))


def is_json(text: str, path: StrPath) -> bool:
    return text.lstrip().startswith("{") or Path(path).suffix.lower() == ".json"
