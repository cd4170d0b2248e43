"""Builds a workbook with openpyxl, and puts in its tables' rows as it saves it."""

from __future__ import annotations

import io
from collections.abc import Iterable
from concurrent.futures import Future, ThreadPoolExecutor
from pathlib import Path
from typing import IO, Any
from zipfile import ZIP_DEFLATED, ZipFile

from openpyxl import Workbook
from openpyxl.cell import Cell
from openpyxl.styles import Alignment
from openpyxl.worksheet.worksheet import Worksheet

from io_excel.writing import theme
from io_excel.writing.destination import atomic_write
from io_excel.writing.fields import to_cell
from io_excel.writing.plot_pictures import PlotPictures
from io_excel.writing.rows_xml import SheetRows, escape_text, insert_rows_xml
from solvers.core.file_limits import zip_excess
from solvers.core.problems import Refusal
from solvers.core.product import NAME, VERSION
from solvers.core.schema import Kind

LONGEST_TEXT = 32_767


class WorkbookBuilder:
    def __init__(self, title: str) -> None:
        self._workbook = Workbook()
        self._workbook.remove(self._workbook.active)
        self._workbook.properties.title = escape_text(title)
        self._workbook.properties.creator = f"{NAME} {VERSION}"
        self._workbook.security = None
        self._bodies: dict[Worksheet, SheetRows] = {}
        self.plot_pictures = PlotPictures()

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
        """Write the .xlsx to an open file: openpyxl's parts, with the tables' rows put in.

        Refuses a workbook that the reader would refuse.
        """
        frame = io.BytesIO()
        self._workbook.save(frame)
        bodies = {sheet.path.lstrip("/"): body for sheet, body in self._bodies.items()}
        with ZipFile(frame) as parts, ZipFile(file, "w", ZIP_DEFLATED, compresslevel=1) as archive:
            for name in parts.namelist():
                xml = parts.read(name)
                if name in bodies:
                    with archive.open(name, "w") as part:
                        _write_overlapped(part, insert_rows_xml(xml, bodies[name]))
                else:
                    for each, content in self.plot_pictures.parts_for(name, xml):
                        archive.writestr(each, content)
        if excess := zip_excess(file.tell(), [part.file_size for part in archive.infolist()]):
            raise Refusal(
                f"The workbook {excess}, so it could not be opened again. Plan fewer days, or "
                "split the input."
            )


def _write_overlapped(part: IO[bytes], pieces: Iterable[bytes]) -> None:
    """Compress each piece in a thread, which needs no GIL, while the next one is being made."""
    with ThreadPoolExecutor(1) as thread:
        writing: Future[int] | None = None
        for piece in pieces:
            if writing is not None:
                writing.result()
            writing = thread.submit(part.write, piece)
        if writing is not None:
            writing.result()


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
