"""A schedule as a list of jobs, and its minutes as clock times."""

import math
import re
from datetime import UTC, datetime, timedelta, tzinfo
from typing import Literal, NamedTuple

from bucketwheel.client.cargo import Kind, PassKey, carriers, tonnages
from bucketwheel.client.errors import InvalidInputError
from bucketwheel.client.zones import clocks_change_at, find_zone
from bucketwheel.v1.instance_pb2 import Instance
from bucketwheel.v1.schedule_pb2 import Move, Schedule

_NUMBER = r"-?\d+(?:\.\d+)?(?:e[-+]?\d+)?(?!\w|\.\d)"
_MOMENT = rf"{_NUMBER}(?! (?:m|min|t)\b)"
_NAME = r"""(?<!\w)(?:'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*")"""
_TIMES = re.compile(
    rf"{_NAME}"
    rf"|\b[Mm]inute (?P<moment>{_NUMBER})(?: to (?P<end>{_MOMENT}))?"
    rf"|(?:(?<=\buntil )|(?<=\bends at ))(?P<bare>{_MOMENT})"  # as older servers put it
    rf"|(?<![\w.,])(?P<span>{_NUMBER}) min\b"
)


class Job(NamedTuple):
    """One pass, or in a preemptive schedule one piece of a stockpile."""

    reclaimer: str
    stockpile: str
    pad: str
    start_time: float
    end_time: float
    start_position: float
    end_position: float
    vessel: str
    """The one that it loads or, for a delivery, that its stockpile is built for. Else empty."""
    kind: Kind = "stockpile"
    """A parcel that is the whole of a stockpile counts as that stockpile."""
    delivery: str = ""
    parcel: str = ""

    @property
    def key(self) -> PassKey:
        if self.kind == "stockpile":
            return self.stockpile
        return self.kind, self.delivery or self.parcel

    @property
    def name(self) -> str:
        return pass_name(self.stockpile, self.delivery, self.parcel * (self.kind == "parcel"))

    @property
    def direction(self) -> Literal["right", "left"]:
        """Right is towards higher positions."""
        return "left" if self.end_position < self.start_position else "right"


def pass_name(stockpile: str, delivery: str, parcel: str) -> str:
    """Such as "S1", "T7 to S1" or "P2 from G1"."""
    if delivery:
        return f"{delivery} to {stockpile}"
    return f"{parcel} from {stockpile}" if parcel else stockpile


def work_list(instance: Instance, schedule: Schedule) -> list[Job]:
    """Every pass, machine by machine and in the order of its route."""
    pads = {stockpile.id: stockpile.pad for stockpile in instance.stockpiles}
    pads.update((placement.stockpile, placement.pad) for placement in schedule.placements)
    vessels = carriers(instance)
    parcels = (parcel for vessel in instance.vessels for parcel in vessel.parcels)
    wholes = {parcel.stockpile: parcel.id for parcel in parcels if not parcel.HasField("tonnes")}

    def job(reclaimer: str, move: Move) -> Job:
        name = move.stockpile
        parcel = "" if move.delivery else move.parcel or wholes.get(name, "")
        is_part = parcel and name not in wholes
        return Job(
            reclaimer,
            name,
            pads.get(name, ""),
            move.start_time,
            move.end_time,
            move.start_position,
            move.end_position,
            vessels.get(("parcel", parcel) if is_part else name, ""),
            "delivery" if move.delivery else "parcel" if is_part else "stockpile",
            move.delivery,
            parcel,
        )

    return [
        job(route.reclaimer, move)
        for route in schedule.routes
        for move in route.moves
        if move.stockpile
    ]


def tonnes_of(instance: Instance, jobs: list[Job]) -> list[float | None]:
    """What each job reclaims or stacks, if that is given. A piece has its share."""
    given = tonnages(instance)
    lengths = {pile.id: pile.length for pile in instance.stockpiles}

    def tonnes(job: Job) -> float | None:
        if (whole := given.get(job.key)) is None or not instance.preemptive:
            return whole
        return whole * (abs(job.end_position - job.start_position) / lengths[job.stockpile])

    return [tonnes(job) for job in jobs]


class Sailing(NamedTuple):
    berth: str
    """Empty if the berths have no names."""
    sail_time: float | None
    """None if the schedule does not say: the vessel then sails as its last pass ends."""


def sailings_of(schedule: Schedule) -> dict[str, Sailing]:
    """By vessel, for those of which the schedule states a berth or a sailing."""
    return {
        each.vessel: Sailing(each.berth, each.sail_time if each.HasField("sail_time") else None)
        for each in schedule.loadings
        if each.berth or each.HasField("sail_time")
    }


def moment(instance: Instance, minute: float) -> datetime | None:
    """A minute of the plan as a date and time in UTC, to the second and with no zone attached.

    None if the instance has no plan_start, or the minute is beyond the calendar.
    """
    if not instance.HasField("plan_start"):
        return None
    try:
        return instance.plan_start.ToDatetime() + timedelta(seconds=round(minute * 60))
    except (OverflowError, ValueError):
        return None


