"""The spreadsheet libraries are optional, and are imported only by the formats that need them."""

from collections.abc import Iterator
from contextlib import contextmanager

from bucketwheel.client.files.errors import FileError


@contextmanager
def spreadsheet_extra() -> Iterator[None]:
    try:
        yield
    except ModuleNotFoundError as error:
        package = str(error.name).partition(".")[0]
        raise FileError(
            f"workbooks need {package}; to get it: pip install 'bucketwheel-client[sheets]'"
        ) from None
