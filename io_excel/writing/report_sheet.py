"""A table of the report as a sheet."""

from __future__ import annotations

import datetime as dt
from dataclasses import replace

from openpyxl.formatting.rule import ColorScaleRule, FormulaRule
from openpyxl.worksheet.worksheet import Worksheet

from io_excel.writing import look, number_formats
from io_excel.writing.draft import Draft
from io_excel.writing.fields import Field, cells_of
from io_excel.writing.table_sheet import MOST_ROWS, add_table
from solvers.core.report import ReportTable
from solvers.core.schema import Kind


def add_report_table(draft: Draft, table: ReportTable) -> Worksheet:
    """Rows past a sheet's last are left off; the Summary says so."""
    frame = table.frame.iloc[:MOST_ROWS]
    fields = [Field(name, *cells_of(cells, table.kinds.get(name))) for name, cells in frame.items()]
    days = [
        index
        for index, (name, dtype) in enumerate(frame.dtypes.items())
        if isinstance(name, dt.date) and dtype.kind in "fiu"
    ]
    # Days across the top are one quantity, so they share their decimals.
    if days:
        kind = table.kinds.get(frame.columns[days[0]], Kind.NUMBER)
        formats = number_formats.for_numbers(frame.iloc[:, days].to_numpy(dtype=float), kind)
        quiet = {each: number_formats.with_dash_for_zero(each) for each in set(formats.flat)}
        for index, column in zip(days, formats.T.tolist(), strict=True):
            fields[index] = replace(fields[index], formats=[quiet[each] for each in column])
    tab = look.Tab.ALERT if table.is_alert and len(frame) else look.Tab.RESULT
    sheet = add_table(draft, table.name, fields, tab, table.key_columns, table.when_empty)
    if days and len(frame):
        first = sheet.cell(1, days[0] + 1).column_letter
        last = sheet.cell(1, days[-1] + 1).column_letter
        below_zero = FormulaRule([f"{first}2<-{number_formats.NOISE:.9f}"], font=look.BELOW_ZERO)
        shades = ColorScaleRule("num", 0, "FFFFFF", end_type="num", end_value=1, end_color="7FAAE8")
        rule = shades if table.is_shaded else below_zero
        sheet.conditional_formatting.add(f"{first}2:{last}{len(frame) + 1}", rule)
    return sheet


def highlight_rows(sheet: Worksheet, rows: int, marked_in: str) -> None:
    """By a rule, so that the colour follows the mark when the sheet is sorted."""
    last = sheet.cell(1, sheet.max_column).column_letter
    rule = FormulaRule([f'${marked_in}2<>""'], fill=look.HIGHLIGHT)
    sheet.conditional_formatting.add(f"A2:{last}{rows + 1}", rule)
