"""The flags of every command that reads an instance."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Annotated, Any

import typer

from bucketwheel.cli.flag_groups import takes_flags
from bucketwheel.cli.printing import complain
from bucketwheel.client.errors import InvalidInputError
from bucketwheel.client.files import Conventions, FileError
from bucketwheel.client.files.conventions import DEFAULT_MAX_FILE_MB, DateOrder, DecimalMark
from bucketwheel.client.files.reading import InstanceFile
from bucketwheel.client.files.summary import summary
from bucketwheel.client.files.table.settings import COLUMNS, flag
from bucketwheel.client.timetable import in_clock_time
from bucketwheel.client.zones import find_zone
from bucketwheel.v1.instance_pb2 import Instance

SETTINGS_PANEL = "Settings (these override the file's)"


def _setting(field: str, metavar: str) -> Any:
    help_text = COLUMNS[field].help
    return typer.Option(
        flag(field), metavar=metavar, help=help_text, rich_help_panel=SETTINGS_PANEL
    )


def _switch(field: str) -> Any:
    on, off = flag(field), flag(f"no_{field}")
    return typer.Option(f"{on}/{off}", help=COLUMNS[field].help, rich_help_panel=SETTINGS_PANEL)


def _convention(help_text: str, **more: Any) -> Any:
    return typer.Option(help=help_text, rich_help_panel="Reading the file", **more)


@dataclass(frozen=True, kw_only=True)
class InstanceOptions:
    name: Annotated[str | None, _setting("name", "TEXT")] = None
    pad_length: Annotated[float | None, _setting("pad_length", "M")] = None
    travel_speed: Annotated[float | None, _setting("travel_speed", "M/MIN")] = None
    reclaim_speed: Annotated[float | None, _setting("reclaim_speed", "M/MIN")] = None
    reclaim_rate_tph: Annotated[float | None, _setting("reclaim_rate_tph", "T/H")] = None
    safety_gap: Annotated[float | None, _setting("safety_gap", "M")] = None
    rail_overrun: Annotated[float | None, _setting("rail_overrun", "M")] = None
    position_step: Annotated[float | None, _setting("position_step", "M")] = None
    berths: Annotated[int | None, _setting("berths", "N")] = None
    objective: Annotated[str | None, _setting("objective", "NAME")] = None
    plan_start: Annotated[str | None, _setting("plan_start", "DATE")] = None
    timezone: Annotated[str | None, _setting("time_zone", "ZONE")] = None
    stack_step: Annotated[float | None, _setting("stack_step", "MIN")] = None
    stack_origin: Annotated[str | None, _setting("stack_origin", "TIME")] = None
    inbound_rate_tph: Annotated[float | None, _setting("inbound_rate_tph", "T/H")] = None
    stockpile_spacing: Annotated[float | None, _setting("stockpile_spacing", "M")] = None
    berth_turnaround: Annotated[float | None, _setting("berth_turnaround", "MIN")] = None
    berths_free_at: Annotated[list[str] | None, _setting("berths_free_at", "TIME")] = None
    shiploaders: Annotated[int | None, _setting("shiploaders", "N")] = None
    sailing_gap: Annotated[float | None, _setting("sailing_gap", "MIN")] = None
    other_sailings: Annotated[list[str] | None, _setting("other_sailings", "TIME")] = None
    fixed_order: Annotated[bool | None, _switch("fixed_order")] = None
    open_end: Annotated[bool | None, _switch("open_end")] = None
    preemptive: Annotated[bool | None, _switch("preemptive")] = None
    stack_by_clock: Annotated[bool | None, _switch("stack_by_clock")] = None
    ignore_travel: Annotated[bool | None, _switch("ignore_travel")] = None
    rail: Annotated[
        list[str] | None,
        typer.Option(
            metavar="RAIL",
            help="Pads and reclaimers, like A,B:R0,R1 (the default) or A,B:R0. Once a rail.",
            rich_help_panel=SETTINGS_PANEL,
        ),
    ] = None
    sheet: Annotated[str | None, _convention("The sheet that lists the stockpiles.")] = None
    encoding: Annotated[str | None, _convention("The text's encoding, like cp1250.")] = None
    decimal: Annotated[DecimalMark | None, _convention("The decimal mark.")] = None
    date_order: Annotated[DateOrder | None, _convention("How to read 03/04/2027.")] = None
    max_file_mb: Annotated[
        int, _convention("The size limit, packed or unpacked.", min=1, max=2048)
    ] = DEFAULT_MAX_FILE_MB

    @property
    def conventions(self) -> Conventions:
        return Conventions(**{key: getattr(self, key) for key in asdict(Conventions())})

    @contextmanager
    def open(
        self, path: Path, *, announce: bool = False, to_plan: bool = True
    ) -> Iterator[Instance]:
        """Read the instance. If a server refuses it in the block, say in which cells."""
        file = InstanceFile(path, self.conventions)
        settings = {k: v for k, v in asdict(self).items() if k in COLUMNS and v not in (None, [])}
        try:
            instance = file.read(settings, self.rail or ())
            if to_plan:
                file.leave_out_empty_vessels(instance)
        finally:
            # An ignored column is often the cause of a fault.
            for warning in file.warnings:
                complain("Warning", warning)
        if announce:
            complain("Read", summary(instance))
        try:
            yield instance
        except InvalidInputError as refusal:
            faults = [(file.locate(field), field, why) for field, why in refusal.violations]
            if not any(place for place, _, _ in faults):
                raise
            if not instance.time_zone or find_zone(instance.time_zone):
                faults = [(at, field, in_clock_time(instance, why)) for at, field, why in faults]
            lines = [
                f"{path}: {at}: {why}" if at else f"{field}: {why}" for at, field, why in faults
            ]
            raise FileError("\n".join(lines)) from refusal


takes_instance_options = takes_flags("instance_options", InstanceOptions)
