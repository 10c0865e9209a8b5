"""The flags of `replan` that say when, and what has happened."""

from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Annotated, Any

import typer

from bucketwheel.cli.times import read_time
from bucketwheel.client import InvalidInputError
from bucketwheel.client.files.conventions import DateOrder
from bucketwheel.client.files.errors import quote
from bucketwheel.client.typed_times import read_span
from bucketwheel.v1.instance_pb2 import Instance


def _flag(metavar: str, help_text: str) -> Any:
    return typer.Option(metavar=metavar, help=help_text, rich_help_panel="When, and the news")


@dataclass(frozen=True, kw_only=True)
class NewsOptions:
    at: Annotated[
        str,
        _flag("TIME", "When the new plan starts: '2027-03-14 06:00', now, or 26h into the old."),
    ]
    down: Annotated[
        list[str] | None,
        _flag("MACHINE=TIME", "It stops where it stands, for 24h or until a time. Repeatable."),
    ] = None
    eta: Annotated[
        list[str] | None, _flag("VESSEL=TIME", "A new arrival, or +6h for later. Repeatable.")
    ] = None
    ready: Annotated[
        list[str] | None, _flag("STOCKPILE=TIME", "A new ready time, or +6h. Repeatable.")
    ] = None
    freeze: Annotated[
        str | None, _flag("DURATION", "Keep what the old plan starts within this time, like 8h.")
    ] = None
    change_cost: Annotated[
        str,
        _flag("MINUTES", "The total delay that moving one stockpile or its stacking must save."),
    ] = "30"

    def keywords(self, instance: Instance, date_order: DateOrder | None) -> dict[str, Any]:
        """For the client's `replan`."""

        def moment(text: str, flag: str) -> float | datetime:
            time = read_time(text, flag, instance, date_order, ends=flag == "--down")
            return time / timedelta(minutes=1) if isinstance(time, timedelta) else time

        def moment_or_shift(text: str, flag: str) -> float | datetime | timedelta:
            if not text.startswith(("+", "-")):
                return moment(text, flag)
            return _span(text[1:], flag) * (-1 if text[0] == "-" else 1)

        return {
            "at": moment(self.at, "--at"),
            "down": {id_: moment(text, "--down") for id_, text in _pairs(self.down, "--down")},
            "eta": {id_: moment_or_shift(text, "--eta") for id_, text in _pairs(self.eta, "--eta")},
            "ready": {
                id_: moment_or_shift(text, "--ready") for id_, text in _pairs(self.ready, "--ready")
            },
            "freeze": _span(self.freeze or "0", "--freeze"),
            "change_cost": _span(self.change_cost, "--change-cost"),
        }


def _pairs(given: list[str] | None, flag: str) -> list[tuple[str, str]]:
    pairs: dict[str, str] = {}
    for pair in given or ():
        name, _, text = pair.rpartition("=")
        if not name:
            raise InvalidInputError(f"{flag} takes NAME=TIME, not {quote(pair)}")
        if name in pairs:
            raise InvalidInputError(f"{flag} names {quote(name)} twice")
        pairs[name] = text.strip()
    return list(pairs.items())


def _span(text: str, flag: str) -> timedelta:
    if (span := read_span(text)) is None:
        raise InvalidInputError(f"{flag}: expected a duration like 90min or 6h, not {quote(text)}")
    return span
