"""The plan's own sheets, with the planner's notes on the rows that have not changed."""

from __future__ import annotations

from collections import defaultdict, deque
from collections.abc import Sequence
from typing import Any

import pandas as pd

from io_excel.writing.export_data import ExportData
from io_excel.writing.fields import Field
from io_excel.writing.input_sheets import input_fields
from solvers.core.book import typed_frame
from solvers.core.plan import round_significant
from solvers.core.schema import Table

NEW_ROW = -1


def plan_fields(exported: ExportData, table: Table) -> list[Field]:
    defining = exported.plan_tables.get(table.name, pd.DataFrame())
    reported = {each.name: each.frame for each in exported.report.tables}
    frame = reported.get(table.name, defining)
    extras = exported.book.extras.get(table.name)
    if extras is not None:
        old_rows = _unchanged_rows(
            typed_frame(table, frame.reindex(columns=defining.columns)),
            exported.book.table(table.name)[list(defining.columns)],
        )
        extras = extras.astype(object).reindex(old_rows)
    return input_fields(table, frame, extras)


def _unchanged_rows(new: pd.DataFrame, old: pd.DataFrame) -> list[int]:
    """For each new row, the position of an old row that says the same. Each is used once.

    A cell that the planner left blank, for the model to work out, matches anything.
    """
    waiting: dict[tuple[Any, ...], deque[int]] = defaultdict(deque)
    for position, row in enumerate(_rows(old)):
        waiting[row].append(position)
    blanks = sorted({tuple(cell is None for cell in row) for row in waiting}, key=_fullest_first)
    positions = []
    for row in _rows(new):
        readings = (
            tuple(None if blank else cell for cell, blank in zip(row, pattern, strict=True))
            for pattern in blanks
        )
        found = next(filter(None, map(waiting.get, readings)), None)
        positions.append(found.popleft() if found else NEW_ROW)
    return positions


def _fullest_first(blanks: Sequence[bool]) -> tuple[int, Sequence[bool]]:
    return sum(blanks), blanks


def _rows(frame: pd.DataFrame) -> list[tuple[Any, ...]]:
    cells = frame.astype(object).where(frame.notna(), None)
    return [
        tuple(round_significant(cell) if isinstance(cell, float) else cell for cell in row)
        for row in cells.itertuples(index=False, name=None)
    ]
