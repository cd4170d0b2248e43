"""The sheets that are read again, Settings and the declared tables, with data validation."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import pandas as pd
from openpyxl.utils import get_column_letter, quote_sheetname
from openpyxl.worksheet.datavalidation import DataValidation

from io_excel.writing import number_formats, theme
from io_excel.writing.builder import WorkbookBuilder
from io_excel.writing.fields import SheetField, text_field, to_cell, to_cells
from io_excel.writing.sheet_size import split_into_sheets
from io_excel.writing.table_sheet import add_table
from io_excel.writing.theme import HeaderStyle
from io_excel.writing.wording import allowed_text, blank_text
from solvers.core.book import Book
from solvers.core.file_limits import MAX_ROWS
from solvers.core.schema import SETTINGS, Column, Kind, Schema, Table

ROOM_TO_TYPE = 18
_MODEL = Column("Model", Kind.TEXT, "Which kind of plan this workbook is for.", required=True)
Layout = Mapping[str, Sequence[SheetField]]
"""The columns of each input sheet, in order."""

LONGEST_LIST, LONGEST_TITLE, LONGEST_MESSAGE = 255, 32, 225


def input_fields(
    table: Table, frame: pd.DataFrame, extras: pd.DataFrame | None
) -> list[SheetField]:
    """The sheet columns for a frame and its extras. None is added: presence has a meaning."""
    declared = {column.name: column for column in table.columns}
    if not len(frame):
        names = [name for name, column in declared.items() if column.required or name in frame]
        frame = frame.reindex(columns=[*names, *(name for name in frame if name not in declared)])
    fields = []
    for name, values in frame.items():
        if (column := declared.get(name)) is None:
            fields.append(SheetField(name, *to_cells(values), HeaderStyle.DERIVED))
        else:
            cells = to_cells(values, column.kind, editable=not column.derived)
            fields.append(SheetField(name, *cells, _header_style(column), column))
    for name, values in () if extras is None else extras.items():
        header = extra_header(str(name), table, frame)
        cells = to_cells(values, editable=True)
        fields.append(SheetField(header, *cells, HeaderStyle.PLANNERS_OWN))
    return fields


def extra_header(name: str, table: Table, frame: pd.DataFrame) -> str:
    """An undeclared column's header, changed if it would be read back as a declared one."""
    absent = [column for column in table.columns if column.name not in frame]
    taken = [*frame, *(each for column in absent for each in (column.name, *column.aliases))]
    taken += [each for column in absent for each in table.erp.headers.get(column.name, ())]
    taken += [
        each
        for rule in table.erp.beside
        if rule.overrules or rule.column not in frame
        for each in rule.headers
    ]
    taken += [each for s in table.erp.sides for each in (s.column.name, *s.column.aliases)]
    return f"Input's {name}" if _header_key(name) in map(_header_key, taken) else name


def is_read_as_declared(name: str, table: Table) -> bool:
    """Whether the reader could take a header, with or without its brackets, for a declared one."""
    names = name, name.partition("(")[0].partition("[")[0]
    return any(extra_header(each, table, pd.DataFrame()) != each for each in names)


def _header_key(header: str) -> str:
    """The header's letters and digits alone, in lower case."""
    return "".join(filter(str.isalnum, header.casefold()))


def book_fields(book: Book, table: Table) -> list[SheetField]:
    """The sheet columns of one of the book's tables, followed by the planner's own."""
    return input_fields(table, book.frames[table.name], book.extras.get(table.name))


def add_input_table(builder: WorkbookBuilder, table: Table, layout: Layout) -> None:
    """Add a declared table's sheet, or several where it is too long for one."""
    for name, fields in split_into_sheets(table.name, layout[table.name]).items():
        _add_input_sheet(builder, name, table, fields, layout)


def _add_input_sheet(
    builder: WorkbookBuilder, name: str, table: Table, fields: Sequence[SheetField], layout: Layout
) -> None:
    """Add one sheet of a declared table, with formats and validation for rows yet to be typed."""
    tab = theme.Tab.PLAN if table.is_plan else theme.Tab.INPUT
    sheet = add_table(builder, name, fields, tab, key_columns=min(1, len(table.key)))
    for number, field in enumerate(fields, 1):
        if (column := field.declared) is None:
            continue
        letter = get_column_letter(number)
        whole_column = sheet.column_dimensions[letter]
        whole_column.number_format = number_formats.for_new_cells(column.kind)
        whole_column.alignment = field.alignment()
        if not field.values and not column.kind.is_numeric:
            whole_column.width = max(whole_column.width, ROOM_TO_TYPE)
        if (rule := data_validation(column, layout)) is not None:
            rule.add(f"{letter}2:{letter}{MAX_ROWS}")
            sheet.add_data_validation(rule)


