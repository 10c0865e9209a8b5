"""What reading and writing files can say to the user."""

import difflib
import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager

from bucketwheel.client.errors import BucketwheelError

MOST_FAULTS = 20
MOST_LISTED = 10
LONGEST_QUOTE = 60


class FileError(BucketwheelError):
    """A file cannot be read or written. The message has a line for each fault."""


class FileWarning(UserWarning):
    """Part of a file was ignored, or was read on an assumption."""


class CellError(Exception):
    """Why a cell cannot be read. Whoever catches it knows where the cell is."""


class Findings:
    """The warnings and faults of one file, gathered so that a planner mends many at a time."""

    def __init__(self) -> None:
        self.warnings: list[str] = []
        self._faults: list[str] = []

    def warn(self, message: str) -> None:
        self.warnings.append(message)

    def fault(self, message: str) -> None:
        self._faults.append(message)
        if len(self._faults) >= MOST_FAULTS:
            self._faults.append(f"stopped after {MOST_FAULTS} faults")
            self.raise_faults()

    @contextmanager
    def gathering(self) -> Iterator[None]:
        """Note a FileError as a fault, and go on."""
        try:
            yield
        except FileError as error:
            self.fault(str(error))

    def raise_faults(self) -> None:
        if self._faults:
            raise FileError("\n".join(self._faults)) from None


def quote(text: str) -> str:
    """A user's text for a message: short, and with its control characters spelt out."""
    return repr(text if len(text) <= LONGEST_QUOTE else text[:LONGEST_QUOTE] + "...")


def listing(items: Sequence[object]) -> str:
    shown = ", ".join(map(str, items[:MOST_LISTED]))
    return shown if len(items) <= MOST_LISTED else f"{shown} and {len(items) - MOST_LISTED} more"


def closest(word: str, known: Iterable[str], likeness: float = 0.75) -> str | None:
    """The known word that `word` may be a misspelling of."""
    by_folded = {name.casefold(): name for name in known}
    matches = difflib.get_close_matches(word[:LONGEST_QUOTE].casefold(), by_folded, 1, likeness)
    return by_folded[matches[0]] if matches else None


def suggestion(word: str, known: Iterable[str]) -> str:
    match = closest(word, known)
    return f" (did you mean {match!r}?)" if match else ""


@contextmanager
def at(place: str) -> Iterator[None]:
    try:
        yield
    except CellError as cause:
        raise FileError(f"{place}: {cause}") from None


@contextmanager
def naming_file(path: object) -> Iterator[None]:
    """Begin each line of a FileError with the file's name, and make one of an OSError."""
    try:
        yield
    except FileError as error:
        lines = str(error).split("\n")
        raise FileError("\n".join(f"{path}: {line}" for line in lines)) from None
    except OSError as error:
        raise FileError(f"{path}: {error.strerror or error}") from error


@contextmanager
def findings_of(path: object) -> Iterator[Findings]:
    """On leaving, its warnings are issued and its faults raised, under the file's name."""
    findings = Findings()
    try:
        with naming_file(path):
            yield findings
            findings.raise_faults()
    finally:
        for warning in findings.warnings:
            warnings.warn(f"{path}: {warning}", FileWarning, stacklevel=4)


@contextmanager
def spreadsheet_extra() -> Iterator[None]:
    try:
        yield
    except ModuleNotFoundError as error:
        package = str(error.name).partition(".")[0]
        raise FileError(
            f"workbooks need {package}; to get it: pip install 'bucketwheel-client[sheets]'"
        ) from None
