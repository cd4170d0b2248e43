"""A sheet that is read like a page, line by line: Summary and Help."""

from __future__ import annotations

from collections.abc import Container, Sequence
from typing import Any

from openpyxl.cell import Cell
from openpyxl.styles import Alignment
from openpyxl.utils import get_column_letter, quote_sheetname
from openpyxl.worksheet.hyperlink import Hyperlink
from openpyxl.worksheet.worksheet import Worksheet

from io_excel.writing import theme
from io_excel.writing.builder import put_cell
from io_excel.writing.theme import row_height
from solvers.core.schema import Kind


class PageWriter:
    def __init__(self, sheet: Worksheet, widths: Sequence[float]) -> None:
        """Set the columns' widths, hide the grid lines, and start above the first row."""
        self.sheet, self.widths, self.row = sheet, widths, 0
        sheet.sheet_view.showGridLines = False
        for number, width in enumerate(widths, 1):
            sheet.column_dimensions[get_column_letter(number)].width = width

    def title(self, text: str) -> None:
        """Add a row with the page's title in large bold type."""
        self.row += 1
        put_cell(self.sheet, self.row, 1, text).font = theme.font(theme.NAVY, 18, bold=True)
        self.sheet.row_dimensions[self.row].height = 30

    def paragraph(self, text: str, colour: str = theme.GREY) -> None:
        """Add a row of wrapped text across the whole page."""
        self.row += 1
        self.put_merged(1, text).font = theme.font(colour)

    def statement(self, text: str) -> None:
        """Add a row of wrapped text in bold type, across the whole page."""
        self.row += 1
        self.put_merged(1, text).font = theme.font(theme.NAVY, 12, bold=True)
        self.sheet.row_dimensions[self.row].height = 36

    def heading(
        self, texts: Sequence[str], right: Container[int] = (), fill: str = theme.NAVY
    ) -> None:
        """Add a band across the page, after an empty line. Columns in `right` align right."""
        self.row += 2
        self.sheet.row_dimensions[self.row].height = 20
        for index in range(len(self.widths)):
            text = texts[index] if index < len(texts) else None
            cell = put_cell(self.sheet, self.row, index + 1, text)
            cell.fill, cell.font = theme.fill(fill), theme.font("FFFFFF", bold=True)
            side = "right" if index in right else "left"
            cell.alignment = Alignment(side, "center", indent=int(side == "left"))

    def line(self, values: Sequence[Any], kind: Kind | None = None) -> list[Cell]:
        """Add a row with one value a column, and return its cells. Numbers are shown as `kind`."""
        self.row += 1
        cells = []
        for index, width in enumerate(self.widths):
            value = values[index] if index < len(values) else None
            cell = put_cell(self.sheet, self.row, index + 1, value, kind)
            is_text = isinstance(value, str)
            self._fit_row_height(str(value) if is_text else "", width)
            side = "left" if is_text else "right"
            cell.alignment = Alignment(side, "top", wrap_text=is_text, indent=int(is_text))
            cell.border = theme.UNDERLINED
            cells.append(cell)
        return cells

    def labelled(self, label: str, value: Any) -> None:
        """Add a row with a label, and a value that takes the rest of it."""
        self.line([label])
        self.put_merged(2, value)

    def link(self, cell: Cell, sheet_name: str) -> None:
        """Turn the cell into a link to the top of that sheet."""
        cell.hyperlink = Hyperlink(cell.coordinate, location=f"{quote_sheetname(sheet_name)}!A1")
        cell.font = theme.font(theme.SERIES_COLOURS[0], link=True)

    def put_merged(self, first: int, value: Any) -> Cell:
        """Write wrapped text in this row, merged from column `first` on, and fit its height."""
        cell = put_cell(self.sheet, self.row, first, value)
        cell.alignment = Alignment("left", "top", wrap_text=True, indent=int(first > 1))
        self.sheet.merge_cells(None, self.row, first, self.row, len(self.widths))
        self._fit_row_height(str(value), sum(self.widths[first - 1 :]))
        return cell

    def _fit_row_height(self, text: str, width: float) -> None:
        """Make the current row high enough for the text wrapped at `width`, and never lower."""
        row = self.sheet.row_dimensions[self.row]
        row.height = max(row.height or 0, row_height(text, width))