def zone_of(instance: Instance) -> tzinfo:
    """The zone in which people read its clock times."""
    zone = find_zone(instance.time_zone) if instance.time_zone else UTC
    if zone is None:
        fault = f"unknown time zone {instance.time_zone[:60]!r}; use a name like Australia/Sydney"
        raise InvalidInputError.at("instance.time_zone", fault)
    return zone


def local_moment(instance: Instance, minute: float) -> datetime | None:
    """Like `moment`, but in the instance's zone, which is attached."""
    when = moment(instance, minute)
    try:
        return when and when.replace(tzinfo=UTC).astimezone(zone_of(instance))
    except OverflowError:
        return None


def minute_of(instance: Instance, when: datetime) -> float:
    """The plan's minute at a clock time, which is local unless it names a zone. Or a ValueError."""
    if not instance.HasField("plan_start"):
        raise ValueError("a clock time needs the yard's plan start; give that, or give minutes")
    if when.tzinfo is None:
        when = when.replace(tzinfo=zone_of(instance))
        if clocks_change_at(when):
            raise ValueError(
                f"{when:%Y-%m-%d %H:%M} comes twice or never in {when.tzinfo}, where the clocks "
                "change then; add its offset, like +10:00"
            )
    return (when - instance.plan_start.ToDatetime(UTC)) / timedelta(minutes=1)


def clock(instance: Instance, minute: float) -> str:
    """A minute as "Mon 04 Jan 06:30" (local) with a plan_start, and as "1,234.5" without."""
    # Half a minute is added because the format cuts the seconds off.
    when = local_moment(instance, minute + 0.5)
    return f"{when:%a %d %b %H:%M}" if when else figure(minute)


def zone_label(instance: Instance) -> str:
    """What `clock` counts in, for a heading: the zone's name, or "min" without a plan_start."""
    return (instance.time_zone or "UTC") if instance.HasField("plan_start") else "min"


def zoned_clock(instance: Instance, minute: float) -> str:
    """A minute for a sentence: "Mon 04 Jan 06:30 AEDT", or "minute 90" without a plan_start."""
    when = local_moment(instance, minute + 0.5)
    return f"{when:%a %d %b %H:%M %Z}" if when else f"minute {figure(minute)}"


def in_clock_time(instance: Instance, sentence: str) -> str:
    """A server's sentence with "minute 90" as a clock time, and "90 min" as "1 h 30 min".

    Quoted names stay as they are. Where rounding would make two different figures read the same,
    and so hide the fault that the sentence is about, they are given more finely.
    """
    found = list(_TIMES.finditer(sentence))
    moments = {text for match in found for text in match.group("moment", "end", "bare")}
    clocks = _clocks_apart(instance, {text for text in moments if text})
    spans = {match["span"]: duration(float(match["span"])) for match in found if match["span"]}
    if len(set(spans.values())) < len(spans):
        spans = {}

    def rewritten(match: re.Match[str]) -> str:
        if match["span"]:
            return spans.get(match["span"], match[0])
        texts = [text for text in match.group("moment", "end", "bare") if text]
        return " to ".join(clocks[text] for text in texts) if texts and clocks else match[0]

    return _TIMES.sub(rewritten, sentence)


def _clocks_apart(instance: Instance, minutes: set[str]) -> dict[str, str]:
    """A different clock time for each figure, or none at all if that cannot be had."""
    for form, half_unit in (("%a %d %b %H:%M %Z", 0.5), ("%a %d %b %H:%M:%S %Z", 0)):
        moments = {text: local_moment(instance, float(text) + half_unit) for text in minutes}
        clocks = {text: f"{when:{form}}" for text, when in moments.items() if when}
        if len(set(clocks.values())) == len(minutes):
            return clocks
    return {}


def duration(minutes: float) -> str:
    """Minutes as people say them: "1 d 15 h 53 min", and with seconds only below an hour."""
    if not math.isfinite(minutes):
        return f"{minutes:g} min"
    seconds = round(abs(minutes) * 60)
    if seconds >= 3600:
        seconds = 60 * round(abs(minutes))
    counts = (seconds // 86400, seconds // 3600 % 24, seconds // 60 % 60, seconds % 60)
    units = zip(counts, ("d", "h", "min", "s"), strict=True)
    words = " ".join(f"{count:,} {unit}" for count, unit in units if count)
    return ("-" if minutes < 0 else "") + words if words else "0 min"


def figure(value: float) -> str:
    """A number of minutes or metres to two decimals at most, as in "1,234.5"."""
    if not math.isfinite(value) or abs(value) >= 1e12:
        return f"{value:g}"
    return f"{value:z,.2f}".rstrip("0").rstrip(".")
