"""A list with two header rows, as SAP's MB52 prints it: a material's row, and then its lines."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from io_excel.reading.cells import Row, cell_at, text_of
from io_excel.reading.column_match import ColumnMatcher
from io_excel.reading.sheet import Joined, Merge, NumberedRows, Sheet
from io_excel.reading.sums import number_in
from io_excel.reading.total_words import total_name
from solvers.core.schema import Table

_SEARCHED = 12  # Rows.


def flattened(sheet: Sheet, tables: Sequence[Table]) -> Sheet:
    """The sheet with each parent's cells added to its lines, if it is such a list of a table."""
    rows = [row for _, row in sheet.head[:_SEARCHED]] if sheet.joined is None else []
    for position, (upper, lower, first) in enumerate(zip(rows, rows[1:], rows[2:], strict=False)):
        for table in tables if _is_all_words(upper) and _is_all_words(lower) else ():
            if (layout := _layout(table, upper, lower)) and _is_parent(first, upper, *layout):
                widths = (len(row) for _, row in sheet.head[position:])
                joined = Joined(max(widths), parents := dict[int, int]())
                start = sheet.head[position][0]
                stream = partial(_stream, sheet, start, upper, lower, layout, joined.width, parents)
                return replace(sheet, stream=stream, joined=joined)
    return sheet


def _is_all_words(row: Row) -> bool:
    cells = [cell for cell in row if cell is not None]
    return len(cells) > 1 and all(isinstance(c, str) and number_in(c) is None for c in cells)


def _layout(table: Table, upper: Row, lower: Row) -> tuple[int, list[int]] | None:
    """The index of a code that only the upper header has, and those of the lower one's amounts."""
    if not table.erp.headers:
        return None
    matcher = ColumnMatcher(table)
    above, below = (matcher.claims(list(map(text_of, row)), {}, ()) for row in (upper, lower))
    amounts = [claims[0].at for name, claims in below.items() if table.column(name).kind.is_numeric]
    lacking = [c for c in table.columns if c.required and not c.unless and c.name not in below]
    is_whole = any(table.column(n).required and table.column(n).kind.is_numeric for n in above)
    if is_whole or not amounts or not all(c.name in above or c.takes_only_code for c in lacking):
        return None
    codes = [above[c.name][0].at for c in lacking if c.name in above and not c.kind.is_numeric]
    return (codes[0], amounts) if codes else None


def _is_parent(row: Row, upper: Row, code: int, amounts: Sequence[int]) -> bool:
    """Whether the row has a code, stands under the upper header alone, and lacks an amount."""
    return (
        cell_at(row, code) is not None
        and all(cell is None or cell_at(upper, i) is not None for i, cell in enumerate(row))
        and any(number_in(cell_at(row, index)) is None for index in amounts)
        and not _is_total(row)
    )


def _is_total(row: Row) -> bool:
    return total_name(next(filter(None, row), None)) is not None


def _stream(
    sheet: Sheet,
    start: int,
    upper: Row,
    lower: Row,
    layout: tuple[int, list[int]],
    width: int,
    parents: dict[int, int],
    merges: list[Merge],
) -> NumberedRows:
    """Yield the rows with the parents' cells from column `width` on, and fill in `parents`."""
    parent: tuple[int, Row] | None = None
    for number, row in sheet.stream(merges):
        if number >= start and row == upper:
            continue
        if number > start and row != lower and _is_parent(row, upper, *layout):
            parent = number, row
            continue
        above = (start, upper) if row == lower else None if _is_total(row) else parent
        if above and len(row) <= width:
            parents[number] = above[0]
            row = (*row, *[None] * (width - len(row)), *above[1])
        yield number, row
