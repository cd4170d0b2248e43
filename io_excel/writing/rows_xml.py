"""The XML of a table's rows.

openpyxl's own cell writer is far slower, and rounds to 16 digits, so that a number would not
always read back as it was.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from xml.sax.saxutils import escape

import numpy as np
from openpyxl.utils import get_column_letter

from io_excel.writing.fields import Value

_CELLS_AT_ONCE = 100_000
MAX_ADDRESSED_CELLS = 100_000
"""A larger sheet leaves out its cells' optional addresses, which are most of its packed size."""
MAX_CELL_BYTES = 50
"""The XML of a cell without an address, if it holds a number. A text comes on top."""
# What XML cannot hold is written as _x0007_, so a text that looks like that is escaped too.
_UNWRITABLE = re.compile(
    r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)"
)


@dataclass(frozen=True, eq=False)
class ColumnCells:
    """A column's distinct cells, as values with style ids, and which of them each row holds."""

    values: Sequence[Value]
    styles: Sequence[int]
    codes: np.ndarray


@dataclass(frozen=True, eq=False)
class SheetRows:
    """The rows under a sheet's header, column by column."""

    columns: Sequence[ColumnCells]
    heights: Sequence[float] = ()
    """The height of each row, where text is wrapped."""


def escape_text(text: str) -> str:
    """The text with what XML cannot hold written as _xHHHH_."""
    return _UNWRITABLE.sub(lambda found: f"_x{ord(found[0]):04X}_", text)


def insert_rows_xml(sheet: bytes, body: SheetRows) -> Iterator[bytes]:
    """Yield in pieces the XML of a sheet that holds only its header, with the rows put in."""
    top, end, rest = sheet.partition(b"</sheetData>")
    count, width = len(body.columns[0].codes), len(body.columns)
    size = f'<dimension ref="A1:{get_column_letter(width)}{count + 1}"'
    yield re.sub(rb'<dimension ref="[^"]*"', size.encode(), top, count=1)
    has_addresses = count * width <= MAX_ADDRESSED_CELLS
    cells = [_cells_xml(column, "" if has_addresses else "<c") for column in body.columns]
    step = max(1, _CELLS_AT_ONCE // width)
    for first in range(0, count, step):
        part = slice(first, first + step)
        numbers = range(2, count + 2)[part]
        heights = [f' ht="{height:g}"' for height in body.heights[part]] or [""] * len(numbers)
        pieces = np.empty((len(numbers), width + 2), object)
        pieces[:, 0] = [f'<row r="{row}"{ht}>' for row, ht in zip(numbers, heights, strict=True)]
        pieces[:, -1] = "</row>"
        for at, (xml, column) in enumerate(zip(cells, body.columns, strict=True), 1):
            pieces[:, at] = xml[column.codes[part]]
            if has_addresses:
                start, rests = f'<c r="{get_column_letter(at)}', pieces[:, at].tolist()
                pieces[:, at] = [f'{start}{n}"{x}' for n, x in zip(numbers, rests, strict=True)]
        yield "".join(pieces.ravel().tolist()).encode()
    yield end + rest


def _cells_xml(column: ColumnCells, start: str) -> np.ndarray:
    """The XML of each of the column's distinct cells from its style on, with `start` before it."""
    cells = zip(column.values, column.styles, strict=True)
    return np.array(
        [f'{start} s="{style}"{value_xml(value)}</c>' for value, style in cells], object
    )


def value_xml(value: Value) -> str:
    """The middle of a cell's XML: any type attribute, the opening tag's ">", and the value."""
    if value is None:
        return ">"
    if isinstance(value, str):
        # An inline string is never taken for a formula, whatever it starts with.
        text = escape(escape_text(value), {"\r": "&#13;"})
        space = "" if text.split(" ") == text.split() else ' xml:space="preserve"'
        return f' t="inlineStr"><is><t{space}>{text}</t></is>'
    if isinstance(value, bool):
        return f' t="b"><v>{value:d}</v>'
    return f"><v>{repr(float(value) + 0.0).removesuffix('.0')}</v>"
