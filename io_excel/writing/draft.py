"""A workbook in the making, and how it gets to disk."""

from __future__ import annotations

import io
from pathlib import Path
from typing import IO, Any
from zipfile import ZIP_DEFLATED, ZipFile

from openpyxl import Workbook
from openpyxl.cell import Cell
from openpyxl.styles import Alignment
from openpyxl.worksheet.worksheet import Worksheet

from io_excel.writing import look
from io_excel.writing.destination import atomic_write
from io_excel.writing.fields import cell_of
from io_excel.writing.sheet_rows import LONGEST_TEXT, Body, with_body, writable
from solvers.core.product import NAME, VERSION
from solvers.core.schema import Kind


class Draft:
    def __init__(self, title: str) -> None:
        self._workbook = Workbook()
        self._workbook.remove(self._workbook.active)
        self._workbook.properties.title = writable(title)
        self._workbook.properties.creator = f"{NAME} {VERSION}"
        self._workbook.security = None
        self._bodies: dict[Worksheet, Body] = {}

    def sheet(self, name: str, tab: look.Tab) -> Worksheet:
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
        sheet.oddHeader.left.text, sheet.oddHeader.left.font = "&A", f"{look.FONT_NAME},Bold"
        sheet.oddFooter.left.text = "&F"
        sheet.oddFooter.right.text = "Page &P of &N"
        return sheet

    def fill(self, sheet: Worksheet, body: Body) -> None:
        """The rows go under the sheet's header when it is saved."""
        self._bodies[sheet] = body

    def save(self, path: Path) -> None:
        with atomic_write(path) as file:
            self.write(file)

    def write(self, file: IO[bytes]) -> None:
        frame = io.BytesIO()
        self._workbook.save(frame)
        bodies = {sheet.path.lstrip("/"): body for sheet, body in self._bodies.items()}
        with ZipFile(frame) as parts, ZipFile(file, "w", ZIP_DEFLATED, compresslevel=3) as archive:
            for name in parts.namelist():
                xml = parts.read(name)
                with archive.open(name, "w") as part:
                    part.writelines(with_body(xml, bodies[name]) if name in bodies else [xml])


def put(sheet: Worksheet, row: int, column: int, value: Any, kind: Kind | None = None) -> Cell:
    """Write one cell, counted from 1. Text stays text, whatever it starts with."""
    content, number_format = cell_of(value, kind)
    cell = sheet.cell(row, column)
    if isinstance(content, str):
        cell.value = writable(content)[:LONGEST_TEXT]
        cell.data_type = "s"
        cell.quotePrefix = content.startswith(("=", "+", "-", "@"))
    elif content is not None:
        cell.value, cell.number_format = content, number_format
    return cell


def style_id(sheet: Worksheet, number_format: str, alignment: Alignment) -> int:
    cell = Cell(sheet)
    cell.number_format, cell.alignment, cell.border = number_format, alignment, look.UNDERLINED
    return int(cell.style_id)
