"""The yard's clock: the zone that a date is in, and the minute of the plan that it is."""

import re
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta, timezone, tzinfo
from decimal import Decimal

from bucketwheel.client.files.conventions import DateOrder
from bucketwheel.client.files.errors import CellError, quote
from bucketwheel.client.files.grid.cells import Cell, Day, Overnight, wrong_kind
from bucketwheel.client.files.schema.units import ABBREVIATION, LOCAL, Unit
from bucketwheel.client.files.value import dates
from bucketwheel.client.zones import clocks_change_at, find_zone, with_offset
from bucketwheel.v1.instance_pb2 import Instance

EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
MINUTE = 60 * dates.NANOSECONDS


@dataclass
class Clock:
    zone: tzinfo | None = None
    date_order: DateOrder | None = None
    plan_start: int | None = None  # In nanoseconds since 1970.
    start_is_local: bool = False

    def count_from(self, instance: Instance) -> None:
        self.zone = find_zone(instance.time_zone) or self.zone
        if instance.HasField("plan_start"):
            self.plan_start = instance.plan_start.ToNanoseconds()

    def read(
        self, cell: Cell, unit: Unit, *, ends: bool = False, any_offset: bool = False
    ) -> dates.Moment:
        """Its datetime has a zone if the cell or its heading names one, and is otherwise local."""
        if isinstance(cell, str):
            order = unit.date_order or self.date_order
            usual = find_zone(unit.zone) or self.zone
            moment = dates.read_date(cell, order, usual, any_offset=any_offset)
        elif isinstance(cell, datetime):
            clock, is_day = datetime.combine(cell, cell.timetz()), isinstance(cell, Day)
            moment = dates.Moment(clock, is_day=is_day, between_days=cell.time() == time())
        else:
            raise wrong_kind(cell, f"a date and time like {dates.EXAMPLE}")
        clock = moment.clock
        if isinstance(cell, Overnight) and clock.date() < date.max:
            clock += timedelta(days=1)
        zone = clock.tzinfo or self._zone_named(moment.zone or unit.zone, clock)
        if ends and moment.is_day and clock.date() < date.max:
            clock += timedelta(days=1)
        return moment._replace(clock=clock.replace(tzinfo=zone))

    def start_plan(self, moment: dates.Moment) -> int:
        """Later dates count from this one, and are on its clock unless they name their own."""
        self.zone = self.zone or moment.clock.tzinfo
        self.start_is_local = self.zone is None
        self.plan_start = self._since_epoch(moment)
        return self.plan_start

    def minute(self, moment: dates.Moment) -> Decimal:
        if self.plan_start is None:
            raise CellError(
                "this is a date, so the plan's start is needed: "
                f"give one like --plan-start '{moment.clock:%Y-%m-%d} 00:00'"
            )
        if moment.clock.tzinfo and self.start_is_local:
            raise CellError(
                "this time has a time zone and the plan's start has none; "
                "give the start one, or name the yard's with --timezone"
            )
        return Decimal(self._since_epoch(moment) - self.plan_start) / MINUTE

    def in_zone(self, moment: dates.Moment) -> datetime:
        """Where the clocks skip or repeat midnight, a day begins with its first moment."""
        clock = moment.clock.replace(tzinfo=moment.clock.tzinfo or self.zone or UTC)
        if not clocks_change_at(clock):
            return clock
        first, second = (clock.replace(fold=fold) for fold in (0, 1))
        if moment.between_days and (moment.is_day or first.timestamp() > second.timestamp()):
            return first.astimezone(UTC)
        raise CellError(
            f"{clock:%Y-%m-%d %H:%M} comes twice or never in {clock.tzinfo}, where the "
            f"clocks change then; add its offset: {with_offset(first)} before the change, "
            f"or {with_offset(second)} after it"
        )

    def _since_epoch(self, moment: dates.Moment) -> int:
        microseconds = (self.in_zone(moment) - EPOCH) // timedelta(microseconds=1)
        return microseconds * 1000 + moment.nanoseconds

    def _zone_named(self, name: str, local: datetime) -> tzinfo | None:
        if not name or re.fullmatch(LOCAL, name, re.IGNORECASE):
            return None
        if (offset := dates.read_offset(name)) is not None:
            if abs(offset) >= timedelta(days=1):
                raise CellError(f"{quote(name)} is not a real offset from UTC")
            return timezone(offset)
        if not re.fullmatch(ABBREVIATION, name.upper(), re.IGNORECASE):
            return find_zone(name)
        # EST is five hours behind UTC in New York, and was ten ahead in Brisbane.
        clocks = [local.replace(tzinfo=self.zone, fold=fold) for fold in (0, 1)]
        for clock in clocks:
            if str(clock.tzname()).upper() == name.upper():
                return timezone(clock.utcoffset() or timedelta())
        if name.upper() == str(self.zone):  # A few zones are named so, like CET.
            return None
        if not find_zone(str(self.zone)):
            raise CellError(
                f"{quote(name.upper())} may mean several zones; name the yard's with --timezone, "
                "or give an offset like UTC+10"
            )
        raise CellError(
            f"on {local:%Y-%m-%d} the clocks in {self.zone} are on {clocks[0].tzname()}, not "
            f"{quote(name.upper())}; write 'local', or an offset like UTC+10"
        )
