"""One table as one sheet: header, widths, filter, frozen panes and print set-up."""

from __future__ import annotations

import datetime as dt
import heapq
import math
from collections.abc import Sequence

from openpyxl.comments import Comment
from openpyxl.styles import Alignment
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.worksheet import Worksheet

from io_excel.writing import look, number_formats
from io_excel.writing.draft import Draft, put, style_id
from io_excel.writing.fields import Field
from io_excel.writing.sheet_rows import LONGEST_TEXT, Body
from io_excel.writing.text_size import row_height, text_width
from io_excel.writing.wording import column_help_text
from solvers.core.problems import Refusal
from solvers.core.product import NAME

LAST_ROW = 1_048_576
MOST_ROWS = LAST_ROW - 1
NARROWEST, WIDEST = 9, 60
FILTER_BUTTON = 3
UPRIGHT_PAGE, WIDEST_PAGE = 125, 250
"""In characters. A wider table runs over several pages rather than shrink past reading."""


def add_table(
    draft: Draft,
    name: str,
    fields: Sequence[Field],
    tab: look.Tab,
    key_columns: int = 0,
    when_empty: str | None = None,
) -> Worksheet:
    sheet = draft.sheet(name, tab)
    rows = len(fields[0].values) if fields else 0
    if rows > MOST_ROWS:
        raise Refusal(f"{name} has {rows:,} rows; a sheet holds {MOST_ROWS:,}. Use fewer rows.")
    widths = [_width(name, field) for field in fields]
    for number, (field, width) in enumerate(zip(fields, widths, strict=True), 1):
        _add_header(sheet, number, field)
        sheet.column_dimensions[get_column_letter(number)].width = width
    sheet.row_dimensions[1].height = 21
    sheet.freeze_panes = f"{get_column_letter(key_columns + 1)}2"
    _set_up_printing(sheet, sum(widths), key_columns)
    if rows:
        wraps = [width >= (f.wrap_at or WIDEST) for f, width in zip(fields, widths, strict=True)]
        styles = [
            _styles(sheet, field, wrap, any(wraps))
            for field, wrap in zip(fields, wraps, strict=True)
        ]
        wrapped = [field for field, wrap in zip(fields, wraps, strict=True) if wrap]
        draft.fill(sheet, Body([field.values for field in fields], styles, _heights(wrapped)))
    elif when_empty is not None:
        put(sheet, 2, 1, when_empty).font = look.font(look.GREY)
        return sheet
    if fields:
        sheet.auto_filter.ref = f"A1:{get_column_letter(len(fields))}{rows + 1}"
    return sheet


def _add_header(sheet: Worksheet, number: int, field: Field) -> None:
    cell = put(sheet, 1, number, field.header)
    if isinstance(field.header, dt.date):
        cell.number_format = number_formats.DAY_AND_MONTH
    background, colour = field.heading.value
    cell.fill, cell.font = look.fill(background), look.font(colour, bold=True)
    # The indent keeps the end of a header clear of the filter button.
    cell.alignment = field.alignment() if field.is_text else Alignment("right", "center", indent=2)
    if field.declared is not None:
        text = column_help_text(field.declared)
        lines = sum(math.ceil(len(line) / 45) for line in text.splitlines())
        cell.comment = Comment(text, NAME, height=30 + 20 * lines, width=360)


def _styles(sheet: Worksheet, field: Field, wrap: bool, tall_rows: bool) -> list[int]:
    alignment = field.alignment(wrap, top=tall_rows)
    ids = {each: style_id(sheet, each, alignment) for each in dict.fromkeys(field.formats)}
    return [ids[each] for each in field.formats]


def _heights(wrapped: Sequence[Field]) -> list[float]:
    columns = [
        [row_height(str(value), field.wrap_at or WIDEST) for value in field.values]
        for field in wrapped
    ]
    return [max(row) for row in zip(*columns, strict=True)]


def _width(sheet_name: str, field: Field) -> float:
    """Wide enough that no number turns into ####."""
    texts = {value for value in field.values if isinstance(value, str)}
    longest = max(texts, key=len, default="")
    if len(longest) > LONGEST_TEXT:
        raise Refusal(
            f'{field.header} in {sheet_name} holds a text of {len(longest):,} characters ("'
            f'{longest[:20]}..."); a cell holds {LONGEST_TEXT:,}. Shorten it in the input.'
        )
    header = len("30 May" if isinstance(field.header, dt.date) else field.header)
    widths = [header * 1.05 + FILTER_BUTTON, NARROWEST, _number_width(field) + 1]
    widths += [text_width(text) + 2 for text in heapq.nlargest(20, texts, key=len)]
    return min(round(max(widths) + 1, 1), field.wrap_at or WIDEST)


def _number_width(field: Field) -> int:
    largest: dict[str, float] = {}
    for value, number_format in zip(field.values, field.formats, strict=True):
        if isinstance(value, float) and abs(value) >= largest.get(number_format, 0.0):
            largest[number_format] = abs(value)
    return max((_shown_length(*each) for each in largest.items()), default=0)


def _shown_length(number_format: str, value: float) -> int:
    if number_format.startswith("y"):
        return len(number_format)
    if number_format == number_formats.GENERAL:
        return len(f"{value:.10g}")
    number_format = number_format.partition(";")[0]
    value *= 100 if number_format.endswith("%") else 1
    return len(f"-{value:,.0f}.") + len(number_format.partition(".")[2].rstrip("#"))


def _set_up_printing(sheet: Worksheet, width: float, key_columns: int) -> None:
    sheet.print_title_rows = "1:1"
    if width <= UPRIGHT_PAGE:
        sheet.page_setup.orientation = "portrait"
    elif width > WIDEST_PAGE:
        sheet.sheet_properties.pageSetUpPr.fitToPage = False
        sheet.page_setup.scale = 55
        sheet.page_setup.pageOrder = "overThenDown"
        if key_columns:
            sheet.print_title_cols = f"A:{get_column_letter(key_columns)}"
