"""Tells which of a row's times counts: the one that was changed."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple, SupportsFloat

from bucketwheel.client.files.errors import FileError
from bucketwheel.client.timetable import duration as in_words

_SAME_MINUTE = 1e-3
_SECOND = 1 / 60


class Time(NamedTuple):
    side: str
    """Whether it is a "start", an "end" or a "sailing"."""
    place: str
    minute: float | None
    """None if the cell is empty."""
    is_clock: bool
    has_seconds: bool = True
    """A spreadsheet that saves a CSV cuts them off."""
    is_day: bool = False

    def shows(self, minute: float) -> bool:
        if self.minute is None:
            return False
        if not self.is_clock:
            return abs(self.minute - minute) < _SAME_MINUTE
        return -_SECOND < minute - self.minute < (_SECOND if self.has_seconds else 1)


class Times:
    """The starts and ends of a row, and those that it was written with, if it still has them."""

    def __init__(
        self, cells: Sequence[Time], start: SupportsFloat | None, end: SupportsFloat | None
    ) -> None:
        # Minutes first, as they are the more exact.
        self._filled = sorted((c for c in cells if c.minute is not None), key=lambda c: c.is_clock)
        self._cleared = sum(cell.side == "start" and cell.minute is None for cell in cells)
        self.planned = None if start is None or end is None else (float(start), float(end))

    def start(self, duration: float) -> float | None:
        """When work that takes so long is to start, or None if that is to be worked out."""
        self.planned = self.planned or self._likeliest_plan(duration)
        if self.planned is None:
            return self._agreed(self._filled, duration)
        start, end = self.planned
        changed = [c for c in self._filled if not c.shows(start if c.side == "start" else end)]
        if changed:
            return self._agreed(changed, duration)
        # Clearing a start is a change too, unless most were cleared to leave the one that counts.
        starts = sum(cell.side == "start" for cell in self._filled)
        return None if not starts or 0 < self._cleared <= starts else start

    def remarks(self, start: float | None, duration: float) -> Iterator[str]:
        """On an end that was typed, if it is not kept or has moved a start that was given."""
        if start is None:
            return
        ends = [cell for cell in self._filled if cell.side == "end"]
        starts = [cell for cell in self._filled if cell.side == "start"]
        takes = f"the work takes {in_words(duration)} in this yard"
        for cell in [c for c in ends if not (self.planned and c.shows(self.planned[1]))][:1]:
            if not cell.shows(start + duration):
                yield f"{cell.place}: this end is not kept, as the start counts and {takes}"
            elif starts and not any(each.shows(start) for each in starts):
                yield f"{cell.place}: the start was moved to fit this end, as {takes}"

    @property
    def lead(self) -> float | None:
        """By how much its clock times all start later than its minutes, if it has both."""
        starts = [cell for cell in self._filled if cell.side == "start"]
        clocks = [cell.minute or 0.0 for cell in starts if cell.is_clock]
        if not clocks or starts[0].is_clock or max(clocks) - min(clocks) > 1:
            return None
        return clocks[0] - (starts[0].minute or 0.0)

    def _agreed(self, cells: list[Time], duration: float) -> float | None:
        """A start counts before an end, which the yard's rates settle anyway."""
        cells = [cell for cell in cells if cell.side == "start"] or cells
        if not cells or (minute := cells[0].minute) is None:
            return None
        for other in cells[1:]:
            if not other.shows(minute):
                raise FileError(
                    f"{cells[0].place} and {other.place} give different times, and it is not "
                    "clear which counts; clear one of them"
                )
        return minute - (duration if cells[0].side == "end" else 0)

    def _likeliest_plan(self, duration: float) -> tuple[float, float] | None:
        """Without the planned columns: the span that most of the cells still show."""
        votes = []
        for cell in self._filled:
            start = (cell.minute or 0.0) - (duration if cell.side == "end" else 0)
            span = {"start": start, "end": start + duration}
            votes.append((sum(other.shows(span[other.side]) for other in self._filled), start))
        most, start = max(votes, key=lambda vote: vote[0], default=(0, 0.0))
        return (start, start + duration) if most > 1 and 2 * most > len(votes) else None
