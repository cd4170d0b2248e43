"""Fit a table to the limits of a sheet. Input goes on in more sheets, and a report is thinned."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import pandas as pd

from io_excel.writing.fields import SheetField
from io_excel.writing.rows_xml import MAX_CELL_BYTES, value_xml
from solvers.core import file_limits
from solvers.core.report import ReportTable
from solvers.core.wording import day_name


def rows_that_fit(fields: Sequence[SheetField]) -> int:
    """How many of these columns' first rows one sheet holds, by rows, cells and bytes."""
    sizes = np.full(len(fields[0].values), MAX_CELL_BYTES * (len(fields) + 1))
    for values, _, codes in (field.distinct for field in fields):
        if str in map(type, values):
            texts = [len(value_xml(v).encode()) if isinstance(v, str) else 0 for v in values]
            sizes += np.array(texts)[codes]
    room = file_limits.MAX_PART_BYTES - file_limits.SMALL_PART  # The rest is for all but rows.
    return min(_most_rows(len(fields)), int(np.searchsorted(sizes.cumsum(), room, "right")))


def split_into_sheets(name: str, fields: Sequence[SheetField]) -> dict[str, Sequence[SheetField]]:
    """The columns of each sheet that a table takes, by the sheet's name. Most take one."""
    sheets: dict[str, Sequence[SheetField]] = {}
    title = name
    while fields and 0 < (rows := rows_that_fit(fields)) < len(fields[0].values):
        sheets[title] = [field.rows(slice(rows)) for field in fields]
        fields = [field.rows(slice(rows, None)) for field in fields]
        title = file_limits.continuation_name(name, len(sheets) + 1)
    return sheets | {title: fields}


def fitted(table: ReportTable) -> tuple[pd.DataFrame, str]:
    """A report's table as its sheet holds it, and a sentence on what is left out, if anything.

    Days across the top give way before rows do, so that every item is still there.
    """
    frame, labels = table.frame, table.before_days
    if table.folded:  # Hidden rows would be easy to miss, so a column marks them for the filter.
        marks = [None] * (len(frame) - table.folded) + ["yes"] * table.folded
        frame = frame.assign(**{"Too small to act on": marks})
    left_out = []
    # Half of the cells that may be read: a larger report is slow to write, and to open in Excel.
    cells = file_limits.MAX_CELLS // 2
    columns = max(labels + 1, cells // max(1, len(frame)))
    if columns < table.frame.shape[1]:
        left_out.append(f"the days from {day_name(frame.columns[columns])} on")
        frame = frame.iloc[:, :columns]
    if len(frame) > (rows := min(file_limits.MAX_ROWS - 1, cells // max(1, frame.shape[1]))):
        left_out.append(f"the last {len(frame) - rows:,} of its {len(frame):,} rows")
        frame = frame.iloc[:rows]
    omission = (
        f"This table is too large for a sheet, which leaves out {' and '.join(left_out)}. "
        "The window shows all of it."
    )
    return frame, omission if left_out else ""


def _most_rows(columns: int) -> int:
    """The rows that a sheet of so many columns may have under its header."""
    return min(file_limits.MAX_ROWS, file_limits.MAX_CELLS // columns) - 1
