"""A grid with its dates down the side, and a material or a product over each column."""

from __future__ import annotations

import datetime as dt
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from io_excel.reading.cells import Cell, Row, cell_at, is_dash, text_of
from io_excel.reading.locales import number_candidates
from io_excel.reading.names import name_key
from io_excel.reading.periods import grid_label, named_period
from io_excel.reading.suggestions import NEARLY, name_similarity
from io_excel.reading.total_words import total_name
from solvers.core.measures import is_known_unit
from solvers.core.schema import Kind, Table

_CORNERS = {"", "period", "week", "month", "datum", "tag", "woche", "kw", "monat"}


class SideGrid(NamedTuple):
    columns: dict[str, int]
    top: str
    """The declared column whose codes stand across the top."""
    across: dict[int, Cell]


def side_grid(
    table: Table, cells: Row, matched: Mapping[str, int], below: Sequence[Row]
) -> SideGrid | None:
    """The grid that these header cells open, of which some are `matched` to columns, or None."""
    if not (grid := table.grid) or grid.values in matched or not below:
        return None
    side = matched.get(grid.across, next(i for i, c in enumerate(below[-1]) if c is not None))
    if grid.across not in matched and name_key(text_of(cell_at(cells, side))) not in _CORNERS:
        return None
    columns = {name: index for name, index in matched.items() if index != side}
    columns[grid.across] = side
    lacking = [c for c in table.columns if c.required and c.name not in (*columns, grid.values)]
    kind = table.column(grid.across).kind
    dated = [
        row
        for row in below
        if grid_label(cell_at(row, side), kind) is not None or named_period(cell_at(row, side))
    ]
    # The header stands right over the first date, or over a row of units. A title stands higher.
    if any(isinstance(cell, dt.datetime) for cell in cells) or not _opens(below, dated, side):
        return None
    if [column.kind for column in lacking] != [Kind.CODE] or len(dated) * 2 < len(below):
        return None
    rest = [i for i, cell in enumerate(cells) if cell is not None and i not in columns.values()]
    across = {
        index: cells[index]
        for index in rest
        if index > side and total_name(cells[index]) != "" and _holds_amounts(dated, index)
    }
    # A list with headers that we do not know has such columns too, and must be asked about.
    likeness = [
        max(name_similarity(c, text_of(cells[i])) for c in (*lacking, table.column(grid.values)))
        for i in rest
    ]
    has_text = any(not _holds_amounts(dated, index) for index in rest)
    facts = {tuple(cell_at(row, index) for index in columns.values()) for row in dated}
    is_list = len(facts) < len(dated) or (has_text and len(across) < 2)
    if not across or is_list or max(likeness) >= (NEARLY if len(across) < 3 else 1):
        return None
    return SideGrid(columns, lacking[0].name, across)


def _opens(below: Sequence[Row], dated: Sequence[Row], side: int) -> bool:
    """Whether the first of the `dated` rows comes at once, or after a row of known units."""
    has_units = cell_at(below[0], side) is None and any(map(is_known_unit, map(text_of, below[0])))
    return bool(dated) and dated[0] in below[: 1 + has_units]


def _holds_amounts(rows: Sequence[Row], index: int) -> bool:
    """Whether at least half of the column's filled cells are no words."""
    cells = [row[index] for row in rows if cell_at(row, index) is not None]
    words = [c for c in cells if isinstance(c, str) and not (is_dash(c) or number_candidates(c))]
    return len(words) * 2 <= len(cells)


def code_and_unit(label: Cell) -> tuple[Cell, str | None]:
    """A label such as Malt (kg) as its code and its unit. Any other label is all code."""
    code, _, unit = text_of(label).replace("[", "(").rpartition("(")
    if code and unit.endswith((")", "]")) and is_known_unit(unit[:-1]):
        return code.strip(), unit[:-1]
    return label, None
