"""One table as one sheet: header, widths, filter, frozen panes and print set-up."""

from __future__ import annotations

import datetime as dt
import heapq
import math
from collections.abc import Sequence

import numpy as np
from openpyxl.comments import Comment
from openpyxl.formatting.rule import ColorScaleRule, FormulaRule
from openpyxl.styles import Alignment
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.worksheet import Worksheet

from io_excel.writing import number_formats, theme
from io_excel.writing.builder import LONGEST_TEXT, WorkbookBuilder, put_cell, style_id
from io_excel.writing.fields import SheetField, to_cells
from io_excel.writing.rows_xml import ColumnCells, SheetRows
from io_excel.writing.sheet_size import fitted, rows_that_fit
from io_excel.writing.theme import row_height, text_width
from io_excel.writing.wording import column_help_text
from solvers.core.problems import Refusal
from solvers.core.product import NAME
from solvers.core.report import ReportTable
from solvers.core.schema import Kind

NARROWEST, WIDEST = 9, 60
FILTER_BUTTON, BOLD_FACTOR = 3, 1.05  # What a header takes beyond its letters.
MEASURED_TEXTS = 20  # Only the longest are measured, for speed.
NOTE_LINE_LENGTH = 45  # Characters in a line of a header's note.
UPRIGHT_PAGE, WIDEST_PAGE = 125, 250
"""The widest tables, in characters, that are printed upright and on one page across.

A wider table runs over several pages rather than shrink past reading.
"""


def add_table(
    builder: WorkbookBuilder,
    name: str,
    fields: Sequence[SheetField],
    tab: theme.Tab,
    key_columns: int = 0,
    when_empty: str | None = None,
) -> Worksheet:
    """Add a sheet for these columns, and freeze its header and first `key_columns`."""
    sheet = builder.add_sheet(name, tab)
    rows = len(fields[0].values) if fields else 0
    if rows and rows > (most := rows_that_fit(fields)):
        raise Refusal(f"{name} has {rows:,} rows; a sheet holds {most:,}. Use fewer rows.")
    widths = [_column_width(name, field) for field in fields]
    for number, (field, width) in enumerate(zip(fields, widths, strict=True), 1):
        _add_header(sheet, number, field)
        sheet.column_dimensions[get_column_letter(number)].width = width
    sheet.row_dimensions[1].height = 21
    sheet.freeze_panes = f"{get_column_letter(key_columns + 1)}2"
    _set_up_printing(sheet, sum(widths), key_columns)
    if rows:
        wrapped = [f for f, w in zip(fields, widths, strict=True) if w >= (f.wrap_at or WIDEST)]
        columns = [_styled_cells(sheet, field, field in wrapped, bool(wrapped)) for field in fields]
        builder.set_rows(sheet, SheetRows(columns, _row_heights(wrapped)))
    elif when_empty is not None:
        put_cell(sheet, 2, 1, when_empty).font = theme.font(theme.GREY)
        return sheet
    if fields:
        sheet.auto_filter.ref = f"A1:{get_column_letter(len(fields))}{rows + 1}"
    return sheet


def _add_header(sheet: Worksheet, number: int, field: SheetField) -> None:
    """Write the styled header of column `number`, with a declared column's help as a comment."""
    cell = put_cell(sheet, 1, number, field.header)
    if isinstance(field.header, dt.date):
        cell.number_format = number_formats.DAY_AND_MONTH
    background, colour = field.heading.value
    cell.fill, cell.font = theme.fill(background), theme.font(colour, bold=True)
    # The indent keeps the end of a header clear of the filter button.
    cell.alignment = field.alignment() if field.is_text else Alignment("right", "center", indent=2)
    if field.declared is not None:
        text = column_help_text(field.declared)
        lines = sum(math.ceil(len(line) / NOTE_LINE_LENGTH) for line in text.splitlines())
        cell.comment = Comment(text, NAME, height=30 + 20 * lines, width=360)


def _styled_cells(sheet: Worksheet, field: SheetField, wrap: bool, tall_rows: bool) -> ColumnCells:
    """The column's cells with their style ids, registering each style with the workbook."""
    alignment, (values, formats, codes) = field.alignment(wrap, top=tall_rows), field.distinct
    ids = {each: style_id(sheet, each, alignment) for each in dict.fromkeys(formats)}
    return ColumnCells(values, [ids[each] for each in formats], codes)


def _row_heights(wrapped: Sequence[SheetField]) -> list[float]:
    """Each row's height in points: the most that any of the wrapped columns needs."""
    columns = [
        np.array([row_height(str(value), field.wrap_at or WIDEST) for value in values])[codes]
        for field in wrapped
        for values, _, codes in [field.distinct]
    ]
    return list(np.max(columns, axis=0).tolist()) if columns else []


