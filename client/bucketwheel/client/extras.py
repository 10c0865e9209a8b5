"""The parts of the light client that are installed only on request."""

from importlib.util import find_spec

from bucketwheel.client.errors import BucketwheelError

_EXTRAS = {
    "charts": ("charts", ("matplotlib",)),
    "sheets": ("workbooks", ("defusedxml", "openpyxl")),
    "web": ("the page and its server", ("openpyxl", "pydantic", "starlette", "uvicorn")),
}


class MissingPartError(BucketwheelError, ImportError):
    """Something is not installed. The text says how to get it."""


def require_extra(extra: str) -> None:
    """It imports nothing, so it is cheap to ask before a long solve."""
    purpose, modules = _EXTRAS[extra]
    if not all(map(find_spec, modules)):
        raise MissingPartError(
            f"{purpose} need an extra: pip install 'bucketwheel-client[{extra}]'"
        )