def add_settings(
    builder: WorkbookBuilder, schema: Schema, values: Mapping[str, Any], layout: Layout
) -> None:
    """Add the sheet Settings, with a row for every setting, also one without a value."""
    settings = (_MODEL, *schema.settings)
    given = {**values, _MODEL.name: schema.model}
    cells = [to_cell(given.get(each.name), each.kind, editable=True) for each in settings]
    fields = [
        text_field("Setting", [each.name for each in settings]),
        SheetField("Value", [value for value, _ in cells], [each for _, each in cells]),
        replace(
            text_field("Help", list(map(_setting_help, settings)), 80), heading=HeaderStyle.DERIVED
        ),
    ]
    sheet = add_table(builder, SETTINGS, fields, theme.Tab.INPUT)
    sheet.auto_filter.ref = None
    for row, setting in enumerate(settings, 2):
        if (rule := data_validation(setting, layout)) is not None:
            rule.showErrorMessage &= setting.kind is not Kind.DATE  # It may be the word today.
            rule.add(f"B{row}")
            sheet.add_data_validation(rule)


def _setting_help(setting: Column) -> str:
    """A setting's help, with whether it is required or else what a blank means."""
    if setting.required:
        return f"Required. {setting.help}"
    blank = blank_text(setting)
    return f"{setting.help} Blank means {blank}." if blank else setting.help


def _header_style(column: Column) -> HeaderStyle:
    """The style of a column's header: derived, main if it is required, or else optional."""
    if column.derived:
        return HeaderStyle.DERIVED
    return HeaderStyle.MAIN if column.required else HeaderStyle.OPTIONAL


def data_validation(column: Column, layout: Layout) -> DataValidation | None:
    """Excel's rule for what may be typed in the column, with its message. None if it has none."""
    rule = None if column.derived else _validation_for_kind(column, layout)
    if rule is not None:
        rule.allow_blank = True
        # A list shows one sheet's codes, though the column may take others too.
        rule.showErrorMessage = not (column.allows_unknown or len(column.refers_to) > 1)
        rule.errorTitle = column.name[:LONGEST_TITLE]
        rule.error = f"{column.name} takes: {allowed_text(column)}."[:LONGEST_MESSAGE]
    return rule


def _validation_for_kind(column: Column, layout: Layout) -> DataValidation | None:
    """The bare rule for the column's kind: a list of choices or codes, a date or a range."""
    if column.kind in (Kind.CHOICE, Kind.YES_NO):
        words = ",".join(column.choices or ("yes", "no"))
        return DataValidation("list", f'"{words}"') if len(words) <= LONGEST_LIST else None
    if column.kind is Kind.CODE and column.refers_to:
        return _code_list_validation(*column.refers_to[0], layout)
    if column.kind is Kind.DATE:
        return DataValidation("date", "1", operator="greaterThan")
    return _range_validation(column) if column.kind.is_numeric else None


def _code_list_validation(table: str, column: str, layout: Layout) -> DataValidation | None:
    """A drop-down of the codes in another sheet's column. None if the workbook lacks that."""
    headers = [field.header for field in layout.get(table, ())]
    if column not in headers:
        return None
    sheet, letter = quote_sheetname(table), get_column_letter(headers.index(column) + 1)
    # The list grows with the sheet, and has no blank entries to scroll past.
    count = f"MAX(1,COUNTA({sheet}!${letter}:${letter})-1)"
    return DataValidation("list", f"OFFSET({sheet}!${letter}$1,1,0,{count},1)")


def _range_validation(column: Column) -> DataValidation:
    """A rule that takes only numbers, whole ones if need be, inside the column's bounds."""
    kind = "whole" if column.kind is Kind.WHOLE else "decimal"
    low = 0 if column.positive else -1e15 if column.minimum is None else column.minimum
    if column.maximum is not None:
        return DataValidation(kind, f"{low:.15g}", f"{column.maximum:.15g}", operator="between")
    operator = "greaterThan" if column.positive else "greaterThanOrEqual"
    return DataValidation(kind, f"{low:.15g}", operator=operator)
