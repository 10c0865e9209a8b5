"""The spreadsheet libraries are optional, and are imported only by the formats that need them."""

from collections.abc import Iterator
from contextlib import contextmanager

from bucketwheel.client.files.errors import FileError


@contextmanager
def spreadsheet_extra() -> Iterator[None]:
    try:
        yield
    except ModuleNotFoundError as error:
        raise FileError(
            f"this format needs {error.name}, which comes with: pip install 'bucketwheel[sheets]'"
        ) from None
