"""Builds a workbook with openpyxl, but writes the XML of its tables' rows directly.

openpyxl's own cell writer is some twenty times slower, and rounds to 16 digits, so that a number
would not always read back as it was.
"""

from __future__ import annotations

import io
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import IO, Any
from xml.sax.saxutils import escape
from zipfile import ZIP_DEFLATED, ZipFile

from openpyxl import Workbook
from openpyxl.cell import Cell
from openpyxl.styles import Alignment
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.worksheet import Worksheet

from io_excel.writing import theme
from io_excel.writing.destination import atomic_write
from io_excel.writing.fields import Value, to_cell
from solvers.core.product import NAME, VERSION
from solvers.core.schema import Kind

LONGEST_TEXT = 32_767
_ROWS_AT_ONCE = 2_000
# What XML cannot hold is written as _x0007_, so a text that looks like that is escaped too.
_UNWRITABLE = re.compile(
    r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)"
)


@dataclass(frozen=True, eq=False)
class SheetRows:
    """The rows under a sheet's header, column by column."""

    values: Sequence[Sequence[Value]]
    styles: Sequence[Sequence[int]]
    heights: Sequence[float] = ()
    """The height of each row, where text is wrapped."""


def escape_text(text: str) -> str:
    """The text with what XML cannot hold written as _xHHHH_."""
    return _UNWRITABLE.sub(lambda found: f"_x{ord(found[0]):04X}_", text)


def insert_rows_xml(sheet: bytes, body: SheetRows) -> Iterator[bytes]:
    """Yield in pieces the XML of a sheet that holds only its header, with the rows put in."""
    top, end, rest = sheet.partition(b"</sheetData>")
    count = len(body.values[0])
    letters = [get_column_letter(number + 1) for number in range(len(body.values))]
    size = f'<dimension ref="A1:{letters[-1]}{count + 1}"'
    yield re.sub(rb'<dimension ref="[^"]*"', size.encode(), top, count=1)
    for first in range(0, count, _ROWS_AT_ONCE):
        part = slice(first, first + _ROWS_AT_ONCE)
        numbers = [str(row + 2) for row in range(count)[part]]
        columns = [
            _cells_xml(letter, numbers, values[part], styles[part])
            for letter, values, styles in zip(letters, body.values, body.styles, strict=True)
        ]
        heights = [f' ht="{height:g}"' for height in body.heights[part]] or [""] * len(numbers)
        rows = zip(numbers, heights, map("".join, zip(*columns, strict=True)), strict=True)
        yield "".join(f'<row r="{row}"{ht}>{cells}</row>' for row, ht, cells in rows).encode()
    yield end + rest


def _cells_xml(
    letter: str, rows: Sequence[str], values: Sequence[Value], styles: Sequence[int]
) -> list[str]:
    """The XML of each cell of the column `letter`, from its row number, value and style id."""
    return [
        f'<c r="{letter}{row}" s="{style}"{_value_xml(value)}</c>'
        for row, value, style in zip(rows, values, styles, strict=True)
    ]


@lru_cache(maxsize=4096, typed=True)
def _value_xml(value: Value) -> str:
    """The middle of a cell's XML: any type attribute, the opening tag's ">", and the value."""
    if value is None:
        return ">"
    if isinstance(value, str):
        # An inline string is never taken for a formula, whatever it starts with.
        text = escape(escape_text(value), {"\r": "&#13;"})
        return f' t="inlineStr"><is><t xml:space="preserve">{text}</t></is>'
    if isinstance(value, bool):
        return f' t="b"><v>{value:d}</v>'
    return f"><v>{repr(float(value) + 0.0).removesuffix('.0')}</v>"


class WorkbookBuilder:
    def __init__(self, title: str) -> None:
        self._workbook = Workbook()
        self._workbook.remove(self._workbook.active)
        self._workbook.properties.title = escape_text(title)
        self._workbook.properties.creator = f"{NAME} {VERSION}"
        self._workbook.security = None
        self._bodies: dict[Worksheet, SheetRows] = {}

    def add_sheet(self, name: str, tab: theme.Tab) -> Worksheet:
        """A new last sheet, set up to print one page wide."""
        if name.casefold() in map(str.casefold, self._workbook.sheetnames):
            raise ValueError(f"Two sheets are named {name}")
        sheet = self._workbook.create_sheet(name)
        sheet.sheet_properties.tabColor = f"FF{tab.value}"
        sheet.sheet_properties.pageSetUpPr.fitToPage = True
        sheet.page_setup.fitToHeight = 0
        sheet.page_setup.orientation = "landscape"
        sheet.page_setup.paperSize = sheet.PAPERSIZE_A4
        margins = sheet.page_margins
        margins.left = margins.right = margins.footer = margins.header = 0.4
        margins.top = margins.bottom = 0.75
        sheet.oddHeader.left.text, sheet.oddHeader.left.font = "&A", f"{theme.FONT_NAME},Bold"
        sheet.oddFooter.left.text = "&F"
        sheet.oddFooter.right.text = "Page &P of &N"
        return sheet

    def set_rows(self, sheet: Worksheet, body: SheetRows) -> None:
        """Set the rows that go under the sheet's header when it is saved."""
        self._bodies[sheet] = body

    def save(self, path: Path) -> None:
        """Write the workbook to `path`, replacing any old file only once the new one is whole."""
        with atomic_write(path) as file:
            self.write(file)

    def write(self, file: IO[bytes]) -> None:
        """Write the .xlsx to an open file: openpyxl's parts, with the tables' rows put in."""
        frame = io.BytesIO()
        self._workbook.save(frame)
        bodies = {sheet.path.lstrip("/"): body for sheet, body in self._bodies.items()}
        with ZipFile(frame) as parts, ZipFile(file, "w", ZIP_DEFLATED, compresslevel=3) as archive:
            for name in parts.namelist():
                xml = parts.read(name)
                with archive.open(name, "w") as part:
                    part.writelines(insert_rows_xml(xml, bodies[name]) if name in bodies else [xml])


def put_cell(sheet: Worksheet, row: int, column: int, value: Any, kind: Kind | None = None) -> Cell:
    """Write one cell, counted from 1. Text stays text, whatever it starts with."""
    content, number_format = to_cell(value, kind)
    cell = sheet.cell(row, column)
    if isinstance(content, str):
        cell.value = escape_text(content)[:LONGEST_TEXT]
        cell.data_type = "s"
        cell.quotePrefix = content.startswith(("=", "+", "-", "@"))
    elif content is not None:
        cell.value, cell.number_format = content, number_format
    return cell


def style_id(sheet: Worksheet, number_format: str, alignment: Alignment) -> int:
    """Register the style of a table's cell with the workbook, and return its index."""
    cell = Cell(sheet)
    cell.number_format, cell.alignment, cell.border = number_format, alignment, theme.UNDERLINED
    return int(cell.style_id)
