"""Quantity (kg) says the same as a Unit column that is full of kg, and is converted like one."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import numpy as np

from io_excel.reading.block import Block
from io_excel.reading.names import fold, quoted
from io_excel.reading.rows import Rows
from solvers.core.problems import Severity
from solvers.core.schema import Kind

UNIT = "Unit"


def apply_header_measures(rows: Rows, blocks: Sequence[Block], tables: Mapping[str, Rows]) -> None:
    """Only where a row's material is counted in another unit is there anything to do."""
    table = rows.table
    if not any(column.name == UNIT and not column.required for column in table.columns):
        return
    for part, block in enumerate(blocks):
        measures = {name: unit.measure for name, unit in block.units.items() if unit.measure}
        if not measures:
            continue
        own = _own_units(rows, tables)
        leading = next((name for name in measures if table.column(name).required), None)
        units = rows.column(UNIT)
        for row in np.flatnonzero(rows.spots.rows[:, 0] == part).tolist():
            counted_in = own[row]
            if leading and counted_in and not units[row] and _differ(counted_in, measures[leading]):
                units[row] = measures[leading]
                rows.values[UNIT] = units
            counted_in = units[row] or own[row]
            for name, measure in measures.items():
                if counted_in and rows.values[name][row] and _differ(counted_in, measure):
                    message = (
                        f"the header of {name} says {quoted(measure)}, but the number is read in "
                        f"this row's unit, {quoted(counted_in)}. Convert it if that is wrong."
                    )
                    rows.remark([row], name, message, "Other unit in the header", Severity.WARNING)


def _differ(one: str, other: str) -> bool:
    return fold(one).removesuffix("s") != fold(other).removesuffix("s")


def _own_units(rows: Rows, tables: Mapping[str, Rows]) -> list[str | None]:
    for column in rows.table.columns:
        for name, code in column.refers_to if column.kind is Kind.CODE else ():
            if name in tables and UNIT in tables[name].values:
                master = tables[name]
                units = dict(zip(master.column(code), master.values[UNIT], strict=True))
                return [units.get(cell) for cell in rows.column(column.name)]
    return [None] * len(rows.kept)
