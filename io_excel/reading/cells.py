"""What a cell can hold, whatever the format of its file."""

from __future__ import annotations

import datetime as dt
import re
from collections.abc import Sequence
from dataclasses import dataclass
from operator import itemgetter
from typing import Any, TypeAlias

from io_excel.reading.names import clean_text, quoted

EPOCH_1900, EPOCH_1904 = dt.datetime(1899, 12, 30), dt.datetime(1904, 1, 1)
DASHES = frozenset(("-", "--", "\u2010", "\u2011", "\u2012", "\u2013", "\u2014", "\u2212"))
_ERROR = re.compile(
    r"#(N/A|NV|N/B|N/D|(REF|VALUE|DIV/0|NULL|NUM|SPILL|CALC|WERT|BEZUG|ZAHL|VALEUR)!|NAME\?|##+)"
)


@dataclass(frozen=True)
class ErrorCell:
    """A cell whose value is not known. It is an error only where the value is needed."""

    text: str
    found: str
    remedy: str
    group: str


@dataclass(frozen=True)
class Formatted:
    """A value whose format says more than its number: 20%, 000417 or TRUE."""

    value: float | bool
    text: str


Cell: TypeAlias = str | float | dt.datetime | dt.time | dt.timedelta | Formatted | ErrorCell | None
Row: TypeAlias = tuple[Cell, ...]
"""A row's cells from column A to its last value, or in a CSV file to its last field."""

TRUE, FALSE = Formatted(True, "TRUE"), Formatted(False, "FALSE")
NEVER_CALCULATED = ErrorCell(
    "",
    "a formula that was never calculated",
    "Open the file in Excel or LibreOffice, recalculate and save it, or enter the value.",
    "Formula without a value",
)


def formula_error(text: str) -> ErrorCell:
    """The cell for a formula's error, such as #N/A, with its remedy."""
    remedy = "Mend the formula, or enter the value."
    return ErrorCell(text, f"the error {text}", remedy, "Error cell")


def percentage(share: float) -> Formatted:
    """The cell for a share that is formatted as a percentage: 0.25, shown as 25%."""
    return Formatted(share, f"{share * 100:.12g}%")


def text_cell(text: str) -> str | None:
    """The text, or None where it is only visible or invisible spaces."""
    return text if text.strip() and (text.isascii() or clean_text(text)) else None


def shown_cell(text: str) -> Cell:
    """The cell of a format that stores only what is shown: an error such as #N/A, or text."""
    return formula_error(text.strip()) if _ERROR.fullmatch(text.strip()) else text_cell(text)


def shown_number(number: float, text: str) -> Cell:
    """The cell for a number that is shown as `text`, which keeps any leading zeros."""
    is_padded = len(text) > 1 and text[0] == "0" and text.isdecimal() and float(text) == number
    return Formatted(number, text) if is_padded else number


def serial_to_datetime(serial: float, epoch: dt.datetime) -> dt.datetime:
    """Days since `epoch` as a time, to the second: midnight is often stored a hair before it."""
    return epoch + dt.timedelta(seconds=round(serial * 86_400))


def trim_trailing_blanks(cells: list[Cell]) -> Row:
    """The cells as a row without the blanks at its end, which are also popped from the list."""
    while cells and cells[-1] is None:
        cells.pop()
    return tuple(cells)


def cell_at(row: Row, index: int) -> Cell:
    """The row's cell in column `index`, or None past its end."""
    return row[index] if index < len(row) else None


def column_cells(rows: Sequence[Row], index: int) -> list[Cell]:
    """Each row's cell in column `index`, with None where the row is too short."""
    try:
        return list(map(itemgetter(index), rows))
    except IndexError:
        return [row[index] if index < len(row) else None for row in rows]


def is_dash(cell: Cell) -> bool:
    """Whether the cell is a lone dash, perhaps with the currency sign of an accounting format."""
    return isinstance(cell, str) and cell.strip().strip("€$£¥ \u00a0") in DASHES


def text_of(cell: Cell) -> str:
    """The cell much as the planner sees it."""
    if cell is None:
        return ""
    if isinstance(cell, str):
        return clean_text(cell)
    if isinstance(cell, float):
        return f"{cell:.15g}"
    if isinstance(cell, Formatted | ErrorCell):
        return cell.text
    if isinstance(cell, dt.datetime):
        return cell.isoformat(" ").removesuffix(" 00:00:00")
    return str(cell)


def describe_cell(cell: Cell) -> str:
    """The cell as a message names it: text in quotes, and anything else by what it is."""
    if isinstance(cell, str):
        return quoted(cell)
    if isinstance(cell, ErrorCell):
        return cell.found
    if isinstance(cell, dt.datetime):
        return f"the date {text_of(cell)}"
    return f"the time {cell}" if isinstance(cell, dt.time | dt.timedelta) else text_of(cell)


def export_value(cell: Cell) -> Any:
    """The plain value that an export writes back for a cell of an undeclared column."""
    if isinstance(cell, Formatted):
        return cell.value if isinstance(cell.value, bool) or "%" in cell.text else cell.text
    return cell.text or None if isinstance(cell, ErrorCell) else cell


def column_letters(index: int) -> str:
    """The letters of a column, counted from 0 for A."""
    before, last = divmod(index, 26)
    return (column_letters(before - 1) if before else "") + chr(65 + last)


def address(row: int, index: int) -> str:
    """A cell's address, such as B7, from the sheet's row number and a column counted from 0."""
    return f"{column_letters(index)}{row}"
