"""Plain text for the terminal. Users' text is never markup, and cannot steer the terminal."""

import errno
import os
import sys
from collections.abc import Collection, Iterable, Iterator, Sequence
from typing import TextIO

from google.protobuf.json_format import MessageToJson
from google.protobuf.message import Message
from rich.cells import cell_len

from bucketwheel.client.charts.wording import printable


def say(lines: Iterable[str]) -> None:
    _write(sys.stdout, lines)


def say_json(message: Message) -> None:
    say(MessageToJson(message, always_print_fields_with_no_presence=True).split("\n"))


def complain(kind: str, text: object) -> None:
    """Each line of the text goes to standard error, after a word such as "Warning"."""
    _write(sys.stderr, (f"{kind}: {line}" for line in str(text).split("\n")))


def table(
    header: Sequence[str], rows: Iterable[Sequence[str]], right: Collection[int]
) -> list[str]:
    """Aligned columns, without those that are empty. `right` are the columns of figures."""
    # Rich's own tables take many seconds over the 20,000 rows that a plan may have.
    body = [[printable(cell) for cell in row] for row in rows]
    used = [column for column in range(len(header)) if any(row[column] for row in body)]
    cells = [header, *body]
    widths = {column: max(cell_len(row[column]) for row in cells) for column in used}

    def padded(cell: str, column: int) -> str:
        padding = " " * (widths[column] - cell_len(cell))
        return padding + cell if column in right else cell + padding

    return ["  ".join(padded(row[column], column) for column in used).rstrip() for row in cells]


def section(title: str, lines: Iterable[str]) -> Iterator[str]:
    yield title
    yield from (f"  {line}" for line in lines)
    yield ""


def discard_if_unread(stream: TextIO, error: OSError) -> None:
    """Raise the error of a write, unless it only says that nobody is reading any more."""
    # `head` has seen enough, or the terminal is closed. No fault, now or in the flush at exit.
    if error.errno not in (errno.EPIPE, errno.EIO):
        raise error
    os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def _write(stream: TextIO, lines: Iterable[str]) -> None:
    text = "".join(f"{printable(line)}\n" for line in lines)
    encoding = stream.encoding or "utf-8"
    try:
        stream.write(text.encode(encoding, "backslashreplace").decode(encoding))
        stream.flush()
    except OSError as error:
        discard_if_unread(stream, error)
