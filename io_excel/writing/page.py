"""A sheet that is read like a page, line by line: Summary and Help."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from openpyxl.cell import Cell
from openpyxl.styles import Alignment
from openpyxl.utils import get_column_letter, quote_sheetname
from openpyxl.worksheet.hyperlink import Hyperlink
from openpyxl.worksheet.worksheet import Worksheet

from io_excel.writing import look
from io_excel.writing.draft import put
from io_excel.writing.text_size import row_height
from solvers.core.schema import Kind


class Page:
    def __init__(self, sheet: Worksheet, widths: Sequence[float]) -> None:
        self.sheet, self.widths, self.row = sheet, widths, 0
        sheet.sheet_view.showGridLines = False
        for number, width in enumerate(widths, 1):
            sheet.column_dimensions[get_column_letter(number)].width = width

    def title(self, text: str) -> None:
        self.row += 1
        put(self.sheet, self.row, 1, text).font = look.font(look.NAVY, 18, bold=True)
        self.sheet.row_dimensions[self.row].height = 30

    def paragraph(self, text: str, colour: str = look.GREY) -> None:
        self.row += 1
        self._across(1, text).font = look.font(colour)

    def heading(self, texts: Sequence[str], right: range = range(0), fill: str = look.NAVY) -> None:
        """A band across the page, after an empty line. `right` marks the headers of numbers."""
        self.row += 2
        self.sheet.row_dimensions[self.row].height = 20
        for index in range(len(self.widths)):
            cell = put(
                self.sheet, self.row, index + 1, texts[index] if index < len(texts) else None
            )
            cell.fill, cell.font = look.fill(fill), look.font("FFFFFF", bold=True)
            side = "right" if index in right else "left"
            cell.alignment = Alignment(side, "center", indent=int(side == "left"))

    def line(self, values: Sequence[Any], kind: Kind | None = None) -> list[Cell]:
        """One value a column. Numbers are shown as `kind`."""
        self.row += 1
        cells = []
        for index, width in enumerate(self.widths):
            value = values[index] if index < len(values) else None
            cell = put(self.sheet, self.row, index + 1, value, kind)
            is_text = isinstance(value, str)
            self._make_room(str(value) if is_text else "", width)
            side = "left" if is_text else "right"
            cell.alignment = Alignment(side, "top", wrap_text=is_text, indent=int(is_text))
            cell.border = look.UNDERLINED
            cells.append(cell)
        return cells

    def fact(self, label: str, value: Any) -> None:
        """A label, and a value that takes the rest of the line."""
        self.line([label])
        self._across(2, value)

    def link(self, cell: Cell, sheet_name: str) -> None:
        cell.hyperlink = Hyperlink(cell.coordinate, location=f"{quote_sheetname(sheet_name)}!A1")
        cell.font = look.font(look.SERIES_COLOURS[0], link=True)

    def _across(self, first: int, value: Any) -> Cell:
        cell = put(self.sheet, self.row, first, value)
        cell.alignment = Alignment("left", "top", wrap_text=True, indent=int(first > 1))
        last = len(self.widths)
        self.sheet.merge_cells(None, self.row, first, self.row, last)
        self._make_room(str(value), sum(self.widths[first - 1 :]))
        return cell

    def _make_room(self, text: str, width: float) -> None:
        row = self.sheet.row_dimensions[self.row]
        row.height = max(row.height or 0, row_height(text, width))
