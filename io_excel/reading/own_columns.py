"""Columns that older workbooks may have had as their own, under what is now a declared name.

Such a workbook must still open. So a column that plainly holds something else stays the planner's
own, and a cell that only says "none" is a blank. Both get a warning.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from io_excel.reading.cells import Cell, ErrorCell, Row, cell_at, describe_cell, text_of
from io_excel.reading.header_units import header_unit
from io_excel.reading.headers import Header
from io_excel.reading.names import join_words, name_key, quoted
from io_excel.reading.read_log import ReadLog, TableOrigin
from io_excel.reading.remedies import choice_remedy
from io_excel.reading.suggestions import is_readable
from solvers.core.schema import Column, Fold, Kind, Table

_NOTHING = {"na", "none", "no", "nil", "null", "tbd", "tbc", "unknown", "unlimited", "nolimit"}
_UNIT_WORDS = ("unit", "units", "uom", "period", "in")


def says_nothing(column: Column, cell: Cell) -> bool:
    """Whether a cell that cannot be read only stands for a blank, as n/a does, or an ERP's 0."""
    text = text_of(cell)
    is_zero = text == "0" and (column.positive or column.kind is Kind.DATE)
    is_none = name_key(text) in _NOTHING or text == "?" or is_zero
    return column.may_be_own and is_none


def release_own_columns(
    table: Table,
    header: Header,
    rows: Sequence[Row],
    units: Mapping[int, str],
    origin: TableOrigin,
    log: ReadLog,
) -> None:
    """Take the planner's own columns out of the header's matches. `units` is the row under it."""
    lettered = {side.column.name for side in table.erp.sides if side.fold is Fold.GIVES}
    for column in (each for each in table.readable_columns if each.may_be_own):
        name = column.name
        if indexes := header.ambiguous.pop(name, []):
            both = join_words(quoted(header.texts[index]) for index in indexes)
            remedy = choice_remedy(origin, [header.labels[index] for index in indexes], name)
            why = f"{both} could each be {name}. {remedy}"
        elif name in header.columns:
            indexes = [index := header.columns[name]]
            text = f"{name} ({units[index]})" if index in units else header.texts[index]
            cells = [cell for row in rows if (cell := cell_at(row, index)) is not None]
            if not (misfit := _misfit(column, text, cells, header, name in lettered)):
                continue
            why = f"{misfit}. To have it read as {name}, correct that. {column.help}"
            del header.columns[name]
        else:
            continue
        header.declined.update(indexes)
        place = origin.at(header.number, indexes[0])
        log.problems.warn(place, f"this column is not used, since {why}")


def _misfit(
    column: Column, text: str, cells: Sequence[Cell], header: Header, is_strict: bool
) -> str:
    """Why the column under the header `text` is not the declared one, or "" if it may well be.

    Letters fit by chance, so for them `is_strict` allows no odd one.
    """
    unit = header_unit(column, text)
    if cells and (unit.error or (unit.warning and column.unit)):
        return f"the unit in {quoted(text)} cannot be converted"
    for other in header.unused_texts if cells else ():
        if name_key(other) in (name_key(column.name) + word for word in _UNIT_WORDS):
            return f"its unit stands apart, in {quoted(other)}"
    said = [c for c in dict.fromkeys(cells) if not isinstance(c, ErrorCell)]
    said = [cell for cell in said if not says_nothing(column, cell)]
    wrong = [cell for cell in said if not _fits(column, text_of(cell))]
    allowed = 0 if is_strict else len(said) // 2
    return f"it holds {describe_cell(wrong[0])}" if len(wrong) > allowed else ""


def _fits(column: Column, text: str) -> bool:
    """Whether the text is of the column's kind. A number out of range is a slip, and fits."""
    is_share = "%" in text and column.kind is not Kind.SHARE
    return not is_share and is_readable(column, text, ("Ambiguous", "Number out of range"))
