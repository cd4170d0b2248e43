"""A supplier's workbook: each purchase order on a sheet that prints as a document."""

from __future__ import annotations

import datetime
import io
from collections.abc import Sequence

from openpyxl.styles import Alignment
from openpyxl.worksheet.worksheet import Worksheet

from io_excel.writing import theme
from io_excel.writing.builder import WorkbookBuilder, put_cell
from io_excel.writing.page import PageWriter
from solvers.core.order_document import TITLE, WRAP_AT, Cell, Number, OrderDocument

DATE_FORMAT = "d mmm yyyy"
PADDING = 3
WIDEST_UPRIGHT = 135
"""In digits. Wider lines would print too small on an upright page."""
LABEL_COLUMNS = 2
"""A fact's label takes the first two columns, since Line alone is too narrow."""


def order_book(documents: Sequence[OrderDocument]) -> bytes:
    """The content of a workbook with one sheet for each document."""
    builder, content = WorkbookBuilder(TITLE), io.BytesIO()
    for document in documents:
        _fill(builder.add_sheet(f"Order {document.order_date}", theme.Tab.RESULT), document)
    builder.write(content)
    return content.getvalue()


def _fill(sheet: Worksheet, document: OrderDocument) -> None:
    widths = _widths(document)
    sheet.page_setup.orientation = "portrait" if sum(widths) <= WIDEST_UPRIGHT else "landscape"
    sheet.oddHeader.left.text = None
    page = PageWriter(sheet, widths)
    page.title(TITLE)
    page.row += 1
    for label, text in document.facts:
        page.row += 1
        cell = put_cell(sheet, page.row, 1, label)
        cell.font, cell.alignment = theme.font(theme.GREY), Alignment(vertical="top")
        page.put_merged(LABEL_COLUMNS + 1, text).font = theme.font(bold=label == "To")

    headers, columns = list(document.columns), list(document.columns.values())
    page.heading(headers, [at for at, cells in enumerate(columns) if not isinstance(cells[0], str)])
    sheet.print_title_rows = f"{page.row}:{page.row}"
    for row in zip(*columns, strict=True):
        cells = page.line([each.value if isinstance(each, Number) else each for each in row])
        for cell, content in zip(cells, row, strict=True):
            if not isinstance(content, str):
                cell.number_format = _number_format(content)

    page.row += 1
    under = headers.index("Value") + 1
    for label, total in document.totals:
        page.row += 1
        for column, value in ((under - 1, label), (under, total.value)):
            cell = put_cell(sheet, page.row, column, value)
            cell.font, cell.alignment = theme.font(bold=True), Alignment("right")
        cell.number_format = _number_format(total)


def _widths(document: OrderDocument) -> list[float]:
    """Each column's width. Long text wraps, but a number that does not fit would show as ####."""
    widths = []
    for header, cells in document.columns.items():
        totals = [total for _, total in document.totals] if header == "Value" else []
        widths.append(max(map(_width, [header, *cells, *totals])) + PADDING)
    return widths


def _width(content: Cell) -> float:
    if isinstance(content, Number):
        return len(f"{content.value:,.{content.decimals}f}")
    if isinstance(content, datetime.date):
        return len(DATE_FORMAT)
    return min(theme.text_width(content), WRAP_AT)


def _number_format(content: Number | datetime.date) -> str:
    if isinstance(content, Number):
        return f"#,##0.{'0' * content.decimals}".removesuffix(".")
    return DATE_FORMAT