def _column_width(sheet_name: str, field: SheetField) -> float:
    """A width in digits at which no number turns into ####. Refuses a text too long for a cell."""
    texts = {value for value in field.distinct[0] if isinstance(value, str)}
    longest = max(texts, key=len, default="")
    if len(longest) > LONGEST_TEXT:
        raise Refusal(
            f'{field.header} in {sheet_name} holds a text of {len(longest):,} characters ("'
            f'{longest[:20]}..."); a cell holds {LONGEST_TEXT:,}. Shorten it in the input.'
        )
    header = len("30 May" if isinstance(field.header, dt.date) else field.header)
    widths = [header * BOLD_FACTOR + FILTER_BUTTON, NARROWEST, _widest_number(field) + 1]
    widths += [text_width(text) + 2 for text in heapq.nlargest(MEASURED_TEXTS, texts, key=len)]
    return min(round(max(widths) + 1, 1), field.wrap_at or WIDEST)


def _widest_number(field: SheetField) -> int:
    """The length in characters of the column's longest formatted number, or 0 with none."""
    largest: dict[str, float] = {}
    for value, number_format in zip(*field.distinct[:2], strict=True):
        if isinstance(value, float) and abs(value) >= largest.get(number_format, 0.0):
            largest[number_format] = abs(value)
    return max((_formatted_length(*each) for each in largest.items()), default=0)


def _formatted_length(number_format: str, value: float) -> int:
    """About how many characters the value takes in that Excel format."""
    if number_format.startswith("y"):
        return len(number_format)
    if number_format == number_formats.GENERAL:
        return len(f"{value:.10g}")
    number_format = number_format.partition(";")[0]
    value *= 100 if number_format.endswith("%") else 1
    return len(f"-{value:,.0f}.") + len(number_format.partition(".")[2].rstrip("#"))


def _set_up_printing(sheet: Worksheet, width: float, key_columns: int) -> None:
    """Repeat the header on each page. Print a narrow table upright, a very wide one on several."""
    sheet.print_title_rows = "1:1"
    if width <= UPRIGHT_PAGE:
        sheet.page_setup.orientation = "portrait"
    elif width > WIDEST_PAGE:
        sheet.sheet_properties.pageSetUpPr.fitToPage = False
        sheet.page_setup.scale = 55
        sheet.page_setup.pageOrder = "overThenDown"
        if key_columns:
            sheet.print_title_cols = f"A:{get_column_letter(key_columns)}"


def add_report_table(builder: WorkbookBuilder, table: ReportTable) -> Worksheet:
    """Add a report's table as a sheet. One that is too large is thinned, and says so."""
    frame, omission = fitted(table)
    fields = [SheetField(n, *to_cells(cells, table.kinds.get(n))) for n, cells in frame.items()]
    fields = with_all_decimals(fields, table.in_full)
    days = [
        index
        for index, (name, dtype) in enumerate(frame.dtypes.items())
        if isinstance(name, dt.date) and dtype.kind in "fiu"
    ]
    # Days across the top are one quantity, so they share their decimals.
    if days:
        kind = table.kinds.get(frame.columns[days[0]], Kind.NUMBER)
        numbers = [np.array(fields[index].distinct[0], float) for index in days]
        formats = number_formats.for_numbers(np.concatenate(numbers), kind)
        dashed = {each: f'{each};-{each};"–"' for each in set(formats)}  # A dash for zero.
        columns = np.split(formats, np.cumsum(list(map(len, numbers)))[:-1])
        for index, column in zip(days, columns, strict=True):
            fields[index] = fields[index].with_formats([dashed[each] for each in column.tolist()])
    tab = theme.Tab.ALERT if table.is_alert and len(frame) else theme.Tab.RESULT
    sheet = add_table(builder, table.name, fields, tab, table.key_columns, table.when_empty)
    if omission:
        _tell_omission(sheet, len(fields) + 1, omission)
    if days and len(frame):
        first = sheet.cell(1, days[0] + 1).column_letter
        last = sheet.cell(1, days[-1] + 1).column_letter
        below_zero = FormulaRule([f"{first}2<-{number_formats.NOISE:.9f}"], font=theme.BELOW_ZERO)
        shades = ColorScaleRule("num", 0, "FFFFFF", end_type="num", end_value=1, end_color="7FAAE8")
        rule = shades if table.is_shaded else below_zero
        sheet.conditional_formatting.add(f"{first}2:{last}{len(frame) + 1}", rule)
    return sheet


def _tell_omission(sheet: Worksheet, column: int, omission: str) -> None:
    """Say what is left out: after the last header, and in a note that stays in view."""
    put_cell(sheet, 1, column, omission).font = theme.font(theme.RED, bold=True)
    sheet.cell(1, 1).comment = Comment(omission, NAME, height=110, width=360)


def with_all_decimals(fields: Sequence[SheetField], headers: Sequence[str]) -> list[SheetField]:
    """The fields, with no decimal hidden in those that have these headers."""
    return [
        field.with_formats([number_formats.IN_FULL] * len(field.distinct[0]))
        if field.header in headers
        else field
        for field in fields
    ]


def highlight_rows(sheet: Worksheet, rows: int, marked_in: str) -> None:
    """Colour rows with a mark in column `marked_in`, by a rule so that it survives sorting."""
    last = sheet.cell(1, sheet.max_column).column_letter
    rule = FormulaRule([f'${marked_in}2<>""'], fill=theme.HIGHLIGHT)
    sheet.conditional_formatting.add(f"A2:{last}{rows + 1}", rule)
