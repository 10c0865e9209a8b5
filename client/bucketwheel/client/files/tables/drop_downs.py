"""The lists that a workbook offers in its cells, as formulas by the cells that they serve."""

import re
from collections.abc import Sequence

from bucketwheel.client.defaults import rails_of, reclaimers_of
from bucketwheel.client.files.tables import layout
from bucketwheel.client.files.tables.cells import column_letter
from bucketwheel.client.files.tables.layout import Column, Layout
from bucketwheel.client.files.tables.units import Kind
from bucketwheel.v1.instance_pb2 import Instance

BY_KIND = {Kind.YES_NO: '"yes,no"', Kind.DIRECTION: '"right,left"'}
OBJECTIVES = '"makespan,vessel-delay"'
SPARE_ROWS = 500
LONGEST_LIST = 255  # Excel calls a workbook with a longer one damaged.
PLAIN_NAME = re.compile(r"\w[\w .-]*")


def setting_lists(settings: Sequence[Column]) -> dict[str, str]:
    lists = [OBJECTIVES if c.field == "objective" else BY_KIND.get(c.kind) for c in settings]
    return {f"B{row}": formula for row, formula in enumerate(lists, start=2) if formula}


def table_lists(columns: Sequence[Column], rows: int, instance: Instance) -> dict[str, str]:
    machines = [machine.id for machine in reclaimers_of(instance)]
    listed = any(rail.reclaimers for rail in instance.rails)
    by_field = {
        "pad": _spelt_out([pad for rail in rails_of(instance) for pad in rail.pads]),
        "vessel": _ids_on(layout.VESSELS, len(instance.vessels)),
        "reclaimer": _ids_on(layout.RECLAIMERS, len(machines)) if listed else _spelt_out(machines),
    }
    return {
        f"{column_letter(index)}2:{column_letter(index)}{rows + SPARE_ROWS}": formula
        for index, column in enumerate(columns)
        if (formula := by_field.get(column.field) or BY_KIND.get(column.kind))
    }


def _ids_on(sheet: Layout, rows: int) -> str:
    """A range, so that the list grows as the planner adds rows."""
    letter = column_letter([column.field for column in sheet.columns].index(sheet.key))
    return f"{sheet.title}!${letter}$2:${letter}${rows + SPARE_ROWS}"


def _spelt_out(names: Sequence[str]) -> str | None:
    formula = f'"{",".join(names)}"'
    fits = len(formula) <= LONGEST_LIST and all(map(PLAIN_NAME.fullmatch, names))
    return formula if fits else None
